"""Which points are dominated, by a search of a three-level tree of tiles."""

from pymoo_lazyss.arrays import Floats, Mask, Rows
from pymoo_lazyss.kernels.jit import inlined, lean_kernel
from pymoo_lazyss.kernels.lanes import at_most, claim, load, lowest_bit, maximum, stopped
from pymoo_lazyss.kernels.tiles import TILE


@inlined
def _no_worse(tiles: Floats, tile: int, points: Floats, row: int) -> int:
    """A bit for each member of the tile that is no worse than `points[row]` on any axis."""
    n_obj = points.shape[1]
    # A difference of floats has the sign of the true difference, even when it overflows.
    excess = load(tiles, tile * n_obj * TILE, TILE) - points[row, 0]
    for axis in range(1, n_obj):
        values = load(tiles, (tile * n_obj + axis) * TILE, TILE)
        excess = maximum(excess, values - points[row, axis])
    bits: int = at_most(excess, 0.0)
    return bits


@inlined
def _is_beaten_in(leaves: Floats, leaf: int, points: Floats, order: Rows, row: int) -> bool:
    """Whether a member of the leaf dominates `points[row]`, or equals it and came earlier."""
    rivals, beaten = _no_worse(leaves, leaf, points, row), False
    while rivals and not beaten:
        rival = leaf * TILE + lowest_bit(rivals)
        rivals &= rivals - 1
        beaten = order[rival] < order[row]
        for axis in range(points.shape[1]):
            beaten |= points[rival, axis] < points[row, axis]
    return beaten


@lean_kernel
def mark_nondominated(
    control: Rows,
    points: Floats,
    order: Rows,
    leaves: Floats,
    twigs: Floats,
    branches: Floats,
    stays: Mask,
) -> None:
    """Set `stays` for each row that no other dominates and no earlier one equals.

    Parameters
    ----------
    control
        The team's counter of tasks and its stop flag. A task is one point.
    points : (n, n_obj)
        The points in k-d order.
    order : (n,)
        The row that each point had at first.
    leaves : (n_leaves, n_obj, TILE)
        The points again, as tiles. Fillers are infinite at every level, and so beat nothing.
    twigs : (n_twigs, n_obj, TILE)
        Each member is the lowest corner of a leaf.
    branches : (n_branches, n_obj, TILE)
        Each member is the lowest corner of a twig.
    stays : (n,)
        Takes the marks, by the rows of `order`.
    """
    while not stopped(control):
        first = claim(control, TILE)
        if first >= len(points):
            break
        last = first + TILE if first + TILE < len(points) else len(points)
        for row in range(first, last):
            # If a corner is worse than the point on some axis, then so is all that lies under it.
            beaten, branch = False, 0
            while branch < len(branches) and not beaten:
                open_twigs = _no_worse(branches, branch, points, row)
                while open_twigs and not beaten:
                    twig = branch * TILE + lowest_bit(open_twigs)
                    open_twigs &= open_twigs - 1
                    open_leaves = _no_worse(twigs, twig, points, row)
                    while open_leaves and not beaten:
                        leaf = twig * TILE + lowest_bit(open_leaves)
                        open_leaves &= open_leaves - 1
                        beaten = _is_beaten_in(leaves, leaf, points, order, row)
                branch += 1
            stays[order[row]] = not beaten
