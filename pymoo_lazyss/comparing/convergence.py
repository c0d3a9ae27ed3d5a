"""The result of `compare_over_time`."""

from collections.abc import Sequence

from pymoo_lazyss.comparing.bands import PARTS, bands_of
from pymoo_lazyss.comparing.given_runs import UNNAMED
from pymoo_lazyss.comparing.judge import Judge, heading_of
from pymoo_lazyss.comparing.problem_scores import Record
from pymoo_lazyss.comparing.sets import ARCHIVE, POPULATION
from pymoo_lazyss.console import printable
from pymoo_lazyss.hints import DataFrame, Figure
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.report.tables import aligned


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

    def __init__(self, records: list[Record], judge: Judge, notes: Sequence[str]) -> None:
        self._records, self._names, self._footnote = records, judge.names, judge.footnote
        self._notes = list(notes)
        self.ideal, self.nadir, self.ref_point = judge.settings().values()

    @property
    def _has_many(self) -> bool:
        """Whether the runs were given as a list or a dict."""
        return "run" in self._records[0]

    def _bands(self) -> list[Record]:
        whose = {"algorithm": UNNAMED, "run": 0}
        return bands_of([whose | record for record in self._records], self._names)

    def to_frame(self) -> DataFrame:
        """Give the scores to pandas.

        Returns
        -------
        DataFrame
            A row for each point and set: `n_gen`, `n_eval`, `set`, `size` and the scores. For a
            list or dict of runs, `algorithm` and `run` come first.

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

    def bands(self) -> DataFrame:
        """Give the medians and quartiles over the runs, as the plot draws them.

        At each number of evaluations, a run counts with the last generation that it had completed.
        So a run that has stopped keeps its final scores.

        Returns
        -------
        DataFrame
            A row for each `algorithm`, `n_eval` and `set`. `n_running` of its `n_runs` have not
            stopped before. `size` and each score, such as `hv`, are medians, and `hv_q1` and
            `hv_q3` are the quartiles.

        Examples
        --------
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_lazyss import compare_over_time
        >>> job = get_problem("dtlz2"), NSGA2(10)
        >>> runs = [minimize(*job, ("n_gen", n), seed=n, save_history=True) for n in (2, 3)]
        >>> bands = compare_over_time(runs).bands()
        >>> bands[bands["set"] == "population"]["n_running"].tolist()
        [2, 2, 1]
        """
        import pandas as pd

        return pd.DataFrame(self._bands())

    def plot(self) -> Figure:
        """Draw each score against the number of evaluations.

        For many runs, a line is their median, and its band runs from quartile to quartile.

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
        from pymoo_lazyss.report.studies import Band, band_figure, time_figure

        if self._has_many:
            groups = list(self.bands().groupby(["algorithm", "set"], sort=False))
            return band_figure(
                {
                    heading_of(name): {
                        group: Band(
                            rows["n_eval"].to_numpy(),
                            rows[name].to_numpy(),
                            rows[f"{name}_q1"].to_numpy(),
                            rows[f"{name}_q3"].to_numpy(),
                            (rows["n_running"] == rows["n_runs"]).to_numpy(),
                        )
                        for group, rows in groups
                    }
                    for name in self._names
                }
            )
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
        kinds = [record["set"] for record in self._records]
        n_left_out = kinds.count(POPULATION) - kinds.count(ARCHIVE)
        left_out = [f"The whole archive is too large to score in {n_left_out} generations."]
        table = self._medians() if self._has_many else self._points()
        return "\n".join([*table, *left_out * bool(n_left_out), *self._notes, self._footnote])

    def _points(self) -> list[str]:
        rows = [
            [f"{v:.5g}" if isinstance(v, float) else str(v) for v in record.values()]
            for record in self._records
        ]
        return aligned([["n_gen", "n_eval", "set", "size", *map(heading_of, self._names)], *rows])

    def _medians(self) -> list[str]:
        rows = [["algorithm", "n_eval", "running", "set", "size", *map(heading_of, self._names)]]
        for band in (bands := self._bands()):
            whose = band["algorithm"], str(band["n_eval"]), "{n_running} of {n_runs}".format(**band)
            cells = (
                "{:.4g} [{:.4g}, {:.4g}]".format(*(band[name + ending] for ending in PARTS))
                for name in self._names
            )
            rows.append([*whose, band["set"], f"{band['size']:g}", *cells])
        has_stopped = any(band["n_running"] < band["n_runs"] for band in bands)
        stopped = ["A run that has stopped keeps its final scores."] * has_stopped
        return [*aligned(rows), "Each cell is the median [quartiles] over the runs.", *stopped]
