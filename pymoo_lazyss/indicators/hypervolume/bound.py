"""How much hypervolume any subset of a given size can have."""

import math

import numpy as np

from pymoo_lazyss.covering.task import Report
from pymoo_lazyss.indicators.protocol import Claim, Gains

_EVERY_PREFIX_UP_TO = 20  # picks; each prefix costs about as much as a pick does
_N_PREFIXES = 4  # for more picks, evenly spaced
_ROUNDING = 1e-12  # of a sum of gains


def upper_bound(engine: Gains, claim: Claim, report: Report) -> float:
    """The least, over prefixes of the picks, of the prefix's volume plus the top `k` gains.

    The optimum is at most its union with the prefix, and by submodularity each of its `k` rows
    adds no more to that union than it would to the prefix alone.
    """
    k, bound = len(claim.rows), np.inf
    n_prefixes = k if k <= _EVERY_PREFIX_UP_TO else _N_PREFIXES
    sizes = {k * i // n_prefixes for i in range(n_prefixes + 1)}
    for size in range(k + 1):
        if size in sizes:
            bound = min(bound, math.fsum(claim.gains[:size]) + _top_gains(engine, k))
        if size < k:
            engine.commit(claim.points[claim.rows[size]])
        report(size / k)
    return bound * (1 + _ROUNDING)


def _top_gains(engine: Gains, k: int) -> float:
    bounds, exact = engine.bounds, np.zeros(len(engine.bounds), bool)
    while True:
        top = np.argpartition(-bounds, k - 1)[:k]
        stale = top[~exact[top]]
        if not len(stale):
            return math.fsum(bounds[top])
        # Rows just under the top are refreshed with it, or each round would settle only a few.
        near = np.argpartition(-bounds, min(4 * k, len(bounds) - 1))[: 4 * k]
        stale = np.union1d(stale, near[~exact[near]]) if exact.any() else stale
        bounds[stale], exact[stale] = engine.gains(stale, -np.inf), True
