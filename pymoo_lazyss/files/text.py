"""Tables in text files. Arrow parses regular ones, and the `csv` module all others."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from pymoo_lazyss.arrays import Rows
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.decoding import plain_text
from pymoo_lazyss.files.layout import SAMPLE_ROWS, Layout, Row, extent, find_layout
from pymoo_lazyss.files.limits import MAX_COLUMNS, check_columns
from pymoo_lazyss.files.numbers import is_missing, is_number
from pymoo_lazyss.files.table import Table, gather_rows, text_frame

_SEPARATORS = ("\t", ";", "|", ",", " ")  # the first that fits wins; a space means any white space
_COMMENT = re.compile(r"\s*#(?!N/A|DIV/0!|NUM!|VALUE!|REF!|NAME\?)")
_LONGEST_LINE = 400 * MAX_COLUMNS


class _Text:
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
            if self.has_comments and "#" in line and _COMMENT.match(line):
                self.comments[number] = line.strip().lstrip("#").strip(" ")
            elif not line.isspace():
                yield number, line

    def rows(self, separator: str) -> Iterator[Row]:
        """The rows that hold anything. A quoted cell may go on over further lines."""
        lines = self.lines()
        for number, line in self.filled_lines(lines):
            try:
                cells = _split(line, separator, (text for _, text in lines))
            except csv.Error as error:
                raise ReadError(f"line {number} has a broken quotation: {error}") from None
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


def read_text(data: bytes, encoding: str | None, decimal: str | None, header: bool | None) -> Table:
    data, notes = plain_text(data, encoding)
    text = _Text(data)
    for text.has_comments in (True, False):  # every row may start with an id like #12
        head = itertools.islice(text.filled_lines(text.lines()), SAMPLE_ROWS)
        if separator := _find_separator([line for _, line in head]):
            break
    else:
        raise ReadError("it holds no rows with two or more columns, and numbers among them")
    text.comments.clear()
    spaced = separator == " "
    sample = list(itertools.islice(text.rows(separator), SAMPLE_ROWS))
    commented = None if header is False else _commented_header(text, sample, separator)
    layout = find_layout(sample, None if commented else header, spaced=spaced)
    guessed = layout.header is None and commented is not None and len(commented) == layout.width
    if guessed:
        layout = replace(layout, header=commented)
    fractions = [] if decimal == "," else _fraction_columns(sample, layout)
    frame = _regular_rows(data, separator, layout, fractions) if fractions else None
    parsed = frame is not None
    frame, lines = (
        _text_rows(text, separator, layout) if frame is None else _numbered(frame, layout)
    )
    if n_comments := sum(line > layout.first_line for line in text.comments):
        notes += (f"{n_comments} comment lines among the rows were skipped",)
    # moocore's format parts its sets with blank lines or comments.
    runs = np.cumsum(np.diff(lines, prepend=lines[:1]) > 1, dtype=np.intp) if spaced else None
    return Table(
        frame,
        has_header=layout.header is not None,
        separator=separator,
        given_decimal="." if parsed else decimal,
        verbatim=partial(_verbatim, text, separator, layout) if parsed else None,
        lines=lines,
        names_guessed=guessed and spaced,
        runs=runs if runs is not None and runs.any() else None,
        notes=notes,
    )


def _numbered(frame: pd.DataFrame, layout: Layout) -> tuple[pd.DataFrame, Rows]:
    return frame, np.arange(layout.first_line, layout.first_line + len(frame))


def _text_rows(text: _Text, separator: str, layout: Layout) -> tuple[pd.DataFrame, Rows]:
    frame = _regular_rows(text.data, separator, layout)
    return gather_rows(text.rows(separator), layout) if frame is None else _numbered(frame, layout)


def _verbatim(text: _Text, separator: str, layout: Layout) -> pd.DataFrame:
    return _text_rows(text, separator, layout)[0]


def _commented_header(text: _Text, sample: list[Row], separator: str) -> list[str] | None:
    """The last comment above the rows that has a name for each column, as `savetxt` writes it."""
    for line, comment in reversed(text.comments.items()):
        if sample and line < sample[0][0]:
            for mark in dict.fromkeys((separator, ",")):
                names = [name.strip('" ') for name in comment.split(None if mark == " " else mark)]
                plain = all(not is_number(name) and "," not in name for name in names)
                if len(names) == len(sample[-1][1]) and plain:
                    return names
    return None


def _fraction_columns(sample: list[Row], layout: Layout) -> list[int]:
    """The columns that start with plain decimal fractions, which Arrow can parse as it reads."""
    rows = [cells for line, cells in sample if line >= layout.first_line]
    if any("," in cell and is_number(cell) for cells in rows for cell in cells):
        return []
    columns = enumerate(zip(*rows, strict=False))
    return [p for p, cells in columns if all(map(is_number, cells)) and "." in "".join(cells)]


def _regular_rows(
    data: bytes, separator: str, layout: Layout, fractions: Sequence[int] = ()
) -> pd.DataFrame | None:
    """The table, if each line from the first on is one whole row. `fractions` come as floats."""
    stream = io.BytesIO(data)
    for _ in range(layout.first_line - 1):
        stream.readline()
    start, end = stream.tell(), len(data)
    while data[end - 1 : end] == b"\n":
        end -= 1
    quoted = data.find(b'"', start) >= 0
    marks = [b"#", *([b"\t"] if separator == " " else []), *([b' "'] if quoted else [])]
    if any(data.find(mark, start) >= 0 for mark in marks) or (
        quoted and data.count(b'"', start) % 2
    ):
        return None
    types = {str(p): pa.float64() if p in fractions else pa.string() for p in range(layout.width)}
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(data).slice(start, end - start)),
            pyarrow.csv.ReadOptions(column_names=list(types)),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(check_utf8=False, column_types=types, null_values=[]),
        )
    except pa.ArrowInvalid:
        return None
    if quoted and table.num_rows != data.count(b"\n", start, end) + 1:
        return None
    # Empty rows, a repeated header and runs of spaces all need the careful reader.
    for place in range(layout.least_width if separator == " " else 1):
        if place not in fractions:
            suspects = pa.array(["", *([layout.header[place].strip()] if layout.header else [])])
            if pc.any(pc.is_in(pc.utf8_trim_whitespace(table.column(place)), suspects)).as_py():
                return None
    return text_frame(table.columns, layout)
