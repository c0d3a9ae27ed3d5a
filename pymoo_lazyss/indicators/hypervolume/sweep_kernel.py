"""The volume that each candidate's box shares with a list of disjoint boxes."""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.kernels.jit import kernel
from pymoo_lazyss.kernels.lanes import (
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

_TILES_PER_TASK = 4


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
    axes: tuple[int, ...],
) -> None:
    """Add `weight` times each candidate's shared volume to its bound.

    Candidates are tiled in k-d `order`, and `corners` holds each tile's lowest values. Volumes
    are taken in the tiles' precision, after each box has been shrunk by the share `inset`.
    """
    n_obj = len(axes)  # a constant of the compiled code
    # Low and high corners side by side, and the high ones again as tiles.
    sides = np.empty((len(boxes), n_obj, 2), tiles.dtype)
    tops = np.empty(((len(boxes) + TILE - 1) // TILE, n_obj, TILE), tiles.dtype)
    for box in range(len(tops) * TILE):
        for axis in range(n_obj):
            top = -np.inf
            if box < len(boxes):
                top = boxes[box, 1, axis] * (1 + inset)  # no coordinate is above 0
                sides[box, axis, 0] = boxes[box, 0, axis] * (1 - inset)
                sides[box, axis, 1] = top
            tops[box // TILE, axis, box % TILE] = top
    shared = np.empty(TILE, tiles.dtype)
    least = inset * 1e-28  # in single precision, smaller sums may stem from underflow
    while not stopped(control):
        first = claim(control, _TILES_PER_TASK)
        if first >= len(tiles):
            break
        for tile in range(first, min(first + _TILES_PER_TASK, len(tiles))):
            sums = filled(load(tiles, 0, TILE), 0.0)
            touched = 0
            for group in range(len(tops)):
                room = filled(sums, 1.0)
                for axis in range(n_obj):
                    highs = load(tops, (group * n_obj + axis) * TILE, TILE)
                    room = minimum(room, highs - corners[tile, axis])
                reached = below(0.0, room)
                touched |= reached
                while reached:
                    hit = np.uint64(group * TILE + lowest_bit(reached))
                    reached &= reached - 1
                    volume = filled(sums, 1.0)
                    for axis in range(n_obj):
                        low, high = sides[hit, axis, 0], sides[hit, axis, 1]
                        values = load(tiles, (tile * n_obj + axis) * TILE, TILE)
                        volume = volume * (high - minimum(maximum(values, low), high))
                    sums = sums + volume
            if touched:
                store(shared, 0, sums)
                for lane in range(TILE):
                    if shared[lane] > least:
                        row = order[tile * TILE + lane]
                        # The factor makes up for rounding in this sum.
                        bounds[row] = bounds[row] * (1 + 1e-15) + weight * shared[lane]
