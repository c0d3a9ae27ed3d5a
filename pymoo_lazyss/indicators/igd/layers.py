"""The reference points of IGD as the compiled kernel reads them, at one resolution each."""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows, column_range, power_of_two_above
from pymoo_lazyss.indicators.igd.gains import with_margin
from pymoo_lazyss.indicators.igd.kernel import GROUP, sum_savings
from pymoo_lazyss.kernels.team import Team, claim_size
from pymoo_lazyss.kernels.tiles import TILE, aligned, as_tiles

# The kernel's time for one point and one byte of tiles. A rough guess, which only decides how the
# threads are used.
_SECONDS_PER_BYTE = 1e-11
# A group's sum takes at most 2 * GROUP + 5 roundings of 2**-24 before it is widened to double.
# That is a share of 1.3e-6, which this factor makes up for.
_SUM_MARGIN = 1 + 2e-6
# Raises a tent by more than rounding its height and slope to single precision can lower it.
_TENT_MARGIN = 1 + 1e-6
# Keeps a block of equal points, whose tent has neither height nor width, from dividing 0 by 0.
_LEAST_WIDTH = 1e-30


class Layer:
    """Every reference point in double precision. Its savings are exact.

    `kernel.sum_savings` explains the layout of `_tiles`, `_boxes` and `_hulls`.
    """

    dtype: type = np.float64
    block = 1  # reference points per tile member
    _n_state_rows = 1  # rows of a tile that follow the coordinates, and change with the picks

    def __init__(self, ref_set: Floats, plus: bool) -> None:
        self._plus, self._n_obj = plus, ref_set.shape[1]
        # A filler repeats the last point with `nearest` 0, so it can save nothing.
        members = as_tiles(self._framed(ref_set), self._framed(ref_set[-1]), TILE * self.block)
        self._nearest = np.zeros((len(members), TILE * self.block))
        shape = len(members), self._n_obj + self._n_state_rows, TILE
        self._tiles = aligned(np.broadcast_to(0.0, shape), self.dtype)
        self._describe(members)
        corners = np.hstack([members.min(axis=2), members.max(axis=2), self._nearest[:, :1]])
        self._boxes = as_tiles(corners.astype(self.dtype), 0.0, GROUP)
        firsts = np.arange(0, len(corners), GROUP)
        self._hulls: Array = np.maximum.reduceat(corners, firsts).astype(self.dtype)
        self._hulls[:, : self._n_obj] = np.minimum.reduceat(corners[:, : self._n_obj], firsts)

    def set_nearest(self, refs: Rows, values: Floats) -> None:
        """Store each of `refs`' distance to its nearest pick."""
        self._nearest.reshape(-1)[refs] = values
        touched = np.flatnonzero(np.bincount(refs // (TILE * self.block)))
        reach = self._store(touched, self._nearest[touched])
        self._boxes[touched // GROUP, -1, touched % GROUP] = reach**2
        self._hulls[:, -1] = self._boxes[:, -1].max(axis=1)

    def savings(self, points: Floats, team: Team) -> Floats:
        """For each point, the sum over the reference points of `max(0, nearest - distance)`."""
        savings = np.zeros(len(points))
        columns: Array = np.zeros((self._n_obj, len(points) + TILE), self.dtype)
        columns[:, : len(points)] = self._framed(points).T
        seconds = len(points) * self._tiles.nbytes * _SECONDS_PER_BYTE
        step, axes = min(TILE, claim_size(len(points))), (0,) * self._n_obj
        task = (columns, self._tiles, self._boxes, self._hulls, self._plus, step, savings, axes)
        team.run(sum_savings, *task, seconds=seconds)
        return savings

    def _framed(self, points: Floats) -> Floats:
        """The points in the coordinates of the tiles."""
        return points

    def _describe(self, members: Floats) -> None:
        """Write the rows of the tiles that never change."""
        self._tiles[:, : self._n_obj] = members

    def _store(self, touched: Rows, nearest: Floats) -> Floats:
        """Write the state rows of the touched tiles, and return how far each tile reaches."""
        self._tiles[touched, self._n_obj] = nearest
        return np.asarray(nearest.max(axis=1))


class SingleLayer(Layer):
    """Every reference point in single precision. Its savings are upper bounds."""

    dtype = np.float32

    def __init__(self, ref_set: Floats, plus: bool, candidates: Floats) -> None:
        low, high = column_range(np.vstack([*column_range(ref_set), *column_range(candidates)]))
        # `with_margin` holds for coordinates within [-1, 1].
        self._centre = (low + high) / 2
        self._scale = float(power_of_two_above((high - low).max() / 2))
        super().__init__(ref_set, plus)

    def set_nearest(self, refs: Rows, values: Floats) -> None:
        super().set_nearest(refs, values / self._scale)

    def savings(self, points: Floats, team: Team) -> Floats:
        return super().savings(points, team) * (self.block * self._scale * _SUM_MARGIN)

    def _framed(self, points: Floats) -> Floats:
        return np.asarray((points - self._centre) / self._scale)

    def _store(self, touched: Rows, nearest: Floats) -> Floats:
        return super()._store(touched, self._with_margin(nearest))

    def _with_margin(self, lengths: Floats) -> Floats:
        return with_margin(lengths, self._n_obj)


class BlockLayer(SingleLayer):
    """Each block of neighbouring reference points as one summary. Its savings are upper bounds.

    Distance is convex in the reference point, so it lies above its tangent at the block's centre.
    A member's saving is thus at most `y + s`, where `y` is the mean `nearest` less the distance to
    the centre, and the deviations `s` sum to 0. The mean of `max(0, y + s)` is convex in `y`,
    is half the mean `|s|` at 0, and is `max(0, y)` beyond the largest `|s|`. So it lies under
    `max(0, y)` plus a tent of that height and width.
    """

    _n_state_rows = 3

    def __init__(self, ref_set: Floats, plus: bool, candidates: Floats, block: int) -> None:
        self.block = block
        super().__init__(ref_set, plus, candidates)

    def _describe(self, members: Floats) -> None:
        blocks = members.reshape(len(members), self._n_obj, TILE, self.block)
        centres = blocks.mean(axis=3)
        super()._describe(centres)
        # In the subscripts, t is the tile, a and c are axes, b is the block and i its member.
        offsets = blocks - centres[..., None]
        self._radius = np.sqrt(np.einsum("tabi,tabi->tbi", offsets, offsets).max(axis=2))
        # The tangent's slope is at most 1, and no direction's variance exceeds this norm.
        scatter = np.einsum("tabi,tcbi->tbac", offsets, offsets) / self.block
        self._spread = np.einsum("tbac,tbac->tb", scatter, scatter) ** 0.25

    def _store(self, touched: Rows, nearest: Floats) -> Floats:
        blocks = nearest.reshape(len(touched), TILE, self.block)
        means = blocks.mean(axis=2)
        deviations = np.abs(blocks - means[..., None])
        # `s` is the deviation of `nearest` plus that of the tangent. `_spread` bounds the mean size
        # of the second, and `_radius` its largest.
        height = (deviations.mean(axis=2) + self._spread[touched]) / 2
        width = deviations.max(axis=2) + self._radius[touched]
        super()._store(touched, means)
        self._tiles[touched, self._n_obj + 1] = height * _TENT_MARGIN
        self._tiles[touched, self._n_obj + 2] = height / np.maximum(width, _LEAST_WIDTH)
        return self._with_margin(nearest.max(axis=1))
