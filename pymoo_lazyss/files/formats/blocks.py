"""What the result files of other optimisers share: rows of numbers in blocks, under remarks."""

from collections.abc import Sequence

import numpy as np

from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.formats.text import Text
from pymoo_lazyss.files.size_limits import check_columns
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.table import Table


def block_table(
    data: bytes, remarks: tuple[str, ...], separator: str | None = None, short: int | None = None
) -> Table:
    """A table of unnamed columns. A line that starts with one of `remarks` ends a block.

    Rows of `short` cells are filled up with empty ones. All others must be equally long.
    """
    rows: list[list[str]] = []
    runs: list[int] = []
    lines, run, left_out = [], 0, {}
    for number, line in Text(data).lines():
        if line.lstrip().startswith(remarks):
            run, left_out[number] = runs[-1] + 1 if runs else 0, "a comment"
        elif line.strip():
            cells = line.strip().rstrip(separator).split(separator)
            check_columns(len(cells))
            rows.append(cells)
            lines.append(number)
            runs.append(run)
    if not rows:
        raise ReadError("it holds a header, but no rows")
    width = next((len(cells) for cells in rows if len(cells) != short), len(rows[0]))
    for number, cells in zip(lines, rows, strict=True):
        if len(cells) not in (width, short) or len(cells) > width:
            raise ReadError(
                f"line {number} has {len(cells)} columns, not {width}: correct or delete that line"
            )
        cells += [""] * (width - len(cells))
    return Table(
        [Column(str(place), list(cells)) for place, cells in enumerate(zip(*rows, strict=True))],
        has_header=False,
        separator=" ",
        given_decimal=".",
        lines=np.array(lines),
        left_out=left_out,
        runs=np.array(runs) if runs[-1] else None,
    )


def name_columns(table: Table, first: int, names: Sequence[str], role: str, reason: str) -> range:
    places = range(first, first + len(names))
    for place, name in zip(places, names, strict=True):
        table.columns[place].heading = name
    table.plan.claim(places, role, reason)
    table.has_header = True
    return places


def numbered(letter: str, count: int) -> list[str]:
    return [f"{letter}{i + 1}" for i in range(count)]
