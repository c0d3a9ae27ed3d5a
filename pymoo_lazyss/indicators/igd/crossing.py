"""The best of two subsets, region by region, for IGD and IGD+.

Two searches often differ in several separate regions, and each wins in some. Of the picks that
the subsets do not share, join two if they are the nearest of each subset to one reference point.
A region is a connected set of these. Whichever subset's picks each region takes, every reference
point keeps one of its two nearest picks, so the regions' savings add up.
"""

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows, slices
from pymoo_lazyss.indicators.igd.gains import single_distances
from pymoo_lazyss.indicators.igd.moves import Task

# The knapsack follows only sets of regions that are at most so many picks from balance. A
# judgement, which keeps its time linear in the regions.
_MOST_EXTRA = 16


def crossed(task: Task, ours: list[int], theirs: list[int]) -> list[int]:
    """As many rows as each subset has, and at least as good as `ours`. Shared ones stay."""
    k, both = len(ours), np.array([*ours, *theirs])
    is_shared = np.concatenate([np.isin(ours, theirs), np.isin(theirs, ours)])
    our_owners, our_lengths = nearest_picks(task, ours)
    their_owners, their_lengths = nearest_picks(task, theirs)
    their_owners += k  # places in `both`
    links = ~is_shared[our_owners] & ~is_shared[their_owners]
    regions = _components(2 * k, our_owners[links], their_owners[links])
    # If both of a point's picks are shared, they are equally near, and it saves nothing.
    deciding = np.where(is_shared[our_owners], their_owners, our_owners)
    savings = np.bincount(regions[deciding], our_lengths - their_lengths, 2 * k).astype(float)
    extra_picks = np.bincount(regions, np.repeat([-1, 1], k), 2 * k).astype(np.intp)
    choices = np.unique(regions[~is_shared])
    is_theirs = np.isin(regions, choices[_best_balanced(savings[choices], extra_picks[choices])])
    return list(map(int, both[np.concatenate([~is_theirs[:k], is_theirs[k:]])]))


def nearest_picks(task: Task, rows: list[int]) -> tuple[Rows, Floats]:
    """For each reference point, the place in `rows` of its nearest, and the distance to that."""
    n_refs, mirrored = len(task.ref_set), np.ascontiguousarray(-task.points[rows].T)
    owners, lengths = np.empty(n_refs, np.intp), np.empty(n_refs)
    for run in slices(n_refs, 2 * len(rows)):
        found = single_distances(-task.ref_set[run], mirrored, task.plus)
        owners[run] = found.argmin(axis=1)
        lengths[run] = found[np.arange(len(found)), owners[run]]
    return owners, lengths


def _components(n_nodes: int, firsts: Rows, seconds: Rows) -> Rows:
    """For each node, the lowest node that the links from `firsts` to `seconds` connect it to."""
    firsts, seconds = np.divmod(np.unique(firsts * n_nodes + seconds), n_nodes)
    labels = np.arange(n_nodes)
    while (labels[firsts] != labels[seconds]).any():
        np.minimum.at(labels, firsts, labels[seconds])
        np.minimum.at(labels, seconds, labels[firsts])
        labels = labels[labels]
    return labels


def _best_balanced(savings: Floats, extra_picks: Rows) -> list[int]:
    """The regions that save most, of those sets whose extra picks sum to 0: a knapsack."""
    # For each sum of extra picks, the best saving and its regions so far.
    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}
    uneven = np.flatnonzero(extra_picks)
    for region in uneven.tolist():
        for extra, (saved, chosen) in list(best.items()):
            new_extra, new_saved = extra + int(extra_picks[region]), saved + savings[region]
            is_better = new_extra not in best or new_saved > best[new_extra][0]
            if is_better and abs(new_extra) <= _MOST_EXTRA:
                best[new_extra] = new_saved, [*chosen, region]
    return best[0][1] + list(map(int, np.flatnonzero((extra_picks == 0) & (savings > 0))))
