"""The least gap for k picks, and the fewest picks for a tolerance.

Both ask the swap search for a little more than the best so far, first boldly and then by a hair.
Effort is counted in values compared and not in seconds, so every machine returns the same rows.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Rows
from pymoo_lazyss.covering.nearest import Nearest
from pymoo_lazyss.covering.swaps import Effort, Swaps
from pymoo_lazyss.covering.sweep import Sweep
from pymoo_lazyss.covering.task import Report, Task


class _Stage(NamedTuple):
    ambition: float  # the share by which an attempt must lower the gap, or the number of picks
    patience: int  # the steps after which an attempt is given up, which ends the stage


# These and the budgets were chosen on sampled fronts and recorded runs: see benchmarks/covering.py.
_STAGES = (
    _Stage(0.1, 300),
    _Stage(0.03, 1000),
    _Stage(0.01, 3000),
    _Stage(0.003, 6000),
    _Stage(1e-9, 30_000),  # any gain that is more than rounding
)
_STAGE_SHARE = 0.4  # of the budget that is left; the last stage has all of it
_STEPS_PER_ROW = 20  # a small set is searched through long before a stage's patience ends
_LEAST_WORK = 7e9  # one to two seconds
_WORK_PER_VALUE = 600  # more for each pick, row and objective, which is about 100 passes
_MOST_WORK = 2e11  # about a minute


def least_gap(task: Task, k: int, seed: int, report: Report) -> Rows:
    """`k` rows with as small a largest gap as can be found. The kept ones come first."""
    pulse = _pulse(report)
    if task.is_a_line and k > len(task.kept):
        picks = Sweep(task).least_gap(k)
    else:
        picks = _farthest_first(task, _first_picks(task), k, 0.0, pulse)
        if k > max(1, len(task.kept)):  # else there is no choice, or the one pick is the best
            picks = _lowered(Swaps(task, seed, report), picks, 0.0)
    picks = _farthest_first(task, picks, k, 0.0, pulse)  # the least gap may need fewer than k
    spare = np.setdiff1d(np.arange(len(task.F)), picks)  # for when no gap is left at all
    return np.concatenate([picks, spare[: k - len(picks)]])


def fewest(task: Task, tolerance: float, cap: int, seed: int, report: Report) -> Rows:
    """As few rows as can be found that cover all. If `cap` rows cannot, those that come nearest."""
    if task.is_a_line:
        # The sweep pushes each pick as far as it may go. Of that many picks, take the best placed.
        return least_gap(task, min(cap, len(Sweep(task).fewest(tolerance))), seed, report)
    picks = _farthest_first(task, _first_picks(task), cap, tolerance, _pulse(report))
    swaps = Swaps(task, seed, report)
    if swaps.gap_of(picks) > tolerance and len(picks) > max(1, len(task.kept)):
        picks = _lowered(swaps, picks, tolerance)
    return picks if swaps.gap_of(picks) > tolerance else _thinned(swaps, picks, tolerance)


def _pulse(report: Report) -> Callable[[], None]:
    return lambda: report(0.0)


def _first_picks(task: Task) -> Rows:
    return np.array(task.kept or [task.best_alone()], np.intp)


def _farthest_first(
    task: Task, start: Rows, k: int, tolerance: float, pulse: Callable[[], None]
) -> Rows:
    """Go on from `start` with the row that is covered worst, until all are covered or at `k`."""
    if len(start) >= k:
        return start
    nearest = Nearest(task)
    nearest.add(start)
    while len(nearest.picks) < k and nearest.gaps[worst := nearest.gaps.argmax()] > tolerance:
        nearest.add(np.array([worst]))
        pulse()
    return nearest.picks


def _stages(swaps: Swaps, k: int) -> Iterator[tuple[float, Effort]]:
    task, start = swaps.task, swaps.work
    budget = min(_LEAST_WORK + _WORK_PER_VALUE * k * task.F.size, _MOST_WORK)
    for stage in _STAGES:
        left = start + budget - swaps.work
        until = swaps.work + (left if stage is _STAGES[-1] else left * _STAGE_SHARE)
        # Each pick may have to move, so patience grows with their number.
        patience = min(stage.patience, _STEPS_PER_ROW * len(task.F)) + 2 * k
        yield stage.ambition, Effort(patience, until, start + budget)


def _lowered(swaps: Swaps, picks: Rows, enough: float) -> Rows:
    """As many picks, with a smaller gap. It stops at a gap of `enough`."""
    gap = swaps.gap_of(picks)
    for ambition, effort in _stages(swaps, len(picks)):
        while gap > enough:
            # An infinite gap cannot be lowered by a share: some objective allows no gap at all.
            wanted = gap * (1 - ambition) if math.isfinite(gap) else enough
            if (found := swaps.cover(picks, wanted, effort)) is None:
                break
            picks, gap = found, swaps.gap_of(found)
    return picks


def _thinned(swaps: Swaps, picks: Rows, tolerance: float) -> Rows:
    """Fewer picks that still cover all rows.

    The start holds the kept rows, or else the best single row, and stopped as soon as it covered
    all. So those alone cannot do, and the search ends at one pick more.
    """
    least = max(1, len(swaps.task.kept)) + 1
    for ambition, effort in _stages(swaps, len(picks)):
        is_last = ambition == _STAGES[-1].ambition
        while len(picks) - (count := math.ceil(ambition * len(picks))) >= least:
            if count == 1 and not is_last:  # which has the most patience for that
                break
            found = swaps.cover(swaps.without_least_needed(picks, count), tolerance, effort)
            if found is None:
                break
            picks = found
    return picks
