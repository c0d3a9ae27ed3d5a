"""The runs of a study as the caller lists them: by algorithm, by problem, or plainly."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pymoo_lazyss.comparing.sets import Run
from pymoo_lazyss.files.joining import aligned_objectives, all_aligned, has_names
from pymoo_lazyss.hints import Source
from pymoo_lazyss.solutions import Solutions

UNNAMED = "unnamed"
ByAlgorithm = Mapping[Any, Iterable[Source]]


def by_problem(runs: Mapping[Any, Any] | Iterable[Source]) -> dict[str | None, ByAlgorithm]:
    """The one problem of runs that are not nested has the name None."""
    if not isinstance(runs, Mapping):
        return {None: {UNNAMED: runs}}
    if not runs:
        raise ValueError("there are no runs to compare")
    flat = [name for name, value in runs.items() if not isinstance(value, Mapping)]
    if len(flat) == len(runs):
        return {None: by_text(runs, "algorithms")}
    if flat:
        raise TypeError(
            f"give every problem a dict of runs by algorithm, or none: {flat[0]!r} has a "
            f"{type(runs[flat[0]]).__name__}"
        )
    if empty := [name for name, groups in runs.items() if not groups]:
        raise ValueError(f"there are no runs of the problem {empty[0]}")
    return {name: by_text(some, "algorithms") for name, some in by_text(runs, "problems").items()}


def by_text(given: Mapping[Any, Any], what: str) -> dict[str, Any]:
    """Tables name things by text, so 1 and "1" would be pooled."""
    found = {str(name): value for name, value in given.items()}
    if len(found) < len(given):
        raise ValueError(f"two {what} have the same name as text: {list(given)}")
    return found


def each_run(groups: ByAlgorithm, problem: str | None = None) -> Iterator[tuple[Run, Source]]:
    for name, group in groups.items():
        whose = name if problem is None else f"{name} on {problem}"
        if isinstance(group, str | np.ndarray | Mapping) or not isinstance(group, Iterable):
            raise TypeError(
                f"give the runs of {whose} as a list, got {type(group).__name__}. The forms are "
                "[runs], {algorithm: [runs]} and {problem: {algorithm: [runs]}}"
            )
        number = 0
        for source in group:
            path = f" ({os.fspath(source)})" if isinstance(source, str | os.PathLike) else ""
            yield Run(name, number, f"run {number} of {whose}{path}", problem), source
            number += 1
            del source
        if not number:
            raise ValueError(f"there are no runs of {whose}")


def outline_of(table: Solutions) -> Solutions:
    """One row with the names and directions of a run's objectives, in their order."""
    row = replace(table.objectives_only(), F=np.zeros((1, table.F.shape[1])))
    return row.noting(is_archive=True)


def in_order_of(first: Solutions | None, table: Solutions, run: Run) -> Solutions:
    """With the objectives as the first run has them, which is the order that options go by."""
    if not len(table) and table.population:
        table = replace(table, F=table.population.F[:0])
    if first is None:
        return table
    # Directions are compared once `maximize` has been applied to all runs.
    table = aligned_objectives(
        table, Solutions(first.F, objective_names=first.objective_names), run.label
    )
    if has_names(table) or not has_names(first):
        return table
    return table.named_like(replace(first, maximize=table.maximize))


def check_outlines(outlines: Mapping[Run, Solutions], goes_by_order: bool) -> None:
    """Refuse runs of other objectives or directions, and options whose order is in doubt."""
    all_aligned(list(outlines.values()), [run.label for run in outlines])
    if goes_by_order and len({one.names for one in outlines.values() if has_names(one)}) > 1:
        raise ValueError(
            "the runs have their objectives in different orders. Options such as pf follow the "
            f"first run, but {next(iter(outlines)).label} has no names for its objectives: put a "
            "run with names first"
        )
