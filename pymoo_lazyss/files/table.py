"""A table before its columns have roles, and the parsing of its cells."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pymoo_lazyss.arrays import Array, Floats, Mask, Rows, slices
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.layout import Layout, Row, extent
from pymoo_lazyss.files.numbers import (
    MINUS_SIGN,
    MISSING,
    NUMBER,
    decimal_marks,
    is_missing,
    is_number,
)
from pymoo_lazyss.solutions import distinct_names

_WITH_UNIT = re.compile(r"\s*(-?[$€£¥] ?[\d.,]+|-?\d[\d.,]* ?[^\d\s_.,-]{1,4})\s*")
_SAMPLE_CELLS = 200
_CELLS_PER_BATCH = 1 << 19


@dataclass(eq=False)
class Table:
    """`frame` holds text or typed columns, under the header as it was written.

    Attributes
    ----------
    verbatim
        Reads all cells as text again, if `frame` has some columns parsed already.
    lines
        Each row's line in the file, if it has lines.
    is_array
        It was saved as one array, so that every column is an objective.
    names_guessed
        The header is a comment that happens to have one word per column.
    runs
        Each row's set, in a file of several.
    """

    frame: pd.DataFrame
    has_header: bool = True
    separator: str = ","
    given_decimal: str | None = None
    verbatim: Callable[[], pd.DataFrame] | None = None
    lines: Rows | None = None
    is_array: bool = False
    names_guessed: bool = False
    runs: Rows | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def names(self) -> list[str]:
        written = enumerate(str(name).strip() for name in self.frame.columns)
        return distinct_names(
            [name or (str(place) if place else "index") for place, name in written]
        )

    @cached_property
    def decimal(self) -> str:
        if self.given_decimal:
            return self.given_decimal
        cells = [cell for place in range(len(self.names)) for cell in self._sample(place)]
        votes = Counter(decimal_marks(cell) for cell in cells if "," in cell or "." in cell)
        if votes["."] or votes[","]:
            return "." if votes["."] >= votes[","] else ","
        doubtful = next((cell for cell in cells if "," in cell and is_number(cell)), None)
        if doubtful and self.separator != ";":
            raise ReadError(
                f"the comma in {doubtful!r} may mark decimals or thousands: "
                "give the decimal mark as decimal=',' or '.' (--decimal)"
            )
        return "," if doubtful else "."

    def is_numeric(self, place: int) -> bool:
        """Whether the column is meant to hold numbers, whatever a few of its cells hold."""
        column = self.frame.iloc[:, place]
        if not _is_text(column):
            return column.dtype.kind in "iuf"
        cells = self._sample(place)
        return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)

    def has_units(self, place: int) -> bool:
        """Whether the column's cells are numbers with a unit or a currency."""
        cells = self._sample(place)
        return bool(cells) and 2 * sum(bool(_WITH_UNIT.fullmatch(c)) for c in cells) > len(cells)

    def numbers(self, place: int, excused: Mask | None = None) -> Floats:
        """The column as floats, with NaN for missing cells. A bad cell is an error."""
        values, bad = self._parsed(place)
        rows = np.flatnonzero(bad if excused is None else bad & ~excused)
        if len(rows):
            row = rows[0]
            where = f"data row {row}" if self.lines is None else f"line {self.lines[row]}"
            cell = str(self.frame.iloc[row, place])
            hint = f" with {self.decimal!r} as the decimal mark" if is_number(cell) else ""
            raise ReadError(
                f"{where}, column {self.names[place]!r}: {cell[:40]!r} is not a number{hint}"
            )
        return values

    def matrix(self, places: list[int], excused: Mask | None = None) -> Floats:
        """The columns' numbers side by side."""
        columns = [  # parsed ones stay in Arrow's chunks, which spares a copy of each
            pa.array(column.array)
            if (column := self.frame.iloc[:, place]).dtype == pd.ArrowDtype(pa.float64())
            else self.numbers(place, excused)
            for place in places
        ]
        matrix = np.empty((len(self.frame), len(places)))
        for run in slices(len(matrix), len(places)):
            for place, column in enumerate(columns):
                matrix[run, place] = column[run]
        return matrix

    def words(self, place: int) -> Array:
        """The column as stripped, lower-case text."""
        words = pc.utf8_lower(pc.utf8_trim_whitespace(self._text(place)))
        return np.asarray(words.to_numpy(zero_copy_only=False))

    def values(self, place: int) -> Array:
        """The column as numbers where that loses nothing, so that an id of 007 stays text."""
        column = self.frame.iloc[:, place]
        if not isinstance(column.dtype, pd.ArrowDtype) or not _is_text(column):
            exact = column.dtype.kind in "iu" and column.hasnans
            return np.array(column.to_numpy(dtype=object if exact else None))
        text = self._text(place)
        if self.is_numeric(place) and not self.is_padded(place):
            values, bad = self._parsed(place)
            if _all_match(text, r"\s*[+-]?\d+\s*"):
                if np.abs(values).max() < 2**53:
                    return values.astype(np.int64)
            elif not bad.any():
                return values
        return np.asarray(text.to_numpy(zero_copy_only=False))

    def is_padded(self, place: int) -> bool:
        """Whether the column has whole numbers with leading zeros."""
        if not _is_text(self.frame.iloc[:, place]):
            return False
        text = self._text(place)
        return _all_match(text, r"\s*\d*\s*") and not _all_match(text, r"\s*(0|[1-9]\d*)?\s*")

    def _text(self, place: int) -> pa.ChunkedArray:
        column = self.frame.iloc[:, place]
        if not (isinstance(column.dtype, pd.ArrowDtype) and _is_text(column)):
            column = column.astype(object).where(column.notna(), "").map(str).astype(object)
            return pa.chunked_array([pa.array(column, pa.string())])
        text = pa.chunked_array(pa.array(column))
        return text.fill_null("") if text.null_count else text

    def _sample(self, place: int) -> list[str]:
        """Cells that are not missing, from all along a column of text."""
        column = self.frame.iloc[:, place]
        if not _is_text(column):
            return []
        for step in (max(1, len(column) // _SAMPLE_CELLS), 1):
            cells = (str(cell) for cell in column.iloc[::step].dropna().tolist())
            if found := [cell for cell in cells if not is_missing(cell)][: 2 * _SAMPLE_CELLS]:
                break
        return found

    def _parsed(self, place: int) -> tuple[Floats, Mask]:
        column = self.frame.iloc[:, place]
        fine = np.zeros(len(column), bool)
        if column.dtype.kind in "biuf":
            return column.to_numpy(dtype=float, na_value=np.nan), fine
        text = self._text(place)
        if self.decimal == ".":
            try:
                return pc.cast(text, pa.float64()).to_numpy(), fine
            except pa.ArrowInvalid:
                pass  # some cell needs a closer look
        text = pc.replace_substring(pc.utf8_lower(pc.utf8_trim_whitespace(text)), MINUS_SIGN, "-")
        good = pc.match_substring_regex(text, f"^({NUMBER[self.decimal]})$")
        bad = pc.invert(pc.or_(good, pc.is_in(text, pa.array(sorted(MISSING), text.type))))
        grouping = "," if self.decimal == "." else "."
        for old, new in ((grouping, ""), (self.decimal, "."), ("d", "e"), ("+", "")):
            text = pc.replace_substring(text, old, new)
        return pc.cast(pc.if_else(good, text, "nan"), pa.float64()).to_numpy(), bad.to_numpy()


def _is_text(column: pd.Series) -> bool:
    if isinstance(column.dtype, pd.ArrowDtype):
        kind = column.dtype.pyarrow_dtype
        return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))
    return bool(column.dtype.kind == "O")


def _all_match(text: pa.ChunkedArray, pattern: str) -> bool:
    parts = text.slice(0, 1), text  # most columns fail at their first cell
    return all(pc.all(pc.match_substring_regex(part, f"^({pattern})$")).as_py() for part in parts)


def text_frame(columns: list[pa.ChunkedArray], layout: Layout) -> pd.DataFrame:
    """Columns of text under the layout's header, less those with no name and no content."""
    header = [*(layout.header or []), *[""] * len(columns)]
    places = [
        place
        for place, text in enumerate(columns)
        if header[place].strip() or text.type != pa.string() or not _all_match(text, r"\s*")
    ]
    frame = pd.DataFrame({place: pd.arrays.ArrowExtensionArray(columns[place]) for place in places})
    return frame.set_axis([header[p] if layout.header else str(p) for p in places], axis=1)


def gather_rows(rows: Iterable[Row], layout: Layout) -> tuple[pd.DataFrame, Rows]:
    """The rows from the layout's first line on, and their line numbers."""
    lines: list[int] = []
    batch: list[list[str]] = []
    chunks: list[list[pa.Array]] = [[] for _ in range(layout.width)]

    def flush() -> None:
        for chunk, cells in zip(chunks, zip(*batch, strict=True), strict=False):
            chunk.append(pa.array(cells, pa.string()))
        batch.clear()

    # Files joined end to end repeat their header. One of numbers alone could also be a row.
    header = layout.header if layout.header and not all(map(is_number, layout.header)) else None
    for line, cells in rows:
        if line < layout.first_line or cells == header:
            continue
        if len(cells) != layout.width:
            if len(cells) < layout.least_width or extent(cells) > layout.width:
                raise ReadError(
                    f"line {line} has {extent(cells)} columns, not {layout.least_width}"
                )
            cells = (cells + [""] * layout.width)[: layout.width]
        lines.append(line)
        batch.append(cells)
        if len(batch) * layout.width > _CELLS_PER_BATCH:
            flush()
    flush()
    columns = [pa.chunked_array(chunk, pa.string()) for chunk in chunks]
    return text_frame(columns, layout), np.array(lines, np.intp)
