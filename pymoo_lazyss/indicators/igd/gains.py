"""IGD and IGD+ gains in NumPy, and the bounds that the compiled engine shares."""

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows, slices
from pymoo_lazyss.indicators.protocol import ReversibleGains

_ROUNDING = 1e-12  # added to bounds that come from a difference, as a share of its terms


def distances(points: Floats, columns: Floats, plus: bool) -> Floats:
    """From each of `points` to each reference point; `columns` holds those axis by axis."""
    deltas = points[:, :, None] - columns
    if plus:
        np.maximum(deltas, 0.0, out=deltas)
    squares: Floats = np.einsum("pij,pij->pj", deltas, deltas)
    return np.sqrt(squares, out=squares)


def nearest_distances(picks: Floats, columns: Floats, plus: bool) -> Floats:
    """From each reference point to its nearest pick."""
    runs = slices(columns.shape[1], picks.size)
    return np.concatenate([distances(picks, columns[:, run], plus).min(axis=0) for run in runs])


class DistanceGains(ReversibleGains):
    """A gain is the fall in the mean distance from the reference points to their nearest picks.

    The first pick has no mean to lower, so its gain is minus its own IGD.
    """

    _cut_cost = 2  # of one tangent plane, in evaluations of a gain

    def __init__(self, points: Floats, ref_set: Floats, plus: bool) -> None:
        self.points, self.plus = points, plus
        self.columns = np.ascontiguousarray(ref_set.T)
        self.picks = points[:0]
        self.nearest = np.full(len(ref_set), np.inf)
        self.batch_size = max(1, min(16, (1 << 16) // ref_set.size))
        self.bounds = self._first_bounds()

    def gains(self, rows: Rows, floor: float) -> Floats:
        if not len(self.picks):
            return np.array([-self._distances(point).mean() for point in self.points[rows]])
        return self._savings(self.points[rows], self.columns, self.nearest) / len(self.nearest)

    def commit(self, point: Floats) -> None:
        found = self._distances(point)
        nearer = np.flatnonzero(found < self.nearest)
        self._set_nearest(nearer, found[nearer])
        if not len(self.picks):
            self.bounds[:] = found.mean() * (1 + _ROUNDING)  # no pick saves more than all of it
        self.picks = np.vstack([self.picks, point])

    def withdraw(self, point: Floats) -> None:
        self.picks = np.delete(self.picks, (self.picks == point).all(axis=1).argmax(), axis=0)
        served = np.flatnonzero(self._distances(point) <= self.nearest * (1 + _ROUNDING))
        if not len(served):
            return
        columns, before = self.columns[:, served], self.nearest[served]
        after = nearest_distances(self.picks, columns, self.plus)
        # Gains change only through the reference points that this pick served.
        rise = self._savings(self.points, columns, after) * (1 + _ROUNDING)
        rise -= self._savings(self.points, columns, before)
        self.bounds += rise / len(self.nearest)
        self._set_nearest(served, after)

    def _distances(self, point: Floats) -> Floats:
        return np.asarray(distances(point[None], self.columns, self.plus)[0])

    def _savings(self, points: Floats, columns: Floats, nearest: Floats) -> Floats:
        savings = np.empty(len(points))
        for run in slices(len(points), columns.size):
            found = distances(points[run], columns, self.plus)
            np.minimum(found, nearest, out=found)
            savings[run] = np.subtract(nearest, found, out=found).sum(axis=1)
        return savings

    def _set_nearest(self, refs: Rows, values: Floats) -> None:
        self.nearest[refs] = values

    def _first_bounds(self) -> Floats:
        """IGD is convex in a lone pick, so its tangent plane at one row bounds it at all rows."""
        bounds = np.zeros(len(self.points))
        open_rows, best, n_cuts = np.arange(len(bounds)), -np.inf, 0
        point = self.columns.mean(axis=1)
        # Stop once the planes have cost as much as evaluating the open rows would.
        while len(open_rows) > n_cuts * self._cut_cost:
            value, slope = self._tangent(point)
            offsets = self.points.take(open_rows, axis=0) - point
            slack = _ROUNDING * (value + np.abs(offsets).max() * len(point))
            planes = slack - value - np.einsum("ij,j->i", offsets, slope)
            bounds[open_rows] = np.minimum(bounds[open_rows], planes)
            best = max(best, -value) if n_cuts else best  # the centroid is not a candidate
            open_rows = open_rows[bounds[open_rows] >= best]
            if len(open_rows):
                leader = bounds[open_rows].argmax()
                point, open_rows = self.points[open_rows[leader]], np.delete(open_rows, leader)
            n_cuts += 1
        return bounds

    def _tangent(self, point: Floats) -> tuple[float, Floats]:
        """The IGD of `point` alone, and a subgradient there."""
        deltas = point[:, None] - self.columns
        if self.plus:
            deltas *= deltas > 0
        lengths = self._distances(point)
        weights = 1 / np.where(lengths > 0, lengths, np.inf)
        return float(lengths.mean()), np.einsum("ij,j->i", deltas, weights) / len(lengths)
