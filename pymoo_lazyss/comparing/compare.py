"""The final population beside subsets of the archive."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import numpy as np

from pymoo_lazyss.comparing.comparison import Comparison
from pymoo_lazyss.comparing.sets import DEFAULT_INDICATORS, Indicators, Recipe, Run
from pymoo_lazyss.comparing.true_front import front_by_names
from pymoo_lazyss.directions import check_signs, settled
from pymoo_lazyss.errors import MismatchWarning
from pymoo_lazyss.files.joining import aligned_objectives
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.hints import Objectives, Points, Source
from pymoo_lazyss.notices import once_each, warn
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.sources.dispatch import as_solutions, side_by_side
from pymoo_lazyss.sources.pymoo_runs import lacks_archive

if TYPE_CHECKING:
    Size: TypeAlias = object  # `compare(population, archive)` has any source in this place
else:
    Size = int | None


def compare(
    res: Source,
    k: Size = None,
    *,
    archive: Source | None = None,
    pf: Points | None = None,
    indicators: Indicators = DEFAULT_INDICATORS,
    objectives: Objectives = None,
    **options: Any,
) -> Comparison:
    """Score a run's final population beside subsets of its archive.

    Parameters
    ----------
    res : result, callback, archive or path
        A run with a callback or `save_history=True`. With `archive`, any source that holds a
        population.
    k : int, optional
        The size of the subsets. Default: the number of feasible members, inside `where`. If `k`
        is smaller, `k` of those are selected and scored too. `compare(population, archive)` may
        give the archive here.
    archive : any source of select, optional
        The archive, if it comes separately from the population.
    pf : array, optional
        The true Pareto front. It sets the scale and the IGD reference of the scores. Selection
        never sees it. Its columns are in the order of `objectives`, or else of the run.
    indicators : list of str
        What to select by: one subset for each. With `"hv-approx"` and no `"hv"`, the scores are
        approximate too.
    objectives : list of str or int, optional
        The objective columns of a file or DataFrame, or some of a run's objectives. `pf` and other
        options with a value for each objective follow this order.
    **options
        Any further options of `select`, such as `where`, `keep` or `refine`.

    Returns
    -------
    Comparison
        It prints as a table.

    Raises
    ------
    ValueError
        If there is no population or no archive, or the two do not fit each other.
    TypeError
        If an option is unknown, or of the wrong type.

    See Also
    --------
    compare_runs : Many runs on one scale, with significance tests.
    compare_over_time : Runs, generation by generation.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> from pymoo_lazyss import ArchiveCallback, compare
    >>> callback = ArchiveCallback()
    >>> res = minimize(get_problem("dtlz2"), NSGA2(10), ("n_gen", 20), seed=1, callback=callback)
    >>> scores = compare(res, indicators=["hv"]).scores
    >>> scores["hv"]["hv"] > scores["population"]["hv"]
    True
    """
    if archive is None and k is not None and not isinstance(k, int | float | np.number):
        archive, k = k, None
    study = options.pop("study", None)
    recipe = Recipe.given(cast("int | None", k), indicators, options)
    maximize = recipe.options.maximize
    request = Request(objectives, maximize, study=study, where=recipe.options.where)
    with once_each():
        stored = _archive_with_population(res, archive, request)
        table = settled(stored, maximize)
        pf = front_by_names(pf, table)
        population = recipe.population(table, Run())
        subsets = recipe.subsets(table, population, lenient=False, n_times=1)
        sets = [population, *subsets, *recipe.peers(population, subsets)]
        return Comparison(table, sets, recipe.options, pf)


def _archive_with_population(res: Source, archive: Source | None, request: Request) -> Solutions:
    if archive is not None:
        first, table = side_by_side([res, archive], request)
        is_recorded = first.population is not None
        population = first if first.population is None else first.population
        if (
            is_recorded
            and table.population
            and not np.array_equal(table.population.true_F, population.true_F)
        ):
            warn(
                MismatchWarning,
                "these are two recorded runs: the population of the first is compared with the "
                "archive of the second. To compare runs, use compare_runs (lazyss compare-runs) "
                "or score",
            )
        population = aligned_objectives(population, table, "the population")
        maximize = table.maximize or population.maximize
        check_signs(population.true_F, table.maximising(maximize), "the population")
        table = replace(table.maximising(maximize), population=population.maximising(maximize))
    elif lacks_archive(res):
        raise ValueError(
            "this run has no archive, only its final population: pass callback=ArchiveCallback() "
            "or save_history=True to minimize (see UnboundedArchive.from_result)"
        )
    else:
        table = as_solutions(res, request)
    if table.population is None or not len(table.population):
        raise ValueError(
            "there is no population to compare with: pass a recorded run, "
            "or compare(population, archive=archive)"
        )
    return table
