"""Passes over all rows for the proofs. `columns` holds the rows axis by axis.

These are plain loops that the compiler turns into vector code, and that also run uncompiled.
"""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.kernels.jit import inlined, kernel

_BLOCK = 1024  # rows whose marks stay in the first-level cache from one axis to the next


@inlined
def _mark_under(columns: Floats, start: int, size: int, corner: Floats, marks: Array) -> None:
    for i in range(size):
        marks[i] = 1
    for axis in range(len(corner)):
        limit, values = corner[axis], columns[axis, start:]
        for i in range(size):
            marks[i] &= values[i] <= limit


@kernel
def add_loads(columns: Floats, corners: Floats, weights: Floats, loads: Floats) -> None:
    """Add to each row's load the weights of the corners that it lies under."""
    marks = np.empty(_BLOCK, np.uint8)
    for start in range(0, len(loads), _BLOCK):
        size, own = min(_BLOCK, len(loads) - start), loads[start:]
        for place in range(len(corners)):
            _mark_under(columns, start, size, corners[place], marks)
            weight = weights[place]
            for i in range(size):
                own[i] += weight * marks[i]


@kernel
def find_heaviest(columns: Floats, corners: Floats, loads: Floats, heaviest: Rows) -> None:
    """For each corner, the row under it with the largest load. `heaviest` starts with any such."""
    marks = np.empty(_BLOCK, np.uint8)
    for start in range(0, len(loads), _BLOCK):
        size, own = min(_BLOCK, len(loads) - start), loads[start:]
        for place in range(len(corners)):
            _mark_under(columns, start, size, corners[place], marks)
            most = loads[heaviest[place]]
            for i in range(size):
                if own[i] * marks[i] > most:
                    most, heaviest[place] = own[i], start + i
