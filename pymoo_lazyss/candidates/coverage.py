"""How well picks stand in for the candidates: by how much the best of them is worse, at most.

This is the additive epsilon indicator. All arrays are minimised, and memory is linear in the rows.
"""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows, slices
from pymoo_lazyss.directions import place_of

_SAMPLE_SIZE, _ROWS_AT_ONCE, _PICKS_AT_ONCE = 2000, 1 << 15, 12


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


class Tolerance:
    """The option `within`, and the candidates that no pick is that near to yet."""

    def __init__(self, within: Any, F: Floats, span: Floats, names: tuple[str, ...]) -> None:
        self._waiting = np.ascontiguousarray(F.T)
        if isinstance(within, Mapping):
            self._units, self._amounts = np.ones(len(names)), _amounts(within, names)
        else:
            self._units, self._amounts = span, np.full(len(names), _amount(within))
            if within > 1:
                raise ValueError(
                    f"within={within} is a share of each range, so 5% is 0.05: "
                    "for amounts, give a dict by name"
                )

    @property
    def is_met(self) -> bool:
        return not self._waiting.shape[1]

    def add(self, pick: Floats) -> None:
        gaps = (pick[:, None] - self._waiting) / self._units[:, None]
        self._waiting = self._waiting[:, (gaps > self._amounts[:, None]).any(axis=0)]


def _amount(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"within must be a number, or a dict of them by name, got {value!r:.60}")
    if not float(value) >= 0:
        raise ValueError(f"within must be at least 0, got {value}")
    return float(value)


def _amounts(within: Mapping[Any, Any], names: tuple[str, ...]) -> Floats:
    amounts = np.full(len(names), np.nan)
    for name, value in within.items():
        if (place := place_of(names, str(name))) is None:
            raise ValueError(f"within names {name!r}, but the objectives are {', '.join(names)}")
        amounts[place] = _amount(value)
    if lacking := [name for name, amount in zip(names, amounts, strict=True) if np.isnan(amount)]:
        raise ValueError(
            f"within lacks {', '.join(lacking)}: give an amount, or inf if any will do"
        )
    return amounts
