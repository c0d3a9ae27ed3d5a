"""What counts as a number in a cell."""

import re
from typing import Any, NamedTuple

_MISSING = re.compile(
    r"|[+-]?nan(\(\w*\))?|-?1\.#(ind|qnan)0*|na|n/a|n\.a\.|<na>|null|none|\?|[-\u2013\u2014]+"
    # The errors of spreadsheets, in English, German, French and Spanish.
    r"|#(n/a|n/d|nv)|#¡?(div/0|num|value|ref|null|spill|calc|wert|zahl|bezug|valeur|nombre|valor)!"
    r"|#¿?(name|nom|nombre)\?|err:\d{3}"
)
_CURRENCY = (
    r"[a-z]{0,3}\$|[€£¥₹₩₽₺₪฿₫₴円元]|kr\.?|zł|kč|s?fr\.|rs\.?|rmb"
    r"|usd|eur|gbp|chf|jpy|cny|inr|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|brl|mxn|krw|rub|zar|sgd|hkd"
)
_DRESSED = re.compile(
    rf"(?P<lead>[+(-]?) ?(?P<before>{_CURRENCY})? ?(?P<sign>[+(-]?) ?"
    r"(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?)(?:[ed](?P<exponent>[+-]?\d+))?"
    rf" ?(?P<after>{_CURRENCY}|%|‰)?(?P<trail>[)-]?)",
    re.ASCII,
)
_DIGITS = {
    mark: re.compile(
        rf"\d+[{mark}]?\d*|[{mark}]\d+"
        rf"|([1-9]\d{{0,2}}([{group}' ])\d{{3}}(\2\d{{3}})*|[1-9]\d?(,\d\d)+,\d{{3}})([{mark}]\d*)?"
        if mark == "."
        else rf"\d+,?\d*|,\d+|[1-9]\d{{0,2}}([{group}' ])\d{{3}}(\1\d{{3}})*(,\d*)?",
        re.ASCII,
    )
    for mark, group in ((".", ","), (",", "."))
}
_PLAIN_FORMS = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")
_PLAIN_FORMS.update({code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)})  # full-width forms
_IS_PLAIN = re.compile(r"-?\d{1,30}(\.\d{1,30})?(e[+-]?\d{1,3})?", re.ASCII).fullmatch
TRUE = ("true", "yes", "t", "y", "1", "1.0", "wahr", "ja", "vrai")
FALSE = ("false", "no", "f", "n", "0", "0.0", "falsch", "nein", "faux")
_LONGEST = 800  # the exact decimals of any double fit; longer text is not tried


class Typed(str):
    """The text of a cell that has a type of its own, as in a workbook. It is never parsed."""

    value: Any

    @classmethod
    def of(cls, value: Any) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        cell = cls(value)
        cell.value = value
        return cell

    @property
    def is_number(self) -> bool:
        return hasattr(self.value, "__float__") and not isinstance(self.value, bool)


class Number(NamedTuple):
    values: dict[str, float]  # by decimal mark
    unit: str  # a currency, a percent sign or nothing


_NO_NUMBER = Number({}, "")


def number_in(cell: str) -> Number:
    """The cell's value under each decimal mark that makes it a number."""
    if isinstance(cell, Typed):
        return Number(dict.fromkeys(".,", float(cell.value)), "") if cell.is_number else _NO_NUMBER
    text = cell.strip().lower()
    text = text if text.isascii() else text.translate(_PLAIN_FORMS)
    if text.lstrip("+-") in ("inf", "infinity") and text[1] not in "+-":
        return Number(dict.fromkeys(".,", float(text)), "")
    found = _DRESSED.fullmatch(text) if len(text) < _LONGEST else None
    if found is None or (found["before"] and found["after"]):
        return _NO_NUMBER
    digits, unit = found["digits"], found["before"] or found["after"] or ""
    sign = found["lead"] + found["sign"] + found["trail"]
    # Brackets are the accountant's minus, but (1) and (64,32) are a label and a pair.
    if sign not in ("", "+", "-") and not (sign == "()" and (unit or "." in digits)):
        return _NO_NUMBER
    exponent = int(found["exponent"] or 0) - {"%": 2, "‰": 3}.get(unit, 0)
    values = {}
    for mark, pattern in _DIGITS.items():
        if pattern.fullmatch(digits):
            plain = re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
            if plain == digits.replace(mark, ".") or not found["exponent"]:  # 1,234E5 has no groups
                values[mark] = float(f"{'-' * (sign in ('-', '()'))}{plain}e{exponent}")
    return Number(values, unit)


def is_number(cell: str) -> bool:
    return bool((type(cell) is str and _IS_PLAIN(cell)) or number_in(cell).values)


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell.strip().lower()) is not None


def is_name(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)
