"""IGD and IGD+ gains in NumPy, and the bounds that the compiled engine shares."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows, slices
from pymoo_lazyss.indicators.protocol import Evaluate, ReversibleGains

# Added to bounds that come from a difference, as a share of its terms. It allows for thousands of
# roundings of 2**-53. More than enough only costs a few evaluations.
_ROUNDING = 1e-12
# Twice the share by which one rounding in single precision can move a number.
_SINGLE_ROUNDING = 2.0**-23
# NumPy sums pairwise, in at most 16 + log2(n) roundings of 2**-24. This makes up for 160 of them.
_SUM_MARGIN = 1 + 1e-5
# Beyond so many reference points, a screen in single precision is worth its extra pass. This and
# the next two are judgements, and set only the speed.
_SCREEN_FROM = 256
# The distances in one batch, few enough to stay in the processor's cache.
_BATCH_DISTANCES = 1 << 17
# The most rows in a batch. Larger ones would be evaluated against an older floor.
_MOST_BATCH = 64


def distances(points: Floats, columns: Floats, plus: bool) -> Floats:
    """From each of `points` to each reference point; `columns` holds those axis by axis."""
    deltas = points[:, :, None] - columns
    if plus:
        np.maximum(deltas, 0.0, out=deltas)
    squares: Floats = np.einsum("pij,pij->pj", deltas, deltas)
    return np.sqrt(squares, out=squares)


def single_distances(points: Array, columns: Array, plus: bool) -> Array:
    """The same in the arguments' own precision, axis by axis, which is several times quicker."""
    squares = np.zeros((len(points), columns.shape[1]), columns.dtype)
    deltas, zeros = np.empty_like(squares), np.zeros_like(columns[0])
    for own, column in zip(points.T, columns, strict=True):
        np.subtract(own[:, None], column, out=deltas)
        if plus:
            np.maximum(deltas, zeros, out=deltas)  # quicker against an array than a scalar
        squares += np.multiply(deltas, deltas, out=deltas)
    return np.sqrt(squares, out=squares)


def with_margin(lengths: Floats, n_obj: int) -> Floats:
    """At least what `lengths` can be beside single-precision distances within [-1, 1]."""
    # Rounding moves a distance by at most 2**-24 sqrt(m). The squares, their sum, the root and
    # storing `lengths` add a share of (m / 2 + 4) 2**-24.
    share, least = n_obj / 2 + 4, math.sqrt(n_obj)
    return np.asarray(lengths * (1 + _SINGLE_ROUNDING * share) + _SINGLE_ROUNDING * least)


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
        self.batch_size = max(1, min(_MOST_BATCH, _BATCH_DISTANCES // len(ref_set)))
        self.bounds = self._first_bounds()

    def gains(self, rows: Rows, floor: float) -> Floats:
        if not len(self.picks):
            return np.array([-self._distances(point).mean() for point in self.points[rows]])
        return self._savings(self.points[rows], self.columns, self.nearest) / len(self.nearest)

    def screens(self) -> Sequence[Evaluate]:
        is_worth_it = len(self.picks) > 0 and len(self.nearest) > _SCREEN_FROM
        return (self._single_savings,) if is_worth_it else ()

    @cached_property
    def _single_columns(self) -> Array:
        return self.columns.astype(np.float32)

    def _single_savings(self, rows: Rows, floor: float) -> Floats:
        """Upper bounds on the gains, for coordinates within [-1, 1]."""
        nearest = with_margin(self.nearest, len(self.columns)).astype(np.float32)
        points = self.points[rows].astype(np.float32)
        found = single_distances(points, self._single_columns, self.plus)
        np.subtract(nearest, np.minimum(found, nearest, out=found), out=found)
        return np.asarray(found.sum(axis=1).astype(float) * (_SUM_MARGIN / len(nearest)))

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
        rows = self._within_reach(columns, after.max())
        points = self.points.take(rows, axis=0)
        rise = self._savings(points, columns, after) * (1 + _ROUNDING)
        rise -= self._savings(points, columns, before)
        self.bounds[rows] += rise / len(self.nearest)
        self._set_nearest(served, after)

    @cached_property
    def _own_columns(self) -> Floats:
        return np.ascontiguousarray(self.points.T)

    def _within_reach(self, columns: Floats, reach: float) -> Rows:
        """The rows that may be nearer than `reach` to one of the points in `columns`."""
        near = np.ones(len(self.points), bool)
        for own, column in zip(self._own_columns, columns, strict=True):
            near &= own <= column.max() + reach
            if not self.plus:
                near &= own >= column.min() - reach
        return np.flatnonzero(near)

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
            # No entry of the slope exceeds 1, which bounds the terms that the plane is summed from.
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
