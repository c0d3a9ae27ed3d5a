"""The volume of a box that no pick covers.

A pick *reaches into* a box if it lies below the box's high corner on every axis. Its *cover* is
then the part of the box that it dominates. The low corner of one large cover is the *pivot*.
What that cover leaves is split into at most one sub-box per axis, and each sub-box inherits the
picks that reach into it. This goes on until few picks are left, and `closed_form_kernel` ends it.

    +-----+-----------+ high
    |     |   large   |
    |  1  |   cover   |     Sub-box 1 lies below the pivot on the first axis.
    |   pivot --------+     Sub-box 2 lies past it on the first axis, and below it on the second.
    |     |     2     |
    low --+-----------+

For this way to split, see Jaszkiewicz, "Improved Quick Hypervolume Algorithm", arXiv:1612.03402.

Points fill whole vectors of `width = len(axes)` lanes. Spare axes run from -1 to 0 with every pick
at -1, so they change no volume and are never split.
"""

from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.indicators.hypervolume.closed_form_kernel import (
    MOST_PICKS,
    Tables,
    free_of,
    new_tables,
)
from pymoo_lazyss.kernels.jit import inlined, kernel, lean_part
from pymoo_lazyss.kernels.lanes import (
    Axes,
    Vector,
    at_most,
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
    with_lane,
)

# Stands for a volume when the memory ran out. No true volume is negative.
NO_ROOM = -1.0
# A sub-box that is left unsplit is bounded by so many of its largest covers. They are ranked in one
# vector, so this is a power of two, and taken in closed form, so it is at most `MOST_PICKS`.
_N_LARGEST = 8
# A bound leaves out covers under this share of the tolerance. A larger share is quicker and gives
# looser bounds. It is a judgement, and changes no exact gain.
_SMALL_COVER = 0.06
# The low bits of a cover's key hold its place in the list. 24 bits serve 16 million picks, and
# leave 28 bits of the fraction to rank by.
_PLACE_BITS = (1 << 24) - 1
# Added to each key. It keeps keys above 0 and clear of subnormal numbers, even for a cover of 0.
_LEAST_KEY = 1e-300
# The sub-boxes that a stack has room for at first. A guess, as a full stack is replaced.
_FIRST_DEPTH = 64
# How many times deeper the next stack is. The box starts over each time, so the step is large.
_DEPTH_GROWTH = 4


class _Stack(NamedTuple):
    """The sub-boxes that wait their turn. The arrays are flat, and the shapes show their layout.

    Attributes
    ----------
    lows, highs : (depth, width)
        The corners of each sub-box.
    starts, counts : (depth,)
        Where its list of picks starts in `lists`, and how long that is.
    lists
        The rows of `picks` that reach into each sub-box. The lists are in the order of the stack,
        so all that follows the list of the top sub-box is free to use.
    """

    lows: Floats
    highs: Floats
    starts: Rows
    counts: Rows
    lists: Rows


class _Scratch(NamedTuple):
    """What is known about the sub-box in hand. A *place* is a position in its list of picks.

    Attributes
    ----------
    covers : (n_picks,)
        The volume of the cover at each place.
    largest : (_N_LARGEST,)
        The keys of the largest covers, in falling order. A key is a volume with the place in its
        low bits, so that one number carries both.
    passes : (n_picks,)
        At each place, a bit for each axis on which the pick lies below the pivot.
    delays : (width,)
        For each axis, how late its sub-box should come.
    axis_order : (width,)
        The axes to split on, from the smallest delay to the largest.
    """

    covers: Floats
    largest: Floats
    passes: Rows
    delays: Floats
    axis_order: Rows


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
    """Measure the free volume of each box, or bound it from above.

    Parameters
    ----------
    control
        The team's counter of tasks and its stop flag. A task is one box.
    boxes : (n_boxes, 2, width)
        The low and the high corner of each box.
    picks : (n_picks, width)
        The points that cover.
    n_obj
        How many axes are objectives. The rest are spare.
    tolerances : (n_boxes,)
        Above 0, a sub-box is left unsplit if that overstates its volume by less than this.
        At 0, the volume is exact. Below 0, it is exact and a plain sum of free boxes: that is
        slower, but no digits are lost by subtraction.
    leaves : (n_leaves, 2, width)
        Empty, or room to list the sub-boxes of a single box. The free ones are written from the
        start. The unsplit ones, and free ones under the tolerance, are written from the end.
    volumes : (n_boxes,)
        Takes each box's result, or `NO_ROOM` if its sub-boxes do not fit in `leaves`.
    counts : (n_boxes, 3)
        Takes three counts for each box: the sub-boxes that were only bounded, those that no pick
        reached, and the visits to picks. The result is exact if the first is 0. The last tells
        how much work it took.
    axes
        A tuple of `width` items, which makes the width a constant of the compiled code.
    """
    width, depth = len(axes), _FIRST_DEPTH
    stack = _new_stack(depth, len(picks), width)
    scratch, tables = _new_scratch(len(picks), width), new_tables(width)
    # A split uses up its pivot's pick and stacks at most `width` sub-boxes, so this is enough.
    full_depth = (len(picks) + _N_LARGEST) * width
    while not stopped(control):
        box = claim(control, 1)
        if box >= len(boxes):
            break
        tolerance = tolerances[box]
        while True:
            volume, n_unsplit, n_free, n_visits = _explore(
                control, boxes, box, picks, n_obj, tolerance, leaves, stack, scratch, tables, axes
            )
            if volume != NO_ROOM or depth >= full_depth:
                break
            depth *= _DEPTH_GROWTH
            stack = _new_stack(depth, len(picks), width)
        volumes[box] = volume
        counts[box, 0], counts[box, 1], counts[box, 2] = n_unsplit, n_free, n_visits


@lean_part
def _explore(
    control: Rows,
    boxes: Floats,
    box: int,
    picks: Floats,
    n_obj: int,
    tolerance: float,
    leaves: Floats,
    stack: _Stack,
    scratch: _Scratch,
    tables: Tables,
    axes: Axes,
) -> tuple[float, int, int, int]:
    """The volume and the three counts that `measure` gives for `boxes[box]`, depth first."""
    width, is_listing = len(axes), len(leaves) > 0
    # The closed form subtracts, and it yields no boxes to list.
    most_closed = 0 if is_listing or tolerance < 0 else MOST_PICKS
    low, high = load(boxes, 2 * box * width, axes), load(boxes, (2 * box + 1) * width, axes)
    if product(high - low) <= 0.0:
        return 0.0, 0, 0, 0
    high = _trimmed(low, high, picks, axes)
    _put(stack, 0, low, high, 0, _list_reaching(high, picks, stack.lists, axes), width)
    n_stacked, n_unsplit, n_free, n_visits = 1, 0, 0, 0
    free, excess = 0.0, 0.0
    while n_stacked and not stopped(control):
        n_stacked -= 1
        low = load(stack.lows, n_stacked * width, axes)
        high = load(stack.highs, n_stacked * width, axes)
        start, count = stack.starts[n_stacked], stack.counts[n_stacked]
        end = start + count
        n_visits += count
        # A split adds up to `width` sub-boxes of `count` picks each, and a bound one short list.
        if n_stacked + width > len(stack.starts):
            return NO_ROOM, 0, 0, 0
        if end + width * count + _N_LARGEST > len(stack.lists):
            return NO_ROOM, 0, 0, 0
        if is_listing and n_free + n_unsplit + width >= len(leaves):
            return NO_ROOM, 0, 0, 0

        # Two cases end in the closed form. They share one call, as each is compiled anew.
        found, n_closed = 0.0, 0
        if count == 0:
            found = product(high - low)
            is_small = is_listing and found < tolerance
            n_unsplit += is_small
            n_free += not is_small
            if is_listing:
                leaf = len(leaves) - n_unsplit if is_small else n_free - 1
                _put_leaf(leaves, leaf, low, high, width)
        elif count <= most_closed:
            n_closed = count
        else:
            listed = stack.lists[start:end]
            largest, all_covers = _fill_covers(low, high, picks, listed, scratch.covers, axes)
            # The largest cover leaves `rest`, so the free volume is at most that. It is at least
            # 0, and at least `rest` less all other covers. So `rest` is at most `error` too high.
            # A list is used for its free boxes, and an unsplit one may hide all of `rest`.
            rest = product(high - low) - largest
            error = rest if is_listing else min(rest, all_covers - largest)
            if error < tolerance and rest > 0.0:
                n_unsplit += 1
                if is_listing:
                    found = rest
                    _put_leaf(leaves, len(leaves) - n_unsplit, low, high, width)
                else:
                    # Some of the picks leave no less than all do, and here no more than `rest`.
                    _list_largest(listed, stack.lists, end, scratch)
                    start, n_closed = end, _N_LARGEST
            else:
                pivot = _pivot(low, picks, listed, scratch.covers, axes)
                if tolerance > 0.0 and not is_listing:
                    n_kept = _drop_small(listed, scratch.covers, _SMALL_COVER * tolerance)
                    n_unsplit += n_kept < count
                    listed = listed[:n_kept]
                n_open = _order_axes(low, high, pivot, picks, listed, scratch, axes)
                _split(low, high, pivot, listed, end, n_open, stack, n_stacked, scratch, width)
                n_stacked += n_open
        if n_closed:
            found = free_of(low, high, picks, stack.lists, start, n_closed, n_obj, tables, axes)

        # Kahan's summation: millions of small terms must not drift past the tie tolerance.
        term = found - excess
        excess = ((free + term) - free) - term
        free += term
    return free, n_unsplit, n_free, n_visits


@inlined
def _trimmed(low: Vector, high: Vector, picks: Floats, axes: Axes) -> Vector:
    """The high corner of a box without the slabs that single picks cover.

    A pick that lies above `low` on just one axis covers all of the box from there on. At few
    objectives, only the nearest of many picks reach into what such slabs leave.
    """
    width = len(axes)
    for row in range(len(picks)):
        pick = load(picks, row * width, axes)
        if count_bits(below(pick, high)) == width:
            above = below(low, pick)
            if count_bits(above) == 1:
                high = with_lane(high, lowest_bit(above), pick)
    return high


@inlined
def _list_reaching(high: Vector, picks: Floats, lists: Rows, axes: Axes) -> int:
    """Start `lists` with the picks that reach into a box, and return their number."""
    width, count = len(axes), 0
    for pick in range(len(picks)):
        # Always write, and move on only to keep it. A branch here would be hard to predict.
        lists[count] = pick
        count += count_bits(below(load(picks, pick * width, axes), high)) == width
    return count


@inlined
def _fill_covers(
    low: Vector, high: Vector, picks: Floats, listed: Rows, covers: Floats, axes: Axes
) -> tuple[float, float]:
    """Fill `covers` for the `listed` picks, and return the largest cover and the sum of all."""
    largest, all_covers = 0.0, 0.0
    for place in range(len(listed)):
        cover = product(high - maximum(low, load(picks, listed[place] * len(axes), axes)))
        covers[place] = cover
        largest = cover if cover > largest else largest
        all_covers += cover
    return largest, all_covers


@inlined
def _list_largest(listed: Rows, lists: Rows, end: int, scratch: _Scratch) -> None:
    """From `end` on in `lists`, put those of the `listed` picks that have the largest covers."""
    keys = filled(load(scratch.largest, 0, _N_LARGEST), 0.0)
    for place in range(len(listed)):
        bits = np.float64(scratch.covers[place] + _LEAST_KEY).view(np.int64)
        key = np.int64(bits & ~_PLACE_BITS | place).view(np.float64)
        # Sorted insertion without a branch: a lane keeps its own key if that is larger, and
        # else takes the new key or that of the lane before it, whichever is smaller.
        keys = maximum(keys, minimum(shifted(keys, np.inf), key))
    store(scratch.largest, 0, keys)
    for rank in range(_N_LARGEST):
        lists[end + rank] = listed[np.float64(scratch.largest[rank]).view(np.int64) & _PLACE_BITS]


@inlined
def _pivot(low: Vector, picks: Floats, listed: Rows, covers: Floats, axes: Axes) -> Vector:
    """The low corner of the cover that removes the most volume for each sub-box that it makes."""
    best, most = 0, 0.0
    for place in range(len(listed)):
        n_sub_boxes = count_bits(below(low, load(picks, listed[place] * len(axes), axes)))
        removed = covers[place] / n_sub_boxes  # infinite for a cover of the whole box
        best = place if removed > most else best
        most = removed if removed > most else most
    pivot: Vector = maximum(low, load(picks, listed[best] * len(axes), axes))
    return pivot


@inlined
def _drop_small(listed: Rows, covers: Floats, least: float) -> int:
    """Move the picks with covers of at least `least` to the front, and return their number.

    Without a pick the free volume can only grow, and by no more than that pick's cover.
    """
    n_kept = 0
    for place in range(len(listed)):
        listed[np.uint64(n_kept)] = listed[place]  # unsigned: no test for a negative index
        n_kept += covers[place] >= least
    return n_kept


@inlined
def _order_axes(
    low: Vector,
    high: Vector,
    pivot: Vector,
    picks: Floats,
    listed: Rows,
    scratch: _Scratch,
    axes: Axes,
) -> int:
    """Fill `scratch.passes` and `scratch.axis_order`, and return the number of axes to split on.

    Each sub-box takes its share of the side on its axis away from all later ones. So one should
    come early if that share is large, and late if many picks make it costly. The order is that of
    cost over share, with the square of the number of picks as the cost.
    """
    crowds = filled(low, 1.0)  # from 1, as 0 times an infinite ratio would have no rank
    for place in range(len(listed)):
        pick = load(picks, listed[place] * len(axes), axes)
        crowds = crowds + ones_where_below(pick, pivot)
        scratch.passes[place] = below(pick, pivot)
    delays = crowds * crowds * (high - low) / (pivot - low)
    store(scratch.delays, 0, delays)
    open_axes = below(low, pivot)  # on the others, the cover spans the whole box
    unranked = open_axes
    while unranked:
        axis = lowest_bit(unranked)
        unranked &= unranked - 1
        # Of two axes with equal delays, the one that is still unranked goes first.
        delay = scratch.delays[axis]
        earlier = below(delays, delay) & open_axes | at_most(delays, delay) & unranked
        scratch.axis_order[count_bits(earlier)] = axis
    n_open: int = count_bits(open_axes)
    return n_open


@inlined
def _split(
    low: Vector,
    high: Vector,
    pivot: Vector,
    listed: Rows,
    end: int,
    n_open: int,
    stack: _Stack,
    n_stacked: int,
    scratch: _Scratch,
    width: int,
) -> None:
    """Stack a sub-box for each of the first `n_open` axes of `scratch.axis_order`.

    A sub-box ends at the pivot on its own axis, and starts there on the axes before it. Only that
    one side of the high corner moves, so a pick stays if it lies below the pivot on that axis.
    The new lists start at `end`.
    """
    corner = low
    for turn in range(n_open):
        axis, first = scratch.axis_order[turn], end
        for place in range(len(listed)):
            stack.lists[np.uint64(end)] = listed[place]
            end += scratch.passes[place] >> axis & 1
        top = with_lane(high, axis, pivot)
        _put(stack, n_stacked + turn, corner, top, first, end - first, width)
        corner = with_lane(corner, axis, pivot)


@inlined
def _put(
    stack: _Stack, slot: int, low: Vector, high: Vector, start: int, count: int, width: int
) -> None:
    store(stack.lows, slot * width, low)
    store(stack.highs, slot * width, high)
    stack.starts[slot], stack.counts[slot] = start, count


@inlined
def _put_leaf(leaves: Floats, leaf: int, low: Vector, high: Vector, width: int) -> None:
    store(leaves, 2 * leaf * width, low)
    store(leaves, (2 * leaf + 1) * width, high)


@inlined
def _new_stack(depth: int, n_picks: int, width: int) -> _Stack:
    n_slots = depth + 2 * width
    return _Stack(
        lows=np.empty(n_slots * width),
        highs=np.empty(n_slots * width),
        starts=np.empty(n_slots, np.intp),
        counts=np.empty(n_slots, np.intp),
        lists=np.empty(depth * (n_picks + _N_LARGEST), np.intp),
    )


@inlined
def _new_scratch(n_picks: int, width: int) -> _Scratch:
    return _Scratch(
        covers=np.empty(n_picks),
        largest=np.empty(_N_LARGEST),
        passes=np.empty(n_picks, np.intp),
        delays=np.empty(width),
        axis_order=np.empty(width, np.intp),
    )
