"""Proofs that no fewer picks, or no smaller gap, are possible.

Give some rows, the needs, a weight each, and call the weight that a row covers its load. If no row
has a load over 1, any cover takes at least as many picks as the weights add up to. Any weights give
a proof, as long as the loads are taken over all rows. The best ones solve the dual of the cover's
linear relaxation, which HiGHS does here for a working set of needs and of rows to pick.
"""

import math

import numpy as np

from pymoo_lazyss.arrays import Floats, Mask, Rows, slices
from pymoo_lazyss.covering.nearest import Nearest
from pymoo_lazyss.covering.proof_kernel import add_loads, find_heaviest
from pymoo_lazyss.covering.sweep import Sweep
from pymoo_lazyss.covering.task import Bound, Report, Task

_ROUNDING = 1e-9  # of a sum of weights: far more than a million additions can lose
_SOLVED = 1e-6  # HiGHS meets a constraint to 1e-7, so a smaller breach is none
_CORNER_ROUNDING = 1e-15  # a corner is moved out by this share, to let in every row that covers
_FIRST_DROP = 0.03  # the first gap to be ruled out is this share under the subset's
_CLOSE_ENOUGH = 0.004  # the share of the gap at which bisection ends
# Work is counted in values compared, so that every machine stops at the same step.
_MOST_WORK = 1e11  # about 20 s
_LP_COST = 25  # of one entry of the matrix in one step of the simplex method, as measured
_MOST_LP_STEPS = 10_000  # so that one solve, which hears no Ctrl-C, ends within seconds


def fewest_possible(task: Task, tolerance: float, picks: Rows, report: Report) -> Bound:
    """No cover has fewer picks. `picks` are a good subset, to start from."""
    if task.is_a_line:
        return Bound(len(Sweep(task).fewest(tolerance)))
    prover = _Prover(task, picks, report)
    return Bound(len(task.kept) + prover.picks_needed(tolerance, None), prover.is_spent)


def least_possible_gap(task: Task, picks: Rows, report: Report) -> Bound:
    """No subset that is as large as `picks`, and has the kept rows, has a smaller gap."""
    n_free, nearest = len(picks) - len(task.kept), Nearest(task)
    is_exact = not n_free or task.is_a_line or len(picks) == 1
    if is_exact and n_free:
        picks = Sweep(task).least_gap(len(picks)) if task.is_a_line else np.r_[task.best_alone()]
    nearest.add(picks)
    low, high = 0.0, max(0.0, float(nearest.gaps.max()))
    if is_exact:
        return Bound(high)
    prover, drop = _Prover(task, picks, report), _FIRST_DROP
    while high - low > _CLOSE_ENOUGH * high > 0 and not prover.is_spent:
        # Steps down grow until one gap is ruled out, and from then on this is bisection.
        gap, drop = max(high * (1 - drop), (low + high) / 2), 2 * drop
        if prover.picks_needed(gap, n_free) > n_free:
            low = gap
        else:
            high = gap
    return Bound(low, prover.is_spent)


class _Prover:
    """It keeps its working set from one tolerance to the next."""

    def __init__(self, task: Task, picks: Rows, report: Report) -> None:
        self._task, self._report, self._work = task, report, 0.0
        self._nearest = nearest = Nearest(task)
        nearest.add(np.array(task.kept, np.intp))
        self._kept_gaps = nearest.gaps.copy()
        nearest.move_to(picks)
        self._needs, self._offered = nearest.worst_of_each_pick(-np.inf), picks
        self._negated = -task.columns

    @property
    def is_spent(self) -> bool:
        return self._work >= _MOST_WORK

    def picks_needed(self, tolerance: float, at_hand: int | None) -> int:
        """At least how many picks besides the kept. With `at_hand`, only whether more than that."""
        is_open = self._kept_gaps > tolerance
        if not is_open.any():
            return 0
        needs, offered, proved = self._needs[is_open[self._needs]], self._offered, 1
        needs = np.union1d(needs, [self._kept_gaps.argmax()])
        while not self.is_spent:
            if (solved := self._solve(needs, offered, tolerance)) is None:
                self._work = _MOST_WORK
                break
            offered, shares, weights = solved
            self._needs, self._offered = needs[weights > 0], offered[shares > 0]
            total, new_offers = self._verified(weights[weights > 0], tolerance)
            proved = max(proved, math.ceil(total * (1 - _ROUNDING)))
            if at_hand is not None and proved > at_hand:
                break
            upper, new_needs = self._coverage(shares[shares > 0], tolerance, is_open)
            new_needs, new_offers = (
                np.setdiff1d(new_needs, needs),
                np.setdiff1d(new_offers, offered),
            )
            # The relaxation's own optimum is at most `upper`, and no weights can prove more.
            if upper <= (at_hand or proved) + _SOLVED or not len(new_needs) + len(new_offers):
                break
            needs, offered = np.union1d(needs, new_needs), np.union1d(offered, new_offers)
            self._report(self._work / _MOST_WORK)
        return proved

    def _solve(
        self, needs: Rows, offered: Rows, tolerance: float
    ) -> tuple[Rows, Floats, Floats] | None:
        """The rows offered, the share of each in the least fractional cover, and the weights."""
        from scipy import sparse
        from scipy.optimize import linprog

        def covers(rows: Rows) -> sparse.csr_array:
            parts = (self._task.gaps(rows, needs[run]).T for run in slices(len(needs), len(rows)))
            return sparse.vstack([sparse.csr_array(part <= tolerance) for part in parts])

        matrix = covers(offered)
        if len(lacking := needs[np.ravel(matrix.sum(axis=1)) == 0]):  # each covers itself
            matrix = covers(offered := np.concatenate([offered, lacking]))
        result = linprog(
            np.ones(len(offered)),
            A_ub=-matrix.astype(float),
            b_ub=-np.ones(len(needs)),
            method="highs-ds",
            options={"presolve": False, "maxiter": _MOST_LP_STEPS},
        )
        self._work += _LP_COST * (matrix.nnz + len(needs)) * result.nit
        self._work += len(needs) * len(offered) * len(self._task.units) * _LP_COST
        return None if result.status else (offered, result.x, -result.ineqlin.marginals)

    def _verified(self, weights: Floats, tolerance: float) -> tuple[float, Rows]:
        """What the needs' weights prove over all rows, and the rows that have too much load.

        Each weight is divided by the largest load among the rows that cover its need. A row's load
        is then at most 1, since each of its weights was divided by at least that load.
        """
        task, heaviest = self._task, self._needs.copy()
        corners = self._corners(task.F[self._needs], tolerance)
        loads = self._loads(task.columns, corners, weights)
        find_heaviest(task.columns, corners, loads, heaviest)
        self._work += task.F.size * len(corners)
        return math.fsum(weights / loads[heaviest]), heaviest[loads[heaviest] > 1 + _SOLVED]

    def _coverage(self, shares: Floats, tolerance: float, is_open: Mask) -> tuple[float, Rows]:
        """The size of the fractional cover once it is scaled to cover all, and rows it neglects."""
        # Negated, a row lies under the corner of each pick that covers it.
        corners = self._corners(-self._task.F[self._offered], tolerance)
        covered = self._loads(self._negated, corners, shares)
        rows = np.flatnonzero(is_open & (covered < 1 - _SOLVED))
        least = float(covered[is_open].min())
        self._nearest.move_to(self._offered)
        self._work += self._task.F.size * len(corners)
        neglected = self._nearest.largest_of_each_pick(rows, -covered[rows])
        return math.fsum(shares) / least if least else math.inf, neglected

    def _corners(self, points: Floats, tolerance: float) -> Floats:
        """A row covers a point only if it lies under the point's corner."""
        with np.errstate(over="ignore"):
            reach = tolerance * self._task.units
            return points + reach + _CORNER_ROUNDING * (np.abs(points) + reach)

    def _loads(self, columns: Floats, corners: Floats, weights: Floats) -> Floats:
        loads = np.zeros(len(self._task.F))
        add_loads(columns, corners, weights, loads)
        self._work += columns.size * len(corners)
        return loads
