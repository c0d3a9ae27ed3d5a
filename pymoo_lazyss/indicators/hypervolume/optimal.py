"""The exact optimum of two-objective hypervolume, by dynamic programming in O(nk).

Along the front, let `widths` fall and `heights` rise, both measured from the reference point. The
best volume of `j` points that end in `i` is `widths[i] * heights[i]`, plus the largest
`best[l] - widths[i] * heights[l]` over `l < i` among the volumes of `j - 1`. That is an upper
envelope of lines, added and queried in order (Bringmann, Friedrich and Klitzke, 2014).
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from pymoo_lazyss.arrays import Floats, Mask, Rows


def _extend(widths: Floats, heights: Floats, kept: Mask, best: Floats) -> tuple[Floats, Rows]:
    """From the best volumes of `j` points to those of `j + 1`, with each one's predecessor."""
    n = len(widths)
    longer, previous = np.full(n, -1.0), np.zeros(n, np.intp)
    hull, front, back = np.empty(n, np.intp), 0, 0
    for i in range(n):
        while back - front > 1:
            a, b = hull[front], hull[front + 1]
            if best[b] - best[a] <= widths[i] * (heights[b] - heights[a]):
                break
            front += 1
        if back > front:
            a = previous[i] = hull[front]
            longer[i] = best[a] + widths[i] * (heights[i] - heights[a])
        if kept[i]:  # no later point may skip it
            front = back
        if best[i] >= 0:
            while back - front > 1:
                a, b = hull[back - 2], hull[back - 1]
                rise = (best[b] - best[a]) * (heights[i] - heights[b])
                if rise > (best[i] - best[b]) * (heights[b] - heights[a]):
                    break
                back -= 1
            hull[back] = i
            back += 1
    return longer, previous


@functools.cache
def _compiled_extend() -> Callable[[Floats, Floats, Mask, Floats], tuple[Floats, Rows]]:
    from pymoo_lazyss.kernels.jit import kernel

    return kernel(_extend)


def optimal_rows(points: Floats, k: int, kept_rows: list[int], compiled: bool) -> list[int]:
    """The `k` rows of largest volume, `kept_rows` among them; fewer if fewer add any.

    `points` are non-dominated, and their reference point is the origin.
    """
    inside = points.max(axis=1) < 0
    outside = [row for row in kept_rows if not inside[row]]
    order = np.flatnonzero(inside)[points[inside, 0].argsort(kind="stable")]
    k = min(k - len(outside), len(order))
    if not k:
        return outside
    widths, heights = -points[order, 0], -points[order, 1]
    kept = np.isin(order, kept_rows)
    extend = functools.partial(_compiled_extend() if compiled else _extend, widths, heights, kept)
    best = np.where(np.cumsum(kept) - kept == 0, widths * heights, -1.0)
    # All predecessors would take n * k memory, so stretches are computed again on the way back.
    stretch, checkpoints = math.isqrt(k), []
    for size in range(1, k):
        if (size - 1) % stretch == 0:
            checkpoints.append((size, best))
        best = extend(best)[0]
    chosen = [int(np.where(np.cumsum(kept) == kept.sum(), best, -1.0).argmax())]
    for size, best in reversed(checkpoints):
        layers = []
        for _ in range(min(stretch, k - size)):
            best, previous = extend(best)
            layers.append(previous)
        for previous in reversed(layers):
            chosen.append(int(previous[chosen[-1]]))
    return outside + [int(row) for row in order[chosen]]
