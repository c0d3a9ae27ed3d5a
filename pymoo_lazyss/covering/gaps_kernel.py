"""Each row's nearest pick. `columns` always holds the rows axis by axis.

These are plain loops that the compiler turns into vector code, and that also run uncompiled.
"""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.kernels.jit import kernel

_BLOCK = 1024  # rows whose gaps stay in the first-level cache from one axis to the next


@kernel
def offer_picks(columns: Floats, units: Floats, picks: Rows, gaps: Floats, nearest: Rows) -> None:
    """Lower each row's `gaps` to what any of `picks` has, and note that pick in `nearest`."""
    found = np.empty(_BLOCK)
    for start in range(0, len(gaps), _BLOCK):
        size = min(_BLOCK, len(gaps) - start)
        own_gaps, own_nearest = gaps[start : start + size], nearest[start : start + size]
        for pick in picks:
            for i in range(size):
                found[i] = -np.inf
            for axis in range(len(units)):
                value, unit, values = columns[axis, pick], units[axis], columns[axis, start:]
                for i in range(size):
                    gap = (value - values[i]) / unit
                    found[i] = gap if gap > found[i] else found[i]
            for i in range(size):
                is_nearer = found[i] < own_gaps[i]
                own_gaps[i] = found[i] if is_nearer else own_gaps[i]
                own_nearest[i] = pick if is_nearer else own_nearest[i]


@kernel
def find_nearest(
    columns: Floats, units: Floats, picks: Rows, rows: Rows, gaps: Floats, nearest: Rows
) -> None:
    """Set `gaps` and `nearest` afresh for `rows`."""
    own = np.empty((len(units), len(picks)))
    for axis in range(len(units)):
        for place in range(len(picks)):
            own[axis, place] = columns[axis, picks[place]]
    found = np.empty(len(picks))
    for row in rows:
        for place in range(len(picks)):
            found[place] = -np.inf
        for axis in range(len(units)):
            value, unit, values = columns[axis, row], units[axis], own[axis]
            for place in range(len(picks)):
                gap = (values[place] - value) / unit
                found[place] = gap if gap > found[place] else found[place]
        best = 0
        for place in range(1, len(picks)):
            if found[place] < found[best]:
                best = place
        gaps[row], nearest[row] = found[best], picks[best]


@kernel
def last_covering(
    ordered: Floats, units: Floats, needs: Floats, tolerance: float, limits: Array
) -> None:
    """For each axis and need, the last place in `ordered` whose gap is within the tolerance.

    `ordered` has each axis's values in ascending order. Rounding never reverses an order, so the
    places that pass form one run from the start, and bisection finds its end.
    """
    for axis in range(len(units)):
        for need in range(needs.shape[1]):
            low, high = 0, ordered.shape[1]
            while low < high:
                middle = (low + high) // 2
                if (ordered[axis, middle] - needs[axis, need]) / units[axis] <= tolerance:
                    low = middle + 1
                else:
                    high = middle
            limits[axis, need] = low - 1
