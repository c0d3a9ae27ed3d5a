"""Many recorded runs on one scale."""

import operator
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pymoo_lazyss.comparing.joint import joint_judge
from pymoo_lazyss.comparing.sets import Indicators, Recipe, Run, RunSet
from pymoo_lazyss.comparing.study import Study
from pymoo_lazyss.directions import settled
from pymoo_lazyss.files.joining import all_aligned
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.hints import Client, Objectives, Points, Source
from pymoo_lazyss.notices import Notice, gathered, give_for_runs
from pymoo_lazyss.options import Options
from pymoo_lazyss.search.progress import Progress
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.sources.dispatch import as_solutions


class _Found(NamedTuple):
    """All that is kept of a run. `problem` is one row with its names and directions."""

    problem: Solutions
    sets: list[RunSet]
    notices: list[Notice]


def compare_runs(
    runs: Mapping[Any, Iterable[Source]] | Iterable[Source],
    k: int | None = None,
    *,
    pf: Points | None = None,
    indicators: Indicators = ("hv", "igd", "igd+"),
    alpha: float = 0.05,
    objectives: Objectives = None,
    progress: bool | None = Options.progress,
    client: Client | None = None,
    **options: Any,
) -> Study:
    """Score the populations and subsets of many runs on one scale, and test the differences.

    Parameters
    ----------
    runs : list, or dict of lists
        Recorded runs (results, callbacks, archives or their files), or such lists by the name of
        their algorithm. Files are read one at a time.
    k : int, optional
        The size of the subsets. Default: each population's.
    pf : array, optional
        The true Pareto front. Default: the joint front of all the sets that are scored.
    indicators : list of str
        What to select by: one subset for each.
    alpha : float
        The level of the tests, after Holm's correction.
    objectives : list of str or int, optional
        The objective columns of a file or DataFrame.
    progress : bool, optional
        Whether to show a bar, as for `select`.
    client : distributed.Client, optional
        A Dask cluster to spread the runs over. Its workers must be able to read the files.
    **options
        Any further options of `select`, such as `where`, `keep` or `refine`.

    Returns
    -------
    Study
        It prints as a table.

    Raises
    ------
    ValueError
        If a run was not recorded, or the runs differ in their objectives or directions.
    TypeError
        If an option is unknown, or of the wrong type.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> from pymoo_lazyss import ArchiveCallback, compare_runs
    >>> job = get_problem("dtlz2"), NSGA2(10), ("n_gen", 5)
    >>> runs = [minimize(*job, seed=seed, callback=ArchiveCallback()) for seed in range(3)]
    >>> study = compare_runs({"NSGA-II": runs}, indicators=["hv"])
    >>> len(study.to_frame())
    6
    """
    recipe = Recipe.given(k, indicators, {**options, "progress": progress})
    if not 0 < alpha < 1:
        raise ValueError(f"alpha must lie between 0 and 1, got {alpha}")
    groups = dict(runs) if isinstance(runs, Mapping) else {"unnamed": runs}
    work = partial(_sets_of, recipe=recipe.without_progress(), objectives=objectives)
    with Progress(sum(map(operator.length_hint, groups.values())), progress, "runs") as bar:
        request = Request(objectives, recipe.options.maximize)
        done = _work_through(_each_run(groups), work, client, bar.step, request)
    labels = [found.sets[0].run.label for found in done]
    give_for_runs(zip(labels, (found.notices for found in done), strict=True))
    all_aligned([found.problem for found in done], labels)  # for its errors, which name the runs
    sets = [one for found in done for one in found.sets]
    tables = all_aligned([one.rows for one in sets], [one.run.label for one in sets])
    judge = joint_judge(tables, pf, [one.indicator for one in recipe.each], recipe.options)
    records = [
        {"algorithm": one.run.algorithm, "run": one.run.number, "set": one.name, "size": one.size}
        | judge.scores(table.F)
        for one, table in zip(sets, tables, strict=True)
    ]
    return Study(records, judge, alpha)


def _each_run(groups: Mapping[Any, Iterable[Source]]) -> Iterator[tuple[Run, Source]]:
    if not groups:
        raise ValueError("there are no runs to compare")
    for name, group in groups.items():
        if isinstance(group, str | np.ndarray) or not isinstance(group, Iterable):
            raise TypeError(
                f"give the runs as a list, or as lists by name: got {type(group).__name__}"
            )
        number = 0
        for source in group:
            path = f" ({os.fspath(source)})" if isinstance(source, str | os.PathLike) else ""
            yield Run(str(name), number, f"run {number} of {name}{path}"), source
            number += 1
            del source
        if not number:
            raise ValueError(f"there are no runs of {name}")


def _work_through(
    runs: Iterator[tuple[Run, Source]],
    work: Callable[[Source, Run], _Found],
    client: Client | None,
    step: Callable[[], None],
    request: Request,
) -> list[_Found]:
    done, futures = [], []
    for run, source in runs:
        if client is None:
            done.append(work(source, run))
            step()
        else:
            sent = _to_send(source, client, request)
            futures.append(client.submit(work, sent, run, pure=False))
        del source  # or it would be held while the next one is made
    for future in futures:
        done.append(future.result())
        step()
    return done


def _to_send(source: Source, client: Client, request: Request) -> object:
    if isinstance(source, str | os.PathLike):
        return os.path.abspath(source)
    return client.scatter([as_solutions(source, request)], hash=False)[0]


def _sets_of(source: Source, run: Run, recipe: Recipe, objectives: Objectives) -> _Found:
    with gathered() as notices:
        maximize = recipe.options.maximize
        table = as_solutions(source, Request(objectives, maximize))
        if not table.population:
            raise ValueError(
                f"{run.label} is no recorded run: pass callback=ArchiveCallback() or "
                "save_history=True to minimize, or use score for bare sets"
            )
        if not len(table):
            table = replace(table, F=table.population.F[:0])
        table = settled(table, maximize)
        sets = [recipe.population(table, run), *recipe.subsets(table, run, lenient=True)]
    problem = replace(table.objectives_only(), F=np.zeros((1, table.F.shape[1])))
    # A subset holds its whole archive, which must not stay in memory.
    bare = [replace(one, subset=None) for one in sets]
    return _Found(problem.noting(is_archive=True), bare, notices)
