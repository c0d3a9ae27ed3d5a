"""The result of a selection."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.candidates.where import conditions_of
from pymoo_lazyss.directions import axis_labels, described
from pymoo_lazyss.indicators.table import kind_of, names_of_those
from pymoo_lazyss.options import Options
from pymoo_lazyss.report.tables import as_html
from pymoo_lazyss.search.certificate import Certificate
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions, distinct_names
from pymoo_lazyss.views import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame
    from pymoo.core.population import Population

    from pymoo_lazyss.explore.server import PageServer

_QUICK_PAIRS = 2e9  # of picks and candidates, for the summary


class Subset(View):
    """The rows that `select` picked. Each stored column is `subset["name"]` or `subset.name`.

    Attributes
    ----------
    indices
        0-based rows of the source as given, in the order picked.
    F, X, columns
        Those rows, in the caller's own values.
    n_evals
        For each pick, the number of rows whose gain was evaluated.
    indicator, method, engine, ref_point, ideal, nadir
        The settings used, in the caller's units. `ref_point` is None except for hypervolume.
    n_candidates, set_aside
        How many rows could be picked, and how many could not, by reason.
    """

    _declared, _notes = False, tuple[str, ...]()  # for a subset that 0.1.0 pickled

    _source: Solutions | None = None
    _again: Callable[[Options], Subset] | None = None
    _yielding = ("maximize", "shortfall", "explain", "explore")

    def __init__(
        self,
        source: Solutions,
        selection: Selection,
        declared: bool,
        again: Callable[[Options], Subset],
    ) -> None:
        self._source, self._again = source, again
        self._declared, self._notes = declared, source.notes
        self._selection, job, picks = selection, selection.job, selection.picks
        pool, signs = job.pool, job.pool.scale.signs
        self.indices: Rows = pool.rows[picks.rows]
        self._table = source.take(self.indices)
        self.F: Floats = self._table.F
        self.X: Array | None = self._table.X
        self.columns = self._table.columns
        self.objective_names = source.names
        self.n_evals: Rows = np.array(picks.n_evals)
        self.indicator, self.method = job.options.name, job.options.method
        self.engine = job.indicator.engine_name
        ref_point = job.indicator.ref_point
        self.ref_point: Floats | None = None if ref_point is None else ref_point * signs
        self.ideal: Floats = pool.scale.ideal * signs
        self.nadir: Floats = pool.scale.nadir * signs
        self.n_candidates = int(np.count_nonzero(pool.is_candidate))
        self.set_aside = pool.set_aside

    def _solutions(self) -> Solutions:
        return self._table

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_source": None, "_again": None}  # the whole source is too much

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_job" in state:  # as 0.1.0 pickled it
            state["_selection"] = selection = Selection(state.pop("_job"), state.pop("_picks"))
            if "_engine_gains" in state:
                selection.engine_gains = state.pop("_engine_gains")
            if any(flags := tuple((selection.job.pool.scale.signs < 0).tolist())):
                state["_table"] = replace(state["_table"], maximize=flags)
        vars(self).update(state)

    @property
    def gains(self) -> Floats:
        """What each pick added. For IGD and IGD+, the first entry is the first pick's own value."""
        return self._selection.job.indicator.reported(self._selection.engine_gains)

    @property
    def value(self) -> float:
        """The indicator of the whole subset; for `"distance"`, the gap between its closest pair."""
        return self._selection.value

    @property
    def shortfall(self) -> float:
        """The least `within` that these picks meet: the additive epsilon on the unit scale."""
        return self._selection.shortfall

    def explain(self) -> DataFrame:
        """A row per pick, indexed as `to_frame` is.

        It has the pick's number in plots, its objectives, `stands_for` (the candidates that it
        falls least short of) and `best_at` (the objectives in which no pick is better).
        """
        return self._explained()

    def _explained(self) -> DataFrame:
        import pandas as pd

        names = distinct_names([*self.objective_names, "pick", "stands_for", "best_at"])
        cells, selection = self._table.cells, self._selection
        values = (
            *self.F.T,
            np.arange(len(self)) + 1,
            selection.stands_for(),
            selection.best_at(names),
        )
        frame = pd.DataFrame(
            dict(zip(names, values, strict=True)), cells.labels if cells else self.indices
        )
        return frame[[names[-3], *names[:-3], *names[-2:]]]

    def explore(
        self, *, port: int = 0, browser: bool = True, wait: bool | None = None
    ) -> PageServer:
        """Serve a page on this machine, on which a limit can be dragged and `k` changed.

        Parameters
        ----------
        port, browser
            The port, by default a free one; whether to open the page.
        wait
            Serve until Ctrl-C. Default: not in a notebook or at a prompt. Without it, the server
            that comes back has a `url` and `close()`.
        """
        from pymoo_lazyss.explore.content import Page
        from pymoo_lazyss.explore.server import PageServer

        if (again := self._again) is None:
            raise ValueError("a pickled subset lacks its source: select from that again to explore")
        page = Page(self._source, self._selection, self._table)

        def picked(options: Options) -> tuple[Selection, Solutions]:
            return (subset := again(options))._selection, subset._table

        server = PageServer(page.content(live=True), lambda asked: page.answer(asked, picked), port)
        return server.show(browser, wait)

    def certificate(self) -> Certificate:
        """A bound on the best hypervolume of any subset of this size, and the share reached."""
        if not kind_of(self._selection.job.options.indicator).has_bound:
            able = names_of_those(lambda kind: kind.has_bound)
            raise ValueError(f"only indicator={able} has a certificate, not {self.indicator!r}")
        return self._selection.certificate()

    def to_population(self) -> Population:
        """The rows as evaluated pymoo individuals, for example to seed another run.

        Objectives that the source stores as maximised are negated, as pymoo needs them.
        """
        table = self._table if self._declared else replace(self._table, maximize=None)
        return table.to_population()

    def to_frame(self) -> DataFrame:
        """The rows as a DataFrame, indexed by their rows or labels in the source."""
        frame = self._table.to_frame()
        return frame if self._table.cells is not None else frame.set_axis(self.indices)

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the rows as `.csv`, `.tsv`, `.txt`, `.xlsx`, `.parquet`, `.npy` or `.npz`.

        `.html` writes the page of `explore` as one file that works offline.
        The file of a recorded run is replaced only with `force`.
        """
        from pymoo_lazyss.files.archive_format import check_not_a_run
        from pymoo_lazyss.files.writing import write_solutions

        if not force:
            check_not_a_run(path, "force=True")
        if not os.fspath(path).lower().endswith(".html"):
            write_solutions(path, self._table)
            return
        from pymoo_lazyss.explore.content import Page
        from pymoo_lazyss.explore.document import page_html
        from pymoo_lazyss.files.atomic import replacing

        html = page_html(Page(self._source, self._selection, self._table).content(live=False))
        with replacing(path) as stream:
            stream.write(html.encode())

    def plot(self) -> Figure:
        """The subset over all candidates, beside the indicator against the number of picks."""
        from pymoo_lazyss.report.plots import Curve, subset_figure

        selection = self._selection
        curve = Curve(kind_of(selection.job.options.indicator).label, selection.curve())
        return subset_figure(selection.candidates(), self.F, axis_labels(self._table), curve)

    def __len__(self) -> int:
        return len(self.indices)

    def __repr__(self) -> str:
        # Showing a subset must not start a long computation.
        known, refined = self._selection.is_measured, self._selection.job.options.refine
        lines = [
            f"Subset: {len(self)} of {self.n_candidates:,} candidates by {self.indicator} "
            f"({self.method}{', refined' if refined else ''}, {self.engine})",
            f"  objectives  {described(self.objective_names, self._table.maximize)}",
            f"  value       {f'{self.value:.6g}' if known else 'computed on first use'}",
        ]
        if self.ref_point is not None:
            lines.append(f"  ref_point   {', '.join(f'{v:.6g}' for v in self.ref_point)}")
        if reasons := [f"{n:,} {why.replace('_', '-')}" for why, n in self.set_aside.items() if n]:
            lines.append(f"  set aside   {', '.join(reasons)}")
        if conditions := conditions_of(self._selection.job.options.where):
            limits = (c.strip() if isinstance(c, str) else "a mask" for c in conditions)
            lines.append(f"  where       {' and '.join(limits)}")
        if self._selection.takes_all or len(self) * self.n_candidates < _QUICK_PAIRS:
            lines.append(f"  guarantee   {self._selection.guarantee()}")
        return "\n".join([*lines, *(f"  note        {note}" for note in self._notes)])

    def _repr_html_(self) -> str:
        if len(self) * self.n_candidates >= _QUICK_PAIRS:
            return as_html(repr(self), self.to_frame())
        return as_html(repr(self), self._explained())


def selection_of(subset: Subset) -> Selection:
    return subset._selection
