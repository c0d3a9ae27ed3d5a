"""The quick way through a text in which each line is one whole row."""

import io
import sys
from collections.abc import Sequence
from typing import Any

from pymoo_lazyss.files.tables.layout import Layout, Row
from pymoo_lazyss.files.tables.numbers import is_number, number_in
from pymoo_lazyss.files.tables.rows import is_footnote

_WORTH_IMPORTING = 8 << 20  # the bytes that Python splits in the time that importing Arrow takes
_WORTH_CALLING = 1 << 18  # and in the time that Arrow takes to set up its reader


def _takes_arrow(data: bytes) -> bool:
    return len(data) > (_WORTH_CALLING if "pyarrow" in sys.modules else _WORTH_IMPORTING)


def fraction_columns(sample: list[Row], layout: Layout, data: bytes) -> list[int]:
    """The columns that start with plain decimal fractions, which Arrow can parse as it reads."""
    if not _takes_arrow(data):
        return []
    rows = [cells for line, cells in sample if line >= layout.first_line]
    if any("," in cell and is_number(cell) for cells in rows for cell in cells):
        return []
    columns = list(enumerate(zip(*rows, strict=False)))
    found = [p for p, cells in columns if "." in "".join(cells) and all(map(_fits_float, cells))]
    # If three digits follow every point, the points may mark thousands.
    return [p for p in found if any(len(number_in(cell).values) == 1 for cell in columns[p][1])]


def _fits_float(cell: str) -> bool:
    try:
        float(cell or "0")
    except ValueError:
        return False
    return True


def regular_columns(
    data: bytes, separator: str, layout: Layout, fractions: Sequence[int]
) -> Sequence[Any] | None:
    """The cells, or None if the text needs the careful reader. `fractions` may come as floats."""
    stream = io.BytesIO(data)
    for _ in range(layout.first_line - 1):
        stream.readline()
    start, end = stream.tell(), len(data)
    while data[end - 1 : end] == b"\n":
        end -= 1
    last = data[data.rfind(b"\n", 0, end) + 1 : end].decode()
    if data.find(b"#", start) >= 0 or is_footnote(last.split(separator), layout):
        return None
    if _takes_arrow(data):
        return _by_arrow(data, start, end, separator, layout, fractions)
    if data.find(b'"', start) >= 0:
        return None
    text, width = data[start:end].decode(), layout.width
    lines = text.split("\n")
    if separator == " ":
        cells, gaps = text.split(), {len(line.split()) - 1 for line in lines}
    else:
        cells = text.replace("\n", separator).split(separator)
        gaps = {line.count(separator) for line in lines}
    if gaps != {width - 1}:
        return None
    columns = [cells[place::width] for place in range(width)]
    return columns if set(_suspects(layout, 0)).isdisjoint(map(str.strip, columns[0])) else None


def _suspects(layout: Layout, place: int) -> list[str]:
    """Cells that may stem from an empty row, a repeated header or a run of spaces."""
    return ["", *([layout.header[place].strip()] if layout.header else [])]


def _by_arrow(
    data: bytes, start: int, end: int, separator: str, layout: Layout, fractions: Sequence[int]
) -> Sequence[Any] | None:
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.csv

    quoted = data.find(b'"', start) >= 0
    marks = [*([b"\t"] if separator == " " else []), *([b' "'] if quoted else [])]
    if any(data.find(m, start) >= 0 for m in marks) or (quoted and data.count(b'"', start) % 2):
        return None
    types = {str(p): pa.float64() if p in fractions else pa.string() for p in range(layout.width)}
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(data).slice(start, end - start)),
            pyarrow.csv.ReadOptions(column_names=list(types)),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(check_utf8=False, column_types=types, null_values=[""]),
        )
    except pa.ArrowInvalid:
        return None
    if quoted and table.num_rows != data.count(b"\n", start, end) + 1:
        return None
    for place, column in enumerate(table.columns[: layout.least_width if separator == " " else 1]):
        if place in fractions:
            if column.null_count:
                return None
        elif pc.any(
            pc.is_in(pc.utf8_trim_whitespace(column), pa.array(_suspects(layout, place)))
        ).as_py():
            return None
    return list(table.columns)
