"""Rows that must not set the scale, in a selection or a joint front, and what the user is told.

They are penalties for failed evaluations, and the rows that `extent.py` finds beyond the front.
"""

import re
from dataclasses import dataclass

import numpy as np

from pymoo_lazyss.arrays import Floats, Mask, Rows, column_range
from pymoo_lazyss.candidates.extent import beyond_the_front
from pymoo_lazyss.errors import OutlierWarning
from pymoo_lazyss.notices import warn
from pymoo_lazyss.solutions import Solutions

# The least gap before a penalty, in ranges, and its least size.
_ROUND_PENALTY = (1e3, 999)  # for a round number, as modellers choose them
_ANY_PENALTY = (1e6, 1e9)  # for any other; RE25's true front has a gap of 7e4
_REMEDY = (
    "They were set aside. To keep them, give trim_outliers=False (--no-trim-outliers), or give "
    "the worst values that matter as nadir= (--nadir)"
)


@dataclass(frozen=True, eq=False)
class Outliers:
    """The outliers among the distinct, non-dominated, minimised rows `F`.

    Attributes
    ----------
    marks
        All outliers, with those that hold a penalty.
    penalties
        For each objective, the value from which on it holds a penalty, or infinity.
    """

    F: Floats
    marks: Mask
    penalties: Floats

    @classmethod
    def among(cls, F: Floats, population: Floats | None, n_threads: int) -> "Outliers":
        """`population` is that of the run which found `F`, if it is known."""
        penalties = np.array([_least_penalty(column) for column in F.T])
        marks = _reaching(F, penalties)
        if np.count_nonzero(marks) * 2 > len(F):  # then they are the front
            marks[:], penalties[:] = False, np.inf
        rest = F[~marks] if marks.any() else F
        marks[~marks] = beyond_the_front(rest, population, n_threads)
        return cls(F, marks, penalties)

    def report(self, like: Solutions, rows: str, spared: Mask | None = None) -> int:
        """Warn of those that are not `spared`, and count them. `rows` says what `F` holds."""
        gone = self.F[self.marks if spared is None else self.marks & ~spared]
        is_penalised = _reaching(gone, self.penalties)
        if is_penalised.any():
            values = like.in_true_signs(self.penalties[None])[0]
            axes = np.flatnonzero((gone >= self.penalties).any(axis=0))
            warn(
                OutlierWarning,
                "{n:,} of {n_rows:,} {rows} seem to hold a penalty for a failed "
                "evaluation ({values}). " + _REMEDY,
                n=int(is_penalised.sum()),
                n_rows=len(self.F),
                rows=rows,
                values=", ".join(f"{like.names[axis]} at {values[axis]:g}" for axis in axes),
            )
        if len(far := gone[~is_penalised]):
            warn(
                OutlierWarning,
                "{n:,} of {n_rows:,} {rows} look like outliers: they are far worse in {worse}, "
                "and only slightly better in another objective. " + _REMEDY,
                n=len(far),
                n_rows=len(self.F),
                rows=rows,
                worse=" or ".join(like.names[axis] for axis in np.unique(self._worst_axes(far))),
            )
        return len(gone)

    def report_kept(self, like: Solutions, rows: Rows, kept: Rows) -> None:
        """Warn of those that are `kept`. `rows` are the numbers that `F` has in its source."""
        places = np.flatnonzero(self.marks & np.isin(rows, kept))
        if not len(places):
            return
        first = self.F[places[:1]]
        axis = int(self._worst_axes(first)[0])
        warn(
            OutlierWarning,
            "row {row} is in the subset because of keep, but {looks}: its {name} is {value:g}"
            "{more}. To leave it out, set a limit with where= (--where), or keep other rows",
            row=int(rows[places[0]]),
            looks="seems to hold a penalty"
            if _reaching(first, self.penalties)[0]
            else "looks like an outlier",
            name=like.names[axis],
            value=like.in_true_signs(first)[0, axis],
            more=f" (there are {len(places) - 1} more such rows)" if len(places) > 1 else "",
        )

    def _worst_axes(self, far: Floats) -> Rows:
        """For each row, the objective in which it lies farthest beyond the front."""
        ideal, nadir = column_range(self.F[~self.marks])
        with np.errstate(over="ignore"):  # a penalty may be the largest float
            excess = (far - nadir) / np.where(nadir > ideal, nadir - ideal, 1.0)
        return np.asarray(excess.argmax(axis=1))


def _reaching(F: Floats, limits: Floats) -> Mask:
    axes = np.flatnonzero(np.isfinite(limits))
    return np.asarray((F[:, axes] >= limits[axes]).any(axis=1))


def _least_penalty(column: Floats) -> float:
    """The least value that stands for a failed evaluation, or infinity."""
    low, high, found = column.min(), column.max(), np.inf
    if len(column) <= 3:
        return found
    while (under := column < low + (high - low) / _ROUND_PENALTY[0]).sum() * 2 >= len(column):
        top, least = column[under].max(), column[~under].min()
        if top == low:
            break
        # A modeller's penalty is one round number, perhaps added to the true value.
        is_round = re.match(r"[125]000|9999", f"{abs(least):.3e}".replace(".", ""))
        is_constant = is_round and high - least <= abs(least) * 1e-3
        gap, size = _ROUND_PENALTY if is_constant else _ANY_PENALTY
        if least - top > (top - low) * gap and abs(least) >= size:
            found = float(least)
        high = top
    return found
