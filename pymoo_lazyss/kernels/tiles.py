"""Points in k-d order, stored as tiles that vector instructions read whole."""

import numpy as np
from numpy.typing import DTypeLike

from pymoo_lazyss.arrays import Array, Floats, Rows

# Points per tile. Kernels keep one bit per member in an integer, so it is at most 64, and k-d cells
# halve, so it is a power of two. Larger tiles fill more vectors, and fewer of them can be skipped.
TILE = 32
# The length of any vector in a kernel is a multiple of this: four doubles fill an AVX register.
LANE_STEP = 4
# About so many points of a cell choose the axis to split it on. A judgement: a poor axis gives
# long cells, of which fewer can be skipped.
_AXIS_SAMPLE = 16
# In bytes, as on x86-64 processors.
_CACHE_LINE = 64


def kd_order(points: Floats, leaf_size: int = TILE) -> Rows:
    """An order in which each aligned run of `leaf_size * 2**j` points is a cell of a k-d tree."""
    n = len(points)
    order = np.arange(n)
    size = 1 << max(0, n - 1).bit_length()
    while size > leaf_size:
        whole = n - n % size
        if whole:
            split_cells(points, order[:whole].reshape(-1, size), size // 2)
        if n - whole > size // 2:
            split_cells(points, order[None, whole:], size // 2)
        size //= 2
    return order


def split_cells(points: Floats, cells: Rows, n_left: int) -> None:
    """Partition each row of `cells` along the axis on which a sample of it is widest."""
    sample = points.take(cells[:, :: max(1, cells.shape[1] // _AXIS_SAMPLE)].T, axis=0)
    # Halved first, so that the difference cannot overflow.
    axes = (sample.max(axis=0) / 2 - sample.min(axis=0) / 2).argmax(axis=1)
    keys = points.take(cells * points.shape[1] + axes[:, None])
    places = keys.argpartition(n_left, axis=1)
    places += np.arange(len(cells))[:, None] * cells.shape[1]
    cells[:] = cells.take(places)


def as_tiles(points: Array, fill: float | Array, width: int = TILE) -> Array:
    """`(n, m)` points as `(n_tiles, m, width)`, with the last tile filled up by `fill`."""
    n, n_axes = points.shape
    padded = np.empty((n + -n % width, n_axes), points.dtype)
    padded[:n], padded[n:] = points, fill
    return aligned(padded.reshape(-1, width, n_axes).transpose(0, 2, 1), points.dtype)


def aligned(values: Array, dtype: DTypeLike) -> Array:
    """A C-ordered copy that starts on a cache line, so that no vector straddles two."""
    n_bytes = values.size * np.dtype(dtype).itemsize
    memory = np.empty(n_bytes + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    copy = memory[start : start + n_bytes].view(dtype).reshape(values.shape)
    copy[...] = values
    return copy
