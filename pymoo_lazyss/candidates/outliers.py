"""Rows that must not set the scale: penalties, and dominance-resistant points.

The latter are a hair better in one objective, and far worse in others. So is the end of a true
front with a long tail, which is why rows go only on several kinds of evidence at once.
"""

import re

import numpy as np

from pymoo_lazyss.arrays import Floats, Mask, column_range, rows_at_most
from pymoo_lazyss.dominance.filtering import nondominated
from pymoo_lazyss.errors import OutlierWarning, ScaleWarning
from pymoo_lazyss.notices import warn
from pymoo_lazyss.solutions import Solutions

_TRADE_OFF = 1e-3  # a gain in one objective is void at a thousandfold loss in the others
_LOOSER_TRADE_OFFS = (3e-2, 1e-2)  # tried once outliers are known to be there
_BEYOND = 0.1  # how far past the nadir of the sound rows an outlier lies, as a share of the range
_STRETCH = 1.45  # outliers must stretch some range this much; the true tail of RE61 gives 1.29
_FEW_ROWS = 0.05  # the share of rows that may go on their own evidence
_MANY_ROWS = 0.5  # and on a population's
_FEW_MEMBERS = 0.16  # a population with this share out there still vouches for the nadir
_SOME_MEMBERS = 0.25  # and with more than this share, for the tail
_LEAST_MEMBERS = 10  # for a population to be evidence
_NEARLY = 0.05  # how much worse than an outlier a row that stays may be, as a share of the range
_SAMPLE_SIZE = 20_000  # rows, for the quartiles
# The least gap before a penalty, in ranges, and its least size.
_ROUND_PENALTY = (1e3, 999)  # for a round number, as modellers choose them
_ANY_PENALTY = (1e6, 1e9)  # for any other; RE25's true front has a gap of 7e4
_REMEDY = "give nadir= (--nadir) to set the scale, or trim_outliers=False to keep all rows quietly"


def penalties(F: Floats, like: Solutions) -> Mask:
    """Mark the rows of minimised `F` with a value that stands for a failed evaluation."""
    marks = np.zeros(len(F), bool)
    found = {}
    for axis, column in enumerate(F.T if len(F) > 3 else ()):
        low, high = column.min(), column.max()
        while (under := column < low + (high - low) / _ROUND_PENALTY[0]).sum() * 2 >= len(F):
            top, least = column[under].max(), column[~under].min()
            if top == low:
                break
            # A modeller's penalty is one round number, perhaps added to the true value.
            is_round = re.match(r"[125]000|9999", f"{abs(least):.3e}".replace(".", ""))
            is_constant = is_round and high - least <= abs(least) * 1e-3
            gap, size = _ROUND_PENALTY if is_constant else _ANY_PENALTY
            if least - top > (top - low) * gap and abs(least) >= size:
                marks |= ~under
                found[like.names[axis]] = like.in_true_signs(F[column == least])[0, axis]
            high = top
    if not found or np.count_nonzero(marks) * 2 > len(F):
        return np.zeros(len(F), bool)
    values = ", ".join(f"{name} at {value:g}" for name, value in found.items())
    warn(
        OutlierWarning,
        "{n:,} of {n_rows:,} rows seem to hold a penalty ({values}), and were set aside as "
        "outliers: " + _REMEDY,
        n=np.count_nonzero(marks),
        n_rows=len(F),
        values=values,
    )
    return marks


def outliers(F: Floats, population: Floats | None, n_threads: int) -> Mask:
    """Mark the dominance-resistant rows of minimised, non-dominated `F`."""
    none = np.zeros(len(F), bool)
    ideal, nadir = column_range(F)
    # Only an axis whose far end is thinly filled can be stretched by outliers.
    far = ideal + (nadir - ideal) * (1 + _BEYOND) / _STRETCH
    thin = [np.count_nonzero(c > f) <= _FEW_ROWS * len(F) for c, f in zip(F.T, far, strict=True)]
    axes = np.flatnonzero(thin & (nadir > ideal))
    if not len(axes) or len(F) * _FEW_ROWS < 1:
        return none
    unit = _on_robust_scale(F, ideal, nadir)
    traded = _traded(unit, _TRADE_OFF)
    if all(len(rows_at_most(traded, traded[F[:, axis].argmax()])) == 1 for axis in axes):
        return none  # the rows at those ends are sound
    sound = np.flatnonzero(nondominated(traded, n_threads))
    span = column_range(F[sound])[1] - ideal
    if not (nadir - ideal > _STRETCH * span).any():
        return none

    def beyond(points: Floats, span: Floats) -> Mask:
        return np.asarray((ideal + (1 + _BEYOND) * span < points).any(axis=1))

    if population is not None and len(population) < _LEAST_MEMBERS:
        population = None
    # At two objectives outliers form one short chain, so many far rows are a tail.
    has_witness = population is not None and F.shape[1] > 2

    def is_vouched_for(span: Floats) -> bool:
        assert population is not None
        few_members = beyond(population, span).mean() <= _FEW_MEMBERS
        return bool(few_members and beyond(F, span).mean() <= _MANY_ROWS)

    if has_witness and is_vouched_for(span):
        for trade_off in _LOOSER_TRADE_OFFS:
            rows = sound[nondominated(_traded(unit[sound], trade_off), n_threads)]
            tighter = column_range(F[rows])[1] - ideal
            if (span > _STRETCH * tighter).any() and is_vouched_for(tighter):
                span = np.where(span > _STRETCH * tighter, tighter, span)
                break
    elif (share := beyond(F, span).mean()) > _FEW_ROWS:
        is_peopled = population is not None and beyond(population, span).mean() > _SOME_MEMBERS
        if share <= _MANY_ROWS and not is_peopled:
            _say_doubt(F, matched(F, beyond(F, span), span))
        return none
    return matched(F, beyond(F, span), span)


def matched(F: Floats, marks: Mask, span: Floats, nearly: float = _NEARLY) -> Mask:
    """The marked rows for which one that stays is `nearly` as good, or better."""
    staying, rows = F[~marks], np.flatnonzero(marks)
    while len(rows):
        matches = rows_at_most(staying, F[rows[0]] + nearly * span)
        if len(matches):
            rows = rows[(staying[matches[0]] > F[rows] + nearly * span).any(axis=1)]
        else:
            marks[rows[0]], rows = False, rows[1:]
    return marks


def _say_doubt(F: Floats, marks: Mask) -> None:
    whole, rest = (np.ptp(rows, axis=0) for rows in (F, F[~marks]))
    if (stretched := (whole > _STRETCH * rest) & (rest > 0)).any():
        warn(
            ScaleWarning,
            "{n:,} of {n_rows:,} rows gain next to nothing, and stretch a range {stretch:,.1f} "
            "times. They may be outliers or the tail of a true front, and were kept: " + _REMEDY,
            n=np.count_nonzero(marks),
            n_rows=len(F),
            stretch=(whole[stretched] / rest[stretched]).max(),
        )


def _on_robust_scale(F: Floats, ideal: Floats, nadir: Floats) -> Floats:
    sample = np.sort(F[:: max(1, len(F) // _SAMPLE_SIZE)].T, axis=1)
    quartile = sample[:, 3 * sample.shape[1] // 4] - ideal
    # The floor keeps the quotient finite.
    scale = np.maximum(np.where(quartile > 0, quartile, nadir - ideal), (nadir - ideal) * 1e-200)
    return np.asarray((F - ideal) / np.where(scale > 0, scale, 1.0))


def _traded(unit: Floats, trade_off: float) -> Floats:
    """Objectives under which plain dominance is dominance with bounded trade-offs."""
    return np.asarray(unit * (1 - trade_off) + trade_off * np.einsum("ij->i", unit)[:, None])
