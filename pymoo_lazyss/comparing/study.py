"""The result of `compare_runs`."""

import os
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from pymoo_lazyss.comparing import statistics
from pymoo_lazyss.comparing.judge import heading_of
from pymoo_lazyss.comparing.paper_table import (
    PaperTable,
    Statistic,
    cell_text,
    counted,
    marks_note,
    scale_notes,
    under_their_problems,
    untested_note,
)
from pymoo_lazyss.comparing.problem_scores import ProblemScores, Record
from pymoo_lazyss.comparing.sets import POPULATION, set_label
from pymoo_lazyss.comparing.statistics import UNTESTED
from pymoo_lazyss.console import printable
from pymoo_lazyss.files.atomic import replacing
from pymoo_lazyss.files.writers import delimited
from pymoo_lazyss.hints import DataFrame, Figure, FilePath
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.report.tables import BEST, Cell, aligned, as_latex


class Study(Stamped):
    """What `compare_runs` returns. It prints as a table of medians, spreads and marks.

    Attributes
    ----------
    ideal, nadir, ref_point : ndarray
        The common scale of the scores, in your own units and signs. For runs by problem, each is
        a dict by problem.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> from pymoo_lazyss import ArchiveCallback, compare_runs
    >>> job = get_problem("dtlz2"), NSGA2(10), ("n_gen", 5)
    >>> runs = [minimize(*job, seed=seed, callback=ArchiveCallback()) for seed in range(3)]
    >>> study = compare_runs({"NSGA-II": runs}, indicators=["hv"])
    >>> study.ideal.shape
    (3,)
    """

    # An array, or a dict of arrays. A union would make every user of a plain study narrow it.
    ideal: Any
    nadir: Any
    ref_point: Any

    def __init__(self, problems: dict[str | None, ProblemScores], doubts: Sequence[str]) -> None:
        """The one problem of runs that are not nested has the name None."""
        self._problems, self._doubts = problems, list(doubts)
        for name in ("ideal", "nadir", "ref_point"):
            points = {problem: scores.scale[name] for problem, scores in problems.items()}
            setattr(self, name, points.get(None, points))

    @property
    def _is_nested(self) -> bool:
        """Whether the runs were given by problem."""
        return None not in self._problems

    def _records(self) -> list[Record]:
        return [
            {"problem": problem, **record} if self._is_nested else record
            for problem, scores in self._problems.items()
            for record in scores.records
        ]

    def to_frame(self) -> DataFrame:
        """Give the scores to pandas.

        Returns
        -------
        DataFrame
            A row for each run and set: `algorithm`, `run`, `set`, `size` and the scores. For runs
            by problem, `problem` comes first.

        Examples
        --------
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_lazyss import ArchiveCallback, compare_runs
        >>> job = get_problem("dtlz2"), NSGA2(10), ("n_gen", 5)
        >>> runs = [minimize(*job, seed=seed, callback=ArchiveCallback()) for seed in range(3)]
        >>> study = compare_runs({"NSGA-II": runs}, indicators=["hv"])
        >>> study.to_frame().columns.tolist()
        ['algorithm', 'run', 'set', 'size', 'hv', 'igd', 'igd+']
        """
        import pandas as pd

        return pd.DataFrame(self._records())

    def tests(self) -> DataFrame:
        """List the significance tests.

        Returns
        -------
        DataFrame
            A row for each test, with its `p`, its corrected `p_holm` and its `mark`. For runs by
            problem, `problem` comes first.

        Examples
        --------
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_lazyss import ArchiveCallback, compare_runs
        >>> job = get_problem("dtlz2"), NSGA2(10), ("n_gen", 5)
        >>> runs = [minimize(*job, seed=seed, callback=ArchiveCallback()) for seed in range(3)]
        >>> study = compare_runs({"NSGA-II": runs}, indicators=["hv"])
        >>> study.tests()["mark"].tolist()  # three runs are too few to tell
        ['?', '?', '?']
        """
        import pandas as pd

        sides = ["algorithm", "set", "against_algorithm", "against_set"]
        rows = []
        for problem, scores in self._problems.items():
            for (ours, theirs, name), test in scores.tests.items():
                kind = "signed-rank" if ours[0] == theirs[0] else "rank-sum"
                rows.append((problem, kind, *ours, *theirs, name, test.p, test.p_holm, test.mark))
        columns = ["problem", "test", *sides, "indicator", "p", "p_holm", "mark"]
        frame = pd.DataFrame(rows, columns=columns)
        return frame if self._is_nested else frame.drop(columns="problem")

    def table(
        self,
        indicator: str,
        set: str = POPULATION,
        *,
        baseline: object = None,
        statistic: Statistic = "median",
        holm: bool = True,
        digits: int = 4,
    ) -> DataFrame:
        """Make the table of a paper: a row for each problem, and a column for each algorithm.

        Parameters
        ----------
        indicator : str
            The score to show, such as `"hv"` or `"igd+"`.
        set : str
            `"population"`, or the indicator that a subset was selected by.
        baseline : str, optional
            The algorithm that the others are marked against. Default: the last.
        statistic : {"median", "mean"}
            The median with the interquartile range, or the mean with the standard deviation. It
            decides the best cell and the ranks, and not the marks.
        holm : bool
            Whether to apply Holm's correction. It covers each pair of algorithms in one row, and no
            other set. `tests()` corrects over all sets, so it can have fewer marks.
        digits : int
            The significant digits of a median or mean.

        Returns
        -------
        DataFrame
            Its cells are text, and `*` follows the best of a row. The last two rows have the mean
            ranks and the counts of the marks. Its `attrs` hold the `note` that belongs under it,
            the `p_values` that the marks go by, the `mean_ranks`, and the figures of the
            `friedman` test if there is one.

        Raises
        ------
        ValueError
            If the study has no such score, set or algorithm.

        Examples
        --------
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_lazyss import ArchiveCallback, compare_runs
        >>> def runs(name, n_gen):
        ...     job = get_problem(name, n_var=4), NSGA2(10), ("n_gen", n_gen)
        ...     return [minimize(*job, seed=s, callback=ArchiveCallback()) for s in range(4)]
        >>> nested = {"ZDT1": {"short": runs("zdt1", 1), "long": runs("zdt1", 20)}}
        >>> study = compare_runs(nested, indicators=["hv"], trim_outliers=False)
        >>> study.table("igd+", baseline="short", holm=False).iloc[-1].to_dict()
        {'short': 'baseline', 'long': '1/0/0'}
        """
        import pandas as pd

        table = PaperTable(self._problems, indicator, set, baseline, statistic, holm, digits)
        head, *rows = ([str(cell) for cell in row] for row in table.body() + table.foot())
        frame = pd.DataFrame([row[1:] for row in rows], [row[0] for row in rows], head[1:])
        frame.index.name = head[0]
        frame.attrs = {
            "note": "\n".join([*table.notes(f"marked {BEST}"), *self._doubts, *table.advice()]),
            "p_values": table.p_values,
            "mean_ranks": table.mean_ranks,
            "friedman": table.friedman and asdict(table.friedman),
        }
        return frame

    def to_latex(
        self,
        indicator: str | None = None,
        set: str = POPULATION,
        *,
        baseline: object = None,
        statistic: Statistic = "median",
        holm: bool = True,
        digits: int = 4,
    ) -> str:
        r"""Write the printed table in LaTeX, or with an `indicator` that of `table`.

        Parameters
        ----------
        indicator : str, optional
            As for `table`. The best cell of each row is bold.
        set : str
            As for `table`.
        baseline : str, optional
            As for `table`.
        statistic : {"median", "mean"}
            As for `table`.
        holm : bool
            As for `table`.
        digits : int
            As for `table`.

        Returns
        -------
        str
            A `tabular` that needs no package, with the notes under it.

        Raises
        ------
        ValueError
            If the study has no such score, set or algorithm, or options come without `indicator`.

        Examples
        --------
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_lazyss import ArchiveCallback, compare_runs
        >>> job = get_problem("dtlz2"), NSGA2(10), ("n_gen", 5)
        >>> runs = [minimize(*job, seed=seed, callback=ArchiveCallback()) for seed in range(3)]
        >>> study = compare_runs({"NSGA-II": runs}, indicators=["hv"])
        >>> print(study.to_latex().splitlines()[0])
        \begin{tabular}{llrrrr}
        """
        choices = set, baseline, statistic, holm, digits
        if indicator is None:
            _check_unused(choices)
            head, *rows = ([Cell(text) for text in row] for row in self._table())
            return as_latex([[head], rows], 2 + self._is_nested, self._notes())
        table = PaperTable(self._problems, indicator, *choices)
        head, *rows = table.body()
        parts = [[head], rows, table.foot(narrow=True)]
        return as_latex(parts, 1, [*table.notes("bold"), *self._doubts])

    def save(
        self,
        path: FilePath,
        indicator: str | None = None,
        set: str = POPULATION,
        *,
        baseline: object = None,
        statistic: Statistic = "median",
        holm: bool = True,
        digits: int = 4,
    ) -> None:
        """Write the scores or a table to a file.

        Parameters
        ----------
        path : str or PathLike
            `.csv` takes `to_frame()`, and `.tex` takes `to_latex()`.
        indicator : str, optional
            With it, either file takes the table of problems by algorithms.
        set : str
            As for `table`.
        baseline : str, optional
            As for `table`.
        statistic : {"median", "mean"}
            As for `table`.
        holm : bool
            As for `table`.
        digits : int
            As for `table`.

        Raises
        ------
        ValueError
            If the suffix is neither, or the study has no such table.

        Examples
        --------
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_lazyss import ArchiveCallback, compare_runs
        >>> job = get_problem("dtlz2"), NSGA2(10), ("n_gen", 5)
        >>> runs = [minimize(*job, seed=seed, callback=ArchiveCallback()) for seed in range(3)]
        >>> study = compare_runs({"NSGA-II": runs}, indicators=["hv"])
        >>> study.save("table.tex")
        """
        choices = set, baseline, statistic, holm, digits
        if suffix_of(path) == ".tex":
            text = self.to_latex(
                indicator, set, baseline=baseline, statistic=statistic, holm=holm, digits=digits
            )
        elif indicator is None:
            _check_unused(choices)
            records = self._records()
            text = delimited([list(records[0]), *(list(one.values()) for one in records)], ",")
        else:
            table = PaperTable(self._problems, indicator, *choices)
            text = delimited(table.body() + table.foot(), ",")
        with replacing(path) as stream:
            stream.write(text.encode())

    def plot(self) -> Figure:
        """Draw box plots of each score over the runs, in a row for each problem.

        Returns
        -------
        matplotlib.figure.Figure
            Show it with `matplotlib.pyplot.show`, or write it with its `savefig`.

        Examples
        --------
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_lazyss import ArchiveCallback, compare_runs
        >>> job = get_problem("dtlz2"), NSGA2(10), ("n_gen", 5)
        >>> runs = [minimize(*job, seed=seed, callback=ArchiveCallback()) for seed in range(3)]
        >>> study = compare_runs({"NSGA-II": runs}, indicators=["hv"])
        >>> study.plot().savefig("boxes.png")
        """
        from pymoo_lazyss.report.studies import box_figure

        return box_figure(
            {
                problem: {
                    heading_of(name): {group: one.values(group, name) for group in one.groups}
                    for name in one.names
                }
                for problem, one in self._problems.items()
            }
        )

    __str__ = printable

    def __repr__(self) -> str:
        advice = under_their_problems(
            {
                name: [*one.advice_on_sizes(POPULATION), *one.advice]
                for name, one in self._problems.items()
            }
        )
        hint = ["For a table of problems by algorithms, use table('igd+') (--table igd+)."]
        return "\n".join(
            [*aligned(self._table()), *self._notes(), *advice, *hint * self._is_nested]
        )

    def _table(self) -> list[list[str]]:
        names = next(iter(self._problems.values())).names
        rows = [["problem", "algorithm", "set", "runs", *map(heading_of, names)]]
        for problem, scores in self._problems.items():
            rows += [[str(problem), *row] for row in _rows_of(scores)]
        return rows if self._is_nested else [row[1:] for row in rows]

    def _notes(self) -> list[str]:
        studied = self._problems.values()
        notes = [
            "Each cell is the median (interquartile range) over the runs.",
            marks_note("the set that it is tested against", next(iter(studied)).alpha),
        ]
        if any(test.mark == UNTESTED for one in studied for test in one.tests.values()):
            notes.append(untested_note(self._problems))
        own = {
            problem: [
                *_on_tests(one),
                *one.remarks,
                *one.notes(one.paired() + one.between()),
                *one.zeros,
            ]
            for problem, one in self._problems.items()
        }
        return [*notes, *self._doubts, *under_their_problems(own), *scale_notes(self._problems)]


def _on_tests(scores: ProblemScores) -> list[str]:
    paired, between = scores.paired(), scores.between()
    has_peers = any(theirs[1] != POPULATION for _, theirs in paired)
    rival = '"population by X"' if has_peers else "population"
    notes = [f"Each subset is tested against the {rival} of its own run (Wilcoxon signed-rank)."]
    families = counted(len(paired), "signed-rank test")
    if between:
        notes.append("Algorithms are tested against each other (Wilcoxon rank-sum).")
        families += f", and separately {counted(len(between), 'rank-sum test')}"
    return [*notes, f"For each score, Holm's correction covers {families}."]


def _rows_of(scores: ProblemScores) -> list[list[str]]:
    rows, rivals = [], dict(scores.paired())
    for group, records in scores.groups.items():
        cells = []
        for name in scores.names:
            text = cell_text(*statistics.quartiles(scores.values(group, name)))
            mark = scores.mark(group, rivals[group], name) if group in rivals else ""
            cells.append(str(Cell(text, mark=mark)))
        rows.append([group[0], set_label(group[1]), str(len(records)), *cells])
    for ours, theirs in sorted(scores.between(), key=lambda pair: (pair[1][0], pair[0][0])):
        marks = [scores.mark(ours, theirs, name) for name in scores.names]
        rows.append([f"{ours[0]} against {theirs[0]}", set_label(ours[1]), "", *marks])
    return rows


def _check_unused(choices: tuple[object, ...]) -> None:
    if choices != (POPULATION, None, "median", True, 4):
        raise ValueError(
            "set, baseline, statistic, holm and digits are for the table of problems by "
            "algorithms: name its score too, as in indicator='hv'"
        )


def suffix_of(path: FilePath, allowed: tuple[str, ...] = (".csv", ".tex")) -> str:
    if (suffix := os.path.splitext(path)[1].lower()) not in allowed:
        raise ValueError(f"cannot tell how to write {path}: end it in {' or '.join(allowed)}")
    return suffix
