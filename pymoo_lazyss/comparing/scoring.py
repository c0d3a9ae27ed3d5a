"""Any sets on one scale."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pymoo_lazyss.candidates.where import rows_meeting
from pymoo_lazyss.comparing import remarks
from pymoo_lazyss.comparing.joint import joint_judge
from pymoo_lazyss.comparing.true_front import front_by_names
from pymoo_lazyss.directions import check_signs, settled
from pymoo_lazyss.errors import SetAsideWarning
from pymoo_lazyss.files.joining import all_aligned
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.hints import (
    DataFrame,
    Maximize,
    Objectives,
    Point,
    Points,
    Source,
    Weights,
    Where,
)
from pymoo_lazyss.notices import once_each, warn
from pymoo_lazyss.options import Options
from pymoo_lazyss.solutions import Solutions, finite_rows
from pymoo_lazyss.sources.dispatch import side_by_side


def score(
    sets: Mapping[Any, Source] | Sequence[Source],
    *,
    pf: Points | None = None,
    ref_point: Point | None = Options.ref_point,
    ideal: Point | None = Options.ideal,
    nadir: Point | None = Options.nadir,
    weights: Weights | None = Options.weights,
    normalize: bool = Options.normalize,
    trim_outliers: bool = Options.trim_outliers,
    maximize: Maximize | None = Options.maximize,
    objectives: Objectives = None,
    where: Where | None = Options.where,
    approximate: bool = False,
    n_jobs: int | None = Options.n_jobs,
    progress: bool | None = Options.progress,
) -> DataFrame:
    """Score any sets of solutions on one scale. Only their feasible rows count.

    Parameters
    ----------
    sets : dict or list
        Sources of `select`, by name or in a list. A recorded run stands for its archive.
    pf : array, optional
        The true Pareto front. It sets the scale and the reference of IGD and IGD+. Default: the
        sets' joint front, without the far rows of unconverged sets.
    ref_point : float or one float per objective, optional
        The corner from which hypervolume is measured. Default: `nadir`, worsened by 10%.
    ideal : float or one float per objective, optional
        The best values of the scale. Default: those of the front.
    nadir : float or one float per objective, optional
        The worst values of the scale. Default: those of the front.
    weights : dict or one float per objective, optional
        How much each objective matters in the scores, as for `select`.
    normalize : bool
        Score on the scale where `ideal` is 0 and `nadir` is 1, and not in your own units.
    trim_outliers : bool
        Leave outliers out of the joint front. They are scored in any case.
    maximize : names, bool or one bool per objective, optional
        The objectives to maximise. Default: as the sources say, else none.
    objectives : list of str or int, optional
        The objectives to score on: columns of a file or DataFrame, or those of a run. `pf` and
        other options with a value for each objective follow this order.
    where : str or list of str, optional
        Limits such as `"cost <= 900"`, which a row must meet to count.
    approximate : bool
        Give `hv-approx` in place of `hv`, for many objectives.
    n_jobs : int, optional
        The number of threads.
    progress : bool, optional
        Whether to show a bar, as for `select`.

    Returns
    -------
    DataFrame
        A row per set, with its `size`, `hv`, `igd` and `igd+`. Its `attrs` hold the scale's
        `ideal`, `nadir` and `ref_point`, and a `note`, which also says why a hypervolume is 0.

    Raises
    ------
    ValueError
        If the sets differ in their objectives or directions, or all are empty.
    TypeError
        If `sets` is no dict or list of sources.

    Examples
    --------
    >>> from pymoo_lazyss import score
    >>> score({"ends": [[0, 1], [1, 0]], "middle": [[0.5, 0.5]]})["hv"].round(2).to_dict()
    {'ends': 0.21, 'middle': 0.36}
    """
    options = Options.among(locals())
    import pandas as pd

    if isinstance(sets, list | tuple):
        paths = [os.fspath(s) for s in sets if isinstance(s, str | os.PathLike)]
        sets = dict(
            zip(paths, sets, strict=True) if len(set(paths)) == len(sets) else enumerate(sets)
        )
    if not isinstance(sets, Mapping) or not sets:
        raise TypeError("sets must map names to sources, as in score({'ours': F, 'theirs': path})")
    with once_each():
        tables = _aligned(sets, Request(objectives, maximize, where=where))
    pf = front_by_names(pf, next((table for table in tables if len(table)), tables[0]))
    judge = joint_judge(tables, pf, ["hv-approx" if approximate else "hv"], options)
    scored = [(str(name), t.F, judge.scores(t.F)) for name, t in zip(sets, tables, strict=True)]
    rows = [{"size": len(F), **scores} for _, F, scores in scored]
    empty = [name for name, F, _ in scored if not len(F)]
    notes = [
        *remarks.on_limits(where, pf is not None),
        *judge.on_zeros(scored),
        *remarks.on_empty(empty, where),
        judge.footnote,
    ]
    frame = pd.DataFrame(rows, pd.Index(list(sets), name="set", tupleize_cols=False))
    frame.attrs = {name: point.tolist() for name, point in judge.settings().items()}
    frame.attrs["note"] = "\n".join(notes)
    return frame


def _aligned(sets: Mapping[Any, Source], request: Request) -> list[Solutions]:
    """Each set's usable rows inside the limits, with the same objectives and directions."""
    tables = side_by_side(list(sets.values()), replace(request, uses_history=False))
    usable, names = [], [f"the set {name!r}" for name in sets]
    pairs = zip(tables, aligned := all_aligned(tables, names), strict=True)
    model = next((table for own, table in pairs if own.maximize and len(own)), None)
    for name, table in zip(names, aligned, strict=True):
        table = settled(table, request.maximize)
        if model is not None:
            check_signs(table.true_F, model, name)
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
        if request.where is not None and len(table):
            marks &= rows_meeting(table, request.where)
        usable.append(replace(table.objectives_only(), F=table.F[marks]))
    return usable
