"""Many sets on one scale: matching their objectives, and finding their joint front."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats, column_range
from pymoo_lazyss.candidates.outliers import matched, outliers, penalties
from pymoo_lazyss.comparing.judge import Judge, volume_kind
from pymoo_lazyss.directions import check_signs
from pymoo_lazyss.dominance.filtering import nondominated
from pymoo_lazyss.kernels.cores import thread_count
from pymoo_lazyss.options import Options, scoring_options
from pymoo_lazyss.solutions import Solutions, as_objectives, stacked

_STRAGGLER = 0.25  # a set has this much of the best set's share on the joint front, or less
_STRETCH, _BEYOND, _FLAT = 3.0, 0.1, 0.005  # in ranges of the other sets


def joint_judge(
    tables: Sequence[Solutions], pf: Any, indicators: Sequence[Any], given: dict[str, Any]
) -> Judge:
    """For aligned tables of usable rows."""
    whole = stacked(
        [Solutions(t.F, objective_names=t.objective_names, maximize=t.maximize) for t in tables]
    )
    if not len(whole) and pf is None:
        raise ValueError("there is nothing to score: no set has a feasible row inside the limits")
    if pf is not None:
        check_signs(as_objectives(pf, "pf"), whole, "pf")
    signs = np.where(whole.maximize or [False] * whole.F.shape[1], -1.0, 1.0)
    options = scoring_options(max(map(len, tables)), given, thread_count(given.get("n_jobs")))
    sets = [table.F * signs for table in tables if len(table)]
    front, n_far = whole.F * signs, 0
    if pf is None:
        front, n_far = _joint_front(sets, options, whole.names, signs)
    whose = "the sets' joint front" + f", less outliers ({n_far:,})" * bool(n_far)
    return Judge(front, whose, signs, options, pf, volume_kind(indicators), given.get("progress"))


def _joint_front(
    sets: list[Floats], options: Options, names: tuple[str, ...], signs: Floats
) -> tuple[Floats, int]:
    """The non-dominated rows of all sets that may set the scale, and how many may not."""
    F, sizes = np.vstack(sets), list(map(len, sets))
    rows = np.flatnonzero(nondominated(F, options.n_threads))
    if not (options.trim_outliers and options.normalize) or options.nadir is not None:
        return F[rows], 0
    n_rows, owners = len(rows), np.repeat(np.arange(len(sets)), sizes)
    rows = rows[~penalties(F[rows], names, signs)]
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
