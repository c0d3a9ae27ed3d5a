"""Where the swap search starts from, and which of its results is kept."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Floats, rows_at_most
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.indicators.protocol import OwnSearch, Step, Submodular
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
# After an indicator's own search, a swap among many rows gains a hair, least with few objectives.
_ROWS_OVER_PASSES = 50_000  # so candidates times passes stay under this,
_ROWS_PER_OBJECTIVE = 12_000  # and under this times the number of objectives

QueueFrom = Callable[[list[int]], tuple[LazyQueue, list[int]]]


class Starts(NamedTuple):
    """Rows to complete greedily and search from, besides the greedy subset.

    Attributes
    ----------
    seeded
        Each is the kept rows and a random one.
    promised
        At most one, from the population. The result must be at least as good as it.
    """

    seeded: list[list[int]]
    promised: list[list[int]]


class Refinement:
    """The effort depends on the sizes alone, so that the result is the same on any machine."""

    def __init__(
        self, indicator: Submodular, points: Floats, n_fixed: int, options: Options, tie: float
    ) -> None:
        self._indicator, self._points, self._options = indicator, points, options
        self._n_fixed, self._n_free, self._tie = n_fixed, options.k - n_fixed, tie
        work = len(points) * self._n_free * 3 ** max(0, points.shape[1] - 3)
        self._own = own = indicator.own_search(points, options, n_fixed, tie)
        self._n_kicks = min(_MOST_KICKS, max(_KICK_WORK // work, own.n_kicks if own else 0))
        self._rng = np.random.default_rng(options.seed)
        self._best: list[int] = []
        self._quality: float | None = None  # of the best, once it has a rival

    def most_steps(self, starts: Starts) -> int:
        n_own = 0 if self._own is None else self._own.n_annealings
        return MAX_PASSES * self._n_free * (3 + 2 * n_own + sum(map(len, starts)) + self._n_kicks)

    def run(
        self, queue: LazyQueue, greedy: list[int], starts: Starts, queue_from: QueueFrom, step: Step
    ) -> list[int]:
        """The best rows found. `queue` holds the `greedy` ones."""
        self._best = greedy
        if self._own is None:
            self._search_on_engines(queue, starts, queue_from, step)
        elif self._n_free > 1:  # greedy finds the best single pick
            del queue.engine  # a large job should not hold two engines at once
            self._search_by(self._own, starts, queue_from, step)
        return self._best

    def _search_on_engines(
        self, queue: LazyQueue, starts: Starts, queue_from: QueueFrom, step: Step
    ) -> None:
        points, n_fixed = self._points, self._n_fixed
        # Each swap is a gain, so this needs no comparing.
        self._best = held = swap_until_settled(queue, points, self._best, n_fixed, step)
        if not self._n_kicks:
            del queue.engine  # a large job should not hold two engines at once
        for start in (*starts.seeded, *starts.promised):
            self._settle(*queue_from(start), step)
        for _ in range(self._n_kicks):
            kick(queue, points, held, start := shaken(points, self._best, n_fixed, self._rng))
            held = self._settle(queue, start, step)

    def _search_by(self, own: OwnSearch, starts: Starts, queue_from: QueueFrom, step: Step) -> None:
        """Search from many starts in the indicator's own way, and on an engine only at the end."""
        points, rng, rows = self._points, self._rng, self._best

        def cross(rows: list[int]) -> list[int]:
            before = self._best
            self._offer(rows)
            if set(rows) != set(before):
                self._offer(own.crossed(before, rows))
            return rows

        def settle(start: list[int]) -> list[int]:
            return cross(own.settled(start, rng, MAX_PASSES, step))

        if starts.seeded:  # with many picks, annealing wins anyway
            own.focus(rows)
            for start in (rows, *starts.seeded):
                settle(start)
        for done in range(own.n_annealings):
            if done and own.is_exact:  # annealing seldom changes how many picks a region has
                rows = settle(scattered(len(points), self._best, self._n_fixed, rng))
            rows = own.annealed(rows, rng, MAX_PASSES, step)
            rows = settle(rows) if own.is_exact else cross(rows)
        if self._n_kicks:
            own.focus(self._best)
        for _ in range(self._n_kicks):
            settle(shaken(points, self._best, self._n_fixed, rng))
        if own.is_exact:
            for start in starts.promised:
                settle(start)
            self._offer(own.settled(self._best, rng, MAX_PASSES, step))
            return
        budget = min(_ROWS_OVER_PASSES, _ROWS_PER_OBJECTIVE * points.shape[1])
        self._settle(*queue_from(self._best), step, max(1, budget // len(points)))
        for start in starts.promised:
            self._settle(*queue_from(start), step)

    def _settle(
        self, queue: LazyQueue, rows: list[int], step: Step, n_passes: int = MAX_PASSES
    ) -> list[int]:
        rows = swap_until_settled(queue, self._points, rows, self._n_fixed, step, n_passes)
        return self._offer(rows)

    def _offer(self, rows: list[int]) -> list[int]:
        """Keep `rows` if they are the best so far, and return them either way."""
        if set(rows) != set(self._best):
            if self._quality is None:
                self._quality = self._measure(self._best)
            if (quality := self._measure(rows)) > self._quality + self._tie:
                self._best, self._quality = rows, quality
        return rows

    def _measure(self, rows: list[int]) -> float:
        if self._own is not None:
            return self._own.quality(rows)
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


def scattered(n_rows: int, rows: list[int], n_fixed: int, rng: np.random.Generator) -> list[int]:
    """`rows`, with a random half of the free ones replaced by any others."""
    others, free = np.setdiff1d(np.arange(n_rows), rows), rng.permutation(rows[n_fixed:])
    size = min(len(free) // 2, len(others))
    free[:size] = rng.choice(others, size, replace=False)
    return [*rows[:n_fixed], *free.tolist()]


def other_starts(pool: Pool, population: Solutions | None, k: int, seed: int) -> Starts:
    free = np.setdiff1d(np.arange(len(pool.rows)), pool.kept)
    n_restarts = min(_MOST_RESTARTS, _RESTART_PICKS // k, len(free))
    firsts = np.random.default_rng(seed).choice(free, n_restarts, replace=False).tolist()
    members = _population_start(pool, population, k)
    return Starts([[*pool.kept, first] for first in firsts], [members] if members else [])


def _population_start(pool: Pool, population: Solutions | None, k: int) -> list[int] | None:
    """The kept rows, then for each member the first row of the pool that is at least as good."""
    if population is None or not 0 < len(population) <= k:
        return None
    rows = dict.fromkeys(pool.kept)
    for member in population.F[population.usable()]:
        rows.update(dict.fromkeys(rows_at_most(pool.F, member)[:1].tolist()))
    return list(rows) if len(pool.kept) < len(rows) <= k else None
