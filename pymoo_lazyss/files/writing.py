"""Writing chosen rows. Text that a spreadsheet would run as a formula stays text."""

import gzip
import io
import lzma
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from pymoo_lazyss.files.archive_format import Stored, write_archive
from pymoo_lazyss.files.atomic import replacing
from pymoo_lazyss.files.numbers import is_missing, is_number
from pymoo_lazyss.solutions import Solutions

_COMPRESSORS = {".gz": gzip.compress, ".xz": lzma.compress}
_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".parquet", ".npy", ".npz")
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEEDS_QUOTES = re.compile(r'^\s*#|["\n\r\t,;]')


def file_kind(path: str | os.PathLike[str]) -> tuple[str, str]:
    """The suffix that names the format, and the one that names a compression, or `""`."""
    name = Path(Path(path).name.lower())
    packing = name.suffix if name.suffix in _COMPRESSORS else ""
    suffix = Path(name.stem).suffix if packing else name.suffix
    if suffix not in _SUFFIXES or (packing and suffix == ".npz"):
        raise ValueError(f"cannot tell how to write {path}: end it in {', '.join(_SUFFIXES)}")
    return suffix, packing


def write_solutions(path: str | os.PathLike[str], table: Solutions) -> None:
    suffix, packing = file_kind(path)
    if suffix == ".npz":
        return write_archive(path, Stored(table))
    buffer = io.BytesIO()
    if suffix == ".npy":
        np.save(buffer, table.F)
    elif suffix == ".xlsx":
        _write_xlsx(buffer, table)
    elif suffix == ".parquet":
        _write_parquet(buffer, table)
    else:
        own = own_separator(table)
        spaced = own == " " or table.cells is None
        usual = {".csv": own if own == ";" else ",", ".tsv": "\t"}
        text = as_text(table, separator := usual.get(suffix, " " if spaced else "\t"))
        # Excel, the source of semicolons, takes UTF-8 for a code page unless it is marked.
        buffer.write(
            text.encode("utf-8-sig" if separator == ";" and not text.isascii() else "utf-8")
        )
    with replacing(path) as stream:
        stream.write(_COMPRESSORS[packing](buffer.getvalue()) if packing else buffer.getvalue())  # type: ignore[operator]
    return None


def own_separator(table: Solutions) -> str:
    return "," if table.cells is None else table.cells.separator


def _with_labels(frame: Any) -> Any:
    """A DataFrame's index goes into the file if it says more than the row's number."""
    plain = frame.index.name is None and frame.index.dtype.kind in "iu"
    return frame if plain else frame.reset_index(allow_duplicates=True)


def _rows(table: Solutions, *, verbatim: bool) -> Iterator[list[Any]]:
    """The header, if the source had one, then each row's Python values, with None for no value."""
    cells = table.cells
    frame = table.to_frame() if cells is None else cells.verbatim if verbatim else cells.typed
    names = list((frame if cells is None else cells.verbatim).columns)
    if (labelled := _with_labels(frame)) is not frame:
        frame, names = labelled, [*labelled.columns[: frame.index.nlevels], *names]
    if cells is None or cells.has_header:
        yield [str(name) for name in names]
    columns = [frame.iloc[:, place].astype(object) for place in range(frame.shape[1])]
    values = [column.where(column.notna(), None).tolist() for column in columns]
    for row in zip(*values, strict=True):
        yield [value.item() if isinstance(value, np.number | np.bool_) else value for value in row]


def as_text(table: Solutions, separator: str) -> str:
    def cell(value: Any) -> str:
        text = "" if value is None else str(value)
        if not (is_number(text) or is_missing(text)) and _FORMULA.match(text):
            text = "'" + text
        if separator == " " and not text:
            return "nan" if value is None else '""'
        if separator in text or (_NEEDS_QUOTES.search(text) and not is_number(text)):
            return '"' + text.replace('"', '""') + '"'
        return text

    return "".join(separator.join(map(cell, row)) + "\n" for row in _rows(table, verbatim=True))


def _write_xlsx(buffer: io.BytesIO, table: Solutions) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    page = book.create_sheet()

    def cell(value: Any) -> Any:
        if value is None or isinstance(value, bool):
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
    book.save(buffer)


def _write_parquet(buffer: io.BytesIO, table: Solutions) -> None:
    import pyarrow as pa
    import pyarrow.parquet

    columns = {}
    for name, column in _with_labels(table.to_frame()).items():
        try:
            columns[str(name)] = pa.array(column)
        except pa.ArrowException:  # mixed kinds of value
            columns[str(name)] = pa.array([None if v is None else str(v) for v in column])
    pyarrow.parquet.write_table(pa.table(columns), buffer)
