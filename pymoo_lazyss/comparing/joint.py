"""Many sets on one scale: matching their objectives, and finding their joint front."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pymoo_lazyss.arrays import Floats, column_range
from pymoo_lazyss.candidates.outliers import matched, outliers, penalties
from pymoo_lazyss.comparing.judge import Judge
from pymoo_lazyss.directions import check_signs
from pymoo_lazyss.dominance.filtering import nondominated
from pymoo_lazyss.hints import Points
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.options import Options
from pymoo_lazyss.solutions import Solutions, as_objectives, stacked

_STRAGGLER = 0.25  # a set has this much of the best set's share on the joint front, or less
# In ranges of the other sets. Judgements, checked by the ranking trial of benchmarks/quality.py.
_STRETCH = 3.0  # a row that reaches this far from their ideal is far behind
_BEYOND = 0.1  # a straggler's row may pass their nadir by this, as the reference point does
_FLAT = 0.005  # a far row that gains less than this is no part of a true tail


def joint_judge(
    tables: Sequence[Solutions],
    pf: Points | None,
    indicators: Sequence[str | OwnIndicator],
    options: Options,
) -> Judge:
    """For aligned tables of usable rows. `indicators` are those that were selected by."""
    whole = stacked([table.objectives_only() for table in tables])
    if not len(whole) and pf is None:
        raise ValueError("there is nothing to score: no set has a feasible row inside the limits")
    if pf is not None:
        check_signs(as_objectives(pf, "pf"), whole, "pf")
    front, n_far = whole.F, 0
    if pf is None:
        front, n_far = _joint_front([table.F for table in tables if len(table)], options, whole)
    whose = "the sets' joint front" + f", less outliers ({n_far:,})" * bool(n_far)
    options = replace(options, k=max(1, *map(len, tables)))
    return Judge(front, whose, whole, options, pf, indicators)


def _joint_front(sets: list[Floats], options: Options, like: Solutions) -> tuple[Floats, int]:
    """The non-dominated rows of all sets that may set the scale, and how many may not."""
    F, sizes = np.vstack(sets), list(map(len, sets))
    rows = np.flatnonzero(nondominated(F, options.n_threads))
    if not (options.trim_outliers and options.normalize) or options.nadir is not None:
        return F[rows], 0
    n_rows, owners = len(rows), np.repeat(np.arange(len(sets)), sizes)
    rows = rows[~penalties(F[rows], like)]
    counts = np.bincount(owners[rows], minlength=len(sets))
    leader, shares = counts.argmax(), counts / sizes
    low, span = _extent(F[rows[owners[rows] == leader]])
    is_lost = np.asarray((low + _STRETCH * span < F).any(axis=1))
    is_lost[rows] = False
    # An unconverged set has few rows on the joint front, or most of its rows far behind it.
    is_behind = np.bincount(owners, is_lost) > np.array(sizes) / 2
    is_behind[leader] = False
    sound_sets = np.flatnonzero((shares > _STRAGGLER * shares[leader]) & ~is_behind)
    is_sound, has_stragglers = np.isin(owners[rows], sound_sets), len(sound_sets) < len(sets)
    low, span = _extent(F[rows[is_sound]])
    if (F[rows] > low + _STRETCH * span).any():
        rows = rows[is_sound | (F[rows] <= low + (1 + _BEYOND) * span).all(axis=1)]
    rows = rows[~outliers(F[rows], sets[leader], options.n_threads)]
    sound_sets = np.intersect1d(sound_sets, owners[rows])
    if has_stragglers and len(sound_sets) > 2:
        # Among such runs even a good one has stray rows. Most runs must vouch for a flat tail.
        ends = [F[rows][owners[rows] == owner].max(axis=0) for owner in sound_sets]
        low, span = _extent(np.vstack([low, np.quantile(ends, 0.5, axis=0, method="higher")]))
        is_far = np.asarray((F[rows] > low + (1 + _BEYOND) * span).any(axis=1))
        rows = rows[~matched(F[rows], is_far, span, _FLAT)]
    return F[rows], n_rows - len(rows)


def _extent(F: Floats) -> tuple[Floats, Floats]:
    """The lowest values and the ranges. Nothing is far in an objective that has no range."""
    low, high = column_range(F)
    return low, np.where(high > low, high - low, np.inf)
