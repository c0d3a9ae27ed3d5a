"""Turning anything that holds solutions into one table."""

import os
import sys
from typing import Any

from pymoo_lazyss.files.reading import Objectives, read_file, read_frame
from pymoo_lazyss.solutions import Solutions, as_objectives
from pymoo_lazyss.sources.pymoo_runs import from_pymoo
from pymoo_lazyss.views import View, solutions_of


def as_solutions(source: Any, objectives: Objectives = None) -> Solutions:
    """The source's rows as they stand. `objectives` picks the columns of a file or DataFrame."""
    if isinstance(source, str | os.PathLike):
        return read_file(source, objectives)
    if "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame):
        return read_frame(source, objectives)
    if objectives is not None:
        raise ValueError("objectives= applies only to a path or a DataFrame: leave it out")
    if isinstance(source, View):
        return solutions_of(source)
    table = source if isinstance(source, Solutions) else from_pymoo(source)
    return Solutions(as_objectives(source, "source")) if table is None else table
