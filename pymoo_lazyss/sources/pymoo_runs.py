"""pymoo's results and populations, and our callback."""

from dataclasses import replace
from typing import Any

from pymoo.core.population import Population
from pymoo.core.result import Result

from pymoo_lazyss.plugin.callback import ArchiveCallback, callback_of, has_run
from pymoo_lazyss.plugin.individuals import as_table, final_set
from pymoo_lazyss.solutions import Solutions, turned
from pymoo_lazyss.views import solutions_of


def from_pymoo(source: Any) -> Solutions | None:
    if isinstance(source, Result):
        return _result_table(source)
    if isinstance(source, ArchiveCallback):
        return _callback_table(source)
    return as_table(source) if isinstance(source, Population) else None


def in_true_signs(population: Solutions, archive: Solutions) -> Solutions:
    """pymoo's individuals, with the names and directions of the archive that they belong to."""
    if population.F.shape[1] != archive.F.shape[1]:
        return population
    F = turned(population.F, archive.maximize)
    return replace(
        population, F=F, objective_names=archive.objective_names, maximize=archive.maximize
    )


def has_pymoos_signs(source: Any) -> bool:
    return isinstance(source, Population) or (
        isinstance(source, Result) and not callback_of(source)
    )


def lacks_archive(source: Any) -> bool:
    return isinstance(source, Result) and callback_of(source) is None and source.archive is None


def _callback_table(callback: ArchiveCallback) -> Solutions:
    if not has_run(callback) and not len(callback.archive):
        raise ValueError(
            "this callback never ran. Pass it as minimize(..., callback=callback) with an "
            "algorithm that is not set up yet. One given to the algorithm's constructor is "
            "copied: use the result of minimize, or res.algorithm.callback"
        )
    return solutions_of(callback.archive)


def _result_table(result: Result) -> Solutions:
    population = final_set(result.pop, result.opt)
    if (callback := callback_of(result)) is not None:
        table = _callback_table(callback)
        return replace(table, population=in_true_signs(population, table))
    if result.archive is not None:
        return replace(as_table(result.archive), population=population)
    return population
