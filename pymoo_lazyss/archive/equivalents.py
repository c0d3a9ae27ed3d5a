"""Telling apart designs that have the same objectives."""

import hashlib
from collections.abc import Hashable
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Array, Rows
from pymoo_lazyss.solutions import Solutions

_DEEPEST = 16  # anything deeper may be a cycle, and counts as a design of its own


def row_keys(table: Solutions) -> list[Hashable]:
    """Equal for rows with equal objectives and designs."""
    objectives = design_keys(table.F)
    return (
        objectives if table.X is None else list(zip(objectives, design_keys(table.X), strict=True))
    )


def rows_not_in(table: Solutions, other: Solutions) -> Rows:
    """The rows that `other` lacks. Designs count only where both have them."""
    if table.X is None or other.X is None:
        table, other = table.objectives_only(), other.objectives_only()
    held = set(row_keys(other))
    return np.flatnonzero([key not in held for key in row_keys(table)])


def design_keys(X: Array) -> list[Hashable]:
    """Equal for equal designs, also where whole numbers have turned into floats."""
    if X.dtype.kind not in "biuf" or (X.dtype.kind in "iu" and X.size and np.abs(X).max() > 2**53):
        return list(map(_key, X))
    rows = np.ascontiguousarray(X.reshape(len(X), X[:1].size), float) + 0.0  # -0.0 becomes 0.0
    return [hashlib.blake2b(row, digest_size=16).digest() for row in rows]


def _key(design: Any, depth: int = 0) -> Any:
    """Equal for equal designs. Objects are compared by their attributes, as the copies differ."""
    if isinstance(design, np.ndarray | np.generic):
        design = design.tolist()
    if depth > _DEEPEST:
        return id(design)
    if isinstance(design, dict):
        return frozenset((name, _key(value, depth + 1)) for name, value in design.items())
    if isinstance(design, list | tuple):
        return tuple(_key(value, depth + 1) for value in design)
    if isinstance(design, set):
        return frozenset(design)
    if isinstance(design, Hashable) and type(design).__eq__ is not object.__eq__:
        return design
    slots = {name: getattr(design, name, None) for name in getattr(design, "__slots__", ())}
    attributes = {**slots, **getattr(design, "__dict__", {})}
    return type(design), _key(attributes, depth + 1) if attributes else id(design)
