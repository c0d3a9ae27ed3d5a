"""Swaps for IGD and IGD+ that measure every row, which on a small task beats keeping bounds.

The table holds for each row the summed distance that would be left if it joined the picks. Taking
a pick out changes that only through the reference points that the pick serves. So a pass over all
picks measures each pair of a row and a reference point once, however many picks there are.
"""

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.indicators.igd.gains import distances
from pymoo_lazyss.indicators.igd.moves import Task
from pymoo_lazyss.indicators.protocol import Step
from pymoo_lazyss.kernels.team import heartbeat

# The pairs in one call of the kernel, about a tenth of a second. Ctrl-C is heard between calls.
_PAIRS_PER_CALL = 30_000_000


class SwapTable:
    """It starts with the picks `start`, at least one. Means within `tie` count as equal."""

    def __init__(self, task: Task, start: list[int], tie: float) -> None:
        self.picks, self._task, self._tie = np.array(start, np.intp), task, tie * len(task.ref_set)
        self._columns = np.ascontiguousarray(task.points.T)
        self._ref_columns = np.ascontiguousarray(task.ref_set.T)
        # For each reference point: the distance to its nearest pick, and that pick's place.
        self._nearest = np.full(len(task.ref_set), np.inf)
        self._owners = np.zeros(len(task.ref_set), np.intp)
        for place in range(len(start)):
            self._hand_over(place)
        refs = np.arange(len(task.ref_set))
        self._totals = np.zeros(len(task.points))
        self._add_changes(self._totals, refs, np.zeros(len(refs)), self._nearest)

    def complete(self, k: int) -> None:
        """Add the best row until there are `k` picks."""
        while len(self.picks) < k:
            self.picks = np.append(self.picks, self._best_other(self._totals))
            self._take_in(len(self.picks) - 1)

    def settle(self, n_passes: int, step: Step) -> None:
        """Replace each of two or more picks in turn by the best other row, while that helps."""
        n_fixed = self._task.n_fixed
        n_free, n_in_vain = len(self.picks) - n_fixed, 0
        for attempt in range(n_passes * n_free):
            n_in_vain = 1 if self._swap(n_fixed + attempt % n_free) else n_in_vain + 1
            step()
            if n_in_vain == n_free:
                break

    def replacements(self, count: int) -> tuple[Rows, Floats]:
        """The `count` best rows to replace each free pick, and a cost of every row.

        The cost is the total with that row, if every free pick were of no use to its own points.
        """
        best, costs = [], self._totals.copy()
        for place in range(self._task.n_fixed, len(self.picks)):
            totals = self._without(place)[0]
            best.append(totals.argsort(kind="stable")[:count].copy())
            costs += totals - self._totals
        return np.concatenate(best), costs

    def _without(self, place: int) -> tuple[Floats, Rows, Floats]:
        """The totals without a pick, the points that it serves, and their distances to the rest."""
        task, served = self._task, np.flatnonzero(self._owners == place)
        # Mirrored, so that the picks are the columns: they are many where each serves few points.
        found = distances(-task.ref_set[served], -self._columns.take(self.picks, axis=1), task.plus)
        found[:, place] = np.inf
        totals = self._totals.copy()
        self._add_changes(totals, served, self._nearest[served], found.min(axis=1))
        return totals, served, found

    def _swap(self, place: int) -> bool:
        """Replace one pick if another row is better by more than a tie, and say whether one was."""
        totals, served, found = self._without(place)
        if totals.min() >= totals[self.picks[place]] - self._tie:
            return False
        # Another pick adds nothing, so the row that has done better is not one of them.
        self.picks[place], self._totals = self._best_other(totals), totals
        self._nearest[served], self._owners[served] = found.min(axis=1), found.argmin(axis=1)
        self._take_in(place)
        return True

    def _best_other(self, totals: Floats) -> int:
        """The first of the rows that tie for the least total, the picks apart."""
        totals = totals.copy()
        totals[self.picks] = np.inf
        return int((totals <= totals.min() + self._tie).argmax())

    def _take_in(self, place: int) -> None:
        refs, before = self._hand_over(place)
        self._add_changes(self._totals, refs, before, self._nearest[refs])

    def _hand_over(self, place: int) -> tuple[Rows, Floats]:
        """Give a pick the reference points nearest to it. Returns them, and their old distances."""
        point = self._task.points[self.picks[place], None]
        found = distances(point, self._ref_columns, self._task.plus)[0]
        refs = np.flatnonzero(found < self._nearest)
        before = self._nearest[refs]
        self._nearest[refs], self._owners[refs] = found[refs], place
        return refs, before

    def _add_changes(self, totals: Floats, refs: Rows, before: Floats, after: Floats) -> None:
        task, size = self._task, max(1, _PAIRS_PER_CALL // len(totals))
        for start in range(0, len(refs), size):
            run = slice(start, start + size)
            points = task.ref_set[refs[run]]
            task.moves.add_changes(
                totals, self._columns, points, before[run], after[run], task.plus
            )
            heartbeat.get()()
