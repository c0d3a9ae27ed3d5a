"""Turning anything that holds solutions into one table."""

import os
from collections.abc import Sequence
from functools import partial
from typing import Any

from pymoo_lazyss.files.reading import read_file
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.files.roles.building import solutions_from
from pymoo_lazyss.frame_directions import marked_directions
from pymoo_lazyss.solutions import Solutions, as_objectives
from pymoo_lazyss.sources.matching import Form, Given, matched
from pymoo_lazyss.sources.pymoo_runs import from_pymoo, has_pymoos_signs
from pymoo_lazyss.views import View, solutions_of


def as_solutions(source: Any, request: Request) -> Solutions:
    """The source's rows as they stand, with the directions that it stores."""
    return side_by_side([source], request)[0]


def side_by_side(sources: Sequence[Any], request: Request) -> list[Solutions]:
    """Sources of one problem. What one does not say of its objectives, it takes from another."""
    return matched([_given(source, request) for source in sources], request)


def _given(source: Any, request: Request) -> Given:
    if isinstance(source, str | os.PathLike):
        return Given(read_file(source, request), Form.READ)
    if request.study is not None:
        raise ValueError("study= applies only to the path of an Optuna file: leave it out")
    if isinstance(source, Solutions):
        return Given(source, Form.READ)
    if isinstance(source, View):
        return Given(solutions_of(source), Form.HELD)
    from pymoo_lazyss.sources.frames import from_frame
    from pymoo_lazyss.sources.individuals import from_individuals
    from pymoo_lazyss.sources.optuna_trials import from_optuna

    for tabulate in (partial(from_frame, request=request), from_optuna):
        if (table := tabulate(source)) is not None:
            read = solutions_from(table, request)
            if read.maximize is None and request.maximize is None:
                read = read.maximising(marked_directions(source, read.names, read.true_F))
            return Given(read, Form.READ)
    for convert in (partial(from_pymoo, uses_history=request.uses_history), from_individuals):
        if (solutions := convert(source)) is not None:
            return Given(solutions, Form.PYMOO if has_pymoos_signs(source) else Form.HELD)
    return Given(Solutions(as_objectives(source, "source")), Form.ARRAY)
