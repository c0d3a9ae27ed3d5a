"""The volume that each candidate's box shares with a list of disjoint boxes."""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.kernels.jit import inlined, kernel
from pymoo_lazyss.kernels.lanes import (
    Axes,
    below,
    claim,
    filled,
    load,
    lowest_bit,
    maximum,
    minimum,
    stopped,
    store,
)
from pymoo_lazyss.kernels.tiles import TILE

# Tiles that a thread claims at once. A judgement: more save claims, and fewer share out better.
_TILES_PER_TASK = 4
# Times the inset, this is the least sum to trust: about a thousand times the smallest normal number
# in single precision. Near that, underflow errs by more than `weight` allows for.
_UNDERFLOW = 1e-28
# Raises a bound by more than the update's own roundings, of 2**-53 each, can lower it.
_ROUND_UP = 1 + 1e-15


@kernel
def sweep(
    control: Rows,
    tiles: Array,
    corners: Array,
    order: Rows,
    boxes: Floats,
    inset: float,
    weight: float,
    bounds: Floats,
    axes: Axes,
) -> None:
    """Add `weight` times each candidate's shared volume to its bound.

    Parameters
    ----------
    control
        The team's counter of tasks and its stop flag. A task is one tile.
    tiles : (n_tiles, n_obj, TILE)
        The candidates in k-d order. Volumes are taken in this array's precision.
    corners : (n_tiles, n_obj)
        The lowest values in each tile.
    order : (n_candidates,)
        The row of each member of the tiles. Fillers lie at the origin, and so share nothing.
    boxes : (n_boxes, 2, width)
        The low and the high corner of each box. No coordinate is above 0.
    inset
        The share by which each corner is first moved into its box.
    weight
        About 1 to add, or about -1 to subtract.
    bounds : (n_candidates,)
        Each row's bound, changed in place.
    axes
        A tuple of `n_obj` items, which makes that number a constant of the compiled code.
    """
    n_obj = len(axes)
    # The ends of each box on each axis, and the high ends again as tiles of boxes.
    ends = np.empty((len(boxes), n_obj, 2), tiles.dtype)
    tops = np.empty(((len(boxes) + TILE - 1) // TILE, n_obj, TILE), tiles.dtype)
    _lay_out(boxes, inset, ends, tops, n_obj)
    shared = np.empty(TILE, tiles.dtype)  # the sums of one tile, to be read lane by lane
    least = inset * _UNDERFLOW
    while not stopped(control):
        first = claim(control, _TILES_PER_TASK)
        if first >= len(tiles):
            break
        for tile in range(first, min(first + _TILES_PER_TASK, len(tiles))):
            sums = filled(load(tiles, 0, TILE), 0.0)
            touched = 0
            for group in range(len(tops)):
                # No member lies lower than the tile's corner. So only the boxes that the corner
                # reaches into, with room on every axis, can share anything with the tile.
                room = filled(sums, 1.0)
                for axis in range(n_obj):
                    highs = load(tops, (group * n_obj + axis) * TILE, TILE)
                    room = minimum(room, highs - corners[tile, axis])
                reached = below(0.0, room)
                touched |= reached
                while reached:
                    box = np.uint64(group * TILE + lowest_bit(reached))
                    reached &= reached - 1
                    # The volume of this box that each member of the tile covers.
                    volume = filled(sums, 1.0)
                    for axis in range(n_obj):
                        low, high = ends[box, axis, 0], ends[box, axis, 1]
                        values = load(tiles, (tile * n_obj + axis) * TILE, TILE)
                        volume = volume * (high - minimum(maximum(values, low), high))
                    sums = sums + volume
            if touched:
                store(shared, 0, sums)
                for lane in range(TILE):
                    if shared[lane] > least:
                        row = order[tile * TILE + lane]
                        bounds[row] = bounds[row] * _ROUND_UP + weight * shared[lane]


@inlined
def _lay_out(boxes: Floats, inset: float, ends: Array, tops: Array, n_obj: int) -> None:
    """Fill `ends` and `tops` with the boxes, shrunk by `inset`."""
    for box in range(len(tops) * TILE):
        for axis in range(n_obj):
            top = -np.inf  # a filler, which no candidate reaches
            if box < len(boxes):
                top = boxes[box, 1, axis] * (1 + inset)
                ends[box, axis, 0] = boxes[box, 0, axis] * (1 - inset)
                ends[box, axis, 1] = top
            tops[box // TILE, axis, box % TILE] = top
