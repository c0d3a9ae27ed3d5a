"""Each candidate's distance to its nearest pick, brought up to date for one more pick."""

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.kernels.jit import lean_kernel


@lean_kernel
def draw_nearer(
    point: Floats,
    cells: Floats,
    corners: Floats,
    rows: Rows,
    nearest: Floats,
    farthest: Floats,
    bounds: Floats,
    squares: Floats,
) -> None:
    """Lower the distances of the candidates that are nearer to `point` than to any earlier pick.

    Parameters
    ----------
    point : (n_obj,)
        The new pick.
    cells : (n_cells, n_obj, cell_size)
        The candidates.
    corners : (n_cells, 2, n_obj)
        The lowest and the highest values in each cell.
    rows : (n_cells, cell_size)
        The row of each member of the cells.
    nearest : (n_cells, cell_size)
        Each member's distance to its nearest pick, changed in place. Fillers have `-inf`.
    farthest : (n_cells,)
        The largest of these in each cell, changed in place.
    bounds : (n_candidates,)
        The same distances by row, changed in place.
    squares : (cell_size,)
        Room for the squared distances of one cell.
    """
    n_cells, n_obj, cell_size = cells.shape
    for cell in range(n_cells):
        # No member is nearer than the cell's box. Both are summed alike, so rounding keeps that.
        to_box = 0.0
        for axis in range(n_obj):
            inside = min(max(point[axis], corners[cell, 0, axis]), corners[cell, 1, axis])
            to_box += (point[axis] - inside) * (point[axis] - inside)
        if np.sqrt(to_box) >= farthest[cell]:
            continue

        for member in range(cell_size):
            squares[member] = 0.0
        for axis in range(n_obj):
            value = point[axis]
            for member in range(cell_size):
                delta = value - cells[cell, axis, member]
                squares[member] += delta * delta
        largest = 0.0
        for member in range(cell_size):
            distance = np.sqrt(squares[member])
            if distance < nearest[cell, member]:
                nearest[cell, member] = bounds[rows[cell, member]] = distance
            largest = max(largest, nearest[cell, member])
        farthest[cell] = largest
