"""What the exact hypervolume engines share.

They minimise, and their reference point is the origin: every coordinate is at most 0.
"""

from abc import abstractmethod

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.indicators.protocol import OverlapGains, ReversibleGains


def box_volumes(corners: Floats) -> Floats:
    """The volume between each corner and the origin."""
    volumes = np.ones(len(corners))
    for column in corners.T:
        volumes *= 0.0 - column
    return volumes


class VolumeGains(ReversibleGains, OverlapGains):
    """A gain is the part of a candidate's box that no pick covers."""

    def __init__(self, points: Floats) -> None:
        self.points = points
        self.picks = points[:0]
        self.bounds = box_volumes(points)

    @abstractmethod
    def uncovered(self, corners: Floats) -> Floats:
        """For each corner, the volume between it and the origin that no pick covers."""

    def gains(self, rows: Rows, floor: float) -> Floats:
        return self.uncovered(self.points[rows])

    def overlaps(self, rows: Rows, point: Floats) -> Floats:
        return self.uncovered(np.maximum(self.points[rows], point))

    def commit(self, point: Floats) -> None:
        if point.max() < 0:  # any other point covers nothing
            self.picks = np.vstack([self.picks, point])

    def withdraw(self, point: Floats) -> None:
        if point.max() < 0:
            place = (self.picks == point).all(axis=1).argmax()
            self.picks = np.delete(self.picks, place, axis=0)
            self._release(point)

    def _release(self, point: Floats) -> None:
        # A candidate wins no more than the pick alone covered, nor than their boxes share.
        shared = box_volumes(np.maximum(self.points, point))
        self.bounds += np.minimum(shared, self.uncovered(point[None])[0])
