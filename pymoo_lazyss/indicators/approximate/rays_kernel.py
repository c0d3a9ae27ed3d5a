"""How much farther than the picks a candidate reaches along fixed rays."""

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.kernels.jit import inlined, lean_kernel
from pymoo_lazyss.kernels.lanes import (
    Axes,
    Vector,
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

# Tiles that several candidates share while they are in the first-level cache. Sets only the speed.
_GROUP = 8


@lean_kernel
def sum_ray_gains(
    control: Rows,
    sides: Array,
    tiles: Array,
    lengths: Array,
    powers: Floats,
    step: int,
    gains: Floats,
    axes: Axes,
) -> None:
    """Add to `gains` each box's sum over the rays of `max(0, length**m - powers)`.

    Parameters
    ----------
    control
        The team's counter of tasks and its stop flag. A task is one box.
    sides : (n_boxes, n_obj)
        The sides of the candidates' boxes, in single precision.
    tiles : (n_tiles, n_obj, TILE)
        The inverse of each ray's direction, in single precision. Fillers are 0, and reach nothing.
    lengths : (n_tiles * TILE,)
        How far the picks reach along each ray, in single precision.
    powers : (n_tiles * TILE,)
        These lengths to the power `m = n_obj`, in double precision.
    step
        How many boxes a thread claims at once.
    gains : (n_boxes,)
        The sums, which are added to in place.
    axes
        A tuple of `n_obj` items, which makes that number a constant of the compiled code.
    """
    n_obj = len(axes)
    while not stopped(control):
        first = claim(control, step)
        if first >= len(sides):
            break
        for group in range(0, len(tiles), _GROUP):
            for row in range(first, min(first + step, len(sides))):
                for tile in range(group, min(group + _GROUP, len(tiles))):
                    length = _reach(sides, row, tiles, tile, n_obj)
                    # The power is costly, and adds nothing unless some ray gets past the picks.
                    if below(load(lengths, tile * TILE, TILE), length):
                        power = _power(doubled(length), n_obj)
                        gains[row] += total(maximum(power - load(powers, tile * TILE, TILE), 0.0))


@inlined
def _reach(sides: Array, row: int, tiles: Array, tile: int, n_obj: int) -> Vector:
    """How far each ray of the tile runs in a box: it leaves through the first side it meets."""
    length: Vector = load(tiles, tile * n_obj * TILE, TILE) * sides[row, 0]
    for axis in range(1, n_obj):
        inverse = load(tiles, (tile * n_obj + axis) * TILE, TILE)
        length = minimum(length, inverse * sides[row, axis])
    return length


@inlined
def _power(base: Vector, exponent: int) -> Vector:
    """By repeated squaring, in the same order as `rays.RayGains`, so that both round alike."""
    power: Vector = filled(base, 1.0)
    square, bits = base, exponent
    while bits:
        if bits & 1:
            power = power * square
        square = square * square
        bits >>= 1
    return power
