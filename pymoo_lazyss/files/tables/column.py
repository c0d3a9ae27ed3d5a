"""One column of a table, and the parsing of its cells."""

import contextlib
import re
from functools import cached_property
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Mask, Rows
from pymoo_lazyss.cells import python_values, taken
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.tables.numbers import Typed, is_missing, is_number, number_in
from pymoo_lazyss.solutions import object_column

_SAMPLE_CELLS = 200


class Column:
    """`cells` are a list of text, an Arrow array of text or doubles, or any NumPy array.

    Arrow holds only large files, so that a small one is read without importing it.
    """

    def __init__(self, heading: str, cells: Any) -> None:
        self.heading, self.cells = heading, cells
        self._parsed: dict[str, tuple[Floats, Mask]] = {}
        self._matches: dict[str, Rows] = {}
        self._is_arrow = not isinstance(cells, list | np.ndarray)
        if isinstance(cells, np.ndarray):
            self.kind: str = "O" if cells.dtype.kind in "OUST" else cells.dtype.kind
        else:
            self.kind = "f" if self._is_arrow and str(cells.type) == "double" else "O"

    @property
    def is_text(self) -> bool:
        return self.kind == "O"

    @property
    def was_parsed(self) -> bool:
        """Whether Arrow has read the column's text as numbers with a decimal point."""
        return self._is_arrow and not self.is_text

    def rows_matching(self, pattern: str) -> Rows:
        """The cells of text that hold the pattern, in any letter case."""
        if pattern not in self._matches:
            self._matches[pattern] = np.flatnonzero(self._holding(pattern) if self.is_text else [])
        return self._matches[pattern]

    def _holding(self, pattern: str) -> Mask:
        if self._is_arrow:
            import pyarrow.compute as pc

            return np.asarray(pc.match_substring_regex(self.cells, pattern, ignore_case=True))
        search = re.compile(pattern, re.I).search
        return np.array([bool(_is_written(cell) and search(cell)) for cell in self.cells], bool)

    def texts_at(self, rows: Rows) -> list[str]:
        return list(map(Typed.of, python_values(taken(self.cells, rows))))

    def texts(self, part: slice = slice(None)) -> list[str]:
        cells = self.cells[part]
        if isinstance(cells, list):
            return cells
        if self._is_arrow and self.is_text:
            return list(cells.to_numpy(zero_copy_only=False))
        return list(map(Typed.of, python_values(cells)))

    def words(self) -> Array:
        """The cells as stripped, lower-case text."""
        texts = self.texts()
        return object_column(list(map({t: t.strip().lower() for t in set(texts)}.get, texts)))

    @cached_property
    def sample(self) -> list[str]:
        """Cells that are not missing, from all along a column of text."""
        for step in dict.fromkeys((max(1, len(self.cells) // _SAMPLE_CELLS), 1)):
            cells = self.texts(slice(None, None, step)) if self.is_text else []
            if found := [cell for cell in cells if cell and not is_missing(cell)]:
                break
        return found[: 2 * _SAMPLE_CELLS]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the column is meant to hold numbers, whatever a few of its cells hold."""
        if not self.is_text or not self.sample:
            return self.kind in "iuf"
        return _plain_floats(self.sample) is not None or self.mostly(is_number)

    def mostly(self, test: Any) -> bool:
        return bool(self.sample) and 2 * sum(map(bool, map(test, self.sample))) >= len(self.sample)

    @property
    def is_padded(self) -> bool:
        """Whether the column has whole numbers with leading zeros."""
        return self.is_text and self._all(r"\d*") and not self._all(r"(0|[1-9]\d*)?")

    @property
    def is_blank(self) -> bool:
        return self.is_text and self._all("")

    def parsed(self, decimal: str) -> tuple[Floats, Mask]:
        """The numbers, with NaN for the rest, and which of the rest are not just missing."""
        if decimal not in self._parsed:
            self._parsed[decimal] = self._parse(decimal)
        return self._parsed[decimal]

    def _parse(self, decimal: str) -> tuple[Floats, Mask]:
        bad = np.zeros(len(self.cells), bool)
        if self.kind in "biuf":
            return np.asarray(self.cells, float), bad
        if self._is_arrow and decimal == ".":
            with contextlib.suppress(ValueError):  # some cell needs a closer look
                return self.cells.cast("double").to_numpy(), bad
        texts = self.texts()
        if (values := _plain_floats(texts, decimal)) is not None:
            return values, bad
        values, units, largest_bare = np.full(len(texts), np.nan), set(), 0.0
        for row, cell in enumerate(texts):
            number = number_in(cell)
            if decimal not in number.values:
                bad[row] = not is_missing(cell)
                continue
            values[row] = value = number.values[decimal]
            units.add(number.unit)
            if not number.unit and not isinstance(cell, Typed):
                largest_bare = max(largest_bare, abs(value))
        # Beside 12%, a bare 0.15 is a share too, but a bare 15 may be either.
        if len(units - {""}) > 1 or ("%" in units and largest_bare > 1):
            shown = " and ".join(sorted(unit.upper() or "bare numbers" for unit in units))
            raise ReadError(f"column {self.heading!r} mixes {shown}: give it one unit")
        return values, bad

    def values(self, decimal: str) -> Array:
        """Numbers where that loses nothing, so that an id of 007 stays text."""
        if isinstance(self.cells, np.ndarray) or not self.is_text:
            return np.array(self.cells)
        if self._is_arrow and self._all(r"-?(0|[1-9]\d{0,14})"):  # one pass in place of three
            return self.parsed(decimal)[0].astype(np.int64)
        if self.is_numeric and not self.is_padded:
            try:
                values, bad = self.parsed(decimal)
            except ReadError:
                return self._objects()
            if self._all(r"[+-]?\d+"):
                if np.abs(values).max() < 2**53:
                    return values.astype(np.int64)
            elif not bad.any():
                return values
        return self._objects()

    def _objects(self) -> Array:
        if self._is_arrow:
            return np.asarray(self.cells.to_numpy(zero_copy_only=False))
        values = [cell.value if isinstance(cell, Typed) else cell for cell in self.cells]
        return np.array(values) if set(map(type, values)) == {bool} else object_column(values)

    def _all(self, pattern: str) -> bool:
        """Whether every cell, stripped, matches."""
        whole = rf"^\s*({pattern})\s*$"
        matches = re.compile(whole, re.ASCII).match
        if not all(map(matches, self.texts(slice(1)))):  # most columns fail here
            return False
        if not self._is_arrow:
            return all(map(matches, self.texts()))
        import pyarrow.compute as pc

        return bool(pc.all(pc.match_substring_regex(self.cells, whole)).as_py())


def _is_written(cell: object) -> bool:
    return isinstance(cell, str) and not (isinstance(cell, Typed) and cell.is_number)


def _plain_floats(texts: list[str], decimal: str = ".") -> Floats | None:
    """The cells as floats, if Python's own parser reads them all as we would."""
    joined = "".join(texts)
    if not joined.isascii() or "_" in joined or (decimal == "," and "." in joined):
        return None
    plain = texts if decimal == "." else (text.replace(",", ".") for text in texts)
    try:
        return np.array([float(text or "nan") for text in plain])
    except ValueError:
        return None
