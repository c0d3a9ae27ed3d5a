"""Telling apart designs that have the same objectives."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.solutions import Solutions

_DEEPEST = 16  # anything deeper may be a cycle, and counts as a design of its own


def has_repeats(F: Floats) -> bool:
    return len(np.unique(F, axis=0)) < len(F)


def distinct_designs(table: Solutions) -> Solutions:
    """The rows, less those that repeat an earlier row's objectives and design."""
    _, groups, sizes = np.unique(table.F[:, 0], return_inverse=True, return_counts=True)
    stays, seen = np.ones(len(table), bool), set()
    for row in np.flatnonzero(sizes[groups] > 1):
        key = tuple(table.F[row].tolist()), None if table.X is None else _key(table.X[row])
        stays[row] = key not in seen
        seen.add(key)
    return table.take(np.flatnonzero(stays))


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
