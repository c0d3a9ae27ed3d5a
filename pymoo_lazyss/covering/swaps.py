"""The swap search on a working set of rows.

Only a few hundred rows are ever hard to cover. The swaps look at those alone, the needs. Once they
are covered, a pass over all rows finds which others must join them. Memory is linear in the rows.
"""

from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Array, Rows
from pymoo_lazyss.covering.gaps_kernel import last_covering
from pymoo_lazyss.covering.nearest import Nearest
from pymoo_lazyss.covering.swaps_kernel import swap_until_covered
from pymoo_lazyss.covering.task import Report, Task

_WORK_PER_CALL = 500_000_000  # about 0.1 s, after which Ctrl-C and the progress bar get a turn
_STEPS_PER_CALL = 2000  # random numbers are drawn ahead for this many
_GAP_COST = 6  # a gap divides doubles, which costs about as much as this many comparisons of ranks
# The next three were chosen on 10 of 100,000 rows: see benchmarks/covering.py.
_SHORTLIST = 5000  # the rows that one attempt may pick from, where there are over twice as many
_SHORTLIST_PER_PICK = 30  # for many picks the list grows, so that each has some choice
_RANDOM_NEEDS = 30  # uncovered rows that join the needs beside the worst, to save passes


class Effort(NamedTuple):
    """An attempt ends after `patience` steps, or at the work `until`. The search ends at `end`."""

    patience: int
    until: float
    end: float


class Swaps:
    """It keeps what it has learnt about the needs from one attempt to the next.

    Attributes
    ----------
    nearest
        For the picks of the latest pass over all rows.
    """

    def __init__(self, task: Task, seed: int, report: Report) -> None:
        self.task, self.nearest = task, Nearest(task)
        self._rng, self._report = np.random.default_rng(seed), report
        order = task.columns.argsort(axis=1, kind="stable")
        self._ordered = np.take_along_axis(task.columns, order, axis=1)
        self._ranks = np.empty(order.shape, np.int32)
        np.put_along_axis(self._ranks, order, np.arange(len(task.F), dtype=np.int32)[None], axis=1)
        self._needs, self._weights = np.empty(0, np.intp), np.empty(0, np.int32)
        self._dropped_at = np.full(len(task.F), -1)
        self._clock = self._work = 0

    @property
    def work(self) -> int:
        """The values compared so far."""
        return self._work + _GAP_COST * self.nearest.work

    def gap_of(self, picks: Rows) -> float:
        self.nearest.move_to(picks)
        return float(self.nearest.gaps.max())

    def cover(self, picks: Rows, tolerance: float, effort: Effort) -> Rows | None:
        """As many picks that cover all rows, searched from `picks`, which start with the kept."""
        last_step, limits = self._clock + effort.patience, self._limits(self._needs, tolerance)
        offered = np.union1d(self._shortlist(len(picks)), picks)
        while self._clock < last_step and self.work < effort.until:
            picks, is_covered = self._swap(picks, offered, limits, last_step - self._clock)
            self._report(self.work / effort.end)
            if is_covered:
                if self.gap_of(picks) <= tolerance:
                    return picks
                new = self._new_needs(tolerance)
                self._needs = np.concatenate([self._needs, new])
                self._weights = np.concatenate([self._weights, np.ones(len(new), np.int32)])
                limits = np.hstack([limits, self._limits(new, tolerance)])
                offered = offered if len(offered) == len(self.task.F) else np.union1d(offered, new)
        return None

    def _swap(self, picks: Rows, offered: Rows, limits: Array, n_steps: int) -> tuple[Rows, bool]:
        is_all = len(offered) == len(self.task.F)
        places, dropped_at = offered.searchsorted(picks), self._dropped_at[offered]
        is_covered, n_steps, work = swap_until_covered(
            self._ranks if is_all else self._ranks.take(offered, axis=1),
            limits,
            self._weights,
            places,
            len(self.task.kept),
            dropped_at,
            self._clock,
            self._rng.random(min(_STEPS_PER_CALL, n_steps)),
            _WORK_PER_CALL,
        )
        self._dropped_at[offered] = dropped_at
        self._clock, self._work = self._clock + n_steps, self._work + work
        return offered[places], is_covered

    def _shortlist(self, k: int) -> Rows:
        """The rows that the swaps may pick: of many, those nearest to the picks and a sample.

        The needs are among them, so that each has a row that covers it.
        """
        gaps, size = self.nearest.gaps, max(_SHORTLIST, _SHORTLIST_PER_PICK * k)
        if len(gaps) <= 2 * size:
            return np.arange(len(gaps))
        size = size // 2
        near = np.flatnonzero(gaps <= np.partition(gaps, size)[size])
        return np.concatenate([near, self._rng.choice(len(gaps), size), self._needs])

    def _new_needs(self, tolerance: float) -> Rows:
        worst = self.nearest.worst_of_each_pick(tolerance)
        others = np.flatnonzero(self.nearest.gaps > tolerance)
        count = min(len(others), _RANDOM_NEEDS)
        return np.union1d(worst, self._rng.choice(others, count, replace=False))

    def without_least_needed(self, picks: Rows, count: int) -> Rows:
        """`picks`, less the `count` that stand for fewest rows."""
        self.nearest.move_to(picks)
        n_kept = len(self.task.kept)
        served = np.bincount(self.nearest.pick_of, minlength=len(self.task.F))[picks[n_kept:]]
        return np.delete(picks, n_kept + served.argsort(kind="stable")[:count])

    def _limits(self, needs: Rows, tolerance: float) -> Array:
        limits = np.empty((len(self._ranks), len(needs)), np.int32)
        values = self.task.columns.take(needs, axis=1)
        last_covering(self._ordered, self.task.units, values, tolerance, limits)
        return limits
