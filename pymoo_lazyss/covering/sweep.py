"""The exact answer at two objectives.

In the order of one objective, the other falls. So a pick covers one unbroken run of rows, and the
farther on the pick lies, the farther on both ends of its run do. The last row that still covers the
first uncovered one is then never a worse pick than any other.
"""

import numpy as np

from pymoo_lazyss.arrays import Rows
from pymoo_lazyss.covering.nearest import Nearest
from pymoo_lazyss.covering.sweep_kernel import sweep
from pymoo_lazyss.covering.task import Task


class Sweep:
    def __init__(self, task: Task) -> None:
        self._kept = np.array(task.kept, np.intp)
        rows = np.flatnonzero(task.is_needed)
        # From the end that comes first in the source, so that the objectives' order is no matter.
        starts = [column[rows].argmin() for column in task.columns]
        axes = [0, 1] if starts[0] <= starts[1] else [1, 0]
        self._rows = rows[task.columns[axes[0], rows].argsort(kind="stable")]
        self._line, self._units = task.columns[axes].take(self._rows, axis=1), task.units[axes]
        nearest = Nearest(task)
        nearest.add(self._kept)
        self._kept_gaps = nearest.gaps[self._rows]

    def fewest(self, tolerance: float) -> Rows:
        """The fewest picks that cover all rows, after the kept ones."""
        places = np.empty(len(self._rows), np.intp)
        count = sweep(self._line, self._units, self._kept_gaps, tolerance, places)
        return np.concatenate([self._kept, self._rows[places[:count]]])

    def least_gap(self, k: int) -> Rows:
        """At most `k` picks, with the least gap that `k` can have."""
        # Doubles from 0 up are in the order of their bits, so 63 halvings find the very least.
        low, high = 0, int(np.float64(np.finfo(float).max).view(np.int64))
        while low < high:
            middle = (low + high) // 2
            if len(self.fewest(_double(middle))) <= k:
                high = middle
            else:
                low = middle + 1
        return self.fewest(_double(low))[:k]  # more only if every subset has an infinite gap


def _double(bits: int) -> float:
    return float(np.int64(bits).view(np.float64))
