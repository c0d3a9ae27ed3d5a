"""Exact p-values of rank tests, also with ties: every outcome is counted, without listing it.

Ranks come doubled, so that the mean rank of tied values is a whole number.
"""

import functools

import numpy as np

from pymoo_lazyss.arrays import Floats

Ranks = tuple[int, ...]


def two_sided(ways: Floats, observed: int) -> float:
    """Twice the smaller tail, as SciPy has it. `ways[s]` is how many outcomes have the sum `s`."""
    tail = min(ways[: observed + 1].sum(), ways[observed:].sum())
    return min(1.0, float(2 * tail / ways.sum()))


@functools.lru_cache(maxsize=32)
def sums_of_any(ranks: Ranks) -> Floats:
    """How many subsets of the ranks have each sum: the outcomes of the signed-rank test."""
    ways = np.zeros(sum(ranks) + 1)
    ways[0] = 1
    for rank in ranks:
        ways[rank:] = ways[rank:] + ways[:-rank]
    return ways


@functools.lru_cache(maxsize=32)
def sums_of_some(ranks: Ranks, size: int) -> Floats:
    """The same for subsets of one size: the outcomes of the rank-sum test. `ranks` must rise."""
    ways = np.zeros((size + 1, sum(ranks[-size:]) + 1))  # by the count so far, and the sum
    ways[0, 0] = 1
    for seen, rank in enumerate(ranks):
        # Below `fewest`, the ranks that are left cannot fill the subset.
        fewest, most = max(0, size - len(ranks) + seen), min(seen, size - 1)
        width = sum(ranks[seen - most : seen]) + 1
        for count in range(most, fewest - 1, -1):  # downwards, so that a rank is taken once
            ways[count + 1, rank : rank + width] += ways[count, :width]
    return np.array(ways[size])
