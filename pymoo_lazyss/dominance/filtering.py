"""The non-dominated rows of one array."""

import math

import moocore
import numpy as np

from pymoo_lazyss.arrays import Floats, Mask, Rows, rows_at_most
from pymoo_lazyss.kernels.loading import Kernel, can_compile, worth_loading
from pymoo_lazyss.kernels.team import Team
from pymoo_lazyss.kernels.tiles import TILE, as_tiles, kd_order

# The limit of moocore's own `is_nondominated`.
_MOOCORE_MAX_OBJECTIVES = 255

# The times are estimates. They choose between two ways to the same marks, and how to use threads.

KERNEL = Kernel("dominance.kernel", "mark_nondominated", compile_seconds=1.2)
# Up to so many objectives, moocore takes n log n steps, and is always quick enough.
_EASY_OBJECTIVES = 3
# Beyond, its time is this for each further objective, times `n**1.5`.
_MOOCORE_SECONDS = 1e-8
# A job shorter than this does not repay building the tree.
_LEAST_SECONDS = 1e-3
# The kernel's time for one value, times the square root of the number of leaves.
_KERNEL_SECONDS = 5e-9


def nondominated(F: Floats, n_threads: int = 1, *, compiled: bool = False) -> Mask:
    """Mark the rows of finite `F` that no row dominates and no earlier row equals.

    With `compiled`, the caller is going to load the kernels in any case.
    """
    n, n_obj = F.shape
    if n <= 1 or n_obj == 1:
        return np.asarray(np.arange(n) == (F[:, 0].argmin() if n else 0))
    moocore_seconds = n**1.5 * (n_obj - _EASY_OBJECTIVES) * _MOOCORE_SECONDS
    too_wide = n_obj > _MOOCORE_MAX_OBJECTIVES
    if too_wide:
        use_kernel = can_compile()
    elif moocore_seconds > _LEAST_SECONDS:
        use_kernel = can_compile() if compiled else worth_loading(moocore_seconds, KERNEL)
    else:
        use_kernel = False
    if use_kernel:
        return indexed_nondominated(F, n_threads)
    if too_wide:
        # A row stays if all rows that are no worse equal it, and it is the first of them.
        rivals = ((row, rows_at_most(F, point)) for row, point in enumerate(F))
        return np.array([rows[0] == row and (F[rows] == F[row]).all() for row, rows in rivals])
    return np.asarray(moocore.is_nondominated(F))


def repeats_of(F: Floats, stays: Mask) -> Mask:
    """Mark the rows that do not stay, but equal one that does."""
    repeats = np.zeros(len(F), bool)
    if not stays.all():
        rows = np.flatnonzero(np.isin(F[:, 0], np.intersect1d(F[stays, 0], F[~stays, 0])))
        repeats[rows] = stays[rows[_first_equal_rows(F[rows])]] & ~stays[rows]
    return repeats


def _first_equal_rows(F: Floats) -> Rows:
    """For each row, the first row that equals it."""
    plain = np.ascontiguousarray(F + 0.0)  # -0.0 becomes 0.0
    keys = plain.view(f"V{plain.itemsize * plain.shape[1]}").ravel()
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return first[inverse]


def indexed_nondominated(F: Floats, n_threads: int) -> Mask:
    """The same marks as `nondominated`, from the compiled search of a k-d tree."""
    from pymoo_lazyss.dominance.kernel import mark_nondominated

    order = kd_order(F)
    points = F.take(order, axis=0)
    leaves = as_tiles(points, fill=np.inf)
    twigs = as_tiles(leaves.min(axis=2), fill=np.inf)
    branches = as_tiles(twigs.min(axis=2), fill=np.inf)
    stays = np.empty(len(F), bool)
    seconds = F.size * math.sqrt(len(F) / TILE) * _KERNEL_SECONDS
    tree = (leaves, twigs, branches)
    Team(n_threads).run(mark_nondominated, points, order, *tree, stays, seconds=seconds)
    return stays
