"""One run's population, subsets and archive against its evaluations."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pymoo_lazyss.archive.store import UnboundedArchive, holdings_of
from pymoo_lazyss.candidates.where import conditions_of, rows_meeting
from pymoo_lazyss.comparing.judge import Judge, heading_of
from pymoo_lazyss.comparing.subsets import (
    checked_indicators,
    counted_members,
    fitting,
    subset_if_any,
)
from pymoo_lazyss.directions import check_signs
from pymoo_lazyss.errors import ScaleWarning
from pymoo_lazyss.files.archive_format import has_history
from pymoo_lazyss.indicators.table import kind_of
from pymoo_lazyss.notices import gathered, once_each, warn
from pymoo_lazyss.options import whole_number
from pymoo_lazyss.report.tables import aligned
from pymoo_lazyss.search.progress import Progress
from pymoo_lazyss.selecting import select
from pymoo_lazyss.solutions import as_objectives
from pymoo_lazyss.sources.pymoo_runs import archive_of
from pymoo_lazyss.subset import selection_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


def compare_over_time(
    run: Any,
    k: int | None = None,
    *,
    n_points: int = 20,
    pf: ArrayLike | None = None,
    indicators: Sequence[str] = ("hv",),
    progress: bool | None = None,
    **options: Any,
) -> Convergence:
    """Score the population, a subset and the whole archive at points along a run.

    The result prints as a table, and has `to_frame()` and `plot()`. All scores are on the scale
    that `compare` has for the end of the run.

    Parameters
    ----------
    run
        A run that `ArchiveCallback(history=True)` recorded: its result, callback, archive or file.
    k
        The size of the subsets. Default: the population's at each point.
    n_points
        How many generations to look at, evenly from the first to the last.
    pf, indicators, progress, **options
        As for `compare`.
    """
    indicators, where = checked_indicators(indicators, options), options.get("where")
    if not all(isinstance(condition, str) for condition in conditions_of(where)):
        raise TypeError("over time the rows change, so where must be conditions and not a mask")
    holdings = holdings_of(_archive_with_history(run))
    known, final = holdings.recorded_history().generations, holdings.solutions()
    if not known:
        raise ValueError("the history holds no generation yet: run the algorithm first")
    places = np.linspace(len(known) - 1, 0, whole_number(n_points, "n_points", 1)).round()
    generations = [known[int(place)] for place in np.unique(places)]
    if pf is not None:
        check_signs(as_objectives(pf, "pf"), final, "pf")
    with once_each():
        size = len(final.population or ()) if k is None else k
        last = [
            select(final, size, i, progress=progress, **fitting(options, i, indicators))
            for i in indicators
        ]
    judge, doubts = Judge.of_archive(list(map(selection_of, last)), pf), set()
    records: list[dict[str, Any]] = []
    with Progress(len(generations), progress, "generations") as bar:
        for n_gen, (n_eval, then) in zip(generations, holdings.replay(generations), strict=True):
            table = then.solutions()
            assert table.population is not None
            with gathered() if records else contextlib.nullcontext():  # once is enough
                sets = {"population": counted_members(table.population, where).F}
            with gathered() as said:  # young archives run out of gains
                for indicator in indicators:
                    given = fitting(options, indicator, indicators) | {"progress": False}
                    subset = subset_if_any(table, k or len(table.population), indicator, given)
                    sets[kind_of(indicator).name] = table.F[:0] if subset is None else subset.F
            doubts |= {n_gen for notice in said if notice.kind is ScaleWarning}
            whole = table.F[rows_meeting(table, where)] if len(table) else table.F
            sets |= {"archive": whole} if judge.can_afford(whole) else {}
            for name, F in sets.items():
                scores = judge.scores(F * judge.scale.signs if len(F) else F)
                records.append(
                    {"n_gen": n_gen, "n_eval": n_eval, "set": name, "size": len(F), **scores}
                )
            bar.step()
    if doubts := doubts - {generations[-1]}:
        warn(
            ScaleWarning,
            "outliers may have set the scale of the subsets at the generations {generations}: "
            "give nadir= to settle it",
            generations=sorted(doubts),
        )
    return Convergence(records, judge)


def _archive_with_history(run: Any) -> UnboundedArchive:
    if isinstance(run, str | os.PathLike) and (has_history(run) or not os.path.exists(run)):
        return UnboundedArchive.load(run)
    archive = archive_of(run)
    # An empty archive has no history, and its error says how to record one.
    return archive if isinstance(archive, UnboundedArchive) else UnboundedArchive()


class Convergence:
    """Prints as a table. `ideal`, `nadir` and `ref_point` are the scale of its scores."""

    def __init__(self, records: list[dict[str, Any]], judge: Judge) -> None:
        self._records, self._names, self._footnote = records, judge.names, judge.footnote
        self.ideal, self.nadir, self.ref_point = judge.settings().values()

    def to_frame(self) -> DataFrame:
        """A row for each point and set: `n_gen`, `n_eval`, `set`, `size` and the scores."""
        import pandas as pd

        return pd.DataFrame(self._records)

    def plot(self) -> Figure:
        """Each score against the evaluations."""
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
