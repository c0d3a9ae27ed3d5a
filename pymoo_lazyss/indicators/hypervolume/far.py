"""Hypervolume gains under a reference point that lies far from the candidates.

There the first gain dwarfs the later ones, and a box less its covered part would be all rounding.
So a gain is a sum of free boxes, in coordinates that are not taken from the reference point.
"""

import math

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.indicators.protocol import OverlapGains, ReversibleGains
from pymoo_lazyss.kernels.team import Team
from pymoo_lazyss.kernels.tiles import aligned

_ROUNDING = 1e-14


def free_volume(low: Floats, high: Floats, picks: Floats) -> float:
    """The volume of a box that no pick covers, by splitting it around the largest cover."""
    parts, waiting = [], [(low, high, picks)] if (low < high).all() else []
    while waiting:
        low, high, picks = waiting.pop()
        picks = picks[(picks < high).all(axis=1)]
        if not len(picks):
            parts.append(math.prod((high - low).tolist()))
            continue
        covers = np.maximum(picks, low)
        pivot, low = covers[(high - covers).prod(axis=1).argmax()], low.copy()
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
        from pymoo_lazyss.indicators.hypervolume.measure_kernel import measure

        n, n_obj = corners.shape
        width = n_obj + -n_obj % 4
        boxes, picks = np.zeros((n, 2, width)), np.full((len(self.picks), width), -1.0)
        boxes[:, 0, :n_obj], boxes[:, 0, n_obj:], boxes[:, 1, :n_obj] = corners, -1.0, self.top
        picks[:, :n_obj] = self.picks
        volumes, counts = np.empty(n), np.empty((n, 3), np.intp)
        task = (boxes, aligned(picks, float), n_obj, np.full(n, -1.0), boxes[:0], volumes, counts)
        seconds = min(0.01, (n - 1) * len(picks) * 2.0**n_obj * 1e-9)
        self._team.run(measure, *task, (0,) * width, seconds=seconds)
        return volumes
