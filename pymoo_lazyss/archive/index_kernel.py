"""The archive index's search, compiled. `archive.index` explains the bit sets."""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Mask, Rows
from pymoo_lazyss.kernels.jit import kernel
from pymoo_lazyss.kernels.lanes import lowest_bit


@kernel
def mark_pairs(
    sets: Array, ranks: Rows, points: Floats, F: Floats, better: bool, beaten: Mask, twins: Mask
) -> None:
    """With `better`, mark the rows of `F` that a point dominates or equals. Without, mark in
    `beaten` the points that a row dominates.
    """
    bits = np.empty((len(points) + 63) // 64, np.int64)
    flip = 0 if better else -1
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
                point = 64 * word + lowest_bit(found)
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
