"""Turning anything that holds solutions into one table."""

import os
from typing import Any

from pymoo_lazyss.files.reading import read_file
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.files.roles.building import solutions_from
from pymoo_lazyss.solutions import Solutions, as_objectives
from pymoo_lazyss.sources.pymoo_runs import from_pymoo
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
            return solutions
    return Solutions(as_objectives(source, "source"))
