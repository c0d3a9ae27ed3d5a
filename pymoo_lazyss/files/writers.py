"""Rows as text, `.xlsx` or Parquet. Text that a spreadsheet would run as a formula stays text."""

import datetime
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.cells import python_values
from pymoo_lazyss.files.tables.numbers import is_missing, is_number
from pymoo_lazyss.solutions import Solutions, distinct_names

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEEDS_QUOTES = re.compile(r'^\s*#|["\n\r\t,;]')
_CELL_CHARACTERS = 30_000  # a cell of Excel holds 32,767


def own_separator(table: Solutions) -> str:
    return "," if table.cells is None else table.cells.separator


def written_columns(table: Solutions, *, verbatim: bool) -> list[tuple[str, list[Any]]]:
    """Each column's heading and Python values, with None for no value."""
    if (cells := table.cells) is None:
        return [(name, python_values(values)) for name, _, values in table.scalar_columns()]
    values = cells.verbatim if verbatim else cells.typed.values()
    pairs = [*_label_columns(cells.labels), *zip(cells.header, values, strict=True)]
    return [(str(name), python_values(column)) for name, column in pairs]


def _label_columns(labels: Any) -> list[tuple[str, Any]]:
    """A DataFrame's index goes into the file if it says more than the row's number."""
    if labels is None or isinstance(labels, np.ndarray):
        return []
    if labels.name is None and labels.dtype.kind in "iu":
        return []
    return [
        (
            name or ("index" if labels.nlevels == 1 else f"level_{level}"),
            labels.get_level_values(level).tolist(),
        )
        for level, name in enumerate(labels.names)
    ]


def _rows(table: Solutions, *, verbatim: bool) -> Iterator[Sequence[Any]]:
    headings, columns = zip(*written_columns(table, verbatim=verbatim), strict=True)
    if table.cells is None or table.cells.has_header:
        yield headings
    yield from zip(*columns, strict=True)


def as_text(table: Solutions, separator: str) -> str:
    return delimited(_rows(table, verbatim=True), separator)


def delimited(rows: Iterable[Sequence[Any]], separator: str) -> str:
    def cell(value: Any) -> str:
        text = "" if value is None else str(value)
        if _FORMULA.match(text) and not (is_number(text) or is_missing(text)):
            text = "'" + text
        if separator == " " and not text:
            return "nan" if value is None else '""'
        if separator in text or (_NEEDS_QUOTES.search(text) and not is_number(text)):
            return '"' + text.replace('"', '""') + '"'
        return text

    return "".join(separator.join(map(cell, row)) + "\n" for row in rows)


def as_xlsx(table: Solutions, description: str | None) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    from pymoo_lazyss.files.formats.excel import DESCRIPTION_SHEET

    book = Workbook(write_only=True)
    page = book.create_sheet()

    def cell(value: Any) -> Any:
        dated = isinstance(value, datetime.date | datetime.time | datetime.timedelta)
        if (
            value is None
            or isinstance(value, bool)
            or (dated and not getattr(value, "tzinfo", None))
        ):
            return value
        # XML cannot hold control characters, and this is Excel's escape for them.
        text = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", lambda c: f"_x{ord(c[0]):04X}_", str(value))
        fits = (
            math.isfinite(value)
            if isinstance(value, float)
            else isinstance(value, int) and abs(value) < 1e15
        )
        # Given as text, a number keeps all its digits, and a leading = starts no formula.
        written = WriteOnlyCell(page, text)
        written.data_type = "n" if fits else "s"
        return written

    for row in _rows(table, verbatim=False):
        page.append([cell(value) for value in row])
    if description is not None:
        page = book.create_sheet(DESCRIPTION_SHEET)
        page.sheet_state = "hidden"
        for start in range(0, len(description), _CELL_CHARACTERS):
            page.append([cell(description[start : start + _CELL_CHARACTERS])])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def as_parquet(table: Solutions, description: str | None) -> bytes:
    import pyarrow as pa
    import pyarrow.parquet

    from pymoo_lazyss.files.formats.frames import DESCRIPTION_KEY

    labels = _label_columns(table.cells.labels) if table.cells else []
    typed = table.cells.typed if table.cells else {n: v for n, _, v in table.scalar_columns()}
    names = distinct_names([*(str(name) for name, _ in labels), *typed])
    columns = {}
    for name, values in zip(names, [*(v for _, v in labels), *typed.values()], strict=True):
        try:
            columns[name] = pa.array(values, from_pandas=True)
        except (pa.ArrowException, OverflowError):  # mixed kinds of value
            columns[name] = pa.array([v if v is None else str(v) for v in python_values(values)])
    metadata = None if description is None else {DESCRIPTION_KEY: description}
    pyarrow.parquet.write_table(pa.table(columns, metadata=metadata), buffer := io.BytesIO())
    return buffer.getvalue()
