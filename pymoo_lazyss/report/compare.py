"""The final population beside subsets of the archive."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import moocore
import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.result import Result

from pymoo_lazyss.arrays import Floats, rows_at_most
from pymoo_lazyss.errors import once_each
from pymoo_lazyss.files.joining import aligned_objectives
from pymoo_lazyss.files.reading import Objectives
from pymoo_lazyss.selection.engines import choose_engine
from pymoo_lazyss.selection.indicators import RayVolume, Volume
from pymoo_lazyss.selection.options import is_whole
from pymoo_lazyss.selection.scale import Scale, minimised_points
from pymoo_lazyss.selection.select import select
from pymoo_lazyss.selection.subset import Subset
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.sources import as_solutions, has_archive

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
        judge = _Judge(subsets, pf)
        signs = judge.scale.signs
        self._population = archive.population.F[archive.population._usable()]
        sets = {"population": self._population, **{name: s.F for name, s in subsets.items()}}
        self.sizes = {name: len(F) for name, F in sets.items()}
        self.scores = {name: judge.scores(F * signs, subsets.get(name)) for name, F in sets.items()}
        found = archive.F[archive._usable()] * signs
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

        panels = [(subset.F, subset._curve()) for subset in self.subsets.values()]
        names = self._first.objective_names
        return comparison_figure(self._first._candidates(), self._population, names, panels)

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
    return 1 if indicator.startswith("hv") else -1


def _change(score: float, base: float, sign: int) -> str:
    if math.isclose(score, base, rel_tol=1e-9):
        return "the same"
    word = "better" if (score - base) * sign > 0 else "worse"
    if not 0 < base < math.inf:
        return word
    percent = abs(score / base - 1) * 100
    return f"{percent:.2g}% {word}" if percent < 10 else f"{percent:.0f}% {word}"


class _Judge:
    """Scores any set on one scale: that of the true front if there is one, else the archive's."""

    def __init__(self, subsets: dict[str, Subset], pf: Any) -> None:
        job = next(iter(subsets.values()))._job
        options, pool = job.options, job.pool
        self.scale, signs = pool.scale, pool.scale.signs
        if pf is not None:
            front, against = minimised_points(pf, signs, "pf"), "the true front"
            self.scale = Scale.of(front, signs, options.ideal, options.nadir, options.normalize)
        elif options.ref_set is not None and not is_whole(options.ref_set):
            front, against = minimised_points(options.ref_set, signs, "ref_set"), "ref_set"
        else:
            front, against = pool.candidates(pool.F), "the archive, which favours its subsets"
        self._front = self.scale.place(front)
        self.ref_point = self.scale.reference(options.ref_point)
        self._n_threads = options.n_threads
        self._volume_name = "hv-approx" if "hv-approx" in subsets and "hv" not in subsets else "hv"
        # As many gains as picks: the same work as for a pool no larger than k.
        scoring = replace(options, indicator=self._volume_name, engine="auto", refine=False)
        engine = choose_engine(scoring, pool.F[: options.k], options.n_directions)
        kind = Volume if self._volume_name == "hv" else RayVolume
        self._volume = kind(engine, self.ref_point, pool.F.min(axis=0))
        if isinstance(self._volume, RayVolume):
            # Other rays than those that made the picks, which would flatter them.
            self._volume.aim(self._volume.place(pool.F), options.n_directions, options.seed + 1)
        units = "on the unit scale" if options.normalize else "in the objectives' own units"
        self.footnote = f"Scores are {units}. IGD and IGD+ are measured against {against}."

    def scores(self, F: Floats, subset: Subset | None) -> dict[str, float]:
        if not len(F):
            return {self._volume_name: 0.0, "igd": math.inf, "igd+": math.inf}
        if (
            subset is not None
            and subset.indicator == "hv"
            and np.array_equal(subset._job.indicator.ref_point, self.ref_point)  # type: ignore[arg-type]
        ):
            volume = subset.value
        else:
            volume = self._volume.of(F, self._n_threads)
        if self.scale.normalize:
            volume /= math.prod(self.scale.span.tolist())
        placed = self.scale.place(F)
        igd, igd_plus = (float(f(placed, ref=self._front)) for f in (moocore.igd, moocore.igd_plus))
        return {self._volume_name: volume, "igd": igd, "igd+": igd_plus}


def compare(
    res: Any,
    k: Any = None,
    *,
    archive: Any = None,
    pf: ArrayLike | None = None,
    indicators: Sequence[str] = ("hv", "igd", "igd+"),
    objectives: Objectives = None,
    **options: Any,
) -> Comparison:
    """Score a run's final population beside subsets of its archive.

    Parameters
    ----------
    res
        A recorded run: its result, callback, archive or saved file. With `archive`, any source
        that holds a population.
    k
        The size of the subsets. Default: the population's. `compare(population, archive)` may
        give the archive here.
    archive
        Any source of `select`, if it comes separately from the population.
    pf
        The true front. It sets the scale and the IGD reference of the scores, not of selection.
    indicators
        What to select by. With `"hv-approx"` and no `"hv"`, the scores are approximate too.
    objectives, **options
        As for `select`.
    """
    if archive is None and k is not None and not isinstance(k, int | float | np.number):
        archive, k = k, None
    indicators = [indicators] if isinstance(indicators, str) else list(indicators)
    if not indicators or "indicator" in options:
        raise ValueError("name what to select by as indicators=['hv', ...], at least one")
    table = _archive_with_population(res, archive, objectives)
    assert table.population is not None
    k = len(table.population) if k is None else k
    subsets = {}
    with once_each():
        for indicator in indicators:
            subset = select(table, k, indicator, **_fitting(options, indicator, indicators))
            subsets[subset.indicator] = subset
    return Comparison(table, subsets, pf)


def _fitting(options: dict[str, Any], indicator: str, indicators: list[str]) -> dict[str, Any]:
    """The options, less an engine or a method that is meant for another of the indicators."""
    only_hv = {"engine": ("moocore", "wfg"), "method": ("update", "optimal")}
    if indicator == "hv":
        unfit = {"engine": ("numpy",)} if len(indicators) > 1 else {}
    else:
        unfit = dict(only_hv) if "hv" in indicators else {}  # type: ignore[arg-type]
    return {n: v for n, v in options.items() if n not in unfit or v not in unfit[n]}


def _archive_with_population(res: Any, archive: Any, objectives: Objectives) -> Solutions:
    table = as_solutions(res, objectives)
    if archive is not None:
        population = table if table.population is None else table.population
        table = replace(as_solutions(archive, objectives), population=population)
    elif isinstance(res, Result) and not has_archive(res):
        raise ValueError("this run has no archive: pass callback=ArchiveCallback() to minimize")
    if table.population is None or not len(table.population):
        raise ValueError(
            "there is no population to compare with: pass a recorded run, "
            "or compare(population, archive=archive)"
        )
    return replace(table, population=aligned_objectives(table.population, table, "the population"))
