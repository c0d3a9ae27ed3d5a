"""Turning anything that holds solutions into one table."""

import os
import sys
from dataclasses import replace
from typing import Any

from pymoo.core.population import Population
from pymoo.core.result import Result

from pymoo_lazyss.archive.store import UnboundedArchive
from pymoo_lazyss.files.reading import Objectives, read_frame, read_solutions
from pymoo_lazyss.plugin.callback import ArchiveCallback, callback_of
from pymoo_lazyss.plugin.individuals import as_table
from pymoo_lazyss.solutions import Solutions, as_objectives


def as_solutions(source: Any, objectives: Objectives = None) -> Solutions:
    """The source's rows as they stand. `objectives` picks the columns of a file or DataFrame."""
    if isinstance(source, str | os.PathLike):
        return read_solutions(source, objectives)
    if "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame):
        return read_frame(source, objectives)
    if objectives is not None:
        raise ValueError("objectives= applies only to a path or a DataFrame: leave it out")
    if isinstance(source, Result):
        return _result_table(source)
    if isinstance(source, ArchiveCallback):
        if not source._n_seen and not len(source.archive):
            raise ValueError(
                "this callback never ran. Pass it as minimize(..., callback=callback) with an "
                "algorithm that is not set up yet. One given to the algorithm's constructor is "
                "copied: use the result of minimize, or res.algorithm.callback"
            )
        source = source.archive
    if isinstance(source, UnboundedArchive):
        return source._solutions()
    if isinstance(source, Population):
        return as_table(source)
    if isinstance(source, Solutions):
        return source
    if isinstance(table := getattr(source, "_table", None), Solutions):  # a subset
        return table
    return Solutions(as_objectives(source, "source"))


def has_archive(result: Result) -> bool:
    return callback_of(result) is not None or result.archive is not None


def _result_table(result: Result) -> Solutions:
    population = as_table(result.pop)
    if (callback := callback_of(result)) is not None:
        return replace(as_solutions(callback), population=population)
    if result.archive is not None:
        return replace(as_table(result.archive), population=population)
    return population
