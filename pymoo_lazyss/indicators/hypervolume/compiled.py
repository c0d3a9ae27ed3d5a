"""Hypervolume gains from the compiled kernels.

Each pick's newly covered region is cut into boxes, and the large ones are subtracted from every
candidate's bound in one vector pass. With few objectives that is all of them, and the bounds stay
exact. With many, the rows that reach the top are measured as precisely as their rank needs.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.indicators.hypervolume.gains import VolumeGains, box_volumes
from pymoo_lazyss.indicators.hypervolume.measure_kernel import measure
from pymoo_lazyss.indicators.hypervolume.sweep_kernel import sweep
from pymoo_lazyss.indicators.protocol import ANY_GAIN, Evaluate
from pymoo_lazyss.kernels.team import Team
from pymoo_lazyss.kernels.tiles import aligned, as_tiles, kd_order

_MAX_LEAVES = 1 << 15
# These set the speed alone. They are the best found on the benchmark's fronts.
_FEW_BOXES, _MANY_BOXES = 400, 2000  # to subtract for one pick
_SMALLEST_BOX = 1e-3  # to subtract, as a share of the gains expected later
_TOLERANCES = np.array([8e-3, 2e-4, 6e-6])  # of each level of screening, as shares of the bound
_RECENT = 30  # for so many picks, a row starts at the level that it last needed
_FALL = 4  # the best gain seldom falls by more than this, over the number of picks
_SHARED_VISITS = 10_000  # from here, one exact gain is worth cutting up between threads


class CompiledVolumeGains(VolumeGains):
    batch_size = 2048

    def __init__(self, points: Floats, n_threads: int) -> None:
        super().__init__(points)
        self._n_obj = points.shape[1]
        self._axes = (0,) * (self._n_obj + -self._n_obj % 4)
        self._team = Team(n_threads)
        self._order = kd_order(points)
        tiles = as_tiles(points.take(self._order, axis=0), fill=0.0)
        self._double = tiles, tiles.min(axis=2)
        self._wide_picks = self._widened(self.picks)
        self._leaves = np.empty((_MAX_LEAVES, 2, len(self._axes)))
        self._smallest_box = 0.0  # until picks come with many boxes
        self._rough_gains: list[float] = []
        self._round = 0
        self._levels = np.zeros(len(points), np.int8)  # that a row's latest screening went through
        self._screened = np.zeros(len(points), np.int32)  # the round of that screening
        self._exact_visits = 0  # that the latest exact gain took
        self._best_gain = self._likely_floor = 0.0  # of this round, and as the last one suggests

    def uncovered(self, corners: Floats) -> Floats:
        volumes, counts = self._measure(self._boxes(corners), np.zeros(len(corners)))
        self._exact_visits = counts[-1, 2]
        return volumes

    def gains(self, rows: Rows, floor: float) -> Floats:
        gains = self._exact(rows)
        self._best_gain = gains.max(initial=self._best_gain)
        self._levels[rows], self._screened[rows] = len(_TOLERANCES), self._round
        return gains

    def _exact(self, rows: Rows) -> Floats:
        if len(rows) > 1 or self._exact_visits < _SHARED_VISITS:
            return self.uncovered(self.points[rows])
        _, free, unsplit = self._cut(self.points[rows[0]], self._rough_gains[-1] / 16)
        parts, counts = self._measure(unsplit, np.zeros(len(unsplit)))
        self._exact_visits = counts[:, 2].sum()
        return np.array([_volumes(free).sum() + parts.sum()])

    def screens(self) -> Sequence[Evaluate]:
        return (self._estimates,) if self._smallest_box else ()

    def fine_screens(self) -> Sequence[Evaluate]:
        return (self._tightened,) if self._smallest_box else ()

    def commit(self, point: Floats) -> None:
        gain, free, _ = self._cut(point, self._smallest_box)
        self._sweep(free, sign=-1)
        self._round += 1
        n_picks = len(self.picks) + 1
        self._likely_floor, self._best_gain = self._best_gain * n_picks / (n_picks + _FALL), 0.0
        self._rough_gains.append(gain)
        if gain and (self._smallest_box or len(free) > _FEW_BOXES):
            self._plan_next_cut(free)
        super().commit(point)
        self._wide_picks = self._widened(self.picks)

    def compile_single_sweep(self) -> None:
        self._smallest_box = ANY_GAIN
        self.commit(self.points[0])

    def _plan_next_cut(self, free: Floats) -> None:
        # What is not subtracted stays in the bounds for good, so it is weighed against later
        # gains, supposing that each doubling of the picks lowers them as the last one did.
        gain, earlier = self._rough_gains[-1], self._rough_gains[len(self._rough_gains) // 2]
        doublings = math.log2(max(4, 200 / len(self._rough_gains)))
        wanted = _SMALLEST_BOX * gain * (gain / max(gain, earlier)) ** doublings
        affordable = self._smallest_box * min(4.0, max(0.1, len(free) / _MANY_BOXES)) ** 0.7
        self._smallest_box = max(wanted, affordable, ANY_GAIN)

    def _release(self, point: Floats) -> None:
        self._likely_floor = 0.0  # a swap comes with its floor
        self._round += 1
        self._wide_picks = self._widened(self.picks)
        # Free and unsplit boxes together enclose all that the pick alone covered.
        self._sweep(np.concatenate(self._cut(point, self._smallest_box)[1:]), sign=1)

    def _estimates(self, rows: Rows, floor: float) -> Floats:
        # The floor starts a round far too low, and to get under that would be wasted work.
        return self._tightened(rows, max(floor, self._likely_floor), len(_TOLERANCES) - 1)

    def _tightened(self, rows: Rows, floor: float, n_levels: int = len(_TOLERANCES)) -> Floats:
        """Bounds from ever finer levels, while they reach `floor`."""
        bounds, age = self.bounds[rows], self._round - self._screened[rows]
        levels = np.maximum(self._levels[rows] - (age > 0), 0) * (age <= _RECENT)
        due = np.flatnonzero(levels < n_levels)
        while len(due):
            due = due[np.lexsort((-bounds[due], -levels[due]))]  # long tasks first share best
            boxes = self._boxes(self.points[rows[due]])
            volumes, counts = self._measure(boxes, bounds[due] * _TOLERANCES[levels[due]])
            bounds[due] = np.minimum(bounds[due], volumes)
            levels[due] += 1
            self._levels[rows[due]], self._screened[rows[due]] = levels[due], self._round
            due = due[(counts[:, 0] > 0) & (bounds[due] >= floor) & (levels[due] < n_levels)]
        return bounds

    def _cut(self, point: Floats, smallest: float) -> tuple[float, Floats, Floats]:
        """A bound on the point's gain, and its region as free boxes and small, unsplit ones."""
        box = self._boxes(point[None])
        while True:
            volumes, counts = self._measure(box, np.array([smallest]), cut=True)
            if volumes[0] >= 0:
                n_unsplit, n_free, _ = counts[0]
                return volumes[0], self._leaves[:n_free], self._leaves[_MAX_LEAVES - n_unsplit :]
            smallest = max(4 * smallest, _volumes(box)[0] * 1e-12, ANY_GAIN)

    def _measure(self, boxes: Floats, tolerances: Floats, cut: bool = False) -> tuple[Floats, Rows]:
        volumes, counts = np.empty(len(boxes)), np.empty((len(boxes), 3), np.intp)
        leaves = self._leaves if cut else self._leaves[:0]
        task = (boxes, self._wide_picks, self._n_obj, tolerances, leaves)
        seconds = min(0.01, (len(boxes) - 1) * len(self.picks) * 2.0**self._n_obj * 1e-9)
        self._team.run(measure, *task, volumes, counts, self._axes, seconds=seconds)
        return volumes, counts

    def _sweep(self, boxes: Floats, sign: int) -> None:
        """Add or subtract what each candidate shares with `boxes`, erring on the high side."""
        single = sign < 0 and self._smallest_box > 0  # subtraction is partial then in any case
        tiles = self._single if single else self._double
        rounding = float(np.finfo(tiles[0].dtype).eps)
        weight = sign + (len(boxes) + 2 * self._n_obj) * rounding
        task = (boxes, rounding if single else 0.0, weight, self.bounds, (0,) * self._n_obj)
        seconds = len(self.points) * len(boxes) * 2e-10
        self._team.run(sweep, *tiles, self._order, *task, seconds=seconds)

    @cached_property
    def _single(self) -> tuple[Array, ...]:
        """The candidates in single precision, rounded towards smaller boxes."""
        inward = 1 - float(np.finfo(np.float32).eps)
        return tuple(aligned(array * inward, np.float32) for array in self._double)

    def _widened(self, points: Floats) -> Floats:
        wide = np.full((len(points), len(self._axes)), -1.0)
        wide[:, : self._n_obj] = points
        return aligned(wide, float)

    def _boxes(self, corners: Floats) -> Floats:
        boxes = np.zeros((len(corners), 2, len(self._axes)))
        boxes[:, 0, : self._n_obj] = corners
        boxes[:, 0, self._n_obj :] = -1.0
        return boxes


def _volumes(boxes: Floats) -> Floats:
    return box_volumes(boxes[:, 0] - boxes[:, 1])
