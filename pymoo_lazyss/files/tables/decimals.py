"""Whether a table's decimal mark is the point or the comma."""

import re
from collections import Counter
from collections.abc import Sequence

from pymoo_lazyss.errors import GuessWarning, ReadError
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.numbers import Typed, number_in
from pymoo_lazyss.notices import warn

_CLEAR_LEAD = 50
_REMEDY = "give the decimal mark as decimal=',' or '.' (--decimal)"


def decimal_mark(columns: Sequence[Column], separator: str) -> str:
    votes: Counter[str] = Counter()
    doubtful: list[tuple[Column, list[str]]] = []
    for column in columns:
        cells = []
        for cell in column.sample:
            if not isinstance(cell, Typed) and ("," in cell or "." in cell):
                marks = "".join(number_in(cell).values)
                votes[marks] += 1
                cells += [cell] * (len(marks) == 2)
                if abs(votes["."] - votes[","]) >= _CLEAR_LEAD:
                    return "." if votes["."] > votes[","] else ","
        doubtful += [(column, cells)] * bool(cells and column.is_numeric)
    if votes["."] or votes[","]:
        return "." if votes["."] >= votes[","] else ","
    marks_found = [_likely_mark(column, cells, separator) for column, cells in doubtful]
    if len(set(marks_found)) > 1:
        raise ReadError(f"its points and commas may mark decimals or thousands: {_REMEDY}")
    return marks_found[0] if marks_found else "."


def _likely_mark(column: Column, cells: list[str], separator: str) -> str:
    """The mark of a column in which three digits follow every point or comma."""
    cell = cells[0].strip()
    mark, word = (",", "comma") if "," in cell else (".", "point")
    unit = number_in(cell).unit
    if unit in ("$", "£", "usd", "gbp") and mark == ",":
        return "."
    complaint = f"the {word} in {cell!r} may mark decimals or thousands"
    # Beside 850, a decimal 2.400 would be written 2.4, or else 850 as 850.000.
    mixed = any(re.fullmatch(r"\D*\d{1,3}\D*", c) for c in column.sample if type(c) is str)
    grouped = mixed and any(re.search(r"0\D*$", c) for c in cells)
    if mark == ",":
        if separator != ";" or grouped or unit:
            raise ReadError(f"{complaint}: {_REMEDY}")
    elif unit not in ("", "%") or (separator == ";" and mixed) or (separator == "\t" and grouped):
        raise ReadError(f"{complaint}: {_REMEDY}")
    if grouped or (mark == "." and separator == ";"):
        warn(
            GuessWarning,
            "{complaint}, and was read as a decimal mark. To settle it, " + _REMEDY,
            complaint=complaint,
        )
    return mark
