"""The conditions of `where`. They are parsed, and never run as code."""

import datetime
import operator
import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Array, Mask
from pymoo_lazyss.cells import python_values
from pymoo_lazyss.directions import place_of
from pymoo_lazyss.files.tables.numbers import is_missing, number_in
from pymoo_lazyss.hints import Where
from pymoo_lazyss.solutions import Solutions, object_column

_TESTS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
_OPERATOR = re.compile("|".join(_TESTS))
_FLAGS = {"true": 1.0, "false": 0.0}
# ISO 8601: a day, perhaps a time, and perhaps that time's offset from UTC.
_DATE = re.compile(
    r"(?P<local>\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?)"
    r"(?:Z|(?P<sign>[-+])(?P<hours>\d\d):?(?P<minutes>\d\d))?"
)


class NamedColumns:
    """Every scalar of a table's rows by name. Only the objectives come without work."""

    def __init__(self, table: Solutions) -> None:
        self._table = table

    @cached_property
    def all(self) -> dict[str, Any]:
        own = {name: values for name, _, values in self._table.scalar_columns()}
        return {**own, **self._table.cells.typed} if self._table.cells else own

    def find(self, name: str) -> Array | None:
        if name in self._table.names:
            return self._table.true_F[:, self._table.names.index(name)]
        names = list(self.all)
        place = place_of(names, name)
        return None if place is None else _with_flags(plain_column(self.all[names[place]]))


def _with_flags(values: Array) -> Array:
    """A text file's True and False as the flags that they are in a DataFrame."""
    if values.dtype.kind != "O":
        return values
    words = {cell: cell and _word(cell) for cell in set(values)}
    known = {word for word in words.values() if word and not is_missing(word)}
    if known and known <= set(_FLAGS):
        return np.array([_FLAGS.get(words[cell], np.nan) for cell in values])
    return object_column([words[cell] for cell in values])


def _word(text: str) -> str:
    """Spaces around a cell mean nothing, and neither does the letter case of true and false."""
    text = text.strip()
    return text.lower() if text.lower() in _FLAGS else text


def plain_column(values: Any) -> Array:
    """Numbers as floats with NaN for no value, dates as dates, and the rest as text."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biufM":
        return values
    cells = python_values(values)
    if all(cell is None or isinstance(cell, int | float) for cell in cells):
        return np.array(cells, float)
    if all(cell is None or isinstance(cell, datetime.date) for cell in cells):
        return np.array(cells, "M8[us]")
    return object_column([None if cell is None else str(cell) for cell in cells])


def _date_in(text: str) -> np.datetime64 | None:
    if not (found := _DATE.fullmatch(text.strip())):
        return None
    try:
        date = np.datetime64(found["local"][:26])  # to the microsecond, as finer units overflow
    except ValueError:  # such as 30 February
        return None
    if not found["sign"]:
        return date
    offset = np.timedelta64(60 * int(found["hours"]) + int(found["minutes"]), "m")
    return date - offset if found["sign"] == "+" else date + offset


def dates_in(texts: Array) -> Array | None:
    """A column of text as dates, if it has some and all its other cells are missing."""
    dates: dict[str | None, np.datetime64 | None] = {}
    for text in texts:
        if text not in dates:
            dates[text] = _date_in(text or "")
            if dates[text] is None and not is_missing(text or ""):
                return None
    if all(date is None for date in dates.values()):
        return None
    return np.array([dates[text] for text in texts], "M8[us]")


def conditions_of(where: Where | None) -> list[Any]:
    """`where` as a list of texts and masks."""
    is_list = isinstance(where, list | tuple) and not any(
        isinstance(c, bool | np.bool_) for c in where
    )
    return [] if where is None else list(where) if is_list else [where]


def rows_meeting(table: Solutions, where: Where | None, usable: Mask | None = None) -> Mask:
    """With `usable`, it is an error if none of those rows meets the limits."""
    columns, met = NamedColumns(table), np.ones(len(table), bool)
    for place, condition in enumerate(conditions := conditions_of(where)):
        if isinstance(condition, str):
            name, values, symbol, value = _parsed(condition, columns)
            passed = np.asarray(_TESTS[symbol](values, value), bool)
        else:
            passed = _as_mask(condition, len(table))
        if usable is not None and (usable & met).any() and not (usable & met & passed).any():
            if not isinstance(condition, str):
                raise ValueError("the mask in where leaves no feasible row")
            others = [c if isinstance(c, str) else "the mask" for c in conditions[:place]]
            among = f" that meets {' and '.join(others)}" if others else ""
            raise ValueError(
                f"no feasible row{among} meets {condition.strip()}: "
                f"{_nearest(name, values[usable & met], value)}"
            )
        met &= passed
    return met


def _as_mask(condition: Any, n_rows: int) -> Mask:
    mask = np.asarray(condition)
    if mask.dtype != bool:
        raise TypeError(
            f"where must be conditions such as 'cost <= 900', or a mask of True and False, "
            f"got {condition!r:.60}"
        )
    if mask.shape != (n_rows,):
        raise ValueError(
            f"the mask in where has shape {mask.shape}, but there are {n_rows} rows: give one "
            "True or False for each"
        )
    return mask


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"`" else text


def applies_to(table: Solutions, where: Where) -> bool:
    """Whether the limits are on columns of this table. A mask is over the rows of another."""
    columns = NamedColumns(table)
    return all(isinstance(c, str) and _parts(c, columns) for c in conditions_of(where))


def _parts(condition: str, columns: NamedColumns) -> tuple[str, Array, str, str] | None:
    # A name may hold an operator itself, so the last split that gives a known name wins.
    for split in reversed(list(_OPERATOR.finditer(condition))):
        written, text = condition[: split.start()].strip(), condition[split.end() :]
        for name in dict.fromkeys((written, _unquoted(written))):
            if text.strip() and (values := columns.find(name)) is not None:
                return name, values, split[0], text
    return None


def _parsed(condition: str, columns: NamedColumns) -> tuple[str, Array, str, Any]:
    if parts := _parts(condition, columns):
        name, values, symbol, text = parts
        # With == and !=, other values stay text, so that `day != NA` leaves out those cells.
        is_about_dates = symbol not in ("==", "!=") or _date_in(_unquoted(text)) is not None
        if values.dtype.kind == "O" and is_about_dates and (dates := dates_in(values)) is not None:
            values = dates
        return name, values, symbol, _value(condition, text, values, symbol)
    names = ", ".join(list(columns.all)[:40]) + ", ..." * (len(columns.all) > 40)
    sides = [side.strip() for side in _OPERATOR.split(condition)]
    if len(sides) == 2 and all(sides):
        raise ValueError(f"where names {_unquoted(sides[0])!r}, but the columns are {names}")
    raise ValueError(
        f"{condition!r} is not a condition. Write NAME OP VALUE, as in 'cost <= 900', where OP is "
        f"one of {' '.join(_TESTS)}. Give several as a list. The columns are {names}"
    )


def _value(condition: str, written: str, values: Array, symbol: str) -> Any:
    text = _unquoted(written)
    if values.dtype.kind == "O":
        if symbol not in ("==", "!="):
            words = (c for c in values if c and not is_missing(c) and _date_in(c) is None)
            example = f" such as {word!r:.60}" if (word := next(words, None)) else ""
            hint = "" if _date_in(text) is None else ", or write all its dates like 2026-03-04"
            raise ValueError(
                f"{condition!r} compares sizes, but the column holds text{example}: "
                f"use == or !={hint}"
            )
        if text == written.strip() and _OPERATOR.search(text):
            raise ValueError(f"{condition!r} is more than one condition: give them as a list")
        return _word(text)
    if values.dtype.kind == "M":
        try:
            return np.datetime64(text) if (date := _date_in(text)) is None else date
        except ValueError:
            raise ValueError(f"{text!r} in {condition!r} is not a date like 2026-03-04") from None
    if values.dtype.kind in "iu" and re.fullmatch(r"-?\d{1,18}", text):
        return int(text)
    if (number := _FLAGS.get(text.lower(), number_in(text).values.get("."))) is None:
        raise ValueError(
            f"{text!r} in {condition!r} is not a number. Write NAME OP VALUE, as in 'cost <= "
            "900', and give several conditions as a list"
        )
    return number


def in_full(value: object) -> str:
    """Rounded, a value might seem to meet the limit that it misses, or fail as a limit itself."""
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="auto"))
    return str(value).removesuffix(".0") if isinstance(value, float | np.floating) else str(value)


def _nearest(name: str, values: Array, value: Any) -> str:
    if values.dtype.kind == "O":
        return f"the values of {name} are {', '.join(map(repr, list(dict.fromkeys(values))[:12]))}"
    known = np.unique(values[values == values])
    place = int(known.searchsorted(value))
    near = known[max(0, place - 1) : place + 1]
    shown = list(map(in_full, near))
    return f"the nearest {name} is {' or '.join(shown)}" if shown else f"{name} has no values"


def taken_apart(condition: str, table: Solutions) -> tuple[str, str, Any]:
    """The column as it is written, the operator and the value."""
    name, _, symbol, value = _parsed(condition, NamedColumns(table))
    return name, symbol, value
