"""Farthest-point selection: a gain is the distance to the nearest pick."""

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.gains.distance import distances
from pymoo_lazyss.gains.protocol import Gains


class FarthestGains(Gains):
    """The first pick has no other to keep away from, so it keeps away from `centre`."""

    batch_size = 1 << 16

    def __init__(self, points: Floats, centre: Floats, compiled: bool) -> None:
        self._columns, self._compiled = np.ascontiguousarray(points.T), compiled
        self._nearest, self._any_picks = self._distances(centre), False
        self.bounds = self._nearest.copy()

    def gains(self, rows: Rows, floor: float) -> Floats:
        return self._nearest[rows]

    def commit(self, point: Floats) -> None:
        found = self._distances(point)
        self._nearest = np.minimum(self._nearest, found) if self._any_picks else found
        self.bounds[:], self._any_picks = self._nearest, True

    def _distances(self, point: Floats) -> Floats:
        if self._compiled:
            from pymoo_lazyss.gains.distance_compiled import distances_from

            return distances_from(point, self._columns, plus=False)
        return np.asarray(distances(point[None], self._columns, plus=False)[0])
