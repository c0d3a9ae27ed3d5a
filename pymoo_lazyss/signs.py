"""The one place where a maximised objective changes its sign.

Inside the package every objective is minimised, as in pymoo. Users see and give true signs.
`Solutions` turns rows as they enter and leave, and `Scale` the points that options give.
"""

import numpy as np

from pymoo_lazyss.arrays import Floats

Flags = tuple[bool, ...]  # for each objective, whether it is maximised


def turned(points: Floats, maximize: Flags | None) -> Floats:
    """From true signs to minimised ones, or back. It is exact."""
    if not (maximize and any(maximize) and points.size):
        return points
    return np.where(maximize, 0.0 - points, points)  # unlike -x, 0 - x is never a negative zero
