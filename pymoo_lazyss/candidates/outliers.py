"""Dominance-resistant points: a hair better in one objective, and far worse in others."""

import numpy as np

from pymoo_lazyss.archive.dominance import nondominated
from pymoo_lazyss.arrays import Floats, Mask, column_range, rows_at_most

_TRADE_OFF = 1e-3  # a gain in one objective is void at a thousandfold loss in the others
_BEYOND = 0.1  # how far past the nadir of the sound rows an outlier lies, as a share of the range
_STRETCH = 1.45  # outliers must stretch some range this much; the true tail of RE61 gives 1.29
_MOST_ROWS = 0.05
_NEARLY = 0.05  # as a share of the range
_SAMPLE_SIZE = 20_000


def outliers(F: Floats, n_threads: int) -> Mask:
    """Mark the rows of minimised, non-dominated `F` that must not set the scale."""
    marks = np.zeros(len(F), bool)
    ideal, nadir = column_range(F)
    # Only an axis whose far end is nearly empty can be stretched by a few rows.
    far = ideal + (nadir - ideal) * (1 + _BEYOND) / _STRETCH
    sparse = [np.count_nonzero(c > f) <= _MOST_ROWS * len(F) for c, f in zip(F.T, far, strict=True)]
    axes = np.flatnonzero(sparse & (nadir > ideal))
    if not len(axes) or len(F) * _MOST_ROWS < 1:
        return marks
    traded = _traded(F, ideal, nadir)
    if all(len(rows_at_most(traded, traded[F[:, axis].argmax()])) == 1 for axis in axes):
        return marks  # the rows at those ends are sound
    span = column_range(F[nondominated(traded, n_threads)])[1] - ideal
    if not (nadir - ideal > _STRETCH * span).any():
        return marks
    marks = np.asarray((ideal + (1 + _BEYOND) * span < F).any(axis=1))
    if np.count_nonzero(marks) > _MOST_ROWS * len(F):
        return np.zeros(len(F), bool)
    # A true front may have a long tail. A row goes only if one that stays is nearly as good.
    staying, rows = F[~marks], np.flatnonzero(marks)
    while len(rows):
        matches = rows_at_most(staying, F[rows[0]] + _NEARLY * span)
        if len(matches):
            rows = rows[(staying[matches[0]] > F[rows] + _NEARLY * span).any(axis=1)]
        else:
            marks[rows[0]], rows = False, rows[1:]
    return marks


def _traded(F: Floats, ideal: Floats, nadir: Floats) -> Floats:
    """Objectives under which plain dominance is dominance with bounded trade-offs."""
    sample = np.sort(F[:: max(1, len(F) // _SAMPLE_SIZE)].T, axis=1)
    quartile = sample[:, 3 * sample.shape[1] // 4] - ideal
    # The floor keeps the quotient finite.
    scale = np.maximum(np.where(quartile > 0, quartile, nadir - ideal), (nadir - ideal) * 1e-200)
    unit = (F - ideal) / np.where(scale > 0, scale, 1.0)
    return np.asarray(unit * (1 - _TRADE_OFF) + _TRADE_OFF * np.einsum("ij->i", unit)[:, None])
