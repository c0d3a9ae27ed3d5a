"""The result of a selection."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.candidates.scale import weights_in_words
from pymoo_lazyss.candidates.where import conditions_of
from pymoo_lazyss.directions import axis_labels, described
from pymoo_lazyss.hints import FilePath
from pymoo_lazyss.indicators.epsilon import EPSILON
from pymoo_lazyss.indicators.table import kind_of, names_of_those
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import State
from pymoo_lazyss.report.guarantee import guarantee_in_words
from pymoo_lazyss.report.tables import as_html, fact_line
from pymoo_lazyss.rounding import rounded_up
from pymoo_lazyss.search.certificate import Certificate
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions, distinct_names
from pymoo_lazyss.views import View, solutions_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame
    from pymoo.core.population import Population

    from pymoo_lazyss.explore.server import PageServer

_QUICK_PAIRS = 2e9  # of picks and candidates, for the summary
_WHY = {
    "excluded": "outside the limits",
    "non_finite": "with NaN or infinity",
    "duplicate": "repeated",
    "outlier": "as outliers",
}


class Subset(View):
    """The rows that `select` picked. Print it for a summary.

    Each stored column is `subset["name"]`, and also `subset.name`.

    Attributes
    ----------
    indices : ndarray
        The 0-based rows of the source, in the order picked.
    F : ndarray
        Their objectives, in your own units and signs.
    X : ndarray or None
        Their designs, if the source has any.
    columns : dict
        Their other values, by name.
    objective_names : tuple of str
        The names of the objectives.
    n_evals : ndarray
        For each pick, the number of rows whose gain was evaluated.
    indicator, method, engine : str
        How they were picked.
    ideal, nadir : ndarray
        The best and the worst values of the scale.
    ref_point : ndarray or None
        The reference point, for hypervolume.
    n_candidates : int
        How many rows could be picked.
    set_aside : dict
        How many rows could not, by reason.

    Examples
    --------
    >>> from pymoo_lazyss import select
    >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
    >>> subset.F.tolist(), subset.set_aside["dominated"]
    ([[2.0, 4.0], [5.0, 2.0]], 1)
    """

    _yielding = ("maximize", "shortfall", "explain", "explore", "guarantee")

    def __init__(
        self, source: Solutions, selection: Selection, again: Callable[[Options], Subset]
    ) -> None:
        # Both are None in a pickle, for which the whole source would be too much.
        self._source: Solutions | None = source
        self._again: Callable[[Options], Subset] | None = again
        self._selection, job, picks = selection, selection.job, selection.picks
        pool, in_true_signs = job.pool, job.pool.scale.in_true_signs
        self.indices: Rows = pool.rows[picks.rows]
        self._table = source.take(self.indices)
        self.F: Floats = self._table.true_F
        self.X: Array | None = self._table.X
        self.columns = self._table.columns
        self.objective_names = source.names
        self.n_evals: Rows = np.array(picks.n_evals)
        self.indicator, self.method = job.options.name, job.options.method
        self.engine = job.indicator.engine_name
        ref_point = job.indicator.ref_point
        self.ref_point: Floats | None = None if ref_point is None else in_true_signs(ref_point)
        self.ideal: Floats = in_true_signs(pool.scale.ideal)
        self.nadir: Floats = in_true_signs(pool.scale.nadir)
        self.n_candidates = int(np.count_nonzero(pool.is_candidate))
        self.set_aside = pool.set_aside

    def _solutions(self) -> Solutions:
        return self._table

    def __getstate__(self) -> State:
        return {**super().__getstate__(), "_source": None, "_again": None}

    @property
    def gains(self) -> Floats:
        """What each pick added. For IGD, IGD+ and epsilon, the first is that pick's own value."""
        return self._selection.job.indicator.reported(self._selection.engine_gains)

    @property
    def value(self) -> float:
        """The indicator of the whole subset; for `"distance"`, the gap between its closest pair."""
        return self._selection.value

    @property
    def shortfall(self) -> float:
        """The least `within` that these picks meet: the additive epsilon on the unit scale."""
        return self._selection.shortfall

    @property
    def guarantee(self) -> dict[str, float]:
        """By objective, in its own units: each candidate has a pick that is worse by at most this.

        The amounts hold all at once. They are in proportion to each range divided by its weight,
        and are the least such. `within` takes the same dict.
        """
        return guarantee_of(self)

    def explain(self) -> DataFrame:
        """Say why each pick is there.

        Returns
        -------
        DataFrame
            A row per pick, indexed as `to_frame` is. It has the pick's number in plots, its
            objectives, `stands_for` (how many candidates lose least with this pick, by the
            measure of `shortfall`) and `best_at`
            (the objectives in which no other pick is better).

        Examples
        --------
        >>> from pymoo_lazyss import select
        >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
        >>> subset.explain()["best_at"].tolist()
        ['f1', 'f2']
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
        """Serve a page on this machine, to set limits, weights and pins, and pick again.

        Parameters
        ----------
        port : int
            The port to listen on. Default: a free one.
        browser : bool
            Whether to open the page.
        wait : bool, optional
            Whether to serve until Ctrl-C. Default: yes, except in a notebook or at a prompt.

        Returns
        -------
        PageServer
            The server. It is still running if it did not wait, until you call its `close`.

        Raises
        ------
        ValueError
            If the subset was unpickled, and so lacks its source.
        OSError
            If the port is in use.

        Examples
        --------
        >>> from pymoo_lazyss import select
        >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
        >>> server = subset.explore(browser=False, wait=False)  # doctest: +ELLIPSIS
        The page is at http://127.0.0.1:...
        >>> server.close()
        """
        return page_server(self, port).show(browser, wait)

    def certificate(self) -> Certificate:
        """Prove how near the subset is to the best one of its size.

        Returns
        -------
        Certificate
            A bound on the best value, and how near this subset comes to it. With `within`, also
            how few rows could possibly do.

        Raises
        ------
        ValueError
            If the subset was not selected by `"hv"`, `"igd"`, `"igd+"` or `"epsilon"`.

        Examples
        --------
        >>> from pymoo_lazyss import select
        >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
        >>> print(subset.certificate())
        at least 96.6% of the optimum
        """
        kind = kind_of(self._selection.job.options.indicator)
        if not kind.has_bound:
            able = names_of_those(lambda kind: kind.has_bound)
            raise ValueError(f"only indicator={able} have a certificate, not {self.indicator!r}")
        return self._selection.certificate(self.objective_names, kind.higher_is_better)

    def to_population(self) -> Population:
        """Give the rows to pymoo, for example to seed another run.

        Returns
        -------
        Population
            Evaluated individuals. Objectives that the source stores as maximised are negated, as
            pymoo needs them.

        Examples
        --------
        >>> from pymoo_lazyss import select
        >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
        >>> subset.to_population().get("F").tolist()
        [[2.0, 4.0], [5.0, 2.0]]
        """
        table = solutions_of(self)
        return (
            table.maximising(None) if table.provenance.directions_given else table
        ).to_population()

    def to_frame(self) -> DataFrame:
        """Give the rows to pandas.

        Returns
        -------
        DataFrame
            A column per scalar, indexed by the rows or labels in the source.

        Examples
        --------
        >>> from pymoo_lazyss import select
        >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
        >>> subset.to_frame()
            f1   f2
        1  2.0  4.0
        3  5.0  2.0
        """
        frame = self._table.to_frame()
        return frame if self._table.cells is not None else frame.set_axis(self.indices)

    def save(self, path: FilePath, *, force: bool = False) -> None:
        """Write the rows to a file.

        Parameters
        ----------
        path : str or PathLike
            Its suffix names the format: `.csv`, `.tsv`, `.txt`, `.xlsx`, `.parquet`, `.npy` or
            `.npz`. `.html` writes a review sheet: one file that works offline, and prints.
        force : bool
            Replace the file even if it holds an archive. Without this, a recorded run is an error,
            and any other archive is kept under another name, which a warning gives.

        Raises
        ------
        ValueError
            If the suffix names no format.
        FileExistsError
            If the file holds a recorded run, and `force` is not given.

        Examples
        --------
        >>> from pymoo_lazyss import select
        >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
        >>> subset.save("best.csv")
        >>> select("best.csv", 2).F.tolist()
        [[2.0, 4.0], [5.0, 2.0]]
        """
        from pymoo_lazyss.archive.ownership import sparing_an_archive
        from pymoo_lazyss.files.archive_format import check_not_a_run

        if not force:
            check_not_a_run(path, "force=True")
        with sparing_an_archive(path, force):
            self._write(path)

    def _write(self, path: FilePath) -> None:
        from pymoo_lazyss.files.writing import write_solutions

        if os.fspath(path).lower().endswith(".html"):
            write_sheet(self, path)
        else:
            write_solutions(path, solutions_of(self))

    def plot(self) -> Figure:
        """Draw the subset over all candidates, and the indicator against the number of picks.

        Returns
        -------
        matplotlib.figure.Figure
            Show it with `matplotlib.pyplot.show`, or write it with its `savefig`.

        Examples
        --------
        >>> from pymoo_lazyss import select
        >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
        >>> subset.plot().savefig("subset.png")
        """
        from pymoo_lazyss.report.plots import Curve, subset_figure

        selection = self._selection
        curve = Curve(kind_of(selection.job.options.indicator).label, selection.curve())
        return subset_figure(selection.candidates(), self.F, axis_labels(self._table), curve)

    def __len__(self) -> int:
        return len(self.indices)

    def __repr__(self) -> str:
        return self._summary(unmeasured="computed on first use")

    def _summary(self, unmeasured: str) -> str:
        selection, table = self._selection, self._table
        options, weights = selection.job.options, selection.job.pool.scale.weights
        label = kind_of(options.indicator).label
        facts = [("objectives", described(self.objective_names, table.maximize))]
        if conditions := conditions_of(options.where):
            limits = (c.strip() if isinstance(c, str) else "a mask" for c in conditions)
            facts.append(("where", " and ".join(limits)))
        if weights is not None:
            facts.append(("weights", weights_in_words(weights, self.objective_names)))
        if reasons := [f"{n:,} {_WHY.get(why, why)}" for why, n in self.set_aside.items() if n]:
            facts.append(("set aside", ", ".join(reasons)))
        # Showing a subset must not start a long computation.
        if selection.takes_all or len(self) * self.n_candidates < _QUICK_PAIRS:
            facts += self._guarantee_facts()
        weighted = "weighted " * (weights is not None)
        value = f"{weighted}{label} {self.value:.6g}" if selection.is_measured else unmeasured
        if self.ref_point is not None:
            value += f", from the reference point ({', '.join(f'{v:.6g}' for v in self.ref_point)})"
        facts.append(("value", value))
        if options.within is not None and options.name != EPSILON.name and len(self) > 1:
            facts.append(("note", "fewer rows may do: indicator='epsilon' looks for the fewest"))
        facts += [("note", note) for note in table.provenance.notes]
        how = " and refined" * options.refine + ", the best possible" * (self.method == "optimal")
        first = (
            f"Subset: {len(self):,} of {self.n_candidates:,} candidates, selected by {label}{how}"
        )
        return "\n".join([first, *(fact_line(*fact) for fact in facts)])

    def _guarantee_facts(self) -> list[tuple[str, str]]:
        share, options = self._selection.shortfall, self._selection.job.options
        whose = "each range" if options.ideal is options.nadir is None else "each given range"
        facts = [("guarantee", promise_of(self, gap="\n  "))]
        if share and not isinstance(options.within, Mapping):  # whose amounts are in no proportion
            facts.append(("shortfall", f"at most {rounded_up(100 * share, 2)}% of {whose}"))
        return facts

    def _repr_html_(self) -> str:
        if len(self) * self.n_candidates >= _QUICK_PAIRS:
            return as_html(repr(self), self.to_frame())
        return as_html(repr(self), self._explained())


def selection_of(subset: Subset) -> Selection:
    return subset._selection


def guarantee_of(subset: Subset) -> dict[str, float]:
    """Also where a column has taken the attribute's name."""
    return dict(zip(subset.objective_names, subset._selection.guarantee.tolist(), strict=True))


def promise_of(subset: Subset, gap: str = " ") -> str:
    amounts = subset._selection.promise(subset.objective_names)
    return guarantee_in_words(amounts, subset._table, subset.n_candidates, gap)


def summary_of(subset: Subset, unmeasured: str) -> str:
    """As `repr`, with other words for a value that has not been computed."""
    return subset._summary(unmeasured)


def page_server(subset: Subset, port: int, ref_file: str | None = None) -> PageServer:
    """`ref_file` is the file that a command read the points of `ref_set` from."""
    from pymoo_lazyss.explore.content import Page
    from pymoo_lazyss.explore.server import PageServer

    if (again := subset._again) is None:
        raise ValueError("a pickled subset lacks its source: select from that again to explore")
    page = Page(subset._source, subset._selection, subset._table, ref_file)

    def picked(options: Options) -> tuple[Selection, Solutions]:
        return (other := again(options))._selection, other._table

    return PageServer(page.live(), lambda asked: page.answer(asked, picked), port)


def write_sheet(subset: Subset, path: FilePath, ref_file: str | None = None) -> None:
    from pymoo_lazyss.explore.content import Page
    from pymoo_lazyss.files.atomic import replacing

    html = Page(subset._source, subset._selection, subset._table, ref_file).sheet()
    with replacing(path) as stream:
        stream.write(html.encode())
