"""Whether a table's decimal mark is the point or the comma."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from pymoo_lazyss.errors import GuessWarning, ReadError
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.numbers import Typed, number_in
from pymoo_lazyss.notices import warn

_DOUBT = "the {word} in {cell!r} may mark decimals or thousands"
_REMEDY = "give the decimal mark as decimal=',' or '.' of read_solutions (--decimal)"
_USUAL = {";": ",", ",": "."}  # the decimal mark that goes with a separator


def decimal_mark(
    used: Sequence[Column], others: Sequence[Column], separator: str, stored: str | None = None
) -> str:
    """The mark that the `used` columns show, as 0,5 does and 1,250 does not.

    The `others`, and a mark `stored` for what may be another content, are only hints.
    """
    used = [column for column in used if column.is_numeric]
    if mark := _shown_in_samples(used):
        return mark
    # Python's own notation needs no search, which would slow a large file down.
    is_plain = separator != ";" and all(c.is_plain and not _is_grouped(c) for c in used)
    marked = [(c, c.sample if is_plain else c.texts_at(c.rows_matching("[.,]"))) for c in used]
    if mark := _shown(cell for _, cells in marked for cell in set(cells)):
        return mark
    hint = _shown_in_samples([column for column in others if column.is_numeric])
    if doubtful := _doubtful(marked):
        return _likely(doubtful, separator, hint, stored, may_refuse=True)
    if not hint and (doubtful := _doubtful((c, c.sample) for c in others if c.is_numeric)):
        return _likely(doubtful, separator, None, stored, may_refuse=False)
    return hint or "."


def _shown_in_samples(columns: Sequence[Column]) -> str | None:
    marks = ("." if column.was_parsed else _shown(column.sample) for column in columns)
    return next(filter(None, marks), None)


def _shown(cells: Iterable[str]) -> str | None:
    """The mark of most cells that are a number with only one of the two."""
    votes = Counter("".join(number_in(cell).values) for cell in cells)
    return max(".,", key=votes.__getitem__) if votes["."] or votes[","] else None


def _doubtful(columns: Iterable[tuple[Column, list[str]]]) -> list[tuple[Column, str]]:
    """The columns in which the mark matters, each with such a cell."""
    firsts = ((column, next(filter(_is_doubtful, cells), "")) for column, cells in columns)
    return [(column, cell.strip()) for column, cell in firsts if cell]


def _is_doubtful(cell: str) -> bool:
    has_mark = not isinstance(cell, Typed) and ("," in cell or "." in cell)
    return has_mark and len(number_in(cell).values) == 2


def _is_grouped(column: Column) -> bool:
    """Beside 850, a decimal 2.400 would be written 2.4, or else 850 as 850.000."""
    return _has_bare(column) and any(re.search(r"[.,]\d\d0\D*$", c) for c in column.sample)


def _has_bare(column: Column) -> bool:
    return any(re.fullmatch(r"\D*\d{1,3}\D*", cell) for cell in column.sample if type(cell) is str)


def _likely(
    doubtful: list[tuple[Column, str]],
    separator: str,
    hint: str | None,
    stored: str | None,
    may_refuse: bool,
) -> str:
    """The mark of columns in which three digits follow every point or comma."""
    cell = doubtful[0][1]
    sign, word = (",", "comma") if "," in cell else (".", "point")
    if stored and stored in (sign, _USUAL.get(separator)):
        return stored
    hint = hint or stored
    usual = {_usual_mark(column, one, separator) for column, one in doubtful}
    if len(usual) == 1 and (mark := usual.pop()):
        if hint in (None, mark):
            return mark
        mark = mark if separator in _USUAL else str(hint)
    elif hint:
        mark = hint
    elif not may_refuse or all(_may_be_decimal_point(*pair, separator) for pair in doubtful):
        mark = sign
    else:
        raise ReadError(
            f"{_DOUBT.format(word=word, cell=cell)}: {_REMEDY}, or store the column "
            f"{doubtful[0][0].heading!r} as numbers"
        )
    warn(
        GuessWarning,
        _DOUBT + ", and was read as {taken}. To settle it, " + _REMEDY,
        word=word,
        cell=cell,
        taken="a decimal mark" if mark == sign else "a mark of thousands",
    )
    return mark


def _usual_mark(column: Column, cell: str, separator: str) -> str | None:
    """The mark, if nothing about the column speaks against the custom of its separator."""
    sign, unit = "," if "," in cell else ".", number_in(cell).unit
    if sign == "," and unit in ("$", "£", "usd", "gbp"):
        return "."
    is_usual = sign == _USUAL.get(separator, ".") and unit in ("", "%")
    return sign if is_usual and not _is_grouped(column) else None


def _may_be_decimal_point(column: Column, cell: str, separator: str) -> bool:
    """Whether a warning will do. Spreadsheets, which group thousands, write tabs and semicolons."""
    from_sheet = separator in ";\t" and _has_bare(column)
    return "." in cell and number_in(cell).unit in ("", "%") and not from_sheet
