"""How small IGD or IGD+ can be for any subset of a given size: a Lagrangian bound.

Give each reference point a level. Its distance to the nearest pick is at least that level, less
what each pick saves under it, `max(0, level - distance)`. So the total of any `k` picks is at least
the sum of the levels, less the `k` largest of the rows' savings. Kept rows save nothing if no level
is above the distance to them. Any levels give a proof, as long as the savings are taken over all
rows. Good levels are found by subgradient steps, on a working set of rows.
"""

import math
from collections.abc import Iterator

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows, slices
from pymoo_lazyss.covering.task import Bound, Report
from pymoo_lazyss.indicators.igd.gains import distances, nearest_distances
from pymoo_lazyss.indicators.protocol import Claim

_ROUNDING = 1e-12  # of a sum of levels
# Effort is counted in products: rows times reference points times objectives.
_MOST_FOR_A_PASS = 4e11  # some 20 s. Beyond this, no proof is tried
_MOST_FOR_STEPS = 3e11
_PICK_COST = 30  # a pick's distances are kept in double precision, and cost this many rows' savings
# The rest were chosen on recorded runs and sampled fronts: see benchmarks/covering.py.
_N_ROUNDS = 4  # each ends with a pass over all rows
_STEPS_PER_ROUND = 100
_LEAST_STEPS = 10
_WORKING_ROWS = 1000  # a sample to start with, and as many of the best rows after each pass
_MOMENTUM = 0.9  # the share of the last direction in the next
_PATIENCE = 10  # steps without a better bound, after which the steps shrink
_SHRINK = 0.6
_CLOSE_ENOUGH = 0.9999  # of the subset's value


def products(n_rows: int, ref_set: Floats) -> float:
    """The effort of all steps."""
    return float(min(n_rows, 2 * _WORKING_ROWS)) * ref_set.size * _N_ROUNDS * _STEPS_PER_ROUND


class _Savings:
    """In NumPy."""

    def __init__(self, points: Floats, ref_set: Floats, plus: bool) -> None:
        self.points, self.plus, self.columns = points, plus, np.ascontiguousarray(ref_set.T)

    def under(self, levels: Floats, rows: Rows) -> Floats:
        """At least what each of `rows` saves."""
        runs = slices(len(rows), self.columns.size)
        found = (distances(self.points[rows[run]], self.columns, self.plus) for run in runs)
        return np.concatenate([np.maximum(levels - part, 0.0).sum(axis=1) for part in found])

    def distances_from(self, row: int) -> Floats:
        return np.asarray(distances(self.points[row, None], self.columns, self.plus)[0])


class _CompiledSavings(_Savings):
    def __init__(self, points: Floats, ref_set: Floats, plus: bool, n_threads: int) -> None:
        from pymoo_lazyss.indicators.igd.layers import SingleLayer
        from pymoo_lazyss.kernels.team import Team
        from pymoo_lazyss.kernels.tiles import kd_order

        super().__init__(points, ref_set := ref_set[kd_order(ref_set)], plus)
        self._layer, self._team = SingleLayer(ref_set, plus, points), Team(n_threads)

    def under(self, levels: Floats, rows: Rows) -> Floats:
        self._layer.set_nearest(np.arange(len(levels)), levels)
        return self._layer.savings(self.points[rows], self._team)

    def distances_from(self, row: int) -> Floats:
        from pymoo_lazyss.indicators.igd.compiled import distances_from

        return distances_from(self.points[row], self.columns, self.plus)


class _Ascent:
    """Polyak's steps towards the subset's own total, with momentum. `levels` are the best yet."""

    def __init__(self, savings: _Savings, claim: Claim) -> None:
        self._savings, self._k = savings, len(claim.rows) - len(claim.pool.kept)
        columns, plus = savings.columns, savings.plus
        self.levels = nearest_distances(claim.points[claim.rows], columns, plus)
        self.total, self._most = math.fsum(self.levels), np.full(len(self.levels), np.inf)
        if claim.pool.kept:
            self._most = nearest_distances(claim.points[claim.pool.kept], columns, plus)
        self._direction, self._boldness = np.zeros(len(self.levels)), 1.0

    def bound(self, levels: Floats, rows: Rows) -> tuple[float, Rows]:
        """What `levels` prove if only `rows` could be picked, and those by falling savings."""
        saved = self._savings.under(levels, rows)
        order = np.argsort(-saved, kind="stable")
        return levels.sum() * (1 - _ROUNDING) - saved[order[: self._k]].sum(), rows[order]

    def climb(self, rows: Rows, n_steps: int) -> Iterator[float]:
        """It yields the share of the steps that is done."""
        levels, best, n_idle = self.levels, -np.inf, 0
        for done in range(n_steps):
            bound, ranked = self.bound(levels, rows)
            if bound > best:
                self.levels, best, n_idle = levels, bound, 0
            elif (n_idle := n_idle + 1) % _PATIENCE == 0:
                self._boldness *= _SHRINK
            # A level should rise where none of the best rows saves under it, and fall where two do.
            slope = np.ones(len(levels))
            for row in ranked[: self._k]:
                slope -= self._savings.distances_from(row) < levels
            slope[(levels >= self._most) & (slope > 0)] = 0.0
            self._direction = _MOMENTUM * self._direction + slope
            if best >= self.total * _CLOSE_ENOUGH or not self._direction.any():
                break
            length = self._boldness * (self.total - bound) / np.square(self._direction).sum()
            levels = np.clip(levels + length * self._direction, 0.0, self._most)
            yield done / n_steps


def lower_bound(claim: Claim, ref_set: Floats, plus: bool, compiled: bool, report: Report) -> Bound:
    """Of the mean distance, in the coordinates of `claim.points`."""
    points, n_rows = claim.points, len(claim.points)
    if n_rows * ref_set.size > _MOST_FOR_A_PASS:
        return Bound(0.0, is_cut_short=True)
    savings = (
        _CompiledSavings(points, ref_set, plus, claim.options.n_threads)
        if compiled
        else _Savings(points, ref_set, plus)
    )
    ascent, everything, proved = _Ascent(savings, claim), np.arange(n_rows), 0.0
    working, is_cut_short = everything, False
    if n_rows > 2 * _WORKING_ROWS:
        sample = np.random.default_rng(claim.options.seed).choice(n_rows, _WORKING_ROWS)
        working = np.union1d(sample, claim.rows)
    for done in range(_N_ROUNDS):
        per_step = (len(working) + _PICK_COST * len(claim.rows)) * ref_set.size
        n_steps = min(_STEPS_PER_ROUND, int(_MOST_FOR_STEPS / _N_ROUNDS / per_step))
        is_cut_short |= n_steps < _STEPS_PER_ROUND
        for share in ascent.climb(working, max(n_steps, _LEAST_STEPS)):
            report((done + share) / _N_ROUNDS)
        bound, ranked = ascent.bound(ascent.levels, everything)
        if (proved := max(proved, bound)) >= ascent.total * _CLOSE_ENOUGH:
            return Bound(proved / len(ref_set))
        working = np.union1d(working, ranked[: max(_WORKING_ROWS, 2 * len(claim.rows))])
    return Bound(proved / len(ref_set), is_cut_short)
