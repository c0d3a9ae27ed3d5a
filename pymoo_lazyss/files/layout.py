"""Where a table starts among rows of text: past any title, and under its header."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.limits import check_columns
from pymoo_lazyss.files.numbers import is_missing, is_number

Row = tuple[int, list[str]]  # a line number and its cells
SAMPLE_ROWS = 100


@dataclass(frozen=True)
class Layout:
    header: list[str] | None
    first_line: int
    width: int
    least_width: int  # trailing cells beyond this may be left out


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
        raise ReadError("it holds no rows with two or more columns, and numbers among them")
    width = most_common(len(numbers[i]) for i in body)
    body = [i for i in body if len(numbers[i]) == width]
    numeric = [c for c in range(width) if 2 * sum(numbers[i][c] for i in body) >= len(body)]
    first = next(
        (i for i in body if 2 * sum(numbers[i][c] for c in numeric) > len(numeric)), body[0]
    )

    def as_header(cells: list[str]) -> list[str] | None:
        if len(cells) == width - 1 == extent(sample[first][1]) - 1 and all(map(_is_name, cells)):
            return ["", *cells]  # as R writes it, with no name over the row names
        named = all(c < len(cells) and (_is_name(cells[c]) or not (c or cells[c])) for c in numeric)
        return (
            cells if named and extent(cells) > 1 and (not spaced or len(cells) == width) else None
        )

    above = [(i, as_header(sample[i][1])) for i in range(first)] if header is not False else []
    found = [(i, names) for i, names in above if names]
    if found:
        place, names = found[-1 if spaced else 0]
        start = place + 1
    else:
        start, names = 0, None
        while start < first and _is_title(sample[start][1], width):
            start += 1
        if header or (header is None and _is_numbered_header(sample[start:])):
            start, names = start + 1, sample[start][1]
    if start >= len(sample):
        raise ReadError("it holds a header, but no rows")
    least = max(most_common(extent(sample[i][1]) for i in body), extent(names or []))
    return Layout(names, sample[start][0], max(width, least), least)


def _is_name(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


def _is_title(cells: list[str], width: int) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return _is_name(filled[0]) and (len(filled) == 1 or len(cells) != width)


def _is_numbered_header(rows: list[Row]) -> bool:
    """Whether the first row is the 0, 1, 2 that pandas writes over unnamed columns."""
    cells = [cell.strip() for cell in rows[0][1][: extent(rows[0][1])]]
    labels = cells[1:] if not cells[0] else cells
    if len(labels) < 2 or labels != [str(i) for i in range(len(labels))]:
        return False
    others = (cell.strip().lstrip("+-") for _, row in rows[1:] for cell in row[: len(cells)])
    if cells[0] and all(cell.isdigit() for cell in others):
        raise ReadError(
            f"line {rows[0][0]} ({', '.join(labels[:5])}) may be a header or a solution: "
            "say which with header=True or False (--header or --no-header)"
        )
    return True
