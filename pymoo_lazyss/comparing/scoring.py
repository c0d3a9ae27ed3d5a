"""Any sets on one scale."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pymoo_lazyss.candidates.where import rows_meeting
from pymoo_lazyss.comparing.joint import joint_judge
from pymoo_lazyss.directions import check_signs, directed, say_doubts
from pymoo_lazyss.errors import SetAsideWarning
from pymoo_lazyss.files.joining import all_aligned
from pymoo_lazyss.files.request import Objectives, Request
from pymoo_lazyss.notices import once_each, warn
from pymoo_lazyss.solutions import Solutions, finite_rows
from pymoo_lazyss.sources.dispatch import as_solutions
from pymoo_lazyss.sources.pymoo_runs import has_pymoos_signs, in_true_signs

if TYPE_CHECKING:
    from pandas import DataFrame


def score(
    sets: Mapping[Any, Any] | Sequence[Any],
    *,
    pf: ArrayLike | None = None,
    ref_point: ArrayLike | None = None,
    ideal: ArrayLike | None = None,
    nadir: ArrayLike | None = None,
    normalize: bool = True,
    trim_outliers: bool = True,
    maximize: Any = None,
    objectives: Objectives = None,
    where: Any = None,
    approximate: bool = False,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> DataFrame:
    """The `size`, `hv`, `igd` and `igd+` of each set's feasible rows, all on one scale.

    The frame's `attrs` hold that scale's `ideal`, `nadir` and `ref_point`, and a `note`.

    Parameters
    ----------
    sets
        Sources of `select` by name, or a list of them. A recorded run stands for its archive.
    pf
        The true front, which sets the scale and the reference of IGD and IGD+. Default: the sets'
        joint front, without the far rows of unconverged sets.
    approximate
        Give `hv-approx` in place of `hv`, for many objectives.
    ref_point, ideal, nadir, normalize, trim_outliers, maximize, objectives, where, n_jobs, progress
        As for `select`.

    Examples
    --------
    >>> score({"ends": [[0, 1], [1, 0]], "middle": [[0.5, 0.5]]})["hv"].round(2).to_dict()
    {'ends': 0.21, 'middle': 0.36}
    """
    import pandas as pd

    if isinstance(sets, list | tuple):
        paths = [os.fspath(s) for s in sets if isinstance(s, str | os.PathLike)]
        sets = dict(
            zip(paths, sets, strict=True) if len(set(paths)) == len(sets) else enumerate(sets)
        )
    if not isinstance(sets, Mapping) or not sets:
        raise TypeError("sets must map names to sources, as in score({'ours': F, 'theirs': path})")
    with once_each():
        tables = _aligned(sets, Request(objectives, maximize), where)
    given = {"ref_point": ref_point, "ideal": ideal, "nadir": nadir, "normalize": normalize}
    given |= {"trim_outliers": trim_outliers, "n_jobs": n_jobs, "progress": progress}
    judge = joint_judge(tables, pf, ["hv-approx" if approximate else "hv"], given)
    rows = [
        {"size": len(t), **judge.scores(t.F * judge.scale.signs if len(t) else t.F)} for t in tables
    ]
    frame = pd.DataFrame(rows, pd.Index(list(sets), name="set", tupleize_cols=False))
    frame.attrs = {name: point.tolist() for name, point in judge.settings().items()}
    frame.attrs["note"] = judge.footnote
    return frame


def _aligned(sets: Mapping[Any, Any], request: Request, where: Any) -> list[Solutions]:
    """Each set's usable rows inside the limits, with the same objectives and directions."""
    tables = [as_solutions(source, request, lenient=True) for source in sets.values()]
    if model := next((table for table in tables if table.maximize and len(table)), None):
        pairs = zip(tables, sets.values(), strict=True)
        tables = [in_true_signs(t, model) if has_pymoos_signs(s) else t for t, s in pairs]
    usable, names = [], [f"the set {name!r}" for name in sets]
    for name, table in zip(names, all_aligned(tables, names), strict=True):
        table = say_doubts(directed(table, request.maximize))
        if model is not None:
            check_signs(table.F, model, name)
        marks = table.usable()
        if n_bad := np.count_nonzero(
            ~finite_rows(table.F) & (True if table.failed is None else ~table.failed)
        ):
            warn(
                SetAsideWarning,
                "{n} rows of {name} hold NaN or infinity, and were left out",
                n=n_bad,
                name=name,
            )
        if where is not None and len(table):
            marks &= rows_meeting(table, where)
        usable.append(
            replace(
                Solutions(table.F[marks]),
                objective_names=table.objective_names,
                maximize=table.maximize,
            )
        )
    return usable
