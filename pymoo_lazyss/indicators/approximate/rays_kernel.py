"""How much farther than the picks a candidate reaches along fixed rays."""

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.kernels.jit import kernel
from pymoo_lazyss.kernels.lanes import (
    below,
    claim,
    doubled,
    filled,
    load,
    maximum,
    minimum,
    stopped,
    total,
)
from pymoo_lazyss.kernels.tiles import TILE

_GROUP = 8  # tiles that several candidates share while they are in the first-level cache


@kernel
def sum_ray_gains(
    control: Rows,
    sides: Array,
    tiles: Array,
    lengths: Array,
    powers: Floats,
    step: int,
    gains: Floats,
    axes: tuple[int, ...],
) -> None:
    """Add to `gains` each box's sum over the rays of `max(0, length**m - powers)`.

    `tiles` hold the rays' inverse directions, and `lengths` and `powers` the picks' reach.
    """
    n_obj = len(axes)
    while not stopped(control):
        first = claim(control, step)
        if first >= len(sides):
            break
        for group in range(0, len(tiles), _GROUP):
            for row in range(first, min(first + step, len(sides))):
                for tile in range(group, min(group + _GROUP, len(tiles))):
                    length = load(tiles, tile * n_obj * TILE, TILE) * sides[row, 0]
                    for axis in range(1, n_obj):
                        inverse = load(tiles, (tile * n_obj + axis) * TILE, TILE)
                        length = minimum(length, inverse * sides[row, axis])
                    if below(load(lengths, tile * TILE, TILE), length):
                        square = doubled(length)
                        power, exponent = filled(square, 1.0), n_obj
                        while exponent:
                            if exponent & 1:
                                power = power * square
                            square = square * square
                            exponent >>= 1
                        gains[row] += total(maximum(power - load(powers, tile * TILE, TILE), 0.0))
