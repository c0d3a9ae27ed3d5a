"""The archive index's search, compiled. `archive.index` explains the bit sets."""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Mask, Rows
from pymoo_lazyss.kernels.jit import kernel
from pymoo_lazyss.kernels.lanes import lowest_bit

# The points in one word of a bit set, which is an `int64`.
_WORD = 64


@kernel
def mark_pairs(
    sets: Array, ranks: Rows, points: Floats, F: Floats, better: bool, beaten: Mask, twins: Mask
) -> None:
    """Compare each row of `F` with the points that the bit sets cannot rule out.

    Parameters
    ----------
    sets : (n_obj, n_levels + 1, n_words)
        For each axis and level, a bit for each point under it. `sets[0, -1]` has all that are left.
    ranks : (n_obj, n_rows)
        The set to read for each row on each axis.
    points : (n_points, n_obj)
        The indexed points.
    F : (n_rows, n_obj)
        The new rows.
    better
        Whether to look for points that are better than a row, or else for worse ones.
    beaten : (n_rows,) or (n_points,)
        Takes a mark for each row that a point dominates, or without `better` the other way round.
    twins : (n_rows,)
        With `better`, takes a mark for each row that equals a point.
    """
    bits = np.empty((len(points) + _WORD - 1) // _WORD, np.int64)  # the points still in question
    flip = 0 if better else -1  # worse points lie outside the sets, so all bits are inverted
    for row in range(len(F)):
        for word in range(len(bits)):
            bits[word] = sets[0, -1, word]
        for axis in range(len(sets)):
            level = sets[axis, ranks[axis, row]]
            for word in range(len(bits)):
                bits[word] &= level[word] ^ flip
        for word in range(len(bits)):
            found = bits[word]
            while found:
                point = _WORD * word + lowest_bit(found)
                found &= found - 1
                less, more = False, False
                for axis in range(len(sets)):
                    less |= points[point, axis] < F[row, axis]
                    more |= points[point, axis] > F[row, axis]
                if better and not more:
                    beaten[row] |= less
                    twins[row] |= not less
                elif not better and more and not less:
                    beaten[point] = True
