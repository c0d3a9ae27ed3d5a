"""Whether a table's decimal mark is the point or the comma."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from pymoo_lazyss.arrays import Rows
from pymoo_lazyss.errors import GuessWarning, ReadError
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.numbers import number_in
from pymoo_lazyss.notices import warn

_EITHER = r"^\D*[1-9]\d{0,2}[.,]\d{3}\D*$"  # a number with either mark, such as 1,250
_USUAL = {";": ",", ",": "."}  # the decimal mark that goes with a separator
_GLANCE = 16  # cells of a column; nearly every table shows its mark in these, and is not searched
_DOUBT = "the {word} in {cell!r} may mark decimals or thousands"
_REMEDY = "give the decimal mark to read_solutions as decimal=',' or '.' (--decimal)"


def decimal_mark(
    used: Sequence[Column], others: Sequence[Column], separator: str, stored: str | None
) -> str:
    """The mark that the `used` columns show, as 0,5 does and 1,250 does not.

    The `others`, and a mark `stored` for what may be another content, are only hints.
    """
    used, others = ([c for c in columns if c.is_numeric] for columns in (used, others))
    if mark := _shown(used):
        return mark
    hint = _shown(others)
    doubtful = _doubtful(used)
    if not (cells := doubtful or ({} if hint else _doubtful(others))):
        return hint or "."
    column, cell = next(iter(cells.items()))
    sign, word = (",", "comma") if "," in cell else (".", "point")
    usual = _USUAL.get(separator)
    if stored and stored in (sign, usual):
        return stored
    hint = hint or stored
    if hint == usual == sign:
        return sign
    custom = usual or ("" if hint == "," else ".")
    plain = {_plain_mark(*pair, custom) for pair in cells.items()}
    if (mark := plain.pop() if len(plain) == 1 else None) and hint in (None, mark):
        return mark
    if not (mark or hint) and not all(_may_be_point(*pair, separator) for pair in doubtful.items()):
        raise ReadError(
            f"{_DOUBT.format(word=word, cell=cell)}: {_REMEDY}, or store the column "
            f"{column.heading!r} as numbers"
        )
    mark = mark or hint or sign
    warn(
        GuessWarning,
        _DOUBT + ", and was read as {taken}. If that is wrong, or to end this warning, " + _REMEDY,
        word=word,
        cell=cell,
        taken="a decimal mark" if mark == sign else "a mark of thousands",
    )
    return mark


def _shown(columns: Sequence[Column]) -> str | None:
    """The mark of most cells that are a number with only one of the two."""
    if any(column.was_parsed for column in columns):
        return "."
    glanced = (cell for column in columns for cell in column.sample[:_GLANCE])
    searched = (cell for column in columns for cell in _marked_clearly(column))
    for cells in (glanced, searched):
        votes = Counter("".join(number_in(cell).values) for cell in cells)
        if votes["."] or votes[","]:
            return max(".,", key=votes.__getitem__)
    return None


def _either(column: Column) -> Rows:
    """Whole numbers are spared the slower search."""
    marked = column.rows_matching("[.,]")
    return column.rows_matching(_EITHER) if marked.size else marked


def _marked_clearly(column: Column) -> list[str]:
    rows = column.rows_matching("[.,]")
    return column.texts_at(rows[~np.isin(rows, _either(column))])


def _doubtful(columns: Sequence[Column]) -> dict[Column, str]:
    """The columns in which the mark matters, each with its first such cell."""
    firsts = {column: column.texts_at(_either(column)[:1]) for column in columns}
    return {column: cells[0].strip() for column, cells in firsts.items() if cells}


def _plain_mark(column: Column, cell: str, usual: str) -> str | None:
    """The mark that a reader would take at once, if nothing about the column speaks against it."""
    sign, unit = "," if "," in cell else ".", number_in(cell).unit
    if sign == "," and unit in ("$", "£", "usd", "gbp"):
        return "."
    # Beside 850, a decimal 2.400 would be written 2.4, or else 850 as 850.000.
    is_grouped = _has_bare(column) and column.rows_matching(r"[.,]\d\d0\D*$").size
    return sign if sign == usual and unit in ("", "%") and not is_grouped else None


def _may_be_point(column: Column, cell: str, separator: str) -> bool:
    """Whether a warning will do. Spreadsheets, which group thousands, write tabs and semicolons."""
    from_sheet = separator in (";", "\t") and _has_bare(column)
    return "." in cell and number_in(cell).unit in ("", "%") and not from_sheet


def _has_bare(column: Column) -> bool:
    has_others = len(_either(column)) < len(column.cells)
    return has_others and column.rows_matching(r"^\D*\d{1,3}\D*$").size > 0
