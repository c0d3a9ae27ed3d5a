"""Arrays of Python objects as JSON, with the tags that docs/reference/archive-format.md lists."""

import datetime
import json
import math
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Array
from pymoo_lazyss.solutions import object_column

_COLLECTIONS: dict[str, Any] = {"tuple": tuple, "set": set, "frozenset": frozenset}
_DATED: dict[str, Any] = {
    kind.__name__: kind for kind in (datetime.datetime, datetime.date, datetime.time)
}


def encode(values: Array) -> Array:
    """An object array as UTF-8 bytes. Raises `TypeError` with the name of a type it cannot hold."""
    return np.frombuffer(json.dumps(_tagged(values), separators=(",", ":")).encode(), np.uint8)


def decode(encoded: Array) -> Array:
    values = json.loads(encoded.tobytes(), object_hook=_untagged)
    if not isinstance(values, np.ndarray):
        raise ValueError("a JSON column is not an array")
    return values


def _tagged(value: Any) -> Any:
    kind = type(value)
    if value is None or kind in (bool, int, str) or (kind is float and math.isfinite(value)):
        return value
    if kind is float:
        return {"float": np.array(value, "<f8").tobytes().hex()}
    if kind is list:
        return [_tagged(item) for item in value]
    if kind is dict:
        return {"dict": [[_tagged(key), _tagged(item)] for key, item in value.items()]}
    if kind in _COLLECTIONS.values():
        return {kind.__name__: [_tagged(item) for item in value]}
    if kind is np.ndarray and value.dtype == object:
        return {"objects": [_tagged(item) for item in value.flat], "shape": value.shape}
    if (kind is np.ndarray or isinstance(value, np.generic)) and value.dtype.kind in "biufcUSMm":
        array = np.asarray(value)
        shape = array.shape if kind is np.ndarray else None
        return {"numpy": array.tobytes().hex(), "dtype": array.dtype.str, "shape": shape}
    if isinstance(value, datetime.timedelta):
        return {"timedelta": [value.days, value.seconds, value.microseconds]}
    for tag, dated in _DATED.items():
        if isinstance(value, dated):
            return {tag: value.isoformat()} if value == value else None  # pandas' NaT is unequal
    raise TypeError(kind.__name__)


def _untagged(tagged: dict[str, Any]) -> Any:
    tag, content = next(iter(tagged.items()))
    if tag == "float":
        return float(np.frombuffer(bytes.fromhex(content), "<f8")[0])
    if tag == "dict":
        return dict(content)
    if tag == "objects":
        return object_column(content).reshape(tagged["shape"])
    if tag == "numpy":
        array = np.frombuffer(bytes.fromhex(content), tagged["dtype"])
        return array[0] if tagged["shape"] is None else array.reshape(tagged["shape"]).copy()
    if tag == "timedelta":
        return datetime.timedelta(*content)
    return _DATED[tag].fromisoformat(content) if tag in _DATED else _COLLECTIONS[tag](content)
