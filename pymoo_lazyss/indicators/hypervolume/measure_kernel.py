"""The volume of a box that no pick covers.

A box is split around the pick that covers most of it, into at most one sub-box per objective.
Each sub-box inherits the picks that reach into it. Points fill whole vectors: `axes` is a tuple
of that length, and spare axes run from -1 to 0 with every pick at -1.
"""

from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.kernels.jit import inlined, kernel, lean_kernel
from pymoo_lazyss.kernels.lanes import (
    below,
    claim,
    count_bits,
    filled,
    load,
    lowest_bit,
    maximum,
    minimum,
    ones_where_below,
    product,
    shifted,
    stopped,
    store,
    total,
    with_lane,
)

Axes = tuple[int, ...]
_CLOSED_FORM = 8  # up to this many picks, inclusion-exclusion is quicker than a split
_LEAF_COVERS = 8  # the largest covers that bound a box which is not split
_SMALL_COVER = 0.4  # as a share of the tolerance
_NO_ROOM = -1.0
_PLACE = (1 << 24) - 1  # the low bits of a cover's key, which hold its place in the list
# Lane i stands for the subset of three picks with the bits of i. Row j lifts a side of pick j out
# of the way where the subset lacks it, and the last row has the subsets' signs.
_SUBSETS = np.array(
    [[0.0 if i >> j & 1 else np.inf for i in range(8)] for j in range(3)]
    + [[(-1.0) ** i.bit_count() for i in range(8)]]
)


@inlined
def _free_of(
    low: Any,
    high: Any,
    picks: Floats,
    n_obj: int,
    work: Rows,
    start: int,
    count: int,
    scratch: Floats,
    axes: Axes,
) -> float:
    """Inclusion-exclusion over the listed picks: the first three across the lanes, and a loop
    over the subsets of the others. A cover is given by its side lengths.
    """
    width = len(axes)
    across, table = 3 * width, 11 * width
    for j in range(3):
        pick = load(picks, work[start + min(j, count - 1)] * width, axes)
        store(scratch, j * width, (high - maximum(low, pick)) * (1.0 if j < count else 0.0))
    sides = load(_SUBSETS, 0, 8)
    for axis in range(width):
        if axis >= width - 2 >= n_obj:
            break  # spare axes change no product
        sides = maximum(load(_SUBSETS, 0, 8), scratch[axis])
        sides = minimum(sides, maximum(load(_SUBSETS, 8, 8), scratch[width + axis]))
        sides = minimum(sides, maximum(load(_SUBSETS, 16, 8), scratch[2 * width + axis]))
        store(scratch, across + 8 * axis, sides)
    store(scratch, table, high - low)
    n_subsets = 1
    for j in range(3, count):
        cover = high - maximum(low, load(picks, work[start + j] * width, axes))
        for subset in range(n_subsets):
            common = minimum(cover, load(scratch, table + subset * width, axes))
            store(scratch, table + (n_subsets + subset) * width, common)
        n_subsets *= 2
    sums = filled(sides, 0.0)
    for subset in range(n_subsets):
        row = np.uint64(table + subset * width)
        even, odd = filled(sums, 1.0 - 2 * (count_bits(subset) & 1)), filled(sums, 1.0)
        for axis in range(0, width, 2):
            if axis >= width - 2 >= n_obj:
                break
            even = even * minimum(
                load(scratch, across + 8 * axis, 8), scratch[row + np.uint64(axis)]
            )
            odd = odd * minimum(
                load(scratch, across + 8 * axis + 8, 8), scratch[row + np.uint64(axis + 1)]
            )
        sums = sums + even * odd
    free: float = total(sums * load(_SUBSETS, 24, 8))
    return free if free > 0.0 else 0.0


@inlined
def _list(leaves: Floats, leaf: int, low: Any, high: Any, width: int) -> None:
    if len(leaves):
        store(leaves, 2 * leaf * width, low)
        store(leaves, (2 * leaf + 1) * width, high)


@lean_kernel
def _explore(
    control: Rows,
    boxes: Floats,
    box: int,
    picks: Floats,
    n_obj: int,
    tolerance: float,
    leaves: Floats,
    stack: Floats,
    work: Rows,
    covers: Floats,
    scratch: Floats,
    axes: Axes,
) -> tuple[float, int, int, int]:
    """An upper bound on the free volume of `boxes[box]`, exact if no sub-box was left unsplit.

    Returns the bound, then counts of unsplit sub-boxes, of free ones and of visits to picks. With
    room in `leaves`, the free ones are listed from its start and the unsplit ones from its end.
    With a negative `tolerance`, the volume is a sum of free boxes, and nothing is subtracted.
    """
    width = len(axes)
    # `work` holds an order of axes, each stacked box's (start, count), the lists of picks, and
    # the axes on which the current box's picks pass its pivot. `stack` holds one row of
    # tie-breakers, the stacked boxes' corners and a spare row.
    spans = width
    first_list = spans + 2 * len(stack)
    passes = first_list + (len(work) - first_list) * 7 // 8
    if passes + len(picks) > len(work):
        return _NO_ROOM, 0, 0, 0
    low, high = load(boxes, 2 * box * width, axes), load(boxes, (2 * box + 1) * width, axes)
    if product(high - low) <= 0.0:
        return 0.0, 0, 0, 0
    end = first_list
    for pick in range(len(picks)):
        work[end] = pick
        end += count_bits(below(load(picks, pick * width, axes), high)) == width
    store(stack, width, low)
    store(stack, 2 * width, high)
    work[spans], work[spans + 1] = first_list, end - first_list
    closed_form = -1 if len(leaves) or tolerance < 0 else _CLOSED_FORM
    free, lost, top, n_unsplit, n_free, n_visits = 0.0, 0.0, 1, 0, 0, 0
    while top and not stopped(control):
        top -= 1
        low = load(stack, (2 * top + 1) * width, axes)
        high = load(stack, (2 * top + 2) * width, axes)
        start, count = work[spans + 2 * top], work[spans + 2 * top + 1]
        end = start + count
        n_visits += count
        if top + width + 1 >= len(stack) or end + width * count + _CLOSED_FORM >= passes:
            return _NO_ROOM, 0, 0, 0
        if n_free + n_unsplit + width >= len(leaves) > 0:
            return _NO_ROOM, 0, 0, 0
        found, n_closed = 0.0, count
        if count == 0:
            found = product(high - low)
            is_small = len(leaves) > 0 and found < tolerance
            n_unsplit, n_free = n_unsplit + is_small, n_free + (not is_small)
            _list(leaves, len(leaves) - n_unsplit if is_small else n_free - 1, low, high, width)
        elif count > closed_form:
            # The eight largest covers, in order, without a branch.
            keys, all_covers, n_closed = filled(load(_SUBSETS, 0, 8), 0.0), 0.0, 0
            for i in range(count):
                cover = product(high - maximum(low, load(picks, work[start + i] * width, axes)))
                covers[i], all_covers = cover, all_covers + cover
                key = np.int64(np.float64(cover + 1e-300).view(np.int64) & ~_PLACE | i).view(
                    np.float64
                )
                keys = maximum(keys, minimum(shifted(keys, np.inf), key))
            store(scratch, 0, keys)
            place = np.float64(scratch[0]).view(np.int64) & _PLACE
            rest = product(high - low) - covers[place]
            # Counting `rest` as free overstates by no more than itself, or than the other covers.
            error = rest if len(leaves) else min(rest, all_covers - covers[place])
            if error < tolerance and rest > 0.0:
                n_unsplit += 1
                _list(leaves, len(leaves) - n_unsplit, low, high, width)
                found, n_closed = rest, 0 if len(leaves) else _LEAF_COVERS
                for j in range(n_closed):
                    work[end + j] = work[start + (np.float64(scratch[j]).view(np.int64) & _PLACE)]
                start = end
            else:
                pivot = maximum(low, load(picks, work[start + place] * width, axes))
                if tolerance > 0.0 and not len(leaves):
                    # Leaving a pick out can only overstate, and a small cover only by little.
                    n_kept = 0
                    for i in range(count):
                        work[start + n_kept] = work[start + i]
                        n_kept += covers[i] >= _SMALL_COVER * tolerance
                    n_unsplit, count = n_unsplit + (n_kept < count), n_kept
                # Splitting first where fewest picks remain keeps the crowded sub-boxes small.
                crowd = load(stack, 0, axes)
                for i in range(count):
                    other = load(picks, work[start + i] * width, axes)
                    crowd = crowd + ones_where_below(other, pivot)
                    work[passes + i] = below(other, pivot)
                store(stack, (2 * len(stack) - 1) * width, crowd)
                open_axes = remaining = below(low, pivot)
                while remaining:
                    axis = lowest_bit(remaining)
                    remaining &= remaining - 1
                    work[count_bits(below(crowd, stack[len(stack) - 1, 1, axis]) & open_axes)] = (
                        axis
                    )
                for turn in range(count_bits(open_axes)):
                    axis, first = work[turn], end
                    for i in range(count):
                        work[end] = work[start + i]
                        end += work[passes + i] >> axis & 1
                    store(stack, (2 * top + 1) * width, low)
                    store(stack, (2 * top + 2) * width, with_lane(high, axis, pivot))
                    work[spans + 2 * top], work[spans + 2 * top + 1] = first, end - first
                    top += 1
                    low = with_lane(low, axis, pivot)
        if n_closed:
            found = _free_of(low, high, picks, n_obj, work, start, n_closed, scratch, axes)
        # Compensated: millions of small terms must not drift past the tie tolerance.
        term = found - lost
        lost = ((free + term) - free) - term
        free += term
    return free, n_unsplit, n_free, n_visits


@kernel
def _workspace(depth: int, n_picks: int, width: int) -> tuple[Floats, Rows]:
    stack = np.empty((depth + 2 * width, 2, width))
    for axis in range(width):
        stack[0, 0, axis] = axis / 128  # the first row breaks ties between axes
    return stack, np.empty(5 * width + 2 * depth + (n_picks + 8) * depth, np.intp)


@kernel
def measure(
    control: Rows,
    boxes: Floats,
    picks: Floats,
    n_obj: int,
    tolerances: Floats,
    leaves: Floats,
    volumes: Floats,
    counts: Rows,
    axes: Axes,
) -> None:
    """Bound each box's free volume, leaving sub-boxes unsplit that err by under its tolerance.

    `counts` takes each box's three counts from `_explore`. `leaves` can list the sub-boxes of a
    single box, whose volume is given as -1 if they do not fit.
    """
    depth, covers = 64, np.empty(len(picks))
    scratch = np.empty((11 + (1 << _CLOSED_FORM - 3)) * len(axes))
    stack, work = _workspace(depth, len(picks), len(axes))
    while not stopped(control):
        box = claim(control, 1)
        if box >= len(boxes):
            break
        while True:
            volume, n_unsplit, n_free, n_visits = _explore(
                control,
                boxes,
                box,
                picks,
                n_obj,
                tolerances[box],
                leaves,
                stack,
                work,
                covers,
                scratch,
                axes,
            )
            if volume != _NO_ROOM or depth >= (len(picks) + 8) * len(axes):
                break
            depth *= 4
            stack, work = _workspace(depth, len(picks), len(axes))
        volumes[box] = volume
        counts[box, 0], counts[box, 1], counts[box, 2] = n_unsplit, n_free, n_visits
