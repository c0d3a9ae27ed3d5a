"""Checks of single arguments. Each error names the argument, and says what it may be."""

import numbers
import sys
from collections.abc import Collection

import numpy as np

from pymoo_lazyss.arrays import Floats


def check_choice(value: object, choices: Collection[str], complaint: str) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{complaint} {value!r}: use one of {', '.join(map(repr, choices))}")


def true_or_false(value: object, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {value!r:.60}")
    return bool(value)


def is_whole(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def whole_number(value: object, name: str, least: int) -> int:
    if not isinstance(value, numbers.Integral) or isinstance(value, bool):
        raise TypeError(f"{name} must be an integer of at least {least}, got {value!r:.60}")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, got {value}")
    return int(value)


def positive_number(value: object, name: str) -> float:
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise TypeError(f"{name} must be a number, got {value!r:.60}")
    if value <= 0 or not value <= sys.float_info.max:
        raise ValueError(f"{name} must be a finite number above 0, got {value!s:.60}")
    return float(value)


def per_objective(value: object, n_obj: int, name: str) -> Floats:
    """A scalar, or one finite number per objective, as a vector."""
    try:
        vector = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number or {n_obj} numbers, got {value!r:.60}") from None
    if vector.shape not in ((), (n_obj,)):
        shape = f" in shape {vector.shape}" if vector.ndim > 1 else ""
        raise ValueError(
            f"{name} has {vector.size} values{shape}, but there are {n_obj} objectives: give a "
            "single number, or one per objective"
        )
    if not np.isfinite(vector).all():
        raise ValueError(f"{name} must be finite, got {vector.tolist()}: omit it for the default")
    return np.broadcast_to(vector, n_obj).copy()
