"""Excel's `.xlsx`."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.formats.sheets import Sheet, chosen_sheet, sheet_table
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.roles.described import read_described
from pymoo_lazyss.files.size_limits import parsing
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.solutions import Solutions

DESCRIPTION_SHEET = "lazyss columns"
_NO_VALUE = re.compile(rb"(</(\w+:)?f>|<(\w+:)?f\b[^>]*/>)(?!\s*<(\w+:)?v>[^<])")


def read_xlsx(content: Content, request: Request) -> Table | Solutions:
    import openpyxl

    load = partial(openpyxl.load_workbook, read_only=True)
    with parsing(".xlsx"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not read
        book = load(io.BytesIO(content.data), data_only=True)
        sheets = {page.title: partial(_values, page) for page in book.worksheets}
        described = sheets.pop(DESCRIPTION_SHEET, None)
        stored = "".join(str(row[0]) for row in described() if row) if described else None
        title = chosen_sheet(sheets, request.sheet)
        uncomputed = set()
        if _lacks_values(content.data):
            uncomputed = set(_uncomputed(book[title], load(io.BytesIO(content.data))[title]))
        read = partial(_table, sheets[title], uncomputed, content)
        return read_described(stored, read, request)


def _table(sheet: Sheet, uncomputed: set[int], content: Content, request: Request) -> Table:
    try:
        table, places = sheet_table(sheet, content, request)
    except ReadError as error:
        if not uncomputed:
            raise
        raise ReadError(
            f"its formulas were never computed, and so {error}: open the workbook in a "
            "spreadsheet program and save it"
        ) from None
    table.uncomputed = [column for column, place in enumerate(places) if place in uncomputed]
    return table


def _values(page: Any) -> Iterable[Sequence[Any]]:
    page.reset_dimensions()  # the stated ones are often wrong
    yield from page.iter_rows(values_only=True)


def _lacks_values(data: bytes) -> bool:
    """A quick test that spares most workbooks a second reading."""
    with zipfile.ZipFile(io.BytesIO(data)) as bundle:
        parts = [name for name in bundle.namelist() if "worksheets/" in name]
        return any(_NO_VALUE.search(bundle.read(name)) for name in parts)


def _uncomputed(values: Any, formulas: Any) -> Iterator[int]:
    """The places of formulas without a value, but for statistics of a column."""
    for page in (values, formulas):
        page.reset_dimensions()
    for computed, written in zip(values.iter_rows(), formulas.iter_rows(), strict=False):
        empty = [
            place
            for place, (value, cell) in enumerate(zip(computed, written, strict=False))
            if cell.data_type == "f" and value.value is None and value.data_type == "n"
        ]
        if not all(
            re.match(r"=\s*\w+\(\$?([A-Z]+)\$?\d+:\$?\1", str(written[p].value)) for p in empty
        ):
            yield from empty
