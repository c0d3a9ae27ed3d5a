"""IGD and IGD+ gains from the compiled kernel.

Rows are screened against block summaries and then in single precision. Both give proven upper
bounds, and only the rows that may still win are measured in double precision.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows, column_range
from pymoo_lazyss.indicators.igd.gains import DistanceGains
from pymoo_lazyss.indicators.igd.kernel import fill_distances
from pymoo_lazyss.indicators.igd.layers import BlockLayer, Layer, SingleLayer
from pymoo_lazyss.indicators.igd.ordering import cluster_order
from pymoo_lazyss.indicators.protocol import Evaluate
from pymoo_lazyss.kernels.team import Team
from pymoo_lazyss.kernels.tiles import kd_order

# These are judgements, and set only the speed.

# Reference points per summary, for each screen from rough to fine. They are powers of two, so that
# each block is a cell of the k-d order.
_BLOCK_SIZES = (256, 16)
# The region that one pick serves must be this many blocks wide. Else too many blocks lie on its
# edge, where a summary overstates.
_BLOCKS_ACROSS = 5
# Up to so many objectives, summaries spare most of the pairs. They need the cells of a k-d order.
_MOST_SUMMARISED_OBJECTIVES = 3
# With more objectives, so many candidates repay an order that follows the clusters.
_CLUSTER_ORDER_FROM = 8000
# Where those blocks are too coarse, the first picks are screened with blocks of this size.
_EARLY_BLOCK = 8
# That is, until there are more picks than this. Their gains are large beside what a summary adds.
_EARLY_PICKS = 4
# And only if a block's spread is under this share of the whole set's. NSGA-III's archives have
# about 0.12, and evenly sampled fronts 0.17 to 0.42, on which these summaries only cost time.
_TIGHT = 0.15
# The coordinates to compare in one batch. Progress is reported only between batches.
_BATCH_WORK = 20_000_000_000
# The fewest rows in a batch, so that there is work for several threads.
_LEAST_BATCH = 64
# The most rows in a batch. Larger ones would be evaluated against an older floor.
_MOST_BATCH = 1 << 15


def distances_from(point: Floats, columns: Floats, plus: bool) -> Floats:
    found = np.empty(columns.shape[1])
    fill_distances(np.array(point), columns, plus, found)
    return found


def _tells(block: int, shape: tuple[int, ...], n_picks: int) -> bool:
    """Whether summaries of `block` points of a reference set of this `shape` can rule rows out."""
    if block == _EARLY_BLOCK:
        return n_picks <= _EARLY_PICKS
    n_refs, n_obj = shape
    refs_per_pick, front_dimensions = n_refs / (n_picks + 1), max(2, n_obj - 1)
    return block == 1 or refs_per_pick / block >= _BLOCKS_ACROSS**front_dimensions


def _has_tight_blocks(ordered: Floats) -> bool:
    n_blocks = len(ordered) // _EARLY_BLOCK
    blocks = ordered[: n_blocks * _EARLY_BLOCK].reshape(n_blocks, _EARLY_BLOCK, ordered.shape[1])
    spreads = np.sqrt(blocks.var(axis=1).sum(axis=1))
    return bool(spreads.sum() < _TIGHT * n_blocks * np.sqrt(ordered.var(axis=0).sum()))


class CompiledDistanceGains(DistanceGains):
    _cut_cost = 200  # gains are compiled here, but tangent planes are not

    def __init__(self, points: Floats, ref_set: Floats, plus: bool, n_threads: int) -> None:
        blocks = [size for size in _BLOCK_SIZES if _tells(size, ref_set.shape, 0)]
        is_quadratic = (
            points.shape[1] > _MOST_SUMMARISED_OBJECTIVES
            and len(points) >= _CLUSTER_ORDER_FROM
            and not _tells(min(_BLOCK_SIZES), ref_set.shape, 1)
        )
        if is_quadratic:
            order = cluster_order(ref_set, _EARLY_BLOCK)
            blocks = [_EARLY_BLOCK] if _has_tight_blocks(ref_set[order]) else []
        else:
            order = kd_order(ref_set, min(_BLOCK_SIZES))
        self._ranks = np.empty(len(points), np.intp)  # each row's place in such an order
        self._ranks[order if points is ref_set else kd_order(points)] = np.arange(len(points))
        ref_set = ref_set.take(order, axis=0)
        super().__init__(points, ref_set, plus)
        self.batch_size = max(_LEAST_BATCH, min(_MOST_BATCH, _BATCH_WORK // ref_set.size))
        self._team = Team(n_threads)
        self._exact = Layer(ref_set, plus)
        corners = np.vstack(column_range(points))
        self._screens: list[Layer] = [BlockLayer(ref_set, plus, corners, size) for size in blocks]
        self._screens.append(SingleLayer(ref_set, plus, corners))
        # Until the first pick, screens measure from a distance that nothing exceeds.
        low, high = column_range(np.vstack([*column_range(ref_set), *corners]))
        self._diameter = float(np.linalg.norm(high - low))
        for layer in self._screens:
            layer.set_nearest(np.arange(len(ref_set)), np.full(len(ref_set), self._diameter))

    def gains(self, rows: Rows, floor: float) -> Floats:
        if not len(self.picks):
            return super().gains(rows, floor)
        return self._mean_savings(self._exact, rows, floor)

    def screens(self) -> Sequence[Evaluate]:
        state = self.columns.T.shape, len(self.picks)
        self._screens = [layer for layer in self._screens if _tells(layer.block, *state)]
        return [partial(self._mean_savings, layer) for layer in self._screens]

    def _mean_savings(self, layer: Layer, rows: Rows, floor: float) -> Floats:
        # Neighbours need the same tiles, so in this order the kernel's branches are predictable.
        order = self._ranks[rows].argsort()
        means = np.empty(len(rows))
        means[order] = layer.savings(self.points.take(rows[order], axis=0), self._team)
        means /= len(self.nearest)
        return means if len(self.picks) else means - self._diameter

    def _distances(self, point: Floats) -> Floats:
        return distances_from(point, self.columns, self.plus)

    def _savings(self, points: Floats, columns: Floats, nearest: Floats) -> Floats:
        layer = Layer(columns.T, self.plus)
        layer.set_nearest(np.arange(len(nearest)), nearest)
        return layer.savings(points, self._team)

    def _set_nearest(self, refs: Rows, values: Floats) -> None:
        super()._set_nearest(refs, values)
        for layer in (self._exact, *self._screens):
            layer.set_nearest(refs, values)
