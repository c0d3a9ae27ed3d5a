"""A table before its columns have roles."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Mask, Rows, slices
from pymoo_lazyss.cells import taken
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.decimals import decimal_mark
from pymoo_lazyss.files.tables.numbers import is_number
from pymoo_lazyss.files.tables.plan import Plan
from pymoo_lazyss.provenance import listed
from pymoo_lazyss.solutions import distinct_names


@dataclass(eq=False)
class Table:
    """Attributes
    ----------
    separator
        Empty, unless the table is a text.
    verbatim
        Reads all cells as text again, if some `columns` are parsed already.
    lines, labels
        Each row's line in the file, or its label in a DataFrame.
    plan
        The roles that the format itself gives.
    description
        What our own writer stored about each column.
    is_as_saved, stored_decimal
        The content is just what was described, or else the decimal mark that it may still have.
    left_out
        Why lines of the file that hold something are no rows, by line.
    names_guessed
        The header is a comment that happens to have one word per column.
    runs
        Each row's set, in a file of several.
    uncomputed
        The columns of a workbook that hold formulas without values.
    """

    columns: list[Column]
    has_header: bool = True
    separator: str = ""
    given_decimal: str | None = None
    verbatim: Callable[[], Sequence[Any]] | None = None
    lines: Rows | None = None
    labels: Any = None
    plan: Plan = field(default_factory=Plan)
    description: list[dict[str, Any]] | None = None
    is_as_saved: bool = False
    stored_decimal: str | None = None
    left_out: dict[int, str] = field(default_factory=dict)
    names_guessed: bool = False
    runs: Rows | None = None
    units: Sequence[str] = ()
    uncomputed: Sequence[int] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0

    @cached_property
    def names(self) -> list[str]:
        written = enumerate(
            " ".join(column.heading.splitlines()).strip() for column in self.columns
        )
        return distinct_names(
            [name or (str(place) if place else "index") for place, name in written]
        )

    @cached_property
    def keys(self) -> list[str]:
        """The names in lower case, with each run of other characters as one underscore."""
        return [re.sub(r"[\W_]+", "_", name.lower()).strip("_") for name in self.names]

    @cached_property
    def decimal(self) -> str:
        """Judged on the objectives, so these must be known by now."""
        if self.given_decimal:
            return self.given_decimal
        used = dict.fromkeys(self.plan.places("objective"))
        others = [column for place, column in enumerate(self.columns) if place not in used]
        objectives = [self.columns[place] for place in used]
        return decimal_mark(objectives, others, self.separator, self.stored_decimal)

    def leave_out(self, gone: Rows, reason: str) -> None:
        """Remove rows of a file, and note their lines."""
        assert self.lines is not None
        lines, rows = self.lines[gone].tolist(), np.delete(np.arange(len(self)), gone)
        self.left_out |= dict.fromkeys(lines, reason)
        self.notes += (f"line {listed(lines)}: {reason}, left out",)
        cells = self.verbatim() if self.verbatim else [column.cells for column in self.columns]
        pairs = zip(self.columns, cells, strict=True)
        self.columns, self.verbatim = [Column(c.heading, taken(v, rows)) for c, v in pairs], None
        plan = self.plan
        plan.values = {place: values[rows] for place, values in plan.values.items()}
        self.lines, self.runs = (None if v is None else v[rows] for v in (self.lines, self.runs))
        marks = (plan.feasible, plan.failed)
        plan.feasible, plan.failed = (None if mark is None else mark[rows] for mark in marks)

    def numbers(self, place: int, excused: Mask | None = None, complaint: str = "") -> Floats:
        """The column as floats, with NaN for missing cells. A bad cell is an error."""
        self.check_computed([place])
        values, bad = self.columns[place].parsed(self.decimal)
        rows = np.flatnonzero(bad if excused is None else bad & ~excused)
        if len(rows):
            row = int(rows[0])
            where = f"data row {row}" if self.lines is None else f"line {self.lines[row]}"
            cell = self.columns[place].texts(slice(row, row + 1))[0]
            complaint = complaint or self._why_no_number(place, cell)
            raise ReadError(f"{where}, column {self.names[place]!r}: {cell[:40]!r} {complaint}")
        return values

    def _why_no_number(self, place: int, cell: str) -> str:
        if not is_number(cell):
            return "is not a number: correct the cell, or empty it to set its row aside"
        other, objectives = "," if self.decimal == "." else ".", self.plan.places("objective")
        remedy = "use one decimal mark in all objectives"
        if not any(self.columns[p].parsed(other)[1].any() for p in {place, *objectives}):
            remedy = f"give decimal={other!r} to read_solutions (--decimal {other})"
        elif len(objectives) > 2:
            names = listed([self.names[p] for p in objectives])
            remedy += f". If not all of {names} are objectives, give objectives= (--objectives)"
        return f"is not a number with {self.decimal!r} as the decimal mark: {remedy}"

    def check_computed(self, places: Sequence[int]) -> None:
        if names := [repr(self.names[place]) for place in places if place in self.uncomputed]:
            raise ReadError(
                f"the formulas in {', '.join(names)} were never computed: open the workbook in a "
                "spreadsheet program and save it"
            )

    def matrix(self, places: Sequence[int], excused: Mask | None = None) -> Floats:
        """The columns' numbers side by side."""
        matrix = np.empty((len(self), len(places)))
        chunks = [getattr(self.columns[p].cells, "chunks", ()) for p in places]
        if all(chunks) and all(self.columns[place].kind == "f" for place in places):
            # Arrow's chunks line up across the columns, and each row of them fits the cache.
            start = 0
            for parts in zip(*chunks, strict=True):
                block, start = matrix[start : start + len(parts[0])], start + len(parts[0])
                block[:] = np.array([part.to_numpy(zero_copy_only=False) for part in parts]).T
            return matrix
        columns = [self.numbers(place, excused) for place in places]
        for run in slices(len(matrix), len(places)):
            for place, column in enumerate(columns):
                matrix[run, place] = column[run]
        return matrix

    def values(self, place: int) -> Array:
        known = self.plan.values.get(place)
        return self.columns[place].values(self.decimal) if known is None else known

    def starting(self, pattern: str) -> dict[int, str]:
        """The columns whose names start so, with the rest of each name."""
        matches = ((p, re.match(pattern, name, re.I)) for p, name in enumerate(self.names))
        return {p: self.names[p][found.end() :] for p, found in matches if found}


def array_table(array: Array) -> Table:
    """An array is saved for its objectives alone."""
    table = Table([Column(str(p), column) for p, column in enumerate(array.T)], has_header=False)
    table.plan.claim(range(array.shape[1]), "objective", "every column of an array is one")
    return table
