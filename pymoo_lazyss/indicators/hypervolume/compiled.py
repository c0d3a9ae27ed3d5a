"""Hypervolume gains from the compiled kernels.

Each pick's newly covered region is cut into boxes, and the large ones are subtracted from every
candidate's bound in one vector pass. With few objectives that is all of them, and the bounds stay
exact. With many, the rows that reach the top are measured as precisely as their rank needs.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.indicators.hypervolume.gains import VolumeGains, box_volumes
from pymoo_lazyss.indicators.hypervolume.measure_kernel import NO_ROOM
from pymoo_lazyss.indicators.hypervolume.measuring import (
    Measured,
    measure_boxes,
    padded_boxes,
    padded_picks,
    padded_width,
)
from pymoo_lazyss.indicators.hypervolume.sweeping import sweep_boxes, tiled, tiled_in_single
from pymoo_lazyss.indicators.protocol import ANY_GAIN, Evaluate, TightGains
from pymoo_lazyss.kernels.team import Team

# No constant here changes which rows are picked. This first group was tuned for speed on the
# benchmark's fronts.

# All of a pick's boxes are subtracted until some pick has more than so many.
_FEW_BOXES = 400
# From then on, about so many boxes are the most to subtract for one pick.
_MANY_BOXES = 2000
# The smallest box worth subtracting, as a share of the gains expected later.
_SMALLEST_BOX = 2e-3
# The least bound that is worth subtracting from, as a share of the same gains.
_HOPEFUL = 1.0
# The tolerance of each level of screening, as a share of the row's bound.
_TOLERANCES = np.array([4e-2, 1.5e-3, 6e-5])
# For so many picks, a row starts at the level that it last needed.
_RECENT = 30
# From one pick to the next, the best gain seldom falls by a larger share than this over the
# number of picks.
_FALL = 4
# Under so many visits to picks, one exact gain is not worth screening first, nor cutting up
# between threads.
_CHEAP_VISITS = 30_000

# The rest are judgements.

# Room for the boxes of one cut. A cut that does not fit is made again, more coarsely.
_MAX_LEAVES = 1 << 15
# The factor by which the smallest box then grows.
_COARSER = 4
# Where it starts if it was 0, as a share of the point's whole box.
_FINEST_SHARE = 1e-12
# A gain is cut up between threads into parts under the latest pick's gain over this. More parts
# share out better, but one thread makes the cut alone.
_SHARED_PARTS = 16
# "Later" gains are those at about this many picks, as the engine does not know k.
_LATER_PICKS = 200
# But they lie at least this many times the picks so far ahead.
_LEAST_AHEAD = 4
# The smallest box follows the ratio of a pick's boxes to `_MANY_BOXES`. The ratio is held in this
# range, so that one unusual pick does not throw it far off.
_RATIO_RANGE = (0.1, 4.0)
# The power of that ratio. It is under 1, so that the size settles and does not swing.
_DAMPING = 0.7
# The rows to subtract from are chosen anew whenever the picks have grown by this factor.
_RECHOOSE = 1.3


class _Cut(NamedTuple):
    """The part of a point's box that no pick covers. The boxes last until the next cut."""

    gain: float  # an upper bound, which is exact if no box is unsplit
    free: Floats
    unsplit: Floats  # small boxes, which may be partly covered


class CompiledVolumeGains(VolumeGains, TightGains):
    """A *round* is the search between two changes of the picks."""

    batch_size = 2048

    def __init__(self, points: Floats, n_threads: int) -> None:
        super().__init__(points)
        self._n_obj = points.shape[1]
        self._team = Team(n_threads)
        self._candidates = tiled(points)
        self._hopefuls = self._candidates  # those that boxes are subtracted from
        self._hopefuls_chosen = 0  # after so many picks
        self._padded_picks = padded_picks(self.picks)  # and room for more
        # The latest results, each after what it was for. They are often asked for twice.
        self._latest_cut: tuple[tuple[int, float, bytes], _Cut] | None = None
        self._latest_gain: tuple[tuple[int, int], float] | None = None
        self._leaves = np.empty((_MAX_LEAVES, 2, padded_width(self._n_obj)))
        self._smallest_box = 0.0  # until picks come with many boxes
        self._rough_gains: list[float] = []  # an upper bound on each pick's gain, from its cut
        self._round = 0
        self._levels = np.zeros(len(points), np.int8)  # that a row's latest screening went through
        self._screened = np.zeros(len(points), np.int32)  # the round of that screening
        self._exact_visits = 0  # that the latest exact gain took
        self._best_gain = 0.0  # of this round so far
        self._likely_floor = 0.0  # a guess at this round's best gain, from the last round's

    def uncovered(self, corners: Floats) -> Floats:
        measured = self._measure(padded_boxes(corners), np.zeros(len(corners)))
        self._exact_visits = measured.n_visits[-1]
        return measured.volumes

    def gains(self, rows: Rows, floor: float) -> Floats:
        if len(rows) == 1:
            key = self._round, int(rows[0])
            if self._latest_gain is None or self._latest_gain[0] != key:
                self._latest_gain = key, self._single_gain(int(rows[0]))
            gains = np.array([self._latest_gain[1]])
        else:
            gains = self.uncovered(self.points[rows])
        if not self.is_tight:
            self._best_gain = gains.max(initial=self._best_gain)
            self._levels[rows], self._screened[rows] = len(_TOLERANCES), self._round
        return gains

    def _single_gain(self, row: int) -> float:
        if self.is_tight:
            # A single row is likely to be the next pick, and then this cut serves twice.
            cut = self._cut(self.points[row], 0.0)
            if not len(cut.unsplit):
                return cut.gain
        if self._exact_visits < _CHEAP_VISITS:
            return float(self.uncovered(self.points[row, None])[0])
        _, free, unsplit = self._cut(self.points[row], self._rough_gains[-1] / _SHARED_PARTS)
        parts = self._measure(unsplit, np.zeros(len(unsplit)))
        self._exact_visits = parts.n_visits.sum()
        return float(_volumes(free).sum() + parts.volumes.sum())

    def screens(self) -> Sequence[Evaluate]:
        return (self._estimates,) if self._smallest_box else ()

    def fine_screens(self) -> Sequence[Evaluate]:
        return (self._tightened,) if self._smallest_box else ()

    def commit(self, point: Floats) -> None:
        gain, free, unsplit = self._cut(point, self._smallest_box)
        self._sweep(free, sign=-1)
        self._round += 1
        n_picks = len(self.picks) + 1
        self._likely_floor = self._best_gain * n_picks / (n_picks + _FALL)
        self._best_gain = 0.0
        self._rough_gains.append(gain)
        if gain and (self._smallest_box or len(free) > _FEW_BOXES):
            self._plan_next_cut(free)
        self.is_tight &= not (self._smallest_box or len(unsplit))
        if max(point.tolist()) < 0:  # any other point covers nothing
            self._append(point)

    def _append(self, point: Floats) -> None:
        n_picks = len(self.picks)
        if n_picks == len(self._padded_picks):
            self._padded_picks = padded_picks(self.picks, n_more=n_picks + 1)
        self._padded_picks[n_picks, : self._n_obj] = point
        self.picks = self._padded_picks[: n_picks + 1, : self._n_obj]

    def compile_single_sweep(self) -> None:
        self._choose_hopefuls(0.0)
        self.commit(self.points[0])

    def _plan_next_cut(self, free: Floats) -> None:
        # What is not subtracted stays in the bounds for good, so it is weighed against later
        # gains, supposing that each doubling of the picks lowers them as the last one did.
        gain, earlier = self._rough_gains[-1], self._rough_gains[len(self._rough_gains) // 2]
        doublings = math.log2(max(_LEAST_AHEAD, _LATER_PICKS / len(self._rough_gains)))
        later_gain = gain * (gain / max(gain, earlier)) ** doublings
        least, most = _RATIO_RANGE
        ratio = min(most, max(least, len(free) / _MANY_BOXES))
        affordable = self._smallest_box * ratio**_DAMPING
        self._smallest_box = max(_SMALLEST_BOX * later_gain, affordable, ANY_GAIN)
        if len(self._rough_gains) >= _RECHOOSE * self._hopefuls_chosen:
            self._choose_hopefuls(later_gain)

    def _choose_hopefuls(self, later_gain: float) -> None:
        """Subtraction is partial by now, so it may round more, and pass over unlikely rows."""
        is_hopeful = self.bounds >= _HOPEFUL * later_gain
        self._hopefuls = self._candidates  # frees the old tiles first
        self._hopefuls = tiled_in_single(self.points, self._candidates.order, is_hopeful)
        self._hopefuls_chosen = len(self._rough_gains)

    def _release(self, point: Floats) -> None:
        self._likely_floor = 0.0  # a swap comes with its floor
        self._round += 1
        self._padded_picks = padded_picks(self.picks, n_more=1)
        # Free and unsplit boxes together enclose all that the pick alone covered.
        _, free, unsplit = self._cut(point, self._smallest_box)
        self._sweep(np.concatenate([free, unsplit]), sign=1)
        self.is_tight &= not len(unsplit)

    def _estimates(self, rows: Rows, floor: float) -> Floats:
        if len(rows) == 1 and self._exact_visits < _CHEAP_VISITS:
            return self.gains(rows, floor)  # the row with the top bound, which is likely to win
        # The floor starts a round far too low, and to get under that would be wasted work.
        return self._tightened(rows, max(floor, self._likely_floor), len(_TOLERANCES) - 1)

    def _tightened(self, rows: Rows, floor: float, n_levels: int = len(_TOLERANCES)) -> Floats:
        """Bounds from ever finer levels, while they reach `floor`."""
        bounds, age = self.bounds[rows], self._round - self._screened[rows]
        # A row goes on from this round's level, repeats a recent round's, or else starts over.
        levels = np.maximum(self._levels[rows] - (age > 0), 0) * (age <= _RECENT)
        due = np.flatnonzero(levels < n_levels)
        while len(due):
            due = due[np.lexsort((-bounds[due], -levels[due]))]  # long tasks first share best
            boxes = padded_boxes(self.points[rows[due]])
            measured = self._measure(boxes, bounds[due] * _TOLERANCES[levels[due]])
            bounds[due] = np.minimum(bounds[due], measured.volumes)
            levels[due] += 1
            self._levels[rows[due]], self._screened[rows[due]] = levels[due], self._round
            is_rough = measured.n_unsplit > 0  # an exact volume needs no finer level
            due = due[is_rough & (bounds[due] >= floor) & (levels[due] < n_levels)]
        return bounds

    def _cut(self, point: Floats, smallest: float) -> _Cut:
        key = self._round, smallest, point.tobytes()
        if self._latest_cut is None or self._latest_cut[0] != key:
            self._latest_cut = key, self._new_cut(point, smallest)
        return self._latest_cut[1]

    def _new_cut(self, point: Floats, smallest: float) -> _Cut:
        box = padded_boxes(point[None])
        while True:
            cut = self._measure(box, np.array([smallest]), self._leaves)
            if cut.volumes[0] != NO_ROOM:
                free = self._leaves[: cut.n_free[0]]
                unsplit = self._leaves[_MAX_LEAVES - cut.n_unsplit[0] :]
                return _Cut(float(cut.volumes[0]), free, unsplit)
            smallest = max(_COARSER * smallest, _volumes(box)[0] * _FINEST_SHARE, ANY_GAIN)

    def _measure(self, boxes: Floats, tolerances: Floats, leaves: Floats | None = None) -> Measured:
        picks = self._padded_picks[: len(self.picks)]
        return measure_boxes(self._team, boxes, picks, self._n_obj, tolerances, leaves)

    def _sweep(self, boxes: Floats, sign: int) -> None:
        candidates = self._hopefuls if sign < 0 else self._candidates
        sweep_boxes(self._team, candidates, boxes, sign, self.bounds)


def _volumes(boxes: Floats) -> Floats:
    return box_volumes(boxes[:, 0] - boxes[:, 1])
