"""The volume of a box that no pick covers.

A box is split around the pick that covers most of it, into at most one sub-box per objective.
Each sub-box inherits the picks that reach into it. Points fill whole vectors: `axes` is a tuple
of that length, and spare axes run from -1 to 0 with every pick at -1.
"""

from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.kernels.jit import inlined, kernel
from pymoo_lazyss.kernels.lanes import (
    below,
    claim,
    count_bits,
    load,
    lowest_bit,
    maximum,
    minimum,
    ones_where_below,
    product,
    stopped,
    store,
    with_lane,
)

Axes = tuple[int, ...]
_CLOSED_FORM = 4  # up to this many picks, inclusion-exclusion is quicker than a split
_NO_ROOM = -1.0
_TIGHTEN = 1 / 16


@inlined
def _free_of(count: int, box: Any, a: Any, b: Any, c: Any, d: Any) -> float:
    """Inclusion-exclusion over the first `count` covers, each given by its side lengths."""
    free: float = product(box)
    if count > 0:
        free -= product(a)
    if count > 1:
        ab = minimum(a, b)
        free -= product(b) - product(ab)
        if count > 2:
            ac, bc, abc = minimum(a, c), minimum(b, c), minimum(ab, c)
            free -= product(c) - product(ac) - (product(bc) - product(abc))
            if count > 3:
                free -= product(d) - product(minimum(a, d))
                free += product(minimum(b, d)) - product(minimum(ab, d))
                free += product(minimum(c, d)) - product(minimum(ac, d))
                free -= product(minimum(bc, d)) - product(minimum(abc, d))
    return free if free > 0.0 else 0.0


@kernel
def _explore(
    control: Rows,
    boxes: Floats,
    box: int,
    picks: Floats,
    tolerance: float,
    leaves: Floats,
    stack: Floats,
    work: Rows,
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
        largest, all_covers, chosen = 0.0, 0.0, 0
        for i in range(start, end):
            cover = product(high - maximum(low, load(picks, work[i] * width, axes)))
            all_covers += cover
            chosen = work[i] if cover >= largest else chosen
            largest = cover if cover >= largest else largest
        rest = product(high - low) - largest
        # Counting `rest` as free overstates by no more than itself, or than the other covers.
        error = rest if len(leaves) or rest < all_covers - largest else all_covers - largest
        found = 0.0
        if count == 0 or (error < tolerance and rest > 0.0):
            found = rest
            unsplit = count > 0 or (len(leaves) > 0 and rest < tolerance)
            n_unsplit += unsplit
            n_free += not unsplit
            if len(leaves):
                leaf = len(leaves) - n_unsplit if unsplit else n_free - 1
                store(leaves, 2 * leaf * width, low)
                store(leaves, (2 * leaf + 1) * width, high)
        else:
            pivot = maximum(low, load(picks, chosen * width, axes))
            # Splitting first where fewest picks remain gives the crowded sub-boxes least volume.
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
                work[count_bits(below(crowd, stack[len(stack) - 1, 1, axis]) & open_axes)] = axis
            for turn in range(count_bits(open_axes)):
                axis = work[turn]
                first = end
                for i in range(count):
                    work[end] = work[start + i]
                    end += work[passes + i] >> axis & 1
                top_corner = with_lane(high, axis, pivot)
                if end - first > closed_form:
                    store(stack, (2 * top + 1) * width, low)
                    store(stack, (2 * top + 2) * width, top_corner)
                    work[spans + 2 * top], work[spans + 2 * top + 1] = first, end - first
                    top += 1
                else:
                    for i in range(_CLOSED_FORM):
                        work[end + i] = chosen  # a valid pick for the places beyond the list
                    found += _free_of(
                        end - first,
                        top_corner - low,
                        top_corner - maximum(low, load(picks, work[first] * width, axes)),
                        top_corner - maximum(low, load(picks, work[first + 1] * width, axes)),
                        top_corner - maximum(low, load(picks, work[first + 2] * width, axes)),
                        top_corner - maximum(low, load(picks, work[first + 3] * width, axes)),
                    )
                    end = first
                low = with_lane(low, axis, pivot)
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
    tolerances: Floats,
    n_steps: int,
    floor: float,
    leaves: Floats,
    volumes: Floats,
    counts: Rows,
    axes: Axes,
) -> None:
    """Bound each box's free volume, tightening up to `n_steps` times while it reaches `floor`.

    `counts` takes each box's three counts from `_explore`. `leaves` can list the sub-boxes of a
    single box, whose volume is given as -1 if they do not fit.
    """
    depth = 64
    stack, work = _workspace(depth, len(picks), len(axes))
    while not stopped(control):
        box = claim(control, 1)
        if box >= len(boxes):
            break
        tolerance, step = tolerances[box], 0
        while True:
            volume, n_unsplit, n_free, n_visits = _explore(
                control, boxes, box, picks, tolerance, leaves, stack, work, axes
            )
            if volume == _NO_ROOM and depth < (len(picks) + 8) * len(axes):
                depth *= 4
                stack, work = _workspace(depth, len(picks), len(axes))
            elif n_unsplit == 0 or volume < floor or step == n_steps:
                break
            else:
                tolerance *= _TIGHTEN
                step += 1
        volumes[box] = volume
        counts[box, 0], counts[box, 1], counts[box, 2] = n_unsplit, n_free, n_visits
