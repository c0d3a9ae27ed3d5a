"""How well picks stand in for the candidates: by how much the best of them is worse, at most.

This is the additive epsilon indicator. All arrays are minimised, and memory is linear in the rows.
"""

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows, column_range, slices
from pymoo_lazyss.candidates.scale import by_name
from pymoo_lazyss.hints import Within

_SAMPLE_SIZE = 2000  # rows that give a first estimate in about a millisecond
_ROWS_AT_ONCE = 1 << 15  # with the next, this keeps temporaries in the processor's cache
_PICKS_AT_ONCE = 12
_VALUE_ROUNDING = 1e-15  # of two values and a range, as a share of the largest value
_MOST_FORGIVEN = 1e-6  # of a tolerance, where values have hardly any digits for it
_NO_AMOUNT = np.finfo(float).tiny  # stands for 0 as a unit, as it can be divided by
_ROWS_PER_PICK = 8  # a sample with fewer rows for each pick understates what all rows need
_GREEDY_EXCESS = 2  # greedy picks do not aim at a cover, and take about this many times as many


def best_picks(picks: Floats, F: Floats, span: Floats) -> tuple[Rows, Floats]:
    """For each row, the first pick that falls least short of it, and by what share of `span`."""
    best, least = np.empty(len(F), np.intp), np.empty(len(F))
    for run in slices(len(F), len(picks)):
        gaps = np.full((len(F[run]), len(picks)), -np.inf)
        for own, column, width in zip(picks.T, F[run].T, span, strict=True):
            np.maximum(gaps, (own - column[:, None]) / width, out=gaps)
        best[run], least[run] = gaps.argmin(axis=1), gaps.min(axis=1)
    return best, least


def shortfall(picks: Floats, F: Floats, span: Floats) -> float:
    """The largest of those shares. A row that some pick serves within it so far is passed over."""
    worst = best_picks(picks, F[:: 1 + len(F) // _SAMPLE_SIZE], span)[1].max(initial=0.0)
    for start in range(0, len(F), _ROWS_AT_ONCE):
        columns = np.ascontiguousarray(F[start : start + _ROWS_AT_ONCE].T)
        corners = picks - worst * span + 1e-15 * (np.abs(picks) + worst * span)  # err toward a look
        for first in range(0, len(picks), _PICKS_AT_ONCE):
            group = corners[first : first + _PICKS_AT_ONCE].T[..., None]
            served = columns[0] >= group[0]
            for column, corner in zip(columns[1:], group[1:], strict=True):
                served &= column >= corner
            columns = columns.take(np.flatnonzero(~served.any(axis=0)), axis=1)
        worst = best_picks(picks, columns.T, span)[1].max(initial=worst)
    return float(worst)


def running_shortfall(picks: Floats, F: Floats, span: Floats, step: Callable[[], None]) -> Floats:
    """The shortfall of the first 1, 2, ... picks."""
    columns, least, values = np.ascontiguousarray(F.T), np.full(len(F), np.inf), []
    for pick in picks:
        np.minimum(least, _gaps(pick, columns, span), out=least)
        values.append(least.max(initial=0.0))
        step()
    return np.array(values)


def _gaps(pick: Floats, columns: Floats, units: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.asarray(((pick[:, None] - columns) / units[:, None]).max(axis=0))


class Tolerance(NamedTuple):
    """The option `within`: a pick may be worse than a row by `level` of these `units`."""

    units: Floats
    level: float

    @classmethod
    def given(cls, within: Within, F: Floats, span: Floats, names: Sequence[str]) -> "Tolerance":
        if isinstance(within, Mapping):
            # A quotient rounds to at most 1 only if it is, so the amounts hold to the last digit.
            return cls(np.maximum(_amounts(within, names), _NO_AMOUNT), 1.0)
        # Over 1 is a slip, unless a given scale or a kept row makes gaps that large.
        if (level := _amount(within)) > 1 and level > (np.ptp(column_range(F), 0) / span).max():
            raise ValueError(
                f"within={within} is too large for a share of each objective's range: 5% is 0.05. "
                "For amounts in your own units, give a dict by name"
            )
        return cls(span, level)

    @property
    def amounts(self) -> Floats:
        return np.where(self.units > _NO_AMOUNT, self.level * self.units, 0.0)

    def forgiving(self, F: Floats) -> "Tolerance":
        """Widened by the rounding of the rows' own values, so that 20.1 is within 0.1 of 20.0.

        The fewest rows, and the proof of that, must not turn on how decimals round to binary.
        """
        with np.errstate(all="ignore"):
            share = _VALUE_ROUNDING * np.abs(column_range(F)).max(axis=0) / self.amounts
        return Tolerance(self.units * (1 + np.fmin(share, _MOST_FORGIVEN)), self.level)

    def unmet(self, pick: Floats, columns: Floats) -> Floats:
        """The rows that `pick` is not near enough to. `columns` holds rows axis by axis."""
        return columns[:, _gaps(pick, columns, self.units) > self.level]

    def likely_count(self, F: Floats) -> int:
        """Roughly how many greedy picks it takes, from a cover of a sample by its own rows."""
        waiting = np.ascontiguousarray(F[:: 1 + len(F) // _SAMPLE_SIZE].T)
        size, count = waiting.shape[1], 0
        while waiting.shape[1] and count < size // _ROWS_PER_PICK:
            waiting, count = self.unmet(waiting[:, 0], waiting), count + 1
        if waiting.shape[1]:  # the sample is too thin to tell: each pick covers only this many
            return math.ceil(len(F) * count / max(1, size - waiting.shape[1])) or len(F)
        return _GREEDY_EXCESS * count


class Waiting:
    """The candidates that no pick is near enough to yet."""

    def __init__(self, tolerance: Tolerance, F: Floats) -> None:
        self._tolerance, self._columns = tolerance, np.ascontiguousarray(F.T)

    @property
    def is_met(self) -> bool:
        return not self._columns.shape[1]

    def add(self, pick: Floats) -> None:
        self._columns = self._tolerance.unmet(pick, self._columns)


def _amount(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"within must be a number, or a dict of them by name, got {value!r:.60}")
    if not float(value) >= 0:
        raise ValueError(f"within must be at least 0, got {value}")
    return float(value)


def _amounts(within: Mapping[str, float], names: Sequence[str]) -> Floats:
    amounts = by_name({name: _amount(value) for name, value in within.items()}, names, "within")
    if lacking := [name for name, amount in zip(names, amounts, strict=True) if np.isnan(amount)]:
        raise ValueError(
            f"within lacks {', '.join(lacking)}: give an amount for every objective, or inf for "
            "one that does not matter"
        )
    return amounts
