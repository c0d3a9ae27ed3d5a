"""The result of `compare_runs`."""

from __future__ import annotations

import itertools
import os
from typing import TYPE_CHECKING, Any

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.comparing import statistics
from pymoo_lazyss.comparing.judge import Judge, heading_of, sign_of
from pymoo_lazyss.comparing.statistics import BETTER, LEVEL, UNTESTED, WORSE
from pymoo_lazyss.console import printable
from pymoo_lazyss.files.atomic import replacing
from pymoo_lazyss.files.writers import delimited
from pymoo_lazyss.hints import FilePath
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.report.tables import aligned, as_latex

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Group = tuple[str, str]  # an algorithm and a set


class Study(Stamped):
    """What `compare_runs` returns. It prints as a table of medians, spreads and marks.

    Attributes
    ----------
    ideal, nadir, ref_point : ndarray
        The common scale of the scores, in your own units and signs.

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

    def __init__(self, records: list[dict[str, Any]], judge: Judge, alpha: float) -> None:
        self._records, self._alpha = records, alpha
        self._names, self._footnote = judge.names, judge.footnote
        self.ideal, self.nadir, self.ref_point = judge.settings().values()
        self._groups: dict[Group, list[dict[str, Any]]] = {}
        for record in records:
            self._groups.setdefault((record["algorithm"], record["set"]), []).append(record)
        paired = [
            (group, (group[0], "population")) for group in self._groups if group[1] != "population"
        ]
        self._between = [(b, a) for a, b in itertools.combinations(self._groups, 2) if a[1] == b[1]]
        self._tests: dict[tuple[Group, Group, str], statistics.Test] = {}
        for name in self._names:
            for pairs, test in (
                (paired, statistics.signed_rank),
                (self._between, statistics.rank_sum),
            ):
                family = {
                    (*pair, name): test(*(sign_of(name) * self._values(g, name) for g in pair))
                    for pair in pairs
                }
                statistics.mark_family(list(family.values()), alpha)
                self._tests |= family

    def _values(self, group: Group, name: str) -> Floats:
        return np.array([record[name] for record in self._groups[group]])

    def to_frame(self) -> DataFrame:
        """Give the scores to pandas.

        Returns
        -------
        DataFrame
            A row for each run and set: `algorithm`, `run`, `set`, `size` and the scores.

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

        return pd.DataFrame(self._records)

    def tests(self) -> DataFrame:
        """List the significance tests.

        Returns
        -------
        DataFrame
            A row for each test, with its `p`, its corrected `p_holm` and its `mark`.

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
        for (ours, theirs, name), test in self._tests.items():
            kind = "signed-rank" if ours[0] == theirs[0] else "rank-sum"
            rows.append((kind, *ours, *theirs, name, test.p, test.p_holm, test.mark))
        return pd.DataFrame(rows, columns=["test", *sides, "indicator", "p", "p_holm", "mark"])

    def to_latex(self) -> str:
        r"""Write the printed table in LaTeX.

        Returns
        -------
        str
            A `tabular` that needs no package, with the notes under it.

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
        return as_latex(self._table(), 2, self._notes())

    def save(self, path: FilePath) -> None:
        """Write the scores or the table to a file.

        Parameters
        ----------
        path : str or PathLike
            `.csv` takes `to_frame()`, and `.tex` takes `to_latex()`.

        Raises
        ------
        ValueError
            If the suffix is neither.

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
        text = self.to_latex() if suffix_of(path) == ".tex" else records_as_csv(self._records)
        with replacing(path) as stream:
            stream.write(text.encode())

    def plot(self) -> Figure:
        """Draw box plots of each score over the runs.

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
            {heading_of(n): {g: self._values(g, n) for g in self._groups} for n in self._names}
        )

    __str__ = printable

    def __repr__(self) -> str:
        return "\n".join([*aligned(self._table()), *self._notes()])

    def _table(self) -> list[list[str]]:
        rows = [["algorithm", "set", "runs", *map(heading_of, self._names)]]
        for group, records in self._groups.items():
            cells = []
            for name in self._names:
                median, spread = statistics.quartiles(self._values(group, name))
                test = self._tests.get((group, (group[0], "population"), name))
                cells.append(f"{median:#.4g} ({spread:.2g}) {test.mark if test else ''}".rstrip())
            rows.append([group[0], _set_label(group[1]), str(len(records)), *cells])
        for ours, theirs in sorted(self._between, key=lambda pair: (pair[1][0], pair[0][0])):
            marks = [self._tests[ours, theirs, name].mark for name in self._names]
            rows.append([f"{ours[0]} against {theirs[0]}", _set_label(ours[1]), "", *marks])
        return rows

    def _notes(self) -> list[str]:
        notes = [
            f"Medians (interquartile ranges). {BETTER} is better, {WORSE} worse and {LEVEL} not "
            f"told apart, at {self._alpha:g} after Holm's correction for each score and test.",
            "A subset is tested against its own population (Wilcoxon signed-rank)"
            + (", and algorithms against each other (rank-sum)." if self._between else "."),
        ]
        if any(test.mark == UNTESTED for test in self._tests.values()):
            notes.append(f"{UNTESTED} marks too few runs: no outcome could be significant.")
        for (algorithm, kind), records in self._groups.items():
            if kind == "population" and (empty := [r["run"] for r in records if not r["size"]]):
                notes.append(
                    f"{len(empty)} of {len(records)} runs of {algorithm} ended with no feasible "
                    f"member (run {', '.join(map(str, empty))}). An empty set counts as "
                    "hypervolume 0 and infinite IGD."
                )
        return [*notes, self._footnote]


def _set_label(name: str) -> str:
    return name if name == "population" else f"{name} subset"


def suffix_of(path: FilePath, allowed: tuple[str, ...] = (".csv", ".tex")) -> str:
    if (suffix := os.path.splitext(path)[1].lower()) not in allowed:
        raise ValueError(f"cannot tell how to write {path}: end it in {' or '.join(allowed)}")
    return suffix


def records_as_csv(records: list[dict[str, Any]]) -> str:
    return delimited([list(records[0]), *(list(record.values()) for record in records)], ",")
