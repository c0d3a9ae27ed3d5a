"""What the formats of workbooks share: choosing the sheet, and finding the table on it."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.size_limits import check_cells, check_columns
from pymoo_lazyss.files.tables.layout import SAMPLE_ROWS, Row, extent, find_layout
from pymoo_lazyss.files.tables.numbers import Typed, is_number
from pymoo_lazyss.files.tables.rows import gather_rows, laid_out
from pymoo_lazyss.files.tables.table import Table

Sheet = Callable[[], Iterable[Sequence[Any]]]  # gives the values, row by row


def chosen_sheet(sheets: Mapping[str, Sheet], wanted: str | None) -> str:
    if wanted is None:
        tables = [name for name, sheet in sheets.items() if _holds_table(sheet)]
        chosen, complaint = tables or list(sheets)[:1], "several sheets hold tables"
    else:
        chosen, complaint = [wanted] * (wanted in sheets), f"no sheet is named {wanted!r}"
    if len(chosen) != 1:
        raise ReadError(
            f"{complaint}: choose one of {chosen or list(sheets)} with sheet= in read_solutions "
            "(--sheet)"
        )
    return chosen[0]


def sheet_table(sheet: Sheet, content: Content, request: Request) -> tuple[Table, list[int]]:
    """The table, and its columns' places on the sheet."""
    sample = list(itertools.islice(_rows(sheet), SAMPLE_ROWS))
    width = max((len(cells) for _, cells in sample), default=0)

    def padded(rows: Iterable[Row]) -> Iterator[Row]:
        for count, (line, cells) in enumerate(rows):
            check_cells(count * width, content.packed)
            yield line, cells + [""] * (width - len(cells))

    layout = find_layout(list(padded(sample)), request.header)
    columns, lines, left_out = gather_rows(padded(_rows(sheet)), layout)
    return laid_out(columns, layout, lines, left_out)


def _holds_table(sheet: Sheet) -> bool:
    rows = itertools.islice(_rows(sheet), SAMPLE_ROWS)
    return any(sum(map(is_number, cells)) > 1 for _, cells in rows)


def _rows(sheet: Sheet) -> Iterator[Row]:
    for line, values in enumerate(sheet(), 1):
        cells = list(map(Typed.of, values))
        if width := extent(cells):
            check_columns(width)
            yield line, cells[:width]
