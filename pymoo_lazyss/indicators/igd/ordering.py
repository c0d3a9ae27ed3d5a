"""An order of the reference points that keeps clusters together.

A k-d order halves each cell at its median. That cuts through the clusters of a real archive, and a
tile with pieces of several clusters is within reach of most rows. Here a cell is cut where its two
parts lie furthest apart, as k-means would cut it, on the axis along which it varies most.
"""

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.kernels.tiles import TILE, split_cells

# These are judgements, and set only the speed.

# About so many points of a cell choose the axis to cut it on.
_AXIS_SAMPLE = 64
# A cut leaves at least one in so many points on either side, which limits the depth of the tree.
_MOST_UNEVEN = 16


def cluster_order(points: Floats, leaf_size: int) -> Rows:
    """An order in which each tile is a cell of the tree, and is halved down to `leaf_size`."""
    order, cells = np.arange(len(points)), [(0, len(points))]
    while cells:
        start, end = cells.pop()
        if end - start > TILE:
            cut = start + _cut(points, order[start:end])
            cells += [(start, cut), (cut, end)]
    whole, size = order[: len(order) - len(order) % TILE], TILE
    while size > leaf_size and len(whole):
        split_cells(points, whole.reshape(-1, size), size // 2)
        size //= 2
    return order


def _cut(points: Floats, cell: Rows) -> int:
    """Sort `cell` in place along one axis, and return the multiple of `TILE` to cut it at."""
    n = len(cell)
    sample = points.take(cell[:: max(1, n // _AXIS_SAMPLE)], axis=0)
    sample -= sample.sum(axis=0) / len(sample)
    keys = points[cell, np.einsum("ij,ij->j", sample, sample).argmax()]
    places = keys.argsort()
    cell[:] = cell[places]
    if n <= 2 * TILE:
        return TILE
    margin = n // _MOST_UNEVEN // TILE * TILE
    cuts, sums = np.arange(margin + TILE, n - margin, TILE), keys[places].cumsum()
    # This is in proportion to the variance that a cut leaves between the two parts.
    between = (sums[cuts - 1] - cuts * (sums[-1] / n)) ** 2 / (cuts * (n - cuts))
    return int(cuts[between.argmax()])
