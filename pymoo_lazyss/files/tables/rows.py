"""Gathering the rows of a table into columns, without the footnotes under them."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Rows
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.layout import Layout, Row, extent
from pymoo_lazyss.files.tables.numbers import is_name, is_number
from pymoo_lazyss.files.tables.table import Table

_NOTE = re.compile(r"[*†‡¹²³©]|\(?\w\) |(sources?|notes?|quelle|remarks?)\b|[^:]{2,30}:( |$)", re.I)


def is_footnote(cells: list[str], layout: Layout, *, apart: bool = False) -> bool:
    """Whether a row at the end of a table is prose. It is `apart` after an empty row."""
    filled = [(place, cell.strip()) for place, cell in enumerate(cells) if cell.strip()]
    if not filled or not is_name(filled[0][1]):
        return False
    place, first = filled[0]
    n_numbers = sum(is_number(cell) for c, cell in filled if c in layout.numeric)
    short = len(cells) < layout.least_width
    if 2 * n_numbers > len(layout.numeric) and not short:
        return False
    if _NOTE.match(first):
        return True
    prose = apart or place in layout.numeric or len(first.split()) > 2
    return (len(filled) == 1 and prose) or (not n_numbers and (short or apart))


def gather_rows(rows: Iterable[Row], layout: Layout) -> tuple[list[list[str]], Rows, list[int]]:
    """The cells from the layout's first line on, their lines, and the lines of footnotes."""
    # Files joined end to end repeat their header. One of numbers alone could also be a row.
    header = layout.header if layout.header and not all(map(is_number, layout.header)) else None
    found = [row for row in rows if row[0] >= layout.first_line and row[1] != header]
    end = len(found)
    while end > 1:
        line, cells = found[end - 1]
        if not is_footnote(cells, layout, apart=line > found[end - 2][0] + 1):
            break
        end -= 1
    body = [cells for _, cells in found[:end]]
    for row, cells in enumerate(body):
        if len(cells) != layout.width:
            if len(cells) < layout.least_width or extent(cells) > layout.width:
                raise ReadError(
                    f"line {found[row][0]} has {extent(cells)} columns, not {layout.least_width}"
                )
            body[row] = (cells + [""] * layout.width)[: layout.width]
    columns = [[cells[place] for cells in body] for place in range(layout.width)]
    lines = [line for line, _ in found]
    return columns, np.array(lines[:end], np.intp), lines[end:]


def laid_out(
    cells: Sequence[Any], layout: Layout, lines: Rows, footnotes: Sequence[int] = ()
) -> tuple[Table, list[int]]:
    """The columns under their header, less those with no name and no content, and their places."""
    header, units = ([*(row or []), *[""] * len(cells)] for row in (layout.header, layout.units))
    columns = [
        Column(str(header[place]) if layout.header else str(place), column)
        for place, column in enumerate(cells)
    ]
    places = [p for p, column in enumerate(columns) if header[p].strip() or not column.is_blank]
    notes = (f"the text from line {footnotes[0]} on was read as a footnote",) if footnotes else ()
    table = Table(
        [columns[place] for place in places],
        has_header=layout.header is not None,
        lines=lines,
        units=[units[place] for place in places],
        notes=layout.notes + notes,
    )
    return table, places
