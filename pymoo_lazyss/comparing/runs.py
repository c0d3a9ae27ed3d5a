"""Many recorded runs on one scale."""

import inspect
import operator
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pymoo_lazyss.comparing.joint import joint_judge
from pymoo_lazyss.comparing.study import Study
from pymoo_lazyss.comparing.subsets import (
    checked_indicators,
    counted_members,
    fitting,
    subset_if_any,
)
from pymoo_lazyss.directions import directed, say_doubts
from pymoo_lazyss.files.joining import all_aligned
from pymoo_lazyss.files.request import Objectives, Request
from pymoo_lazyss.indicators.table import kind_of
from pymoo_lazyss.notices import Notice, gathered, give_for_runs
from pymoo_lazyss.search.progress import Progress
from pymoo_lazyss.selecting import select
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.sources.dispatch import as_solutions


class _Run(NamedTuple):
    """All that is kept of a run. `model` is one row with its names and directions."""

    model: Solutions
    sets: dict[str, Solutions]
    warnings: list[Notice]


def compare_runs(
    runs: Mapping[Any, Iterable[Any]] | Iterable[Any],
    k: int | None = None,
    *,
    pf: ArrayLike | None = None,
    indicators: Sequence[str] = ("hv", "igd", "igd+"),
    alpha: float = 0.05,
    objectives: Objectives = None,
    progress: bool | None = None,
    client: Any = None,
    **options: Any,
) -> Study:
    """Score the populations and subsets of many runs on one scale, and test the differences.

    The result prints as a table, and has `to_frame()`, `tests()`, `to_latex()` and `plot()`.

    Parameters
    ----------
    runs
        Recorded runs (results, callbacks, archives or their files), or such lists by the name of
        their algorithm. Files are read one at a time.
    k
        The size of the subsets. Default: each population's.
    pf
        The true front. Default: the joint front of all the sets that are scored.
    alpha
        The level of the tests, after Holm's correction.
    client
        A Dask client to spread the runs over. Its workers must be able to read the files.
    indicators, objectives, progress, **options
        As for `compare`.
    """
    indicators = checked_indicators(indicators, options)
    inspect.signature(select).bind(None, **options)  # a misspelling fails before the work
    if not 0 < alpha < 1:
        raise ValueError(f"alpha must lie between 0 and 1, got {alpha}")
    groups = dict(runs) if isinstance(runs, Mapping) else {"unnamed": runs}
    work = partial(_sets_of, k=k, indicators=indicators, objectives=objectives, options=options)
    keys, labels, done = [], [], []
    with Progress(sum(map(operator.length_hint, groups.values())), progress, "runs") as bar:
        for name, number, label, source in _each_run(groups):
            keys.append((name, number))
            labels.append(label)
            if client is None:
                done.append(work(source, label))
                bar.step()
            else:
                done.append(client.submit(work, _to_send(source, client), label, pure=False))
            del source  # or it would be held while the next one is made
        for place, future in enumerate(done if client is not None else ()):
            done[place] = future.result()  # type: ignore[attr-defined]
            bar.step()
    give_for_runs(zip(labels, (run.warnings for run in done), strict=True))
    all_aligned([run.model for run in done], labels)  # for its errors, which name the runs
    rows = [
        (key, label, *item)
        for key, label, run in zip(keys, labels, done, strict=True)
        for item in run.sets.items()
    ]
    tables = all_aligned([row[3] for row in rows], [row[1] for row in rows])
    judge = joint_judge(tables, pf, indicators, {**options, "progress": progress})
    records = [
        {"algorithm": name, "run": number, "set": kind, "size": len(table)}
        | judge.scores(table.F * judge.scale.signs)
        for ((name, number), _, kind, _), table in zip(rows, tables, strict=True)
    ]
    return Study(records, judge, alpha)


def _each_run(groups: Mapping[Any, Any]) -> Iterator[tuple[str, int, str, Any]]:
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
            yield str(name), number, f"run {number} of {name}{path}", source
            number += 1
            del source
        if not number:
            raise ValueError(f"there are no runs of {name}")


def _to_send(source: Any, client: Any) -> Any:
    if isinstance(source, str | os.PathLike):
        return os.path.abspath(source)
    return client.scatter([as_solutions(source, Request())], hash=False)[0]


def _sets_of(
    source: Any,
    label: str,
    k: int | None,
    indicators: list[Any],
    objectives: Objectives,
    options: dict[str, Any],
) -> _Run:
    with gathered() as warnings:
        maximize = options.get("maximize")
        table = as_solutions(source, Request(objectives, maximize))
        if not table.population:
            raise ValueError(
                f"{label} is no recorded run: pass callback=ArchiveCallback() to minimize, "
                "or use score for bare sets"
            )
        population = table.population
        if not len(table):
            table = replace(table, F=population.F[:0])
        table = say_doubts(directed(table, maximize))
        bare = Solutions(
            table.F[:0], objective_names=table.objective_names, maximize=table.maximize
        )
        sets = {"population": replace(bare, F=counted_members(population, options.get("where")).F)}
        for indicator in indicators:
            given = fitting(options, indicator, indicators) | {"progress": False}
            subset = subset_if_any(table, len(population) if k is None else k, indicator, given)
            sets[kind_of(indicator).name] = bare if subset is None else replace(bare, F=subset.F)
    return _Run(replace(bare, F=population.F[:1], is_archive=True), sets, warnings)
