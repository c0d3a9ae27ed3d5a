"""How the value of an option is written on the command line, and read from there."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


def _with_commas(value: Any) -> str:
    if isinstance(value, dict):
        return ",".join(f"{name}={amount}" for name, amount in value.items())
    return ",".join(map(str, np.ravel(value).tolist()))


class Form(NamedTuple):
    """Attributes
    ----------
    placeholder, example
        What stands for the value in `--help`, and what an error says it should be.
    read, write
        From text to a value, raising `ValueError`, and back.
    choices
        The only texts allowed, if there are such.
    repeatable
        The flag may be given several times, and its value is then a list.
    by_name
        The flag may be given several times, each with some of the names.
    """

    placeholder: str | None = None
    example: str = ""
    read: Callable[[str], Any] = str
    write: Callable[[Any], str] = _with_commas
    choices: tuple[str, ...] = ()
    repeatable: bool = False
    by_name: bool = False


def _point(text: str) -> float | list[float]:
    values = [float(part) for part in text.split(",")]
    return values[0] if len(values) == 1 else values


def _rows(text: str) -> str | list[int]:
    return text if text == "extremes" else [int(part) for part in text.split(",")]


def _by_name(text: str) -> dict[str, float]:
    """A name may hold commas and equals signs, so a pair ends only after `=` and a number."""
    found: dict[str, float] = {}
    start = ""
    for part in text.split(","):
        name, _, amount = (start + part).rpartition("=")
        try:
            number = float(amount)
        except ValueError:
            start += part + ","
            continue
        if not name.strip() or name.strip() in found:
            raise ValueError(f"{name!r} is empty, or stands twice")
        found[name.strip()], start = number, ""
    if start:
        raise ValueError(f"{start!r} has no number")
    return found


def _weights(text: str) -> dict[str, float] | list[float]:
    return _by_name(text) if "=" in text else [float(part) for part in text.split(",")]


def _tolerance(text: str) -> float | dict[str, float]:
    if "=" in text:
        return _by_name(text)
    return float(text[:-1] + "e-2") if text.endswith("%") else float(text)


SWITCH = Form()  # --name and --no-name, with no value
INTEGER = Form("INTEGER", "a whole number", int)
POINT = Form("V[,V...]", "a list of numbers like 1.1,1.1,-0.1", _point)
ROWS = Form("ROWS", "'extremes', or row numbers like 0,17", _rows)
TOLERANCE = Form(
    "SHARE|A=V,...", "a share like 0.05, or amounts like cost=10,mass=2", _tolerance, by_name=True
)
WEIGHTS = Form(
    "A=W,...", "a list of weights like cost=3,mass=2, with each name once", _weights, by_name=True
)
