"""The final population beside subsets of the archive."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pymoo_lazyss.comparing.comparison import Comparison
from pymoo_lazyss.comparing.subsets import checked_indicators, fitting
from pymoo_lazyss.directions import check_signs
from pymoo_lazyss.errors import MismatchWarning
from pymoo_lazyss.files.joining import aligned_objectives
from pymoo_lazyss.files.request import Objectives, Request
from pymoo_lazyss.notices import once_each, warn
from pymoo_lazyss.selecting import select
from pymoo_lazyss.solutions import Solutions, as_objectives
from pymoo_lazyss.sources.dispatch import as_solutions
from pymoo_lazyss.sources.pymoo_runs import has_pymoos_signs, in_true_signs, lacks_archive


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
        The size of the subsets. Default: the population's. For fewer, the best `k` of the
        population are scored too. `compare(population, archive)` may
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
    indicators = checked_indicators(indicators, options)
    request = Request(objectives, options.get("maximize"), study=options.pop("study", None))
    table = _archive_with_population(res, archive, request)
    if pf is not None:
        check_signs(as_objectives(pf, "pf"), table, "pf")
    assert table.population is not None
    k = len(table.population) if k is None else k
    subsets = {}
    with once_each():
        for indicator in indicators:
            subset = select(table, k, indicator, **fitting(options, indicator, indicators))
            subsets[subset.indicator] = subset
        return Comparison(table, subsets, pf)


def _archive_with_population(res: Any, archive: Any, request: Request) -> Solutions:
    table = as_solutions(res, request)
    if archive is not None:
        is_recorded = table.population is not None
        population = table if table.population is None else table.population
        table = as_solutions(archive, request)
        if (
            is_recorded
            and table.population
            and not np.array_equal(table.population.F, population.F)
        ):
            warn(
                MismatchWarning,
                "these are two recorded runs, and the first one's population is set against the "
                "second one's archive. To compare runs, use compare_runs (lazyss compare-runs) "
                "or score",
            )
        if has_pymoos_signs(res):
            population = in_true_signs(population, table)
        elif has_pymoos_signs(archive):
            table = in_true_signs(table, population)
        population = aligned_objectives(population, table, "the population")
        check_signs(population.F, table, "the population")
        table = replace(
            table, population=population, maximize=table.maximize or population.maximize
        )
    elif lacks_archive(res):
        raise ValueError("this run has no archive: pass callback=ArchiveCallback() to minimize")
    if table.population is None or not len(table.population):
        raise ValueError(
            "there is no population to compare with: pass a recorded run, "
            "or compare(population, archive=archive)"
        )
    return table
