"""How well a changing set of picks covers all rows."""

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.covering.gaps_kernel import find_nearest, offer_picks
from pymoo_lazyss.covering.task import Task


class Nearest:
    """Attributes
    ----------
    gaps, pick_of
        Each row's gap from its nearest pick, and that pick. A row that need not be covered has a
        gap of minus infinity.
    work
        The values compared so far.
    """

    def __init__(self, task: Task) -> None:
        self._task, self.picks = task, np.empty(0, np.intp)
        self.gaps = np.where(task.is_needed, np.inf, -np.inf)
        self.pick_of = np.full(len(task.F), len(task.F))  # one past the rows stands for none
        self.work = 0

    def add(self, picks: Rows) -> None:
        task = self._task
        offer_picks(task.columns, task.units, picks, self.gaps, self.pick_of)
        self.picks = np.concatenate([self.picks, picks])
        self.work += task.F.size * len(picks)

    def move_to(self, picks: Rows) -> None:
        """Only the picks that came, and the rows of those that went, are measured."""
        task, was, stays = self._task, *np.zeros((2, len(self.gaps) + 1), bool)
        was[self.picks], stays[picks] = True, True
        self.add(picks[~was[picks]])
        orphans = np.flatnonzero((was & ~stays)[self.pick_of])
        find_nearest(task.columns, task.units, picks, orphans, self.gaps, self.pick_of)
        self.picks = picks.copy()
        self.work += len(orphans) * len(picks) * len(task.units)

    def worst_of_each_pick(self, tolerance: float) -> Rows:
        """For each pick, the farthest of its rows, if that is not covered."""
        rows = np.flatnonzero(self.gaps > tolerance)
        return self.largest_of_each_pick(rows, self.gaps[rows])

    def largest_of_each_pick(self, rows: Rows, values: Floats) -> Rows:
        """Of the `rows` that are nearest to one pick, that with the largest of `values`."""
        picks, most = self.pick_of[rows], np.full(len(self.gaps) + 1, -np.inf)
        np.maximum.at(most, picks, values)
        rows = rows[values == most[picks]]
        firsts: Rows = np.unique(self.pick_of[rows], return_index=True)[1]
        return np.asarray(rows[firsts])
