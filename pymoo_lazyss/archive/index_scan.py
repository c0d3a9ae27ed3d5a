"""One new point against all stored ones. For a small archive that is quicker than any search."""

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows

# A point is no better than another if its negative is no worse, so one comparison tests both ways.
_BOTH_WAYS = np.array([1.0, -1.0])[:, None, None]


class Scan:
    """Points under the ids 0, 1, 2 and so on, axis by axis, and the same negated."""

    def __init__(self, n_obj: int, most_points: int) -> None:
        self._columns, self.size = np.empty((2, n_obj, most_points)), 0

    def append(self, F: Floats) -> None:
        self._columns[..., self.size : self.size + len(F)] = F.T * _BOTH_WAYS
        self.size += len(F)

    def admit(self, row: Floats, *, as_twin: bool) -> Rows | None:
        """What `DominanceIndex.admit` does."""
        size, both_ways = self.size, row.T * _BOTH_WAYS
        at_most = np.logical_and.reduce(self._columns[..., :size] <= both_ways, axis=1)
        # The ids of the points that are no worse than the row, then `size` plus those no better.
        found: Rows = at_most.ravel().nonzero()[0]
        if len(found):
            if found[0] >= size:
                found -= size
                self._columns[..., found] = np.nan  # which fails every comparison from now on
            elif (
                as_twin and not (at_most[0] & ~at_most[1]).any()
            ):  # all that are no worse are equal
                found = found[:0]
            else:
                return None
        self._columns[..., size : size + 1] = both_ways
        self.size += 1
        return found
