"""Gathering the rows of a table into columns, without the footnotes under them."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Rows
from pymoo_lazyss.errors import GuessWarning, ReadError
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.layout import Layout, Row, extent
from pymoo_lazyss.files.tables.numbers import is_name, is_number
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.notices import warn

_NOTE = re.compile(r"[*†‡¹²³©]|\(?\w\) |(sources?|notes?|quelle|remarks?)\b|[^:]{2,30}:( |$)", re.I)
_FOOTNOTE = "a footnote"


def is_footnote(cells: list[str], layout: Layout, *, apart: bool = False) -> bool:
    """Whether a row at the end of a table is prose. It is `apart` after an empty row."""
    filled = [(place, cell.strip()) for place, cell in enumerate(cells) if cell.strip()]
    if not filled or not is_name(filled[0][1]):
        return False
    place, first = filled[0]
    cells_of_numbers = [cell for c, cell in filled if c in layout.numeric]
    n_numbers, short = sum(map(is_number, cells_of_numbers)), len(cells) < layout.least_width
    is_sentence = len(cells) != layout.width and any(map(is_name, cells_of_numbers))
    if n_numbers > 1 and not is_sentence:  # whichever columns are used, these may be its objectives
        return False
    if _NOTE.match(first):
        return True
    prose = apart or place in layout.numeric or len(first.split()) > 2
    return (len(filled) == 1 and prose) or (not n_numbers and (short or apart))


def gather_rows(
    rows: Iterable[Row], layout: Layout
) -> tuple[list[list[str]], Rows, dict[int, str]]:
    """The cells from the layout's first line on, their lines, and why other lines are no rows."""
    # Files joined end to end repeat their header. One of numbers alone could also be a row.
    header = layout.header if layout.header and not all(map(is_number, layout.header)) else None
    found = [row for row in rows if row[0] >= layout.first_line]
    left_out = {line: "the header again" for line, cells in found if cells == header}
    found = [row for row in found if row[0] not in left_out] if left_out else found
    end = len(found)
    while end > 1:
        line, cells = found[end - 1]
        apart = line > found[end - 2][0] + 1
        if not is_footnote(cells, layout, apart=apart):
            if apart and _NOTE.match(cells[0]) and not _NOTE.match(found[0][1][0]):
                warn(
                    GuessWarning,
                    "line {line} looks like a note, but has numbers and was kept as a solution. "
                    "If it is a note, delete it",
                    line=line,
                )
            break
        left_out[line], end = _FOOTNOTE, end - 1
    body = [cells for _, cells in found[:end]]
    for row, cells in enumerate(body):
        if len(cells) != layout.width:
            if len(cells) < layout.least_width or extent(cells) > layout.width:
                raise ReadError(
                    f"line {found[row][0]} has {extent(cells)} columns, not {layout.least_width}: "
                    "correct or delete that line"
                )
            body[row] = (cells + [""] * layout.width)[: layout.width]
    columns = [[cells[place] for cells in body] for place in range(layout.width)]
    return columns, np.array([line for line, _ in found[:end]], np.intp), left_out


def laid_out(
    cells: Sequence[Any], layout: Layout, lines: Rows, left_out: dict[int, str]
) -> tuple[Table, list[int]]:
    """The columns under their header, less those with no name and no content, and their places."""
    header, units = ([*(row or []), *[""] * len(cells)] for row in (layout.header, layout.units))
    columns = [
        Column(str(header[place]) if layout.header else str(place), column)
        for place, column in enumerate(cells)
    ]
    places = [p for p, column in enumerate(columns) if header[p].strip() or not column.is_blank]
    footnotes = [line for line, reason in left_out.items() if reason is _FOOTNOTE]
    notes = (f"the text from line {min(footnotes)} on was read as a footnote",) if footnotes else ()
    table = Table(
        [columns[place] for place in places],
        has_header=layout.header is not None,
        lines=lines,
        left_out=dict(layout.left_out) | left_out,
        units=[units[place] for place in places],
        notes=layout.notes + notes,
    )
    return table, places
