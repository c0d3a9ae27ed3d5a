"""Excel's `.xls` and OpenDocument's `.ods`."""

import io
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any
from xml.parsers import expat

from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.extras import extra
from pymoo_lazyss.files.formats.sheets import chosen_sheet, sheet_table
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.size_limits import check_cells, check_columns, check_unpacked_size, parsing
from pymoo_lazyss.files.tables.table import Table

_CALAMINE_CELL = 4  # what it allocates for a cell, in doubles


def is_xls(data: bytes) -> bool:
    streams = (name.encode("utf-16-le") + b"\0\0" for name in ("Workbook", "Book"))
    return any(name in data for name in streams)


def read_xls(content: Content, request: Request) -> Table:
    return _read(content, request, ".xls")


def read_ods(content: Content, request: Request) -> Table:
    with parsing(".ods"), zipfile.ZipFile(io.BytesIO(content.data)) as bundle:
        _Extent(content.packed).check(bundle.read("content.xml"))
    return _read(content, request, ".ods")


def _read(content: Content, request: Request, kind: str) -> Table:
    calamine = extra("python_calamine", "sheets", f"reading {kind}", ReadError)
    with parsing(kind):
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content.data))
        sheets = {name: partial(_values, book, name) for name in book.sheet_names}
        return sheet_table(sheets[chosen_sheet(sheets, request.sheet)], content, request)[0]


def _values(book: Any, name: str) -> Iterator[list[Any]]:
    for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False):
        # These formats store every number as a double.
        yield [
            int(v) if isinstance(v, float) and v.is_integer() and abs(v) < 2**53 else v for v in row
        ]


class _Extent:
    """A few bytes of `.ods` can repeat a cell a billion times, so the cells are counted first."""

    def __init__(self, packed: int) -> None:
        self._packed = packed
        self._n_rows = self._column = self._width = self._earlier = self._cells = 0
        self._repeats = self._row_repeats = self._characters = 0

    def check(self, xml: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._text
        parser.Parse(xml, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._earlier, self._n_rows, self._width = self._earlier + self._cells, 0, 0
            self._cells = 0
        elif tag == "table:table-row":
            self._row_repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._n_rows, self._column = self._n_rows + self._row_repeats, 0
        elif tag.endswith("table-cell"):
            self._repeats = int(attributes.get("table:number-columns-repeated", 1))
            self._column += self._repeats
            if any(name.startswith(("office:", "table:formula")) for name in attributes):
                self._note_filled()
        elif tag == "text:s":
            self._count(int(attributes.get("text:c", 1)))

    def _text(self, text: str) -> None:
        self._count(len(text) if text.strip() else 0)

    def _count(self, n_characters: int) -> None:
        self._characters += n_characters * max(1, self._repeats * self._row_repeats)
        check_unpacked_size(self._characters, self._packed)

    def _note_filled(self) -> None:
        self._width = max(self._width, self._column)
        self._cells = self._n_rows * self._width
        check_columns(self._width)
        check_cells(_CALAMINE_CELL * (self._earlier + self._cells), self._packed)
