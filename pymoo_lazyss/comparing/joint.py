"""Many sets on one scale: matching their objectives, and finding their joint front."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.archive.dominance import nondominated
from pymoo_lazyss.arrays import Floats, column_range
from pymoo_lazyss.candidates.outliers import outliers, penalties
from pymoo_lazyss.comparing.judge import Judge, volume_kind
from pymoo_lazyss.directions import check_signs
from pymoo_lazyss.kernels.cores import thread_count
from pymoo_lazyss.options import Options, scoring_options
from pymoo_lazyss.solutions import Solutions, as_objectives, stacked

_STRAGGLER = 0.25  # a set has this much of the best set's share on the joint front, or less
_STRETCH, _BEYOND = 3.0, 0.1  # in ranges of the other sets


def joint_judge(
    tables: Sequence[Solutions], pf: Any, indicators: Sequence[Any], given: dict[str, Any]
) -> Judge:
    """For aligned tables of usable rows."""
    whole = stacked(
        [Solutions(t.F, objective_names=t.objective_names, maximize=t.maximize) for t in tables]
    )
    if not len(whole) and pf is None:
        raise ValueError("no set has a feasible, finite solution, so there is nothing to score")
    if pf is not None:
        check_signs(as_objectives(pf, "pf"), whole, "pf")
    signs = np.where(whole.maximize or [False] * whole.F.shape[1], -1.0, 1.0)
    options = scoring_options(max(map(len, tables)), given, thread_count(given.get("n_jobs")))
    sets = [table.F * signs for table in tables if len(table)]
    front, n_far = whole.F * signs, 0
    if pf is None:
        front, n_far = _joint_front(sets, options, whole.names, signs)
    whose = "the sets' joint front" + f", less {n_far:,} outliers" * bool(n_far)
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
    # An unconverged set reaches the joint front only with a few rows, and those lie far out.
    shares = counts / sizes
    is_sound = (shares > _STRAGGLER * shares[counts.argmax()])[owners[rows]]
    low, high = column_range(F[rows[is_sound]])
    span = np.where(high > low, high - low, np.inf)
    if (F[rows] > low + _STRETCH * span).any():
        rows = rows[is_sound | (F[rows] <= high + _BEYOND * span).all(axis=1)]
    rows = rows[~outliers(F[rows], sets[counts.argmax()], options.n_threads)]
    return F[rows], n_rows - len(rows)
