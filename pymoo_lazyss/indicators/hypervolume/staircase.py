"""Two objectives, where a pick changes only the gains of the rows between its neighbours."""

import heapq
from typing import Final

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.indicators.protocol import TIE

# Up to so many rows, a stretch is scanned in plain Python, as a NumPy call costs more to start.
# A judgement, which sets only the speed.
_SHORT = 24
# A row that waits: minus its gain, the row, its place from the left, and the places of the picks
# at the left and the right end of its stretch. A plain tuple, since many are made and compared.
Entry = tuple[float, int, int, int, int]
# The position in an entry of the stretch's left end.
_LEFT: Final = 3
# And that of its right end.
_RIGHT: Final = 4


class _Stairs:
    """The rows from left to right, between two made-up picks that cover nothing.

    A *stretch* is the rows between two neighbouring picks. A row's gain is the rectangle from it to
    the x of the right pick and the y of the left one.
    """

    def __init__(self, points: Floats) -> None:
        inside = np.flatnonzero((points[:, 0] < 0) & (points[:, 1] < 0))
        order = inside[points[inside, 0].argsort()]
        self.rows: list[int] = [-1, *order.tolist(), -1]
        self._x, self._y = (np.r_[0.0, points[order, axis], 0.0] for axis in (0, 1))
        self._xs, self._ys = self._x.tolist(), self._y.tolist()
        self.tie = TIE * float((self._x * self._y).max())
        self.waiting: list[Entry] = []
        self.next_pick = [0] * len(self.rows)  # a stretch is whole while its left end points here

    def open(self, left: int, right: int) -> None:
        """Queue the rows between two picks that tie for the best gain there."""
        self.next_pick[left] = right
        first, xs, ys, rows = left + 1, self._xs, self._ys, self.rows
        x_end, y_end = xs[right], ys[left]
        if right - first > _SHORT:
            gains = (x_end - self._x[first:right]) * (y_end - self._y[first:right])
            for i in (gains >= gains[gains.argmax()] - self.tie).nonzero()[0].tolist():
                entry = -float(gains[i]), rows[first + i], first + i, left, right
                heapq.heappush(self.waiting, entry)
        elif right > first:
            losses = [(xs[i] - x_end) * (y_end - ys[i]) for i in range(first, right)]
            most = min(losses) + self.tie
            for place, loss in enumerate(losses, first):
                if loss <= most:
                    heapq.heappush(self.waiting, (loss, rows[place], place, left, right))


def staircase_picks(points: Floats, k: int) -> tuple[list[int], list[float]]:
    """The rows and gains of up to `k` picks from non-dominated `points`, by the usual tie rule."""
    stairs = _Stairs(points)
    waiting, next_pick, tie = stairs.waiting, stairs.next_pick, stairs.tie
    # The best gain only falls, so a row that ties with it stays tied until its stretch is split.
    tied_by_gain: list[Entry] = []
    tied_by_row: list[tuple[int, Entry]] = []
    rows: list[int] = []
    gains: list[float] = []
    stairs.open(0, len(stairs.rows) - 1)
    while len(rows) < k:
        for heap in (waiting, tied_by_gain):
            while heap and next_pick[heap[0][_LEFT]] != heap[0][_RIGHT]:  # its stretch was split
                heapq.heappop(heap)
        best = min(waiting[0][0] if waiting else 0.0, tied_by_gain[0][0] if tied_by_gain else 0.0)
        if -best <= tie:
            break
        while waiting and waiting[0][0] <= best + tie:
            entry = heapq.heappop(waiting)
            heapq.heappush(tied_by_gain, entry)
            heapq.heappush(tied_by_row, (entry[1], entry))
        loss, row, place, left, right = heapq.heappop(tied_by_row)[1]
        while next_pick[left] != right:
            loss, row, place, left, right = heapq.heappop(tied_by_row)[1]
        rows.append(row)
        gains.append(-loss)
        stairs.open(left, place)
        stairs.open(place, right)
    return rows, gains
