"""Hypervolume gains under a reference point that lies far from the candidates.

There the first gain dwarfs the later ones, and a box less its covered part would be all rounding.
So a gain is a sum of free boxes, in coordinates that are not taken from the reference point.
"""

import math

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.indicators.protocol import OverlapGains, ReversibleGains
from pymoo_lazyss.kernels.team import Team

# The share by which bounds are raised, so that rounding leaves none under its gain. It allows for
# 90 roundings of 2**-53, and is a tenth of a tie.
_ROUNDING = 1e-14
# Any negative tolerance asks the kernel for a plain sum of free boxes.
_NO_SUBTRACTION = -1.0


def free_volume(low: Floats, high: Floats, picks: Floats) -> float:
    """The volume of a box that no pick covers, by splitting it around the largest cover."""
    parts = []
    waiting = [(low, high, picks)] if (low < high).all() else []
    while waiting:
        low, high, picks = waiting.pop()
        picks = picks[(picks < high).all(axis=1)]
        if not len(picks):
            parts.append(math.prod((high - low).tolist()))
            continue
        covers = np.maximum(picks, low)
        pivot = covers[(high - covers).prod(axis=1).argmax()]
        low = low.copy()
        for axis in np.flatnonzero(low < pivot):
            top = high.copy()
            top[axis] = pivot[axis]
            waiting.append((low.copy(), top, picks))
            low[axis] = pivot[axis]
    return math.fsum(parts)


class FarGains(ReversibleGains, OverlapGains):
    def __init__(self, points: Floats, top: Floats) -> None:
        self.points, self.picks, self.top = points, points[:0], top
        self.bounds = (top - points).prod(axis=1) * (1 + _ROUNDING)

    def uncovered(self, corners: Floats) -> Floats:
        return np.array([free_volume(corner, self.top, self.picks) for corner in corners])

    def gains(self, rows: Rows, floor: float) -> Floats:
        return self.uncovered(self.points[rows])

    def overlaps(self, rows: Rows, point: Floats) -> Floats:
        return self.uncovered(np.maximum(self.points[rows], point))

    def commit(self, point: Floats) -> None:
        self.picks = np.vstack([self.picks, point])

    def withdraw(self, point: Floats) -> None:
        self.picks = np.delete(self.picks, (self.picks == point).all(axis=1).argmax(), axis=0)
        # No candidate wins more than the pick alone covered.
        self.bounds += self.uncovered(point[None])[0]
        self.bounds *= 1 + _ROUNDING


class CompiledFarGains(FarGains):
    batch_size = 2048

    def __init__(self, points: Floats, top: Floats, n_threads: int) -> None:
        super().__init__(points, top)
        self._team = Team(n_threads)

    def uncovered(self, corners: Floats) -> Floats:
        from pymoo_lazyss.indicators.hypervolume import measuring

        n_boxes, n_obj = corners.shape
        boxes, picks = measuring.padded_boxes(corners, self.top), measuring.padded_picks(self.picks)
        tolerances = np.full(n_boxes, _NO_SUBTRACTION)
        return measuring.measure_boxes(self._team, boxes, picks, n_obj, tolerances).volumes
