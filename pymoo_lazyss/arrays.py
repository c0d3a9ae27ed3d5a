"""Array type names, and small array helpers that several layers share."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.float64]
Rows = NDArray[np.intp]
Mask = NDArray[np.bool_]

_WORKING_CELLS = 1 << 17  # temporaries of this size stay in the processor's cache


def slices(n_rows: int, cells_per_row: int) -> Iterator[slice]:
    """Cut `n_rows` into runs whose temporaries stay small."""
    step = max(1, _WORKING_CELLS // max(1, cells_per_row))
    return (slice(start, start + step) for start in range(0, n_rows, step))


def column_range(points: Floats) -> tuple[Floats, Floats]:
    """Each column's minimum and maximum; several times quicker than `axis=0` on tall arrays."""
    return np.array([c.min() for c in points.T]), np.array([c.max() for c in points.T])


def rows_at_most(points: Floats, corner: Floats) -> Rows:
    """The rows that are no greater than `corner` in any column."""
    rows = np.flatnonzero(points[:, 0] <= corner[0])
    for axis in range(1, len(corner)):
        rows = rows[points[rows, axis] <= corner[axis]]
    return rows


def power_of_two_above(values: Floats | float) -> Floats:
    """A scale that divides without rounding."""
    return np.asarray(np.ldexp(1.0, np.minimum(np.frexp(values)[1], 1023)))
