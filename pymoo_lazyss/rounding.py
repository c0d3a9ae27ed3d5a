"""Numbers in a promise, rounded so that the promise still holds."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context

_NOISE_DIGITS = 12  # what lies beyond is rounding: 0.4 - 0.1 is to read 0.3, and not 0.301
_PLAIN_EXPONENTS = range(-5, 12)  # numbers of these sizes are written out in full


def rounded_up(value: float, digits: int) -> str:
    return _rounded(value, digits, ROUND_CEILING)


def rounded_down(value: float, digits: int) -> str:
    return _rounded(value, digits, ROUND_FLOOR)


def _rounded(value: float, digits: int, direction: str) -> str:
    meant = Context(_NOISE_DIGITS).create_decimal_from_float(value)
    short = Context(digits, direction).normalize(meant)
    return f"{short:,f}" if short.adjusted() in _PLAIN_EXPONENTS else f"{short:e}"
