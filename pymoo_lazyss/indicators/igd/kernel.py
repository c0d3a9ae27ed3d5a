"""How much nearer a candidate would bring the reference points, for IGD and IGD+."""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.kernels.jit import inlined, kernel, lean_kernel
from pymoo_lazyss.kernels.lanes import (
    Axes,
    Vector,
    below,
    claim,
    filled,
    load,
    lowest_bit,
    maximum,
    sqrt,
    stopped,
    total,
)
from pymoo_lazyss.kernels.tiles import TILE

# Tiles whose boxes are tested at once, one in each lane. Together they fit the first-level cache.
GROUP = 8


@lean_kernel
def sum_savings(
    control: Rows,
    columns: Array,
    tiles: Array,
    boxes: Array,
    hulls: Array,
    plus: bool,
    step: int,
    savings: Floats,
    axes: Axes,
) -> None:
    """Add to `savings` each point's sum of `max(0, nearest - distance)` over all tiles.

    Parameters
    ----------
    control
        The team's counter of tasks and its stop flag. A task is one point.
    columns : (n_obj, n_points + TILE)
        The candidates axis by axis, in the precision of the tiles, and then any filler.
    tiles : (n_tiles, n_obj + 1 or n_obj + 3, TILE)
        The reference points. A tile's rows are its members' coordinates, then `nearest`, the
        distance of each to its nearest pick. Tiles of block summaries have two more rows, the
        height and the slope of a tent that `layers.BlockLayer` explains.
    boxes : (n_groups, 2 * n_obj + 1, GROUP)
        For each tile, its low corner, its high corner, and its largest `nearest`, squared.
    hulls : (n_groups, 2 * n_obj + 1)
        The same for each whole group.
    plus
        Whether distances count only the axes on which the candidate is worse, as in IGD+.
    step
        How many points a thread claims at once, at most `TILE`. They share each group while it is
        in the cache.
    savings : (n_points,)
        The sums, which are added to in place.
    axes
        A tuple of `n_obj` items, which makes that number a constant of the compiled code.
    """
    n_obj, n_rows = len(axes), tiles.shape[1]
    while not stopped(control):
        first = claim(control, step)
        if first >= len(savings):
            break
        claimed = (1 << (step if first + step < len(savings) else len(savings) - first)) - 1
        for group in range(len(boxes)):
            box = group * (2 * n_obj + 1) * GROUP
            reach = load(boxes, box + 2 * n_obj * GROUP, GROUP)
            # No member of a box is nearer than the box. So if that is as far as their largest
            # `nearest`, they save nothing. This is asked of the group, and then of its tiles.
            to_hull = _squares_to_hull(columns, first, hulls, group, plus, n_obj)
            near_rows = below(to_hull, hulls[group, 2 * n_obj]) & claimed
            while near_rows:
                row = first + lowest_bit(near_rows)
                near_rows &= near_rows - 1
                near_tiles = below(_squares_to_boxes(columns, row, boxes, box, plus, n_obj), reach)
                if not near_tiles:
                    continue
                sums = filled(load(tiles, 0, TILE), 0.0)
                while near_tiles:
                    tile = (group * GROUP + lowest_bit(near_tiles)) * n_rows * TILE
                    near_tiles &= near_tiles - 1
                    squares = _squares_to_members(columns, row, tiles, tile, plus, n_obj)
                    saved = load(tiles, tile + n_obj * TILE, TILE) - sqrt(squares)
                    sums = sums + maximum(saved, 0.0)
                    if n_rows > n_obj + 1:
                        height = load(tiles, tile + (n_obj + 1) * TILE, TILE)
                        slope = load(tiles, tile + (n_obj + 2) * TILE, TILE)
                        off_centre = maximum(saved, 0.0 - saved)
                        sums = sums + maximum(height - slope * off_centre, 0.0)
                savings[row] += total(sums)


@inlined
def _squares_to_hull(
    columns: Array, first: int, hulls: Array, group: int, plus: bool, n_obj: int
) -> Vector:
    """The squared distance to one group's box from each of `TILE` points, from `first` on."""
    squares: Vector = filled(load(columns, first, TILE), 0.0)
    for axis in range(n_obj):
        own = load(columns, axis * columns.shape[1] + first, TILE)
        gap = own - hulls[group, n_obj + axis]
        if not plus:
            gap = maximum(gap, hulls[group, axis] - own)
        gap = maximum(gap, 0.0)
        squares = squares + gap * gap
    return squares


@inlined
def _squares_to_boxes(
    columns: Array, row: int, boxes: Array, box: int, plus: bool, n_obj: int
) -> Vector:
    """The squared distance from a point to each box of the group at the offset `box`."""
    squares: Vector = filled(load(boxes, box, GROUP), 0.0)
    for axis in range(n_obj):
        gap = columns[axis, row] - load(boxes, box + (n_obj + axis) * GROUP, GROUP)
        if not plus:
            low = load(boxes, box + axis * GROUP, GROUP)
            gap = maximum(gap, low - columns[axis, row])
        gap = maximum(gap, 0.0)
        squares = squares + gap * gap
    return squares


@inlined
def _squares_to_members(
    columns: Array, row: int, tiles: Array, tile: int, plus: bool, n_obj: int
) -> Vector:
    """The squared distance from a point to each member of the tile at the offset `tile`."""
    squares: Vector = filled(load(tiles, tile, TILE), 0.0)
    if plus:  # two loops, to keep this test out of the innermost one
        for axis in range(n_obj):
            # This is `max(0, own - members)` in two instructions. That form takes three.
            members = load(tiles, tile + axis * TILE, TILE)
            delta = maximum(columns[axis, row], members) - members
            squares = squares + delta * delta
    else:
        for axis in range(n_obj):
            delta = columns[axis, row] - load(tiles, tile + axis * TILE, TILE)
            squares = squares + delta * delta
    return squares


@kernel
def fill_distances(point: Floats, columns: Floats, plus: bool, distances: Floats) -> None:
    """The distance from `point` to each of the points that `columns` holds axis by axis."""
    least = 0.0 if plus else -np.inf
    for i in range(len(distances)):
        distances[i] = 0.0
    for axis in range(len(point)):
        for i in range(len(distances)):
            delta = point[axis] - columns[axis, i]
            delta = delta if delta > least else least
            distances[i] += delta * delta
    for i in range(len(distances)):
        distances[i] = np.sqrt(distances[i])
