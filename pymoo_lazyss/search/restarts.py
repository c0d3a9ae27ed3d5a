"""Where the swap search starts from, and which of its results is kept."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from pymoo_lazyss.arrays import Floats, rows_at_most
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.indicators.protocol import Step, Submodular
from pymoo_lazyss.options import Options
from pymoo_lazyss.search.queues import LazyQueue
from pymoo_lazyss.search.swaps import MAX_PASSES, kick, swap_until_settled
from pymoo_lazyss.solutions import Solutions

# These trade time for quality. They are judgements, checked by benchmarks/quality.py.
_MOST_RESTARTS = 6  # from a random first pick
_RESTART_PICKS = 60  # over all restarts: small subsets are cheap, and have the deepest local optima
_MOST_KICKS = 25  # shakes of the best subset, each followed by a search
_KICK_WORK = 40_000  # candidates times picks over all kicks, so that only small jobs get any
_KICK_SIZE = 3  # the picks that one kick replaces
# From an indicator's own start, a swap among many rows gains a hair, and least with few objectives.
_ROWS_OVER_PASSES = 50_000  # so candidates times passes stay under this,
_ROWS_PER_OBJECTIVE = 12_000  # and under this times the number of objectives
_TWICE_UP_TO = 10_000  # candidates, for which a second such start is cheap


class Refinement:
    """The effort depends on the sizes alone, so that the result is the same on any machine."""

    def __init__(
        self, indicator: Submodular, points: Floats, n_fixed: int, options: Options
    ) -> None:
        self._indicator, self._points, self._options = indicator, points, options
        self._n_fixed, self._n_free = n_fixed, options.k - n_fixed
        work = len(points) * self._n_free * 3 ** max(0, points.shape[1] - 3)
        self._n_kicks = min(_MOST_KICKS, _KICK_WORK // work)
        self._best: list[int] = []
        self._quality: float | None = None  # of the best, once it has a rival
        self._tie = 0.0

    def most_steps(self, n_starts: int) -> int:
        return MAX_PASSES * self._n_free * (3 + n_starts + self._n_kicks)

    def run(
        self,
        queue: LazyQueue,
        greedy: list[int],
        starts: list[list[int]],
        queue_from: Callable[[list[int]], tuple[LazyQueue, list[int]]],
        step: Step,
    ) -> list[int]:
        """The best rows found. `queue` holds the `greedy` ones."""
        points, n_fixed, seed, self._tie = (
            self._points,
            self._n_fixed,
            self._options.seed,
            queue.tie or 0.0,
        )

        def settle(queue: LazyQueue, rows: list[int], n_passes: int = MAX_PASSES) -> list[int]:
            self._offer(rows := swap_until_settled(queue, points, rows, n_fixed, step, n_passes))
            return rows

        own = self._indicator.better_start(points, greedy, n_fixed, seed)
        self._best = held = greedy
        if own is None or self._n_kicks:  # each swap is a gain, so this needs no comparing
            self._best = held = swap_until_settled(queue, points, greedy, n_fixed, step)
        if not self._n_kicks:
            del queue.engine  # a large job should not hold two engines at once
        for start in starts:
            settle(*queue_from(start))
        if own is not None:
            budget = min(_ROWS_OVER_PASSES, _ROWS_PER_OBJECTIVE * points.shape[1])
            n_passes = max(1, budget // len(points))
            own = settle(*queue_from(own), n_passes)
            if len(points) <= _TWICE_UP_TO:
                again = self._indicator.better_start(points, own, n_fixed, seed + 1)
                settle(*queue_from(again or own), n_passes)
        rng = np.random.default_rng(seed)
        for _ in range(self._n_kicks):
            kick(queue, points, held, start := shaken(points, self._best, n_fixed, rng))
            held = settle(queue, start)
        return self._best

    def _offer(self, rows: list[int]) -> None:
        if set(rows) != set(self._best):
            if self._quality is None:
                self._quality = self._measure(self._best)
            if (quality := self._measure(rows)) > self._quality + self._tie:
                self._best, self._quality = rows, quality

    def _measure(self, rows: list[int]) -> float:
        return math.fsum(self._indicator.trace(self._points[rows], self._options.n_threads))


def shaken(points: Floats, rows: list[int], n_fixed: int, rng: np.random.Generator) -> list[int]:
    """`rows`, with a few that lie together replaced by any others."""
    others, rows = np.setdiff1d(np.arange(len(points)), rows), list(rows)
    free = points[rows[n_fixed:]]
    size = min(_KICK_SIZE, len(free), len(others))
    near = np.abs(free - free[rng.integers(len(free))]).sum(axis=1).argsort(kind="stable")
    for place, row in zip(near, rng.choice(others, size, replace=False).tolist(), strict=False):
        rows[n_fixed + place] = row
    return rows


def other_starts(pool: Pool, population: Solutions | None, k: int, seed: int) -> list[list[int]]:
    """Rows to complete greedily and search from, besides the greedy subset."""
    free = np.setdiff1d(np.arange(len(pool.rows)), pool.kept)
    n_restarts = min(_MOST_RESTARTS, _RESTART_PICKS // k, len(free))
    firsts = np.random.default_rng(seed).choice(free, n_restarts, replace=False).tolist()
    members = _population_start(pool, population, k)
    return [[*pool.kept, first] for first in firsts] + ([members] if members else [])


def _population_start(pool: Pool, population: Solutions | None, k: int) -> list[int] | None:
    """The kept rows, then for each member the first row of the pool that is at least as good."""
    if population is None or not 0 < len(population) <= k:
        return None
    rows = dict.fromkeys(pool.kept)
    for member in population.F[population.usable()]:
        rows.update(dict.fromkeys(rows_at_most(pool.F, member)[:1].tolist()))
    return list(rows) if len(pool.kept) < len(rows) <= k else None
