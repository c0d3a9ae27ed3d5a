"""The result of `compare`."""

import math
from collections.abc import Iterator

from pymoo_lazyss.arrays import rows_at_most
from pymoo_lazyss.comparing import remarks
from pymoo_lazyss.comparing.judge import Judge, heading_of, sign_of
from pymoo_lazyss.comparing.sets import POPULATION, RunSet, peer_name, set_label
from pymoo_lazyss.comparing.statistics import is_tie
from pymoo_lazyss.console import printable
from pymoo_lazyss.directions import axis_labels
from pymoo_lazyss.hints import DataFrame, Figure, Points
from pymoo_lazyss.indicators.table import kind_of
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.report.tables import aligned
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.subset import selection_of
from pymoo_lazyss.views import solutions_of


class Comparison(Stamped):
    """What `compare` returns. It prints as a table.

    Attributes
    ----------
    scores : dict
        `scores[set_name][indicator]`. The sets are `"population"` and each indicator selected by.
        For a smaller `k`, `"population by hv"` and so on are the best `k` of the population.
    sizes : dict
        Each set's number of feasible solutions.
    subsets : dict
        The `Subset` of each indicator.
    n_dominated : int
        How many members of the population the archive dominates.
    ideal, nadir, ref_point : ndarray
        The common scale of the scores, in your own units and signs.

    Examples
    --------
    >>> from pymoo_lazyss import compare
    >>> population = [[1, 9], [9, 1]]
    >>> comparison = compare(population, archive=[*population, [2, 4], [5, 2]], indicators=["hv"])
    >>> comparison.subsets["hv"].F.tolist()
    [[2.0, 4.0], [5.0, 2.0]]
    """

    def __init__(
        self, archive: Solutions, sets: list[RunSet], options: Options, pf: Points | None
    ) -> None:
        self.subsets = {one.name: one.subset for one in sets if one.subset is not None}
        self._first = next(iter(self.subsets.values()))
        selections = {name: selection_of(subset) for name, subset in self.subsets.items()}
        self._judge = judge = Judge.of_archive(list(self.subsets.values()), options, pf)
        self._peers = {one.name: one.peer for one in sets if one.peer is not None}
        self.sizes = {one.name: one.size for one in sets}
        for name, subset in self.subsets.items():  # first, as a selection may know its volume
            judge.scores(solutions_of(subset).F, selections[name])
        self.scores = {one.name: judge.scores(one.rows.F) for one in sets}
        members, found = sets[0].rows, archive.F[archive.usable()]
        self._population = members.true_F
        self.n_dominated = sum(
            bool((found[rows_at_most(found, member)] < member).any()) for member in members.F
        )
        self.ideal, self.nadir, self.ref_point = judge.settings().values()
        self._footnote = judge.footnote
        self._notes = [
            *remarks.on_limits(options.where, pf is not None, sets),
            *remarks.on_keeping(options),
            *remarks.on_picking(options, bool(self._peers)),
            *judge.on_zeros(
                (f"the {set_label(one.name)}", one.rows.F, self.scores[one.name]) for one in sets
            ),
            *remarks.on_empty([f"the {POPULATION}"] * (not self.sizes[POPULATION]), options.where),
            *self._advice(sets, pf is not None),
        ]

    def _advice(self, sets: list[RunSet], has_pf: bool) -> Iterator[str]:
        for one in sets:
            if one.subset is None:
                continue
            name, options = one.name, selection_of(one.subset).job.options
            rival = peer_name(name) if peer_name(name) in self.scores else POPULATION
            score = remarks.own_score(options, self._judge.names)
            if score and remarks.loses(score, self.scores[name][score], self.scores[rival][score]):
                yield remarks.advice_for(options, score, has_pf, f"the {rival}", [one])

    def to_frame(self) -> DataFrame:
        """Give the scores to pandas.

        Returns
        -------
        DataFrame
            A row per set, with the columns `set`, `size` and one for each score.

        Examples
        --------
        >>> from pymoo_lazyss import compare
        >>> population = [[1, 9], [9, 1]]
        >>> comparison = compare(population, archive=[*population, [2, 4], [5, 2]])
        >>> comparison.to_frame()["set"].tolist()
        ['population', 'hv', 'igd', 'igd+']
        """
        import pandas as pd

        return pd.DataFrame(
            {"set": name, "size": self.sizes[name], **s} for name, s in self.scores.items()
        )

    def plot(self) -> Figure:
        """Draw each subset and the population over the archive, and each indicator against k.

        Returns
        -------
        matplotlib.figure.Figure
            Show it with `matplotlib.pyplot.show`, or write it with its `savefig`.

        Examples
        --------
        >>> from pymoo_lazyss import compare
        >>> population = [[1, 9], [9, 1]]
        >>> comparison = compare(population, archive=[*population, [2, 4], [5, 2]])
        >>> comparison.plot().savefig("comparison.png")
        """
        from pymoo_lazyss.report.plots import Curve, comparison_figure

        panels, base = [], self.scores["population"]
        for name, subset in self.subsets.items():
            selection = selection_of(subset)
            kind = kind_of(selection.job.options.indicator)
            scored = name if name in base else kind.estimates
            if scored is not None and scored in self._judge.names:
                values = self._judge.curve(scored, solutions_of(subset).F, selection)
                curve = Curve(kind.label, values, (self.sizes["population"], base[scored]))
            else:  # the table has no such score
                curve = Curve(kind.label, selection.curve())
            panels.append((subset.F, curve))
        names = axis_labels(solutions_of(self._first))
        return comparison_figure(selection.candidates(), self._population, names, panels)

    __str__ = printable

    def __repr__(self) -> str:
        base = self.scores["population"]
        table = [["set", "size", *map(heading_of, base)]]
        for name, scores in self.scores.items():
            cells = [f"{score:.5g}" for score in scores.values()]
            if name != "population":
                ours, theirs = (
                    (self.scores[self._peers[name]], scores)
                    if name in self._peers
                    else (scores, base)
                )
                whose = "subset " * (name in self._peers)
                changes = (whose + _change(ours[n], theirs[n], sign_of(n)) for n in scores)
                cells = [
                    f"{cell:<10} {change}" for cell, change in zip(cells, changes, strict=True)
                ]
            table.append([set_label(name), str(self.sizes[name]), *cells])
        n_outliers = self._first.set_aside["outlier"]
        trimmed = f", without the outliers ({n_outliers:,})" * bool(n_outliers)
        holds = (
            f"The archive holds {self._first.n_candidates:,} candidates{trimmed}.",
            f"It dominates {self.n_dominated} of the {self.sizes['population']} scored members of "
            "the population.",
        )
        return "\n".join([*aligned(table), *holds, *self._notes, self._footnote])


def _change(score: float, base: float, sign: int) -> str:
    if is_tie(score, base):
        return "the same"
    word = "better" if (score - base) * sign > 0 else "worse"
    if not 0 < base < math.inf:
        return word
    percent = abs(score / base - 1) * 100
    return f"{percent:.2g}% {word}" if percent < 10 else f"{percent:.0f}% {word}"
