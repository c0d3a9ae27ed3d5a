"""Hypervolume gains in NumPy, from the uncovered region as a list of disjoint boxes.

Each pick's boxes are subtracted from the rows that reach into them, so the bounds stay exact but
for rounding. The list grows steeply with the objectives: this is for up to four or five.
"""

import numpy as np

from pymoo_lazyss.arrays import Floats, slices
from pymoo_lazyss.indicators.hypervolume.gains import VolumeGains
from pymoo_lazyss.indicators.protocol import TightGains

# The gap between 1 and the next double. One rounding moves a result by a share of half of it.
_EPSILON = float(np.finfo(float).eps)


def _without(lows: Floats, highs: Floats, point: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The corners of what `point` leaves of the boxes, then of what it covers. Axes come first."""
    reached = (point[:, None] < highs).all(axis=0)
    low, high = lows[:, reached], highs[:, reached]
    pivot = np.maximum(low, point[:, None])
    # Piece j lies past the pivot on the axes before j, and short of it on axis j.
    order = np.arange(len(point))
    piece_lows = np.where((order[:, None] < order)[..., None], pivot[:, None], low[:, None])
    piece_highs = np.where((order[:, None] == order)[..., None], pivot[:, None], high[:, None])
    open_axes, others = low < pivot, ~reached
    return (
        np.concatenate([lows[:, others], piece_lows[:, open_axes]], axis=1),
        np.concatenate([highs[:, others], piece_highs[:, open_axes]], axis=1),
        pivot,
        high,
    )


def _shared(corners: Floats, lows: Floats, highs: Floats) -> Floats:
    """For each corner, the volume between it and the origin that lies in the boxes."""
    volumes = np.empty(corners.shape[1])
    for run in slices(len(volumes), lows.size):
        sides = np.maximum(corners[:, None, run], lows[..., None])
        np.subtract(highs[..., None], np.minimum(sides, highs[..., None], out=sides), out=sides)
        volumes[run] = sides.prod(axis=0).sum(axis=0)
    return volumes


class BoxGains(VolumeGains, TightGains):
    batch_size = 256

    def __init__(self, points: Floats) -> None:
        super().__init__(points)
        self._columns = np.ascontiguousarray(points.T)
        # Coordinates are above -1, but for a set that is scored beside its archive.
        self._lows = np.full((points.shape[1], 1), min(-1.0, points.min(initial=0.0)))
        self._highs = np.zeros_like(self._lows)

    def uncovered(self, corners: Floats) -> Floats:
        return _shared(corners.T, self._lows, self._highs)

    def commit(self, point: Floats) -> None:
        super().commit(point)
        self._lows, self._highs, lows, highs = _without(self._lows, self._highs, point)
        self._sweep(lows, highs, sign=-1)

    def _release(self, point: Floats) -> None:
        # Take the other picks out of the point's box, the largest first. The rest is free again.
        lows, highs = point[:, None], np.zeros((len(point), 1))
        others = np.maximum(self.picks, point)
        while len(others) and lows.size:
            largest = others[np.abs(others.prod(axis=1)).argmax()]
            lows, highs, _, _ = _without(lows, highs, largest)
            others = others[(others < largest).any(axis=1)]
        self._lows, self._highs = np.hstack([self._lows, lows]), np.hstack([self._highs, highs])
        self._sweep(lows, highs, sign=1)

    def _sweep(self, lows: Floats, highs: Floats, sign: int) -> None:
        """Add or subtract what each candidate shares with the boxes, erring on the high side."""
        # A volume rounds twice per axis, which this share more than makes up for.
        weight = sign + 2 * len(lows) * _EPSILON
        for low, high in zip(lows.T.tolist(), highs.T.tolist(), strict=True):
            # A row reaches into the box if it lies below its top on each axis. A top at 0 needs no
            # test: a row that fails it has a side of 0.
            limits = [(c, top) for c, top in zip(self._columns, high, strict=True) if top < 0]
            inside = np.less(*limits[0]) if limits else np.ones(len(self.bounds), bool)
            for column, top in limits[1:]:
                inside &= column < top
            rows = inside.nonzero()[0]
            shared = np.full(len(rows), weight)
            for column, bottom, top in zip(self._columns, low, high, strict=True):
                sides = column.take(rows)
                shared *= np.subtract(top, np.maximum(sides, bottom, out=sides), out=sides)
            # The factor makes up for rounding in this sum.
            self.bounds[rows] = self.bounds.take(rows) * (1 + 2 * _EPSILON) + shared
