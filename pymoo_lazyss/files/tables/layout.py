"""Where a table starts among rows of text: past any title, and under its header."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pymoo_lazyss.errors import GuessWarning, ReadError
from pymoo_lazyss.files.size_limits import check_columns
from pymoo_lazyss.files.tables.headings import Heading, find_heading
from pymoo_lazyss.files.tables.numbers import is_name, is_number
from pymoo_lazyss.notices import warn

Row = tuple[int, list[str]]  # a line number and its cells
SAMPLE_ROWS = 100
_OVER_LABELS = re.compile(r"name|design|id|model|variant|option|solution|scenario|case|label", re.I)
_REMEDY = (
    "say whether it is a header, with header=True or False in read_solutions (--header or "
    "--no-header)"
)


@dataclass(frozen=True)
class Layout:
    header: list[str] | None
    first_line: int
    width: int
    least_width: int  # trailing cells beyond this may be left out
    numeric: Sequence[int] = ()
    units: Sequence[str] = ()
    notes: tuple[str, ...] = ()
    left_out: Sequence[tuple[int, str]] = ()  # lines above the rows, and why


def extent(cells: Sequence[str]) -> int:
    """The number of cells up to the last that holds anything."""
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1].strip()), 0)


def most_common(counts: Iterable[int]) -> int:
    tally = Counter(counts)
    return max(tally, key=lambda count: (tally[count], count))


def find_layout(sample: list[Row], header: bool | None, *, spaced: bool = False) -> Layout:
    """The layout of a file that starts with the non-empty rows `sample`.

    In `spaced` text a title can have as many words as the table has columns.
    """
    check_columns(max((len(cells) for _, cells in sample), default=0))
    numbers = [[is_number(cell) for cell in cells] for _, cells in sample]
    body = [i for i, flags in enumerate(numbers) if any(flags) and len(flags) > 1]
    if not body:
        raise ReadError(
            "it holds no rows of numbers: a table needs a row for each solution, and two or more "
            "columns"
        )
    width = most_common(len(numbers[i]) for i in body)
    body = [i for i in body if len(numbers[i]) == width]
    numeric = [c for c in range(width) if 2 * sum(numbers[i][c] for i in body) >= len(body)]
    first = next(
        (i for i in body if 2 * sum(numbers[i][c] for c in numeric) > len(numeric)), body[0]
    )
    above = [cells for _, cells in sample[:first]] if header is not False else []
    unnamed_rows = extent(sample[first][1]) == width
    lines = [line for line, _ in sample]
    heading = find_heading(above, lines, numeric, width, spaced=spaced, may_lack_one=unnamed_rows)
    if heading is None:
        start = 0
        while start < first and _is_title(sample[start][1], width):
            start += 1
        if header or (header is None and _is_odd_header(sample[start:], numeric)):
            heading = Heading(sample[start][1], start, start + 1)
    if heading is not None:
        start = heading.end
    if start >= len(sample):
        raise ReadError("it holds a header, but no rows")
    names, units = (heading.names, heading.units) if heading else (None, ())
    least = max(most_common(extent(sample[i][1]) for i in body), extent(names or []))
    notes = ("the row under the header was read as units",) if units else ()
    named = heading.row if heading else start
    left_out = [(line, "text above the header" if heading else "a title") for line in lines[:named]]
    left_out += [(line, "units or text under the header") for line in lines[named + 1 : start]]
    return Layout(names, lines[start], max(width, least), least, numeric, units, notes, left_out)


def _is_title(cells: list[str], width: int) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return is_name(filled[0]) and (len(filled) == 1 or len(cells) != width)


def _is_odd_header(rows: list[Row], numeric: list[int]) -> bool:
    """Whether the first row names the columns, though with gaps or with numbers such as years."""
    if _is_numbered_header(rows):
        return True
    (line, first), others = rows[0], [cells for _, cells in rows[1:]]
    tops = [first[c].strip() for c in numeric if c < len(first) and not is_name(first[c])]
    if not any(tops):
        return sum(is_name(first[c]) for c in numeric if c < len(first)) > 1
    if not others or not all(top.isdecimal() for top in tops):
        return False
    labels = [cell.strip() for cell in first if is_name(cell)]
    if labels and _OVER_LABELS.fullmatch(labels[0]) and len(set(tops)) == len(tops):
        return not any(labels[0] in cells for cells in others)

    def is_year(cell: str) -> bool:
        return re.fullmatch(r"(19|20|21)\d\d([.,]\d*)?", cell.strip()) is not None

    below = (cells[c] for cells in others for c in numeric if c < len(cells))
    if len(tops) > 1 and all(map(is_year, tops)) and not any(map(is_year, below)):
        taken = "a header" if labels or not first[0].strip() else "a solution"
        warn(
            GuessWarning,
            "line {line} holds years, and was read as {taken}: " + _REMEDY,
            line=line,
            taken=taken,
        )
        return taken == "a header"
    return False


def _is_numbered_header(rows: list[Row]) -> bool:
    """Whether the first row is the 0, 1, 2 that pandas writes over unnamed columns."""
    cells = [cell.strip() for cell in rows[0][1][: extent(rows[0][1])]]
    labels = cells[1:] if not cells[0] else cells
    if len(labels) < 2 or labels != [str(i) for i in range(len(labels))]:
        return False
    others = (cell.strip().lstrip("+-") for _, row in rows[1:] for cell in row[: len(cells)])
    if cells[0] and all(cell.isdigit() for cell in others):
        raise ReadError(
            f"line {rows[0][0]} ({', '.join(labels[:5])}) may be a header or a solution: {_REMEDY}"
        )
    if cells == ["0", "1"]:  # many fronts end there
        warn(GuessWarning, "line {line} (0, 1) was read as a header: " + _REMEDY, line=rows[0][0])
    return True
