"""The columns of a source as the page has them: their kinds, their ranges and some rows."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Array, Rows
from pymoo_lazyss.candidates.where import NamedColumns, dates_in, plain_column
from pymoo_lazyss.cells import python_values
from pymoo_lazyss.directions import axis_labels
from pymoo_lazyss.files.joining import roles_of
from pymoo_lazyss.solutions import Solutions

# What a browser draws without a wait, and a saved page holds in about a megabyte.
_MOST_ROWS = 3000  # more are drawn as a sample
_MOST_VALUES = 60_000  # rows times columns of that sample
_MOST_OTHERS = 40  # columns besides the objectives; the rest can only be limited
_MOST_CATEGORIES = 12  # labels that fit along one axis
_TELLING_ROWS = 10_000  # these show that a column has many labels, without a pass over all
_LARGEST_EXACT = 2**53  # JavaScript rounds whole numbers beyond this, so they go as text
_KINDS = {"O": "text", "b": "text", "M": "date"}
Values = list[list[Any]]  # a list for each row


class Columns:
    def __init__(self, source: Solutions) -> None:
        self._source = source
        self._roles = {role.name: role.role for role in roles_of(source)}
        own = source.cells.typed if source.cells else NamedColumns(source).all
        others = sorted(
            (name for name in own if name not in source.names),
            key=lambda name: self._roles.get(name) != "variable",
        )
        self._all = dict(zip(source.names, source.true_F.T, strict=True))
        self._all |= {name: _plain(own[name]) for name in others}
        self._shown = [*source.names, *others[:_MOST_OTHERS]]
        # One fixed order, so that a row stays in the sample while the limits change.
        self._turn = np.random.default_rng(0).random(len(source))

    @cached_property
    def kinds(self) -> dict[str, str]:
        """For every column, `"number"`, `"text"` or `"date"`."""
        return {name: _kind(values) for name, values in self._all.items()}

    def described(self, rows: Rows) -> list[dict[str, Any]]:
        """Those whose values the page gets, with their range among `rows`."""
        labels = dict(zip(self._source.names, axis_labels(self._source), strict=True))
        return [
            {
                "name": name,
                "label": labels.get(name, name),
                "kind": self.kinds[name],
                "role": "objective" if name in labels else self._role_of_other(name),
                **_extent(self._all[name], rows),
            }
            for name in self._shown
        ]

    def _role_of_other(self, name: str) -> str:
        return "variable" if self._roles.get(name) == "variable" else "other"

    def sample(self, rows: Rows) -> Rows:
        """The places in `rows` of those that are drawn."""
        count = min(_MOST_ROWS, _MOST_VALUES // len(self._shown))
        if len(rows) <= count:
            return np.arange(len(rows))
        return np.sort(self._turn[rows].argpartition(count)[:count])

    def values_at(self, rows: Rows) -> Values:
        return _as_rows([self._all[name][rows] for name in self._shown])

    def values_of(self, table: Solutions) -> Values:
        """For rows that are not looked up in the source, such as the population."""
        own, blank = NamedColumns(table).all, [None] * len(table)
        return _as_rows([_plain(own.get(name, blank)) for name in self._shown])

    def cell(self, name: str, row: int) -> Any:
        return _as_rows([self._all[name][row : row + 1]])[0][0]


def _plain(values: Any) -> Array:
    """A mixed problem's True and False come as a list, and are to stay True and False."""
    is_listed = isinstance(values, list) or getattr(values, "dtype", None) == np.dtype(object)
    if is_listed and all(isinstance(value, bool | np.bool_) for value in values):
        return np.array(values, bool)
    return plain_column(values)


def _kind(values: Array) -> str:
    """Dates in a text file are shown as they were written, and limited as dates."""
    if values.dtype.kind == "O" and dates_in(values) is not None:
        return "date"
    return _KINDS.get(values.dtype.kind, "number")


def _labels(values: Array) -> list[Any]:
    if values.dtype.kind == "M":
        texts = np.datetime_as_string(values, unit="auto").tolist()
        return [None if text == "NaT" else text for text in texts]
    return [None if value in (None, "") else str(value) for value in values.tolist()]


def _extent(values: Array, rows: Rows) -> dict[str, Any]:
    if values.dtype.kind in _KINDS:
        found = set(_labels(values[:_TELLING_ROWS])) - {None}
        if len(found) <= _MOST_CATEGORIES:
            found = set(_labels(values)) - {None}
        is_few = 0 < len(found) <= _MOST_CATEGORIES
        return {"drawn": is_few, "categories": sorted(found) if is_few else []}
    finite = values[rows][np.isfinite(values[rows])]
    if not len(finite):
        return {"drawn": False}
    low, high = float(finite.min()), float(finite.max())
    return {"drawn": True, "low": low, "high": high, "whole": bool((finite % 1 == 0).all())}


def _for_json(values: Array) -> list[Any]:
    if values.dtype.kind in _KINDS:
        return _labels(values)
    if (np.abs(values.astype(float)) < _LARGEST_EXACT).all():
        return list(values.tolist())
    return [str(value) if _is_beyond_json(value) else value for value in python_values(values)]


def _is_beyond_json(value: float | None) -> bool:
    if isinstance(value, int):
        return abs(value) >= _LARGEST_EXACT
    return value is not None and math.isinf(value)


def _as_rows(columns: list[Array]) -> Values:
    return list(map(list, zip(*map(_for_json, columns), strict=True)))
