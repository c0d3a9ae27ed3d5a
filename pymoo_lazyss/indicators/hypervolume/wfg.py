"""Hypervolume gains in plain Python: the reference that the other engines are checked against.

The method is WFG (While, Bradstreet and Barone, 2012).
"""

import math

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.indicators.hypervolume.gains import VolumeGains

Point = tuple[float, ...]


def exclusive_volume(point: Point, others: list[Point]) -> float:
    """The volume that `point` covers and `others` do not."""
    limited = [tuple(map(max, point, other)) for other in others]
    return math.prod(-value for value in point) - volume(nondominated(limited))


def volume(points: list[Point]) -> float:
    """The volume that `points`, in ascending order, cover together."""
    if not points or len(points[0]) == 1:
        return -points[0][0] if points else 0.0
    # Earlier points reach at least as far on the first axis, so that axis factors out.
    tails = [point[1:] for point in points]
    return math.fsum(-p[0] * exclusive_volume(tails[i], tails[:i]) for i, p in enumerate(points))


def nondominated(points: list[Point]) -> list[Point]:
    """The distinct non-dominated points, in ascending order."""
    kept: list[Point] = []
    for point in sorted(points):
        if not any(all(map(float.__le__, other, point)) for other in kept):
            kept.append(point)
    return kept


class WfgGains(VolumeGains):
    def uncovered(self, corners: Floats) -> Floats:
        picks = [tuple(pick) for pick in self.picks.tolist()]
        return np.array([max(0.0, exclusive_volume(tuple(c), picks)) for c in corners.tolist()])
