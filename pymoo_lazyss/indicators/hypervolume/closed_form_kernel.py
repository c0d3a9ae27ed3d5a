"""The volume of a box that a few picks leave free, by inclusion and exclusion.

A pick's *cover* is the part of the box that it dominates. All covers share the box's high corner,
so a cover is given by its side lengths, and several covers have the shortest of their sides in
common. The free volume is the sum, over all subsets of the picks, of the volume that the subset
has in common, with a minus sign for subsets of odd size. The empty subset counts the whole box.

The eight subsets of the first three picks lie side by side in the lanes of one vector. A loop runs
over the subsets of the other picks. All this is compiled into `measure_kernel`.
"""

from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.kernels.jit import inlined
from pymoo_lazyss.kernels.lanes import (
    Axes,
    Vector,
    count_bits,
    filled,
    load,
    maximum,
    minimum,
    store,
    total,
)

# The most picks to take in closed form. Each one more doubles the work, so beyond some number a
# split is quicker. Where that lies is a judgement.
MOST_PICKS = 8
# The picks whose subsets lie across the lanes. `_fill_lane_sides` has a line for each.
_LANE_PICKS = 3
# One lane for each subset of these picks: lane i holds pick j if bit j of i is set.
_LANES = 1 << _LANE_PICKS
# Row j is 0 in the lanes that hold pick j, and infinite elsewhere. Its maximum with a side of
# pick j is that side where the pick belongs, and too long to be the shortest where it does not.
_ABSENT = np.array(
    [[0.0 if i >> j & 1 else np.inf for i in range(_LANES)] for j in range(_LANE_PICKS)]
)
# The sign of each lane's subset in the sum.
_SIGNS = np.array([(-1.0) ** i.bit_count() for i in range(_LANES)])


class Tables(NamedTuple):
    """One thread's memory for `free_of`. The arrays are flat, and the shapes show their layout.

    Attributes
    ----------
    first_sides : (3, width)
        The sides of the covers of the first three picks.
    lane_sides : (width, 8)
        On each axis, the shortest side in each subset of the first three picks.
    loop_sides : (2 ** (MOST_PICKS - 3), width)
        For each subset of the other picks, the sides of what it has in common within the box.
    """

    first_sides: Floats
    lane_sides: Floats
    loop_sides: Floats


@inlined
def new_tables(width: int) -> Tables:
    n_subsets = 1 << (MOST_PICKS - _LANE_PICKS)
    return Tables(
        np.empty(_LANE_PICKS * width), np.empty(width * _LANES), np.empty(n_subsets * width)
    )


@inlined
def free_of(
    low: Vector,
    high: Vector,
    picks: Floats,
    lists: Rows,
    start: int,
    count: int,
    n_obj: int,
    tables: Tables,
    axes: Axes,
) -> float:
    """The volume from `low` to `high` that the picks in `lists[start : start + count]` leave free.

    There must be 1 to `MOST_PICKS` of them, and each must reach into the box.
    """
    width = len(axes)
    # Axes are multiplied in pairs. A pair of spare axes has sides of 1, and can be left out.
    n_axes = width - 2 if n_obj <= width - 2 else width

    for j in range(_LANE_PICKS):
        # A missing pick gets sides of 0, so that every subset with it has no volume.
        pick = load(picks, lists[start + min(j, count - 1)] * width, axes)
        sides = (high - maximum(low, pick)) * (1.0 if j < count else 0.0)
        store(tables.first_sides, j * width, sides)
    _fill_lane_sides(tables, n_axes, width)

    # Each further pick doubles the subsets: all those so far, and the same with that pick.
    store(tables.loop_sides, 0, high - low)
    n_subsets = 1
    for j in range(_LANE_PICKS, count):
        sides = high - maximum(low, load(picks, lists[start + j] * width, axes))
        for subset in range(n_subsets):
            common = minimum(sides, load(tables.loop_sides, subset * width, axes))
            store(tables.loop_sides, (n_subsets + subset) * width, common)
        n_subsets *= 2

    free = _signed_sum(tables, n_subsets, n_axes, width)
    return free if free > 0.0 else 0.0  # the terms cancel, and rounding may leave less than 0


@inlined
def _fill_lane_sides(tables: Tables, n_axes: int, width: int) -> None:
    for axis in range(width):
        if axis >= width - 2 and axis >= n_axes:
            break  # `width` is a constant, so LLVM unrolls the loop and tests only the last pair
        first = maximum(load(_ABSENT, 0, _LANES), tables.first_sides[axis])
        second = maximum(load(_ABSENT, _LANES, _LANES), tables.first_sides[width + axis])
        third = maximum(load(_ABSENT, 2 * _LANES, _LANES), tables.first_sides[2 * width + axis])
        store(tables.lane_sides, axis * _LANES, minimum(minimum(first, second), third))


@inlined
def _signed_sum(tables: Tables, n_subsets: int, n_axes: int, width: int) -> float:
    """Join each subset of the loop with each subset of the lanes, and sum the signed volumes."""
    signs = load(_SIGNS, 0, _LANES)
    sums = filled(signs, 0.0)
    for subset in range(n_subsets):
        row = np.uint64(subset * width)  # unsigned, to spare Numba's test for a negative index
        sign = 1.0 - 2 * (count_bits(subset) & 1)
        # Even and odd axes have a product each, so that neither waits for the other.
        even, odd = filled(sums, sign), filled(sums, 1.0)
        for axis in range(0, width, 2):
            if axis >= width - 2 and axis >= n_axes:
                break
            even_sides = load(tables.lane_sides, axis * _LANES, _LANES)
            odd_sides = load(tables.lane_sides, (axis + 1) * _LANES, _LANES)
            even = even * minimum(even_sides, tables.loop_sides[row + np.uint64(axis)])
            odd = odd * minimum(odd_sides, tables.loop_sides[row + np.uint64(axis + 1)])
        sums = sums + even * odd
    free: float = total(sums * signs)
    return free
