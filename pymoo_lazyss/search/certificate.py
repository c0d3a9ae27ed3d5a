"""How far a hypervolume subset can be from the best one of its size."""

import math
from dataclasses import dataclass

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.indicators.protocol import Gains, Step
from pymoo_lazyss.pickling import Stamped

_N_PREFIXES = 4
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Certificate(Stamped):
    """A proof of how near a subset is to the best one of its size.

    Attributes
    ----------
    value : float
        The subset's hypervolume.
    upper_bound : float
        No subset of the candidates of the same size has more.

    Examples
    --------
    >>> from pymoo_lazyss import select
    >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
    >>> certificate = subset.certificate()
    >>> certificate.value, round(certificate.upper_bound)
    (58.0, 60)
    """

    value: float
    upper_bound: float

    @property
    def ratio(self) -> float:
        """The share of the optimum that the subset is sure to reach."""
        return self.value / self.upper_bound if self.upper_bound else 1.0

    def __str__(self) -> str:
        return f"at least {math.floor(self.ratio * 1000) / 10:g}% of the optimum"


def upper_bound(
    engine: Gains,
    points: Floats,
    rows: list[int],
    gains: Floats,
    every: bool,
    step: Step = lambda: None,
) -> float:
    """The least, over some or `every` prefix of the picks, of its volume plus the top `k` gains.

    The optimum is at most its union with the prefix, and by submodularity each of its `k` rows
    adds no more to that union than it would to the prefix alone.
    """
    k = len(rows)
    sizes = range(k + 1) if every else {k * i // _N_PREFIXES for i in range(_N_PREFIXES + 1)}
    bound = np.inf
    for size in range(k + 1):
        if size in sizes:
            bound = min(bound, math.fsum(gains[:size]) + _top_gains(engine, k))
        if size < k:
            engine.commit(points[rows[size]])
            step()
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
