"""What counts as a number in a cell of text."""

import re

_PLAIN = r"(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?"
_GROUPED = r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?"

# Patterns for lower-case, stripped cells, by decimal mark. They suit both `re` and Arrow's RE2.
NUMBER = {
    ".": rf"[+-]?({_PLAIN}|{_GROUPED}|inf|infinity)",
    ",": r"[+-]?((\d+,?\d*|,\d+)([ed][+-]?\d+)?|[1-9]\d{0,2}(\.\d{3})+(,\d*)?|inf|infinity)",
}
MISSING = frozenset(("", "nan", "-nan", "+nan", "na", "n/a", "#n/a", "<na>", "null", "none"))
MINUS_SIGN = "\N{MINUS SIGN}"
_READS_AS = {mark: re.compile(pattern, re.ASCII).fullmatch for mark, pattern in NUMBER.items()}
_LONGEST = 800  # the exact decimals of any double fit; longer text is not tried


def decimal_marks(cell: str) -> str:
    """The decimal marks under which the cell is a number: none, one or both."""
    text = cell.strip().lower().replace(MINUS_SIGN, "-")
    return "".join(m for m, reads in _READS_AS.items() if len(text) < _LONGEST and reads(text))


def is_number(cell: str) -> bool:
    return bool(decimal_marks(cell))


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in MISSING
