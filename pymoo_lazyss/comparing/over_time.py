"""One run's population, subsets and archive against its evaluations."""

from __future__ import annotations

import contextlib
import os
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pymoo_lazyss.archive.store import UnboundedArchive, holdings_of
from pymoo_lazyss.candidates.where import conditions_of, rows_meeting
from pymoo_lazyss.checks import whole_number
from pymoo_lazyss.comparing.judge import Judge, heading_of
from pymoo_lazyss.comparing.sets import Indicators, Recipe, Run, RunSet
from pymoo_lazyss.console import printable
from pymoo_lazyss.directions import check_signs, settled
from pymoo_lazyss.errors import OutlierWarning
from pymoo_lazyss.files.archive_format import has_history
from pymoo_lazyss.hints import Maximize, Points, Source
from pymoo_lazyss.notices import gathered, once_each, warn
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.report.tables import aligned
from pymoo_lazyss.search.progress import Progress
from pymoo_lazyss.solutions import as_objectives
from pymoo_lazyss.sources.pymoo_runs import archive_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


def compare_over_time(
    run: Source,
    k: int | None = None,
    *,
    n_points: int = 20,
    pf: Points | None = None,
    indicators: Indicators = ("hv",),
    progress: bool | None = Options.progress,
    **options: Any,
) -> Convergence:
    """Score the population, a subset and the whole archive at points along a run.

    All scores are on the scale that `compare` has for the end of the run.

    Parameters
    ----------
    run : result, callback, archive or path
        A run that `ArchiveCallback(history=True)` recorded, or a result of `save_history=True`.
    k : int, optional
        The size of the subsets. Default: the population's at each point.
    n_points : int
        How many generations to look at, evenly from the first to the last.
    pf : array, optional
        The true Pareto front. It sets the scale and the IGD reference of the scores.
    indicators : list of str
        What to select by: one subset for each.
    progress : bool, optional
        Whether to show a bar, as for `select`.
    **options
        Any further options of `select`, such as `where`, `keep` or `refine`.

    Returns
    -------
    Convergence
        It prints as a table.

    Raises
    ------
    ValueError
        If the run has no history.
    TypeError
        If an option is unknown, or `where` is a mask.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> from pymoo_lazyss import ArchiveCallback, compare_over_time
    >>> callback = ArchiveCallback(history=True)
    >>> res = minimize(get_problem("dtlz2"), NSGA2(10), ("n_gen", 10), seed=1, callback=callback)
    >>> convergence = compare_over_time(res, n_points=2)
    >>> convergence.to_frame()["n_gen"].unique().tolist()
    [1, 10]
    """
    recipe = Recipe.given(k, indicators, {**options, "progress": progress})
    where, maximize = recipe.options.where, recipe.options.maximize
    if not all(isinstance(condition, str) for condition in conditions_of(where)):
        raise TypeError("over time the rows change, so where must be conditions and not a mask")
    holdings = holdings_of(_archive_with_history(run, maximize))
    known, final = holdings.recorded_history().generations, holdings.solutions()
    if not known:
        raise ValueError("the history holds no generation yet: run the algorithm first")
    places = np.linspace(len(known) - 1, 0, whole_number(n_points, "n_points", 1)).round()
    generations = [known[int(place)] for place in np.unique(places)]
    with once_each():
        final = settled(final, maximize)
        if pf is not None:
            check_signs(as_objectives(pf, "pf"), final, "pf")
        last = recipe.subsets(final, Run(), lenient=False)
    judge = Judge.of_archive([one.subset for one in last if one.subset], recipe.options, pf)
    records: list[dict[str, Any]] = []
    trimmed, recipe = dict[int, int](), recipe.without_progress()
    with Progress(len(generations), progress, "generations") as bar:
        for n_gen, (n_eval, then) in zip(generations, holdings.replay(generations), strict=True):
            table = then.solutions()
            if not len(table):  # nothing was feasible yet
                table = replace(table, F=final.F[:0])
            table = table.maximising(final.maximize).noting(filtered=final.provenance.filtered)
            with gathered() if records else contextlib.nullcontext():  # once is enough
                sets = [recipe.population(table, Run())]
            with gathered():  # young archives run out of gains
                sets += recipe.subsets(table, Run(), lenient=True)
            counts = [one.subset.set_aside["outlier"] for one in sets if one.subset]
            if any(counts) and n_gen != generations[-1]:  # the last has had its warning
                trimmed[n_gen] = max(counts)
            whole = table.take(np.flatnonzero(rows_meeting(table, where))) if len(table) else table
            if judge.can_afford(whole.F):
                sets.append(RunSet("archive", whole.objectives_only(), Run()))
            records += [
                {"n_gen": n_gen, "n_eval": n_eval, "set": one.name, "size": one.size}
                | judge.scores(one.rows.F)
                for one in sets
            ]
            bar.step()
    if trimmed:
        warn(
            OutlierWarning,
            "up to {n:,} rows were set aside as outliers at the generations {generations}. "
            "To keep them, give trim_outliers=False, or set the scale with nadir=",
            n=max(trimmed.values()),
            generations=list(trimmed),
        )
    return Convergence(records, judge)


def _archive_with_history(run: Source, maximize: Maximize | None) -> UnboundedArchive:
    if isinstance(run, str | os.PathLike) and (has_history(run) or not os.path.exists(run)):
        return UnboundedArchive.load(run)
    archive = archive_of(run, maximize)
    # An empty archive has no history, and its error says how to record one.
    return archive if isinstance(archive, UnboundedArchive) else UnboundedArchive()


class Convergence(Stamped):
    """What `compare_over_time` returns. It prints as a table.

    Attributes
    ----------
    ideal, nadir, ref_point : ndarray
        The common scale of the scores, in your own units and signs.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> from pymoo_lazyss import ArchiveCallback, compare_over_time
    >>> callback = ArchiveCallback(history=True)
    >>> res = minimize(get_problem("dtlz2"), NSGA2(10), ("n_gen", 10), seed=1, callback=callback)
    >>> convergence = compare_over_time(res, n_points=2)
    >>> convergence.ideal.shape
    (3,)
    """

    def __init__(self, records: list[dict[str, Any]], judge: Judge) -> None:
        self._records, self._names, self._footnote = records, judge.names, judge.footnote
        self.ideal, self.nadir, self.ref_point = judge.settings().values()

    def to_frame(self) -> DataFrame:
        """Give the scores to pandas.

        Returns
        -------
        DataFrame
            A row for each point and set: `n_gen`, `n_eval`, `set`, `size` and the scores.

        Examples
        --------
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_lazyss import ArchiveCallback, compare_over_time
        >>> callback = ArchiveCallback(history=True)
        >>> res = minimize(get_problem("dtlz2"), NSGA2(10), ("n_gen", 9), seed=1, callback=callback)
        >>> convergence = compare_over_time(res, n_points=2)
        >>> convergence.to_frame()["set"].unique().tolist()
        ['population', 'hv', 'archive']
        """
        import pandas as pd

        return pd.DataFrame(self._records)

    def plot(self) -> Figure:
        """Draw each score against the number of evaluations.

        Returns
        -------
        matplotlib.figure.Figure
            Show it with `matplotlib.pyplot.show`, or write it with its `savefig`.

        Examples
        --------
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_lazyss import ArchiveCallback, compare_over_time
        >>> callback = ArchiveCallback(history=True)
        >>> res = minimize(get_problem("dtlz2"), NSGA2(10), ("n_gen", 9), seed=1, callback=callback)
        >>> convergence = compare_over_time(res, n_points=2)
        >>> convergence.plot().savefig("convergence.png")
        """
        from pymoo_lazyss.report.studies import time_figure

        sets = list(self.to_frame().groupby("set", sort=False))
        return time_figure(
            {
                heading_of(n): {
                    s: (rows["n_eval"].to_numpy(), rows[n].to_numpy()) for s, rows in sets
                }
                for n in self._names
            }
        )

    __str__ = printable

    def __repr__(self) -> str:
        rows = [["n_gen", "n_eval", "set", "size", *map(heading_of, self._names)]]
        rows += [
            [f"{v:.5g}" if isinstance(v, float) else str(v) for v in r.values()]
            for r in self._records
        ]
        counts = [
            sum(r["set"] == name for r in self._records) for name in ("population", "archive")
        ]
        left_out = f"At {counts[0] - counts[1]} points the whole archive is too large to score."
        return "\n".join([*aligned(rows), *[left_out] * (counts[0] > counts[1]), self._footnote])
