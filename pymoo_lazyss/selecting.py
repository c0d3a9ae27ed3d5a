"""The entry point of selection."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pymoo_lazyss.candidates.coverage import Tolerance, Waiting
from pymoo_lazyss.candidates.pool import Pool, gather
from pymoo_lazyss.directions import settled
from pymoo_lazyss.errors import SelectionWarning
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.hints import (
    Client,
    Engine,
    IndicatorName,
    Keep,
    Maximize,
    Method,
    Objectives,
    Point,
    Points,
    Source,
    Weights,
    Where,
    Within,
)
from pymoo_lazyss.indicators.farthest import spread
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.indicators.protocol import SelfSearching, Submodular
from pymoo_lazyss.indicators.table import checked_kind
from pymoo_lazyss.notices import warn
from pymoo_lazyss.options import NO_CAP, Options
from pymoo_lazyss.search.greedy import Picks
from pymoo_lazyss.search.greedy_search import GreedySearch
from pymoo_lazyss.search.job import Job
from pymoo_lazyss.search.progress import PERCENT, Progress
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.sources.dispatch import as_solutions
from pymoo_lazyss.subset import Subset, promise_of


def select(
    source: Source,
    k: int | None = None,
    indicator: IndicatorName | OwnIndicator = Options.indicator,
    *,
    where: Where | None = Options.where,
    within: Within | None = Options.within,
    weights: Weights | None = Options.weights,
    method: Method = Options.method,
    engine: Engine = Options.engine,
    ref_point: Point | None = Options.ref_point,
    ref_set: Points | int | None = Options.ref_set,
    normalize: bool = Options.normalize,
    ideal: Point | None = Options.ideal,
    nadir: Point | None = Options.nadir,
    trim_outliers: bool = Options.trim_outliers,
    maximize: Maximize | None = Options.maximize,
    keep: Keep | None = Options.keep,
    refine: bool = Options.refine,
    objectives: Objectives = None,
    study: str | None = None,
    n_directions: int = Options.n_directions,
    n_jobs: int | None = Options.n_jobs,
    progress: bool | None = Options.progress,
    seed: int = Options.seed,
    client: Client | None = None,
) -> Subset:
    """Pick the best `k` of the feasible, finite, non-dominated rows of `source`.

    Those rows are the candidates. A row is non-dominated if no other is at least as good in every
    objective, and better in one. Every engine, thread count and greedy method returns the same rows
    in the same order.

    Parameters
    ----------
    source : array, DataFrame, run, study or path
        An `(n, m)` array or nested list, a DataFrame, an archive, a callback, a pymoo population
        or result, an Optuna study or its trials, individuals of DEAP or Platypus, what
        `read_solutions` returns, or a path. It is never modified.
    k : int, optional
        How many rows to pick. With `k` or fewer candidates, all come back in row order.
    indicator : {"hv", "igd", "igd+", "hv-approx", "distance", "epsilon"} or a subclass of Gains
        What the picks should be good at. `"hv"`, the hypervolume, rewards good trade-offs.
        `"igd"`, the inverted generational distance, rewards an even spread. `"igd+"` rewards a
        pick that is nearly as good as each candidate. `"hv-approx"` estimates the hypervolume, for
        many objectives. `"distance"` keeps the picks far apart. `"epsilon"` gives the best
        guarantee: it makes the loss of the unluckiest candidate as small as it can.
    where : str, list of str or mask, optional
        Limits such as `["cost <= 900", "material == steel"]`, or a mask of the rows to consider.
    within : float or dict, optional
        Stop once each candidate has a pick that is worse by at most this in every objective: a
        share of each range, or amounts by name. `k` is then a cap, and may be left out. With
        `"epsilon"`, it searches for the fewest such rows.
    weights : dict or one float per objective, optional
        How much each objective matters, such as `{"cost": 3}`. Those not named count 1, and only
        the ratios matter.
    method : {"lazy", "greedy", "update", "optimal"}
        `"greedy"` and `"update"` (hypervolume only) are slow ways to the same rows as `"lazy"`.
        `"optimal"` finds the best possible hypervolume at two objectives.
    engine : {"auto", "compiled", "numpy", "moocore", "wfg"}
        The code that computes. The last two are for hypervolume. `"auto"` takes the quickest.
    ref_point : float or one float per objective, optional
        The corner from which hypervolume is measured, in your own units and signs.
        Default: `nadir`, worsened by 10% of each range.
    ref_set : array or int, optional
        The points that IGD and IGD+ measure distances from, in your own units and signs, or the
        size of a sample of the candidates. Default: all candidates.
    normalize : bool
        Scale each objective so that `ideal` is 0 and `nadir` is 1, before taking distances.
    ideal : float or one float per objective, optional
        The best value of each objective. Default: the best among the candidates.
    nadir : float or one float per objective, optional
        The worst value of each objective. Default: the worst among the candidates.
    trim_outliers : bool
        Set aside rows that are slightly better in one objective and far worse in others. This
        happens only when the scale has to be estimated: without `nadir` and `ref_point`.
    maximize : names, bool or one bool per objective, optional
        The objectives to maximise. Default: as the source says, else none.
    keep : row numbers, mask or "extremes", optional
        Rows that must be in the subset. `"extremes"` is the best row of each objective.
    refine : bool
        Improve the greedy subset by swapping rows. It takes several times as long.
    objectives : list of str or int, optional
        The objectives to use, by name or 0-based number: columns of a file, DataFrame or run.
    study : str, optional
        Which study to read from an Optuna file that holds several.
    n_directions : int
        How finely `"hv-approx"` samples.
    n_jobs : int, optional
        The number of threads. Default: the cores that this process may use.
    progress : bool, optional
        Whether to show a bar. Default: on a terminal or in a notebook, after two seconds.
    seed : int
        The seed for anything that is sampled.
    client : distributed.Client, optional
        A Dask cluster to run on.

    Returns
    -------
    Subset
        The picked rows, with their `indices` in the source and the indicator's `value`.

    Raises
    ------
    ValueError
        If no row can be picked, or an option does not fit the data or the other options.
    TypeError
        If the source is of no known kind, or an option is of the wrong type.
    ReadError
        If `source` is a file that cannot be read as solutions.

    See Also
    --------
    compare : Score such subsets beside the final population of a run.

    Examples
    --------
    >>> from pymoo_lazyss import select
    >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
    >>> subset.indices.tolist(), subset.value
    ([1, 3], 58.0)
    """
    if k is None and within is None:
        raise TypeError(
            "k must be an integer: give the number of rows to pick, unless within is given"
        )
    options = Options.among({**locals(), "k": NO_CAP if k is None else k})
    check_together(options, client)  # before a large file is read
    request = Request(objectives, maximize, study=study, where=where, uses_history=False)
    stored = as_solutions(source, request)
    return pick(settled(stored, maximize), options, client)


def split_off_client(keywords: Mapping[str, Any]) -> tuple[Options, Client | None]:
    """For a function that takes the keywords of `select`, and has its source already."""
    unused = [name for name in ("objectives", "study") if keywords.get(name) is None]
    given = {name: value for name, value in keywords.items() if name not in ("client", *unused)}
    return Options.given(given), keywords.get("client")


def check_together(options: Options, client: Client | None) -> None:
    """Refuse options that the indicator or the cluster cannot serve."""
    kind = checked_kind(options)
    if client is not None:
        from pymoo_lazyss.search.cluster import check_cluster_options

        check_cluster_options(client, options, kind)


def pick(
    table: Solutions, options: Options, client: Client | None = None, pool: Pool | None = None
) -> Subset:
    """The stages of a selection, for every entry point. `table` has its directions settled.

    A caller that selects several times may have the `pool` of these options already.
    """
    pool = gather(table, options) if pool is None else pool
    pool.scale.reference(options.ref_point)  # a faulty one is an error even where it is not used
    tolerance, expected = None, options
    if options.within is not None:
        tolerance = Tolerance.given(options.within, pool.F, pool.scale.span, table.names)
        # `k` is only a cap then. Fewer than all rows, as taking all would need no search.
        likely_k = min(options.k, tolerance.likely_count(pool.F), max(1, len(pool.F) - 1))
        expected = replace(options, k=likely_k)
    job = Job(pool, options, *checked_kind(options).build(pool, expected))
    selection = Selection(job, _search(job, tolerance, table.population, client))
    subset = Subset(table, selection, partial(pick, table))
    if tolerance and not selection.meets(tolerance):
        warn(
            SelectionWarning,
            "the cap of k={k} picks was reached before within={within} was met. Raise k, or "
            "leave it out. As it is, {guarantee}",
            k=options.k,
            within=options.within,
            guarantee=promise_of(subset),
        )
    return subset


def _search(
    job: Job, tolerance: Tolerance | None, population: Solutions | None, client: Client | None
) -> Picks:
    pool, options, indicator, n_rows = job.pool, job.options, job.indicator, len(job.points)
    if n_rows <= options.k and tolerance is None:
        return Picks(list(range(n_rows)), [np.nan] * n_rows, [0] * n_rows)
    if isinstance(indicator, SelfSearching):
        with Progress(PERCENT, options.progress, options.name) as progress:
            rows, gains = indicator.search(pool, options, tolerance, progress.reach)
            progress.reach(1.0)
        return Picks(rows, gains, [0] * len(rows))
    assert isinstance(indicator, Submodular)
    waiting, enough = None, None
    if tolerance is not None:
        waiting = Waiting(tolerance, pool.candidates(pool.F))

        def enough(row: int) -> bool:
            waiting.add(pool.F[row])
            return waiting.is_met

    search = GreedySearch(pool, options, indicator, job.points)
    picks = search.run(population, client, enough)
    if (n_found := len(picks.rows)) < min(options.k, n_rows) and not (waiting and waiting.is_met):
        search.fill(picks, *spread(pool, "numpy"), enough)
        warn(
            SelectionWarning,
            "after {n_found} picks {reason}. For the other {n_filled}, the rows farthest from "
            "the earlier picks were taken",
            n_found=n_found,
            reason=indicator.exhausted,
            n_filled=len(picks.rows) - n_found,
        )
    return picks
