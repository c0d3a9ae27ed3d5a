"""Turning anything that holds solutions into one table."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pymoo_lazyss.files.reading import read_file
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.files.roles.building import solutions_from
from pymoo_lazyss.solutions import Solutions, as_objectives
from pymoo_lazyss.sources.pymoo_runs import from_pymoo, has_pymoos_signs, turned_back
from pymoo_lazyss.views import View, solutions_of


def as_solutions(source: Any, request: Request, *, lenient: bool = False) -> Solutions:
    """The source's rows as they stand, with the directions that it stores.

    If `lenient`, as among sources of several kinds, one without columns ignores `objectives`.
    """
    if isinstance(source, str | os.PathLike):
        return read_file(source, request)
    if request.study is not None:
        raise ValueError("study= applies only to the path of an Optuna file: leave it out")
    if isinstance(source, Solutions) and (lenient or request.objectives is None):
        return source
    from pymoo_lazyss.sources.frames import from_frame
    from pymoo_lazyss.sources.individuals import from_individuals
    from pymoo_lazyss.sources.optuna_trials import from_optuna

    for tabulate in (from_frame, from_optuna):
        if (table := tabulate(source)) is not None:
            return solutions_from(table, request)
    if request.objectives is not None and not lenient:
        raise ValueError("objectives= applies only to a path or a DataFrame: leave it out")
    if isinstance(source, View):
        return solutions_of(source)
    for convert in (from_pymoo, from_individuals):
        if (solutions := convert(source)) is not None:
            is_negated = has_pymoos_signs(source)
            return turned_back(solutions, request.maximize) if is_negated else solutions
    return Solutions(as_objectives(source, "source"))


def side_by_side(
    sources: Sequence[Any], request: Request, *, lenient: bool = False
) -> list[Solutions]:
    """Sources of one problem. Those with pymoo's signs take the names and directions of another."""
    is_pymoos, undirected = list(map(has_pymoos_signs, sources)), replace(request, maximize=None)
    tables = [
        as_solutions(source, undirected if waits else request, lenient=lenient)
        for source, waits in zip(sources, is_pymoos, strict=True)
    ]
    models = [table for table in tables if table.maximize and len(table)]
    models += [table for table in tables if table.objective_names]
    # An archive without directions has pymoo's signs too, and `maximize` does not turn it back.
    maximize = None if any(t.provenance.is_archive for t in tables) else request.maximize
    return [
        turned_back(table.named_like(models[0]) if models else table, maximize) if waits else table
        for table, waits in zip(tables, is_pymoos, strict=True)
    ]
