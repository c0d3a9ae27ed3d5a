"""How much nearer a candidate would bring the reference points, for IGD and IGD+."""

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
    sqrt,
    stopped,
    total,
)
from pymoo_lazyss.kernels.tiles import TILE

GROUP = 8  # tiles whose boxes are tested at once; together they fit the first-level cache


@kernel
def sum_savings(
    control: Rows,
    points: Array,
    tiles: Array,
    boxes: Array,
    plus: bool,
    step: int,
    savings: Floats,
    axes: tuple[int, ...],
) -> None:
    """Add to `savings` each point's sum of `max(0, nearest - distance)` over all tiles.

    A tile's rows are its members' coordinates, then `nearest`. Tiles of block summaries have two
    more rows, the height and slope of a tent that is added around `nearest == distance`.
    A box's rows are a tile's low corner, its high corner, and its largest `nearest`, squared.
    `axes` has one item per objective, which makes their number a constant of the compiled code.
    """
    n_obj, n_rows = len(axes), tiles.shape[1]
    while not stopped(control):
        first = claim(control, step)
        if first >= len(points):
            break
        for group in range(len(boxes)):
            box = group * (2 * n_obj + 1) * GROUP
            reach = load(boxes, box + 2 * n_obj * GROUP, GROUP)
            for row in range(first, first + step if first + step < len(points) else len(points)):
                gaps = filled(reach, 0.0)
                for axis in range(n_obj):
                    gap = points[row, axis] - load(boxes, box + (n_obj + axis) * GROUP, GROUP)
                    if not plus:
                        low = load(boxes, box + axis * GROUP, GROUP)
                        gap = maximum(gap, low - points[row, axis])
                    gap = maximum(gap, 0.0)
                    gaps = gaps + gap * gap
                near_tiles = below(gaps, reach)
                if not near_tiles:
                    continue
                sums = filled(load(tiles, 0, TILE), 0.0)
                while near_tiles:
                    tile = (group * GROUP + lowest_bit(near_tiles)) * n_rows * TILE
                    near_tiles &= near_tiles - 1
                    squares = filled(sums, 0.0)
                    if plus:
                        for axis in range(n_obj):
                            delta = points[row, axis] - load(tiles, tile + axis * TILE, TILE)
                            delta = maximum(delta, 0.0)
                            squares = squares + delta * delta
                    else:
                        for axis in range(n_obj):
                            delta = points[row, axis] - load(tiles, tile + axis * TILE, TILE)
                            squares = squares + delta * delta
                    saved = load(tiles, tile + n_obj * TILE, TILE) - sqrt(squares)
                    sums = sums + maximum(saved, 0.0)
                    if n_rows > n_obj + 1:
                        height = load(tiles, tile + (n_obj + 1) * TILE, TILE)
                        slope = load(tiles, tile + (n_obj + 2) * TILE, TILE)
                        sums = sums + maximum(height - slope * maximum(saved, 0.0 - saved), 0.0)
                savings[row] += total(sums)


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
