"""How far a front reaches, where rows far beyond it gain next to nothing.

Such dominance-resistant rows look much like the end of a true front with a long tail. Three rules
tell them apart. None of them counts rows, and none depends on units.

1. Nothing is cut unless some objective has a hole, and its farthest row gains almost nothing for
   crossing it (`_has_stray_end`).
2. The front reaches as far as rows go on gaining at a fair share of the rate before (`_grown`).
3. It also reaches as far as rows follow each other closely (`_filled`).

Here `U` holds minimised objectives less their ideal, and a box from the ideal is given by its span.
"""

import numpy as np

from pymoo_lazyss.arrays import Floats, Mask, column_range, rows_at_most
from pymoo_lazyss.dominance.filtering import nondominated

# These are judgements, set and checked by the outlier and ranking trials of benchmarks/quality.py.
_HOLE = 0.1  # a gap between rows is a hole beyond this share of the length from the ideal
_CLOSE = 0.05  # and rows follow each other closely up to this share
_VOID = 1e-3  # a gain of this share of the loss is almost nothing
_STRAY = 1.25  # a stray row lies this many times as far out as its rival; a rounded end is shorter
_FAIR = 0.1  # a far row must gain this share of what the outer half of the front gains
_FAR = 1.1  # in spans of the front: as far as the default reference point
_FIRST_GUESS = 0.1  # the search starts from the rows whose trade-offs are better than this
_HEAD_ROOM = 0.8  # and from this share of their span, to be short of the front's end

_SAMPLE_SIZE = 1000  # rows for a first look, which saves time and changes no result
_ROUNDING = 1e-9  # a lattice can meet a threshold exactly, and must do so in any units
_LEAST_UNIT = 1e-100  # as a share of the range, to keep quotients finite


def beyond_the_front(F: Floats, population: Floats | None, n_threads: int) -> Mask:
    """Mark the outliers of minimised, non-dominated `F`.

    An archive piles up the outliers of all generations, until they follow each other closely.
    So a `population`, if there is one, says how far a tail is filled.
    """
    none = np.zeros(len(F), bool)
    ideal, nadir = column_range(F)
    # A range that overflows is left for `Scale` to refuse.
    axes = np.flatnonzero((ideal < nadir) & (nadir / 4 - ideal / 4 < np.finfo(float).max / 8))
    sample = np.vstack([F[:: 1 + len(F) // _SAMPLE_SIZE], nadir])[:, axes] - ideal[axes]
    if all(_filled(column, _HOLE) == column[-1] for column in sample.T):
        return none  # further rows could only make the holes smaller
    U = np.asfortranarray(F[:, axes] - ideal[axes])
    unit = np.array([_unit(column) for column in U.T])
    if not _has_stray_end(U, unit):
        return none
    span = _grown(U, _first_guess(U, unit, n_threads), unit)
    if population is None:
        tails = [_filled(column, _CLOSE) for column in U.T]
    else:  # a tail may go on for one more step than its last member
        members = population[:, axes] - ideal[axes]
        tails = [(1 + _CLOSE) * _filled(column, _CLOSE) for column in members.T]
    return np.asarray((np.maximum(_FAR * span, tails) * (1 + _ROUNDING) < U).any(axis=1))


def _holes(column: Floats) -> tuple[Floats, Floats]:
    """Each length from the ideal to a row, and the share of it that its widest gap takes."""
    lengths = np.sort(column[column > 0])
    widest = np.maximum.accumulate(np.diff(lengths, prepend=0))
    return lengths, widest / lengths - _ROUNDING


def _filled(column: Floats, share: float) -> float:
    """The greatest length in which no gap takes more than `share`, or 0."""
    lengths, holes = _holes(column)
    return float(lengths[holes <= share].max(initial=0))


def _unit(column: Floats) -> float:
    """A length that stray rows do not stretch: as far as rows are close, or else closest."""
    lengths, holes = _holes(column)
    length = lengths[holes <= max(_CLOSE, holes.min() + _ROUNDING)][-1]
    return float(max(length, lengths[-1] * _LEAST_UNIT))


def _gains(rows: Floats, rivals: Floats, span: Floats) -> Floats:
    """By how much rows beat rivals, in spans, summed over the objectives in which they do."""
    columns = zip(rows.T, rivals.T, span, strict=True)  # one at a time, they stay in the cache
    return np.asarray(sum(np.maximum(rival - row, 0) / length for row, rival, length in columns))


def _has_stray_end(U: Floats, unit: Floats) -> bool:
    for column, length in zip(U.T, unit, strict=True):
        end, top = U[column.argmax()], column.max()
        # If the gaps are nowhere smaller for the length, the rows are sparse but regular.
        if max(_filled(column, _HOLE), length) < top:
            is_void = _gains(end, U, unit) <= _VOID * (top - column) / length
            if (is_void & (_STRAY * column < top)).any():
                return True
    return False


def _first_guess(U: Floats, unit: Floats, n_threads: int) -> Floats:
    """A box that is rather too small, as `_grown` never shrinks it."""
    # On these objectives, plain dominance is dominance with bounded trade-offs.
    traded = (1 - _FIRST_GUESS) * U / unit + _FIRST_GUESS * (U @ (1 / unit))[:, None]
    span = column_range(U[nondominated(traded, n_threads)])[1] * _HEAD_ROOM
    span = np.where(span > 0, np.maximum(span, unit * _LEAST_UNIT), unit)
    nearest = U[(U / span).max(axis=1).argmin()]
    return np.asarray(np.maximum(span, nearest))  # the box must hold a row


def _grown(U: Floats, span: Floats, unit: Floats) -> Floats:
    """Widen the box until no row far beyond it gains a fair share over the rows inside."""
    while True:
        sizes = (U / span).max(axis=1)
        inside = U.T.take(rows_at_most(U, span), axis=1).T
        fair = _FAIR * _gain_of_outer_half(inside, span)
        finer = np.minimum(span, unit)  # in doubt, a gain counts for more
        far = np.flatnonzero(sizes > _FAR * (1 + _ROUNDING))
        row = _first_unmatched(U[far[sizes[far].argsort()]], inside, finer, fair)
        if row is None:
            return span
        # Take in the nearest row that is nearly as good. It lies outside, so the box grows.
        matches = np.flatnonzero((_gains(row, U, finer) <= fair) & (span < U).any(axis=1))
        span = np.maximum(span, U[matches[sizes[matches].argmin()]])


def _gain_of_outer_half(inside: Floats, span: Floats) -> float:
    """What the last row in an objective gains over the rows up to half as far out.

    It is large where a front ends abruptly, and dwindles along a tail such as that of 1/x. A tail
    leaves the other end of its curve abrupt, so the second largest among the objectives counts.
    """
    gains = []
    for column in inside.T:
        is_inner = column <= column.max() / 2 * (1 + _ROUNDING)
        gains.append(_gains(inside[column.argmax()], inside, span)[is_inner].min(initial=1))
    return float(sorted(gains)[-2])


def _first_unmatched(rows: Floats, rivals: Floats, span: Floats, fair: float) -> Floats | None:
    """The first of `rows` that gains more than `fair` over every rival."""
    while len(rows):
        gains = _gains(rows[0], rivals, span)
        if gains.min() > fair:
            return np.asarray(rows[0])
        rows = rows[1:][_gains(rows[1:], rivals[gains.argmin()], span) > fair]
    return None
