"""The names of the columns, from the rows of text above a table."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pymoo_lazyss.files.tables.numbers import is_missing, is_name, is_number

_BASE = (
    r"[nuµmcdhkMGT]?(m|g|t|s|h|l|L|N|J|W|Wh|V|A|K|Pa|Hz|B|Nm|bar|mol|[$€£¥]|EUR|USD|GBP|CHF)"
    r"|%|°[CF]?|deg|rad|dBA?|rpm|ppm|min|sec|hrs?|d|days?|yrs?|years?|a|lbs?|ft|in|psi|pcs|1"
)
_UNIT = re.compile(rf"[\[(].*[\])]|(in )?({_BASE})(\^?-?[\d²³])?([ /·*]({_BASE})(\^?-?[\d²³])?)*")
_UNITS_LABEL = re.compile(r"[\[(]?(units?|einheit(en)?|unités?|unidad(es)?|text|uom)?[\]):]?", re.I)


class Heading(NamedTuple):
    names: list[str]
    row: int  # the last of the rows that give the names
    end: int  # the first row under it
    units: Sequence[str] = ()


def find_heading(
    rows: list[list[str]],
    lines: list[int],
    numeric: list[int],
    width: int,
    *,
    spaced: bool,
    may_lack_one: bool,
) -> Heading | None:
    """The heading among the `rows` above the first solution, if they hold one."""

    def complete(cells: list[str]) -> list[str] | None:
        if len(cells) == width - 1 and may_lack_one and all(map(is_name, cells)):
            return ["", *cells]  # as R writes it, with no name over the row names
        named = all(c < len(cells) and (is_name(cells[c]) or not (c or cells[c])) for c in numeric)
        filled = any(cell.strip() for cell in cells[1:])
        return cells if named and filled and (not spaced or len(cells) == width) else None

    units = [i > 0 and _are_units(rows[i], numeric) for i in range(len(rows))]
    whole = [i for i, cells in enumerate(rows) if complete(cells)]
    # Names such as m and t look like units, so units need some heading above them.
    texts = [i for i in range(len(rows)) if not units[i] and _is_text(rows[i], numeric)]
    proper = [i for i in whole if not units[i]]
    if proper and not _repeats(rows[proper[-1]], numeric):  # an empty row ends a title
        proper = [i for i in proper if lines[proper[-1]] - lines[i] == proper[-1] - i]
    last = proper[-1 if spaced else 0] if proper else texts[-1] if len(texts) > 1 else None
    if last is not None and proper and last + 1 in texts and _repeats(rows[last], numeric):
        last += 1  # this row names groups of columns
    names = None if last is None else complete(_overlaid(rows[: last + 1], numeric, spaced))
    if names is None and whole:
        last = whole[-1 if spaced else 0]
        names = complete(rows[last])
    if names is None or last is None:
        return None
    end = last + 1
    found: list[str] = []
    while end < len(rows) and (units[end] or _is_subheading(rows[end], numeric)):
        cells = ["" if is_missing(cell) else cell.strip(" [()]") for cell in rows[end]]
        found, end = found or cells * any(cells), end + 1
    return Heading(names, last, end, found)


def _under(cells: list[str], numeric: list[int]) -> list[str]:
    return [cells[c].strip() for c in numeric if c < len(cells) and not is_missing(cells[c])]


def _are_units(cells: list[str], numeric: list[int]) -> bool:
    found = _under(cells, numeric)
    return any(map(is_name, found)) and all(map(_UNIT.fullmatch, found))


def _is_text(cells: list[str], numeric: list[int]) -> bool:
    return bool(found := _under(cells, numeric)) and not any(map(is_number, found))


def _is_subheading(cells: list[str], numeric: list[int]) -> bool:
    """Whether a row is text that belongs to no solution, or a rule of dashes."""
    if all(re.fullmatch(r"\s*(:?[-=]{3,}:?)?\s*", cell) for cell in cells):
        return True
    labels = [cell.strip() for c, cell in enumerate(cells) if c not in numeric]
    unlabelled = all(is_missing(label) or _UNITS_LABEL.fullmatch(label) for label in labels)
    return unlabelled and _is_text(cells, numeric)


def _repeats(cells: list[str], numeric: list[int]) -> bool:
    return len(set(found := _under(cells, numeric))) < len(found)


def _overlaid(rows: list[list[str]], numeric: list[int], spaced: bool) -> list[str]:
    """The last row, with what merged cells above it say of its columns."""
    names = list(rows[-1])
    for upper in [] if spaced else rows[-2::-1]:
        if len(upper) < len(names) or not any(map(is_name, upper[1:])):
            break  # a title
        repeats, group = _repeats(names, numeric), ""
        counts = {name: names.count(name) for name in names} if repeats else {}
        for place, name in enumerate(names):
            group = upper[place].strip() or group
            if not name.strip():
                names[place] = upper[place]
            elif counts.get(name, 1) > 1:
                names[place] = f"{group} {name}".strip()
    return names
