"""The order in which a finished cover is listed."""

from collections.abc import Callable

import numpy as np

from pymoo_lazyss.arrays import Rows
from pymoo_lazyss.covering.nearest import Nearest
from pymoo_lazyss.covering.task import Task


def in_greedy_order(
    task: Task, picks: Rows, pulse: Callable[[], None]
) -> tuple[list[int], list[float]]:
    """The kept rows, then each time the one of `picks` that leaves the smallest largest gap.

    With them comes the largest gap after each.
    """
    nearest, waiting, gaps = Nearest(task), np.setdiff1d(picks, task.kept), []
    for size in range(len(picks)):
        if size < len(task.kept):
            row = task.kept[size]
        else:
            place = _best_next(task, nearest, waiting)
            row, waiting = waiting[place], np.delete(waiting, place)
        nearest.add(np.array([row]))
        gaps.append(max(0.0, float(nearest.gaps.max())))
        pulse()
    return nearest.picks.tolist(), gaps


def _best_next(task: Task, nearest: Nearest, waiting: Rows) -> int:
    """What a pick leaves at any one row bounds what it leaves at worst, so few are measured."""
    bounds, witness = np.full(len(waiting), -np.inf), nearest.gaps.argmax()
    while True:
        left = np.minimum(task.gaps(waiting, np.array([witness]))[:, 0], nearest.gaps[witness])
        place = int(np.maximum(bounds, left, out=bounds).argmin())
        rows = np.flatnonzero(nearest.gaps > bounds[place])
        left = np.minimum(task.gaps(waiting[place : place + 1], rows)[0], nearest.gaps[rows])
        if left.max(initial=-np.inf) <= bounds[place]:
            return place
        witness = rows[left.argmax()]
