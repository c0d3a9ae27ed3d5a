"""Tables in text files."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.formats.regular_text import fraction_columns, regular_columns
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.size_limits import MAX_COLUMNS, check_columns
from pymoo_lazyss.files.tables.layout import (
    SAMPLE_ROWS,
    Layout,
    Row,
    extent,
    find_layout,
    most_common,
)
from pymoo_lazyss.files.tables.numbers import is_missing, is_name, is_number
from pymoo_lazyss.files.tables.rows import gather_rows, laid_out
from pymoo_lazyss.files.tables.table import Table

_SEPARATORS = ("\t", ";", "|", ",", " ")  # the first that fits wins; a space means any white space
_COMMENT = re.compile(r"\s*#(?![\w/¡¿]+[!?]\s*([,;|\s]|$)|N/A|NV\b)")  # but not #DIV/0!
_HASHED_ID = re.compile(r"\s*#(\d[\w-]*|[\da-fA-F]{6})[,;|\s]")
_ANY_HASHED_ID = re.compile(r"\s*#[\w-]+([,;|\t]| +[-+.\d])")  # and not the start of a sentence
_LONGEST_LINE = 400 * MAX_COLUMNS


class Text:
    hashed_ids = False  # whether a line that starts like #12 is a row

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.has_comments = True
        self.comments: dict[int, str] = {}

    def lines(self) -> Iterator[tuple[int, str]]:
        stream = io.BytesIO(self.data)
        for number, line in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), b""), 1):
            if len(line) == _LONGEST_LINE:
                raise ReadError(
                    f"line {number} is too long for the limit of {MAX_COLUMNS:,} columns"
                )
            yield number, line.decode()

    def filled_lines(self, lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
        for number, line in lines:
            if "#" in line and _COMMENT.match(line) and not self._is_row(line):
                self.comments[number] = line.strip().lstrip("#").strip(" ")
            elif not line.isspace():
                yield number, line

    def _is_row(self, line: str) -> bool:
        if not self.has_comments:
            return _ANY_HASHED_ID.match(line) is not None
        return self.hashed_ids and _HASHED_ID.match(line) is not None

    def rows(self, separator: str) -> Iterator[Row]:
        """The rows that hold anything. A quoted cell may go on over further lines."""
        lines = self.lines()
        for number, line in self.filled_lines(lines):
            try:
                cells = _split(line, separator, (text for _, text in lines))
            except csv.Error as error:
                raise ReadError(
                    f"line {number} has a broken quotation ({error}): check its quotation marks"
                ) from None
            if cells and (cells[0].strip() or extent(cells)):
                yield number, cells


def _split(line: str, separator: str, more: Iterator[str] | tuple[()] = ()) -> list[str]:
    if '"' in line:
        first = line.strip(" \t\n").replace("\t", " ") + "\n" if separator == " " else line
        quoted = itertools.chain([first], more)
        return next(csv.reader(quoted, delimiter=separator, skipinitialspace=True, strict=True))
    if separator == " ":
        return re.split(r"\s#\s", line)[0].split() if "#" in line else line.split()
    return line.rstrip("\n").split(separator)


def _find_separator(lines: list[str]) -> str | None:
    """The first that gives rows of numbers alone, or else the first that gives two in most rows."""
    best, best_score = None, (False, False, False)
    for separator in _SEPARATORS:
        rows = []
        for line in lines:
            try:
                cells = _split(line, separator)
            except csv.Error:
                continue
            check_columns(len(cells))
            rows.append((sum(map(is_number, cells)), sum(not is_missing(cell) for cell in cells)))
        numeric = [(numbers, filled) for numbers, filled in rows if numbers and filled > 1]
        tabular = [(numbers, filled) for numbers, filled in numeric if numbers > 1]
        usual = 3 * len(tabular) > len(lines) - 5 and bool(tabular)
        pure = usual and 2 * sum(numbers == filled for numbers, filled in tabular) > len(tabular)
        if (score := (pure, usual, bool(numeric))) > best_score:
            best, best_score = separator, score
    return best


def read_text(content: Content, request: Request) -> Table:
    text, header = Text(content.data), request.header
    text.hashed_ids = True
    for text.has_comments in (True, False):  # every row may start with an id like #a1
        head = itertools.islice(text.filled_lines(text.lines()), SAMPLE_ROWS)
        if separator := _find_separator([line for _, line in head]):
            break
    else:
        raise ReadError(
            "it holds no rows of numbers: a table needs a row for each solution, and two or more "
            "columns"
        )
    spaced = separator == " "
    sample = list(itertools.islice(text.rows(separator), SAMPLE_ROWS))
    # Where the first column holds numbers, #12 is a row that was commented out.
    numeric = [cells for _, cells in sample if any(map(is_number, cells[1:]))]
    widths = {len(cells) for cells in numeric if cells[0].lstrip().startswith("#")}
    text.hashed_ids = all(is_name(cells[0]) or not cells[0] for cells in numeric) and (
        not widths or widths == {most_common(map(len, numeric))}
    )
    text.comments.clear()
    sample = list(itertools.islice(text.rows(separator), SAMPLE_ROWS))
    header_line, commented = _commented_header(text, [] if header is False else sample, separator)
    layout = find_layout(sample, None if commented else header, spaced=spaced)
    guessed = layout.header is None and commented is not None and len(commented) == layout.width
    if guessed:
        layout = replace(layout, header=commented)
    fractions = [] if request.decimal == "," else fraction_columns(sample, layout, content.data)
    table = _table(text, separator, layout, fractions)
    table.separator = separator
    table.names_guessed = guessed and spaced
    if any(not column.is_text for column in table.columns):
        table.verbatim = partial(verbatim_columns, text, separator, layout)
    comments = [line for line in text.comments if not guessed or line != header_line]
    table.left_out |= dict.fromkeys(comments, "a comment")
    if n_comments := sum(line > layout.first_line for line in text.comments):
        table.notes += (f"{n_comments} comment lines among the rows were skipped",)
    if spaced and table.lines is not None:  # moocore parts its sets with blank lines or comments
        runs = np.cumsum(np.diff(table.lines, prepend=table.lines[:1]) > 1, dtype=np.intp)
        table.runs = runs if runs.any() else None
    return table


def _table(text: Text, separator: str, layout: Layout, fractions: Sequence[int] = ()) -> Table:
    cells = regular_columns(text.data, separator, layout, fractions)
    if cells is not None:
        return laid_out(cells, layout, np.arange(len(cells[0])) + layout.first_line, {})[0]
    if fractions:
        return _table(text, separator, layout)
    columns, lines, left_out = gather_rows(text.rows(separator), layout)
    return laid_out(columns, layout, lines, left_out)[0]


def verbatim_columns(text: Text, separator: str, layout: Layout) -> list[Any]:
    return [column.cells for column in _table(text, separator, layout).columns]


def _commented_header(
    text: Text, sample: list[Row], separator: str
) -> tuple[int, list[str] | None]:
    """The last comment above the rows that has a name for each column, as `savetxt` writes it."""
    for line, comment in reversed(text.comments.items()):
        if sample and line < sample[0][0]:
            for mark in dict.fromkeys((separator, ",")):
                names = [name.strip('" ') for name in comment.split(None if mark == " " else mark)]
                # A colon or an equals sign makes it a remark, such as "Parameter settings:".
                remark = any(is_number(n) or re.search(r",|:$|:\s|=", n) for n in names)
                if len(names) == len(sample[-1][1]) and not remark:
                    return line, names
    return 0, None
