"""The result of `compare`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from pymoo_lazyss.arrays import rows_at_most
from pymoo_lazyss.comparing.judge import Judge
from pymoo_lazyss.directions import axis_labels
from pymoo_lazyss.indicators.table import KINDS, kind_of
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.subset import Subset, selection_of
from pymoo_lazyss.views import solutions_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Comparison:
    """Prints as a table.

    Attributes
    ----------
    scores
        `scores[set_name][indicator]`. The sets are `"population"` and each indicator selected by.
    sizes, subsets
        Each set's number of feasible solutions, and each `Subset`.
    n_dominated
        How many members of the population the archive dominates.
    ideal, nadir, ref_point
        The common scale of the scores, in the caller's units.
    """

    def __init__(self, archive: Solutions, subsets: dict[str, Subset], pf: Any) -> None:
        assert archive.population is not None
        self.subsets = subsets
        self._first = next(iter(subsets.values()))
        selections = {name: selection_of(subset) for name, subset in subsets.items()}
        judge = Judge(list(selections.values()), pf)
        signs = judge.scale.signs
        self._population = archive.population.F[archive.population.usable()]
        sets = {"population": self._population, **{name: s.F for name, s in subsets.items()}}
        self.sizes = {name: len(F) for name, F in sets.items()}
        self.scores = {
            name: judge.scores(F * signs, selections.get(name)) for name, F in sets.items()
        }
        found = archive.F[archive.usable()] * signs
        self.n_dominated = sum(
            bool((found[rows_at_most(found, member)] < member).any())
            for member in self._population * signs
        )
        self.ideal, self.nadir = judge.scale.ideal * signs, judge.scale.nadir * signs
        self.ref_point = judge.ref_point * signs
        self._footnote = judge.footnote

    def plot(self) -> Figure:
        """Each subset and the population over the archive, and each indicator against k."""
        from pymoo_lazyss.report.plots import comparison_figure

        panels = []
        for subset in self.subsets.values():
            selection = selection_of(subset)
            label = kind_of(selection.job.options.indicator).label
            panels.append((subset.F, (label, selection.curve())))
        names = axis_labels(solutions_of(self._first))
        return comparison_figure(selection.candidates(), self._population, names, panels)

    def __repr__(self) -> str:
        base = self.scores["population"]
        table = [
            [
                "set",
                "size",
                *(f"{n} ({'higher' if _sign(n) > 0 else 'lower'} is better)" for n in base),
            ]
        ]
        for name, scores in self.scores.items():
            cells = [f"{score:.5g}" for score in scores.values()]
            if name != "population":
                changes = (_change(scores[n], base[n], _sign(n)) for n in scores)
                cells = [
                    f"{cell:<10} {change}" for cell, change in zip(cells, changes, strict=True)
                ]
            label = name if name == "population" else f"{name} subset"
            table.append([label, str(self.sizes[name]), *cells])
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        n_outliers = self._first.set_aside["outlier"]
        trimmed = f", less {n_outliers:,} set aside as outliers," if n_outliers else ""
        lines.append(
            f"The archive{trimmed} holds {self._first.n_candidates:,} candidates and dominates "
            f"{self.n_dominated} of the population's {self.sizes['population']} feasible members."
        )
        return "\n".join([*lines, self._footnote])


def _sign(indicator: str) -> int:
    return 1 if KINDS[indicator].higher_is_better else -1


def _change(score: float, base: float, sign: int) -> str:
    if math.isclose(score, base, rel_tol=1e-9):
        return "the same"
    word = "better" if (score - base) * sign > 0 else "worse"
    if not 0 < base < math.inf:
        return word
    percent = abs(score / base - 1) * 100
    return f"{percent:.2g}% {word}" if percent < 10 else f"{percent:.0f}% {word}"
