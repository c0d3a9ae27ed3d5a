"""The entry point of selection."""

import sys
from collections.abc import Mapping
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from pymoo_lazyss.candidates.coverage import Tolerance
from pymoo_lazyss.candidates.pool import gather
from pymoo_lazyss.directions import directed, say_doubts
from pymoo_lazyss.errors import SelectionWarning
from pymoo_lazyss.files.request import Objectives, Request
from pymoo_lazyss.indicators.farthest import spread
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.indicators.table import checked_kind
from pymoo_lazyss.kernels.cores import thread_count
from pymoo_lazyss.notices import warn
from pymoo_lazyss.options import N_DIRECTIONS, Options, check_flag
from pymoo_lazyss.search.job import Job
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.sources.dispatch import as_solutions
from pymoo_lazyss.subset import Subset


def select(
    source: Any,
    k: int | None = None,
    indicator: str | OwnIndicator = "hv",
    *,
    where: Any = None,
    within: float | Mapping[str, float] | None = None,
    method: str = "lazy",
    engine: str = "auto",
    ref_point: ArrayLike | None = None,
    ref_set: ArrayLike | None = None,
    normalize: bool = True,
    ideal: ArrayLike | None = None,
    nadir: ArrayLike | None = None,
    trim_outliers: bool = True,
    maximize: Any = None,
    keep: ArrayLike | None = None,
    refine: bool = False,
    objectives: Objectives = None,
    study: str | None = None,
    n_directions: int = N_DIRECTIONS,
    n_jobs: int | None = None,
    progress: bool | None = None,
    seed: int = 0,
    client: Any = None,
) -> Subset:
    """Pick `k` of the feasible, finite, non-dominated rows of `source`.

    Every engine, thread count and greedy method returns the same rows in the same order.

    Parameters
    ----------
    source
        An `(n, m)` array or nested list, a DataFrame, an archive, a callback, a pymoo population
        or result, an Optuna study or its trials, individuals of DEAP or Platypus, what
        `read_solutions` returns, or a path. It is never modified.
    k
        How many rows to pick. With `k` or fewer candidates, all come back in row order.
    indicator
        `"hv"`, `"igd"`, `"igd+"`, `"hv-approx"`, `"distance"`, or a subclass of `Gains`.
    where
        Limits such as `["cost <= 900", "material == steel"]`, or a mask of the rows to consider.
    within
        Stop once each candidate has a pick that is worse by at most this in every objective: a
        share of each range, or amounts by name. `k` is then a cap, and may be left out.
    method
        `"lazy"`; the baselines `"greedy"` and `"update"` (hypervolume); or `"optimal"`
        (hypervolume, two objectives).
    engine
        `"auto"`, `"compiled"`, and `"moocore"` or `"wfg"` for hypervolume, else `"numpy"`.
    ref_point
        The hypervolume reference in the caller's units. Default: the nadir plus 10% of the range.
    ref_set
        The reference points of IGD and IGD+ in the caller's units, or the size of a sample.
        Default: all candidates.
    normalize, ideal, nadir
        Distances are taken where `ideal` is 0 and `nadir` 1. Default: the candidates' range.
    trim_outliers
        Set aside dominance-resistant rows when the scale has to be estimated.
    maximize
        The names of the objectives to maximise, or flags. Default: as the source says, else none.
    keep
        Rows that must be in the subset, or `"extremes"` for the best row of each objective.
    refine
        Improve the greedy subset by swaps.
    objectives, study
        The objective columns of a table, by name or 0-based number; the study in an Optuna file.
    n_directions
        How finely `"hv-approx"` samples.
    n_jobs, progress, seed, client
        Threads; a progress bar; the seed for anything sampled; a Dask client to run on.

    Examples
    --------
    >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
    >>> subset.indices.tolist(), subset.value
    ([1, 3], 58.0)
    """
    if k is None and within is None:
        raise TypeError("k must be an integer, the number of picks, unless within is given")
    options = Options(
        k=sys.maxsize if k is None else k,
        where=where,
        within=within,
        indicator=indicator,
        method=method,
        engine=engine,
        ref_point=ref_point,
        ref_set=ref_set,
        normalize=normalize,
        ideal=ideal,
        nadir=nadir,
        trim_outliers=trim_outliers,
        maximize=maximize,
        keep=keep,
        refine=refine,
        n_threads=thread_count(n_jobs),
        seed=seed,
        n_directions=n_directions,
    )
    kind = checked_kind(options)
    if progress is not None:
        check_flag(progress, "progress")
    if client is not None:
        from pymoo_lazyss.search.cluster import check_cluster_options

        check_cluster_options(client, options, kind)
    stored = as_solutions(source, Request(objectives, maximize, study=study))
    table = say_doubts(directed(stored, maximize))
    n_jobs, declared = None if n_jobs == -1 else n_jobs, stored.maximize is not None
    return _subset_of(table, declared, progress, client, n_jobs, options)


def _subset_of(
    table: Solutions,
    declared: bool,
    progress: bool | None,
    client: Any,
    n_jobs: int | None,
    options: Options,
) -> Subset:
    pool = gather(table, options)
    pool.scale.reference(options.ref_point)  # a faulty one is an error even where it is not used
    tolerance, enough = None, None
    if options.within is not None:
        tolerance = Tolerance(options.within, pool.candidates(pool.F), pool.scale.span, table.names)

        def enough(row: int) -> bool:
            tolerance.add(pool.F[row])
            return tolerance.is_met

    job = Job(pool, options, *checked_kind(options).build(pool, options))
    picks = job.run(table.population, progress, client, n_jobs, enough)
    if (n_found := len(picks.rows)) < min(options.k, len(pool.rows)) and not (
        tolerance and tolerance.is_met
    ):
        job.fill(picks, *spread(pool, "numpy"), enough)
        warn(
            SelectionWarning,
            "after {n_found} picks {reason}; the other {n_filled} were filled in by farthest "
            "distance",
            n_found=n_found,
            reason=job.indicator.exhausted,
            n_filled=len(picks.rows) - n_found,
        )
    selection = Selection(job, picks, progress)
    if tolerance and not tolerance.is_met:
        warn(
            SelectionWarning,
            "the cap of k={k} picks came before within={within} was met: they are within "
            "{shortfall:.3g} of each range. Raise k, or leave it out",
            k=options.k,
            within=options.within,
            shortfall=selection.shortfall,
        )
    return Subset(
        table, selection, declared, partial(_subset_of, table, declared, False, None, None)
    )
