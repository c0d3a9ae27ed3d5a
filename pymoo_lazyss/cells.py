"""A table as its source had it, so that chosen rows can be written back unchanged."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pymoo_lazyss.arrays import Array, Rows
from pymoo_lazyss.pickling import Stamped, State, former_names

if TYPE_CHECKING:
    from pandas import DataFrame
else:
    __getattr__ = former_names(__name__)


@dataclass(frozen=True, eq=False)
class Cells(Stamped):
    """Attributes
    ----------
    header, written
        Each column's heading and cells: a list, or a NumPy or Arrow array. Reading a large
        file's text can wait, so `written` may be a function.
    typed
        Each column's values, by distinct names.
    labels
        A DataFrame's index or the rows' numbers in the source, if they are not 0, 1, 2...
    """

    header: Sequence[str]
    written: Sequence[Any] | Callable[[], Sequence[Any]]
    typed: dict[str, Array]
    labels: Any = None
    separator: str = ","
    decimal: str = "."
    has_header: bool = True

    @property
    def verbatim(self) -> Sequence[Any]:
        return self.written() if callable(self.written) else self.written

    def take(self, rows: Rows) -> Cells:
        return replace(
            self,
            written=[taken(column, rows) for column in self.verbatim],
            typed={name: values[rows] for name, values in self.typed.items()},
            labels=rows if self.labels is None else self.labels[rows],
        )

    def to_frame(self) -> DataFrame:
        import pandas as pd

        return pd.DataFrame(self.typed, index=self.labels, copy=True)

    def __getstate__(self) -> State:
        # A pickle must not depend on the reader that would fetch the text.
        return {**super().__getstate__(), "written": self.verbatim}


def taken(column: Any, rows: Rows) -> Any:
    if isinstance(column, np.ndarray):
        return column[rows]
    if isinstance(column, list):
        return [column[row] for row in rows.tolist()]
    return column.take(rows).to_pylist()


def python_values(column: Any) -> list[Any]:
    """A column's cells as plain Python values, with None for no value."""
    if isinstance(column, np.ndarray):
        if column.dtype.kind in "Mm":  # in nanoseconds they would come as integers
            column = column.astype(f"{column.dtype.kind}8[us]")
        column = column.tolist()
    return list(map(_python_value, column if isinstance(column, list) else column.to_pylist()))


def _python_value(value: Any) -> Any:
    if isinstance(value, np.number | np.bool_ | np.str_):
        value = value.item()
    pandas = sys.modules.get("pandas")
    if pandas is not None and (value is pandas.NA or value is pandas.NaT):
        return None
    return None if isinstance(value, float) and value != value else value
