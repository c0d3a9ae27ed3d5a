"""The result of `compare`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from pymoo_lazyss.arrays import Floats, rows_at_most
from pymoo_lazyss.comparing.judge import Judge, heading_of, sign_of
from pymoo_lazyss.comparing.subsets import counted_members, subset_if_any
from pymoo_lazyss.directions import axis_labels
from pymoo_lazyss.indicators.table import kind_of
from pymoo_lazyss.notices import gathered
from pymoo_lazyss.report.tables import aligned
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.subset import Subset, selection_of
from pymoo_lazyss.views import solutions_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Comparison:
    """Prints as a table.

    Attributes
    ----------
    scores
        `scores[set_name][indicator]`. The sets are `"population"` and each indicator selected by.
        For a smaller `k`, `"population by hv"` and so on are the best `k` of the population.
    sizes, subsets
        Each set's number of feasible solutions, and each `Subset`.
    n_dominated
        How many members of the population the archive dominates.
    ideal, nadir, ref_point
        The common scale of the scores, in the caller's units.
    """

    # For a comparison that 0.1.0 pickled.
    _judge: Judge | None = None
    _peers: Mapping[str, str] = MappingProxyType({})

    def __init__(self, archive: Solutions, subsets: dict[str, Subset], pf: Any) -> None:
        assert archive.population is not None
        self.subsets = subsets
        self._first = next(iter(subsets.values()))
        selections = {name: selection_of(subset) for name, subset in subsets.items()}
        self._judge = judge = Judge.of_archive(list(selections.values()), pf)
        signs, options = judge.scale.signs, selection_of(self._first).job.options
        self._population = counted_members(archive.population, options.where).F
        sets = {"population": self._population, **{name: s.F for name, s in subsets.items()}}
        self._peers = {}
        for name, selection in selections.items():
            if len(subsets[name]) < len(self._population) and options.k != len(archive.population):
                self._peers = {**self._peers, f"population by {name}": name}
                sets[f"population by {name}"] = (
                    _best_members(self._population * signs, selection) * signs
                )
        self.sizes = {name: len(F) for name, F in sets.items()}
        self.scores = {
            name: judge.scores(F * signs, selections.get(name)) for name, F in sets.items()
        }
        found = archive.F[archive.usable()] * signs
        self.n_dominated = sum(
            bool((found[rows_at_most(found, member)] < member).any())
            for member in self._population * signs
        )
        self.ideal, self.nadir, self.ref_point = judge.settings().values()
        self._footnote = judge.footnote

    def to_frame(self) -> DataFrame:
        """A row per set, with the columns `set`, `size` and one for each score."""
        import pandas as pd

        return pd.DataFrame(
            {"set": name, "size": self.sizes[name], **s} for name, s in self.scores.items()
        )

    def plot(self) -> Figure:
        """Each subset and the population over the archive, and each indicator against k."""
        from pymoo_lazyss.report.plots import Curve, comparison_figure

        panels, base = [], self.scores["population"]
        for name, subset in self.subsets.items():
            selection = selection_of(subset)
            kind = kind_of(selection.job.options.indicator)
            scored = name if name in base else kind.estimates
            if self._judge is not None and scored is not None and scored in base:
                values = self._judge.curve(scored, subset.F * self._judge.scale.signs, selection)
                curve = Curve(kind.label, values, (self.sizes["population"], base[scored]))
            else:  # the table has no such score
                curve = Curve(kind.label, selection.curve())
            panels.append((subset.F, curve))
        names = axis_labels(solutions_of(self._first))
        return comparison_figure(selection.candidates(), self._population, names, panels)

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
            table.append(
                [f"{name} subset" if name in self.subsets else name, str(self.sizes[name]), *cells]
            )
        n_outliers = self._first.set_aside["outlier"]
        trimmed = f", less {n_outliers:,} set aside as outliers," if n_outliers else ""
        holds = (
            f"The archive{trimmed} holds {self._first.n_candidates:,} candidates and dominates "
            f"{self.n_dominated} of the population's {self.sizes['population']} feasible members."
        )
        alike = ['"population by" is as many members, picked the same way as that subset.']
        return "\n".join([*aligned(table), *alike * bool(self._peers), holds, self._footnote])


def _best_members(members: Floats, like: Selection) -> Floats:
    """As many of the minimised `members` as `like` has, picked by its indicator on its scale."""
    options, pool = like.job.options, like.job.pool
    given = {
        name: getattr(options, name) for name in ("normalize", "refine", "seed", "n_directions")
    }
    given |= {
        "ideal": pool.scale.ideal,
        "nadir": pool.scale.nadir,
        "ref_point": like.job.indicator.ref_point,
    }
    given |= {
        "ref_set": pool.candidates(pool.F),
        "n_jobs": options.n_threads,
        "progress": like.show,
    }
    with gathered():  # a poor population runs out of gains
        best = subset_if_any(Solutions(members), len(like.picks.rows), options.indicator, given)
    return members if best is None else best.F


def _change(score: float, base: float, sign: int) -> str:
    if math.isclose(score, base, rel_tol=1e-9):
        return "the same"
    word = "better" if (score - base) * sign > 0 else "worse"
    if not 0 < base < math.inf:
        return word
    percent = abs(score / base - 1) * 100
    return f"{percent:.2g}% {word}" if percent < 10 else f"{percent:.0f}% {word}"
