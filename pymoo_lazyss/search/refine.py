"""Swap local search."""

from collections.abc import Callable

import numpy as np

from pymoo_lazyss.arrays import Floats, rows_at_most
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.indicators.protocol import ANY_GAIN, TIE, ReversibleGains
from pymoo_lazyss.search.queues import LazyQueue
from pymoo_lazyss.solutions import Solutions

MAX_PASSES = 10
_MOST_RESTARTS, _RESTART_PICKS = 6, 60  # small subsets are cheap, and have the deepest local optima


def swap_until_settled(
    queue: LazyQueue, points: Floats, picks: list[int], n_fixed: int, step: Callable[[], None]
) -> list[int]:
    """Replace each pick in turn by the best other row, if that is better by more than a tie.

    `queue` holds the picks, of which the first `n_fixed` stay. The search ends when no swap helps,
    or after `MAX_PASSES` passes over the picks.
    """
    engine, picks = queue.engine, list(picks)
    assert isinstance(engine, ReversibleGains)
    n_free, n_in_vain = len(picks) - n_fixed, 0
    for attempt in range(MAX_PASSES * n_free if len(picks) > 1 else 0):
        place = n_fixed + attempt % n_free
        old, old_bounds = picks[place], engine.bounds.copy()
        engine.withdraw(points[old])
        queue.taken.remove(old)
        loss = float(engine.gains(np.array([old]), -np.inf)[0])
        rows, _, _ = queue.contenders(max(loss + (queue.tie or TIE * loss), ANY_GAIN))
        if len(rows):
            picks[place], engine.bounds[old], n_in_vain = int(rows[0]), loss, 0
        queue.commit(picks[place], points[picks[place]])
        if picks[place] == old:
            np.minimum(engine.bounds, old_bounds, out=engine.bounds)
        step()
        n_in_vain += 1
        if n_in_vain == n_free:
            break
    return picks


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
    for member in population.F[population.usable()] * pool.scale.signs:
        rows.update(dict.fromkeys(rows_at_most(pool.F, member)[:1].tolist()))
    return list(rows) if len(pool.kept) < len(rows) <= k else None
