"""Swap local search."""

from collections.abc import Callable

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.indicators.protocol import ANY_GAIN, TIE, ReversibleGains
from pymoo_lazyss.search.queues import LazyQueue

# The most passes over the picks. A judgement: it caps the time of a search that keeps finding
# small improvements.
MAX_PASSES = 10


def kick(queue: LazyQueue, points: Floats, picks: list[int], wanted: list[int]) -> None:
    """Change the picks of `queue` to the `wanted` rows."""
    engine = queue.engine
    assert isinstance(engine, ReversibleGains)
    for row in sorted(set(wanted) - set(picks)):
        queue.commit(row, points[row])
    for row in sorted(set(picks) - set(wanted)):
        engine.withdraw(points[row])
        queue.taken.remove(row)
        engine.bounds[row] = engine.gains(np.array([row]), -np.inf)[0]


def swap_until_settled(
    queue: LazyQueue,
    points: Floats,
    picks: list[int],
    n_fixed: int,
    step: Callable[[], None],
    n_passes: int = MAX_PASSES,
) -> list[int]:
    """Replace each pick in turn by the best other row, if that is better by more than a tie.

    `queue` holds the picks, of which the first `n_fixed` stay. The search ends when no swap helps,
    or after `n_passes` over the picks.
    """
    engine, picks = queue.engine, list(picks)
    assert isinstance(engine, ReversibleGains)
    n_free, n_in_vain = len(picks) - n_fixed, 0
    n_attempts = min(n_passes, MAX_PASSES) * n_free if len(picks) > 1 else 0
    for attempt in range(n_attempts):
        place = n_fixed + attempt % n_free
        old, old_bounds = picks[place], engine.bounds.copy()
        engine.withdraw(points[old])
        queue.taken.remove(old)
        loss = float(engine.gains(np.array([old]), -np.inf)[0])
        tie = queue.tie or TIE * loss
        rows, _, _ = queue.contenders(max(loss + tie, ANY_GAIN))
        if len(rows):
            picks[place], engine.bounds[old], n_in_vain = int(rows[0]), loss, 0
        queue.commit(picks[place], points[picks[place]])
        if picks[place] == old:  # the picks are as before, so the old bounds hold again
            np.minimum(engine.bounds, old_bounds, out=engine.bounds)
        step()
        n_in_vain += 1
        if n_in_vain == n_free:
            break
    return picks
