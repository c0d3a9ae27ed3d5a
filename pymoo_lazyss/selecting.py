"""The entry point of selection."""

from typing import Any

from numpy.typing import ArrayLike

from pymoo_lazyss.candidates.pool import gather
from pymoo_lazyss.directions import directed, say_doubts
from pymoo_lazyss.errors import warn
from pymoo_lazyss.files.request import Objectives, Request
from pymoo_lazyss.indicators.farthest import spread
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.indicators.table import checked_kind
from pymoo_lazyss.kernels.cores import thread_count
from pymoo_lazyss.options import N_DIRECTIONS, Options, check_flag
from pymoo_lazyss.search.job import Job
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.sources.dispatch import as_solutions
from pymoo_lazyss.subset import Subset


def select(
    source: Any,
    k: int,
    indicator: str | OwnIndicator = "hv",
    *,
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
    options = Options(
        k=k,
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
    pool = gather(table, options)
    pool.scale.reference(ref_point)  # a faulty one is an error even where it is not used
    job = Job(pool, options, *kind.build(pool, options))
    picks = job.run(table.population, progress, client, None if n_jobs == -1 else n_jobs)
    if (n_found := len(picks.rows)) < min(k, len(pool.rows)):
        warn(
            f"after {n_found} picks {job.indicator.exhausted}; the other {k - n_found} "
            "were filled in by farthest distance"
        )
        job.fill(picks, *spread(pool, "numpy"))
    return Subset(table, Selection(job, picks, progress), declared=stored.maximize is not None)
