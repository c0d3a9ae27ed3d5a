"""pymoo's results and populations, and our callback. Whoever has one has imported pymoo."""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.views import solutions_of

if TYPE_CHECKING:
    from pymoo.core.result import Result

    from pymoo_lazyss.plugin.callback import ArchiveCallback

_RESULT = "pymoo.core.result.Result"
_POPULATION = "pymoo.core.population.Population"
_CALLBACK = "pymoo_lazyss.plugin.callback.ArchiveCallback"


def _is(source: object, path: str) -> bool:
    module, _, name = path.rpartition(".")
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def _recorder(source: Any) -> ArchiveCallback | None:
    from pymoo_lazyss.plugin.callback import callback_of

    return callback_of(source)


def from_pymoo(source: Any) -> Solutions | None:
    if _is(source, _RESULT):
        return _result_table(source)
    if _is(source, _CALLBACK):
        return _callback_table(source)
    if not _is(source, _POPULATION):
        return None
    from pymoo_lazyss.plugin.individuals import as_table

    return as_table(source)


def has_pymoos_signs(source: object) -> bool:
    return _is(source, _POPULATION) or (_is(source, _RESULT) and _recorder(source) is None)


def archive_of(source: Any) -> Any:
    """The archive of a result or a callback. Anything else comes back as it is."""
    recorder = _recorder(source) if _is(source, _RESULT) else source
    return recorder.archive if _is(recorder, _CALLBACK) else source  # type: ignore[union-attr]


def lacks_archive(source: Any) -> bool:
    return _is(source, _RESULT) and _recorder(source) is None and source.archive is None


def _callback_table(callback: ArchiveCallback) -> Solutions:
    from pymoo_lazyss.plugin.callback import has_run

    if not has_run(callback) and not len(callback.archive):
        raise ValueError(
            "this callback never ran. Pass it as minimize(..., callback=callback) with an "
            "algorithm that is not set up yet. One given to the algorithm's constructor is "
            "copied: use the result of minimize, or res.algorithm.callback"
        )
    return solutions_of(callback.archive)


def _result_table(result: Result) -> Solutions:
    from pymoo_lazyss.plugin.individuals import as_table, final_set

    population = final_set(result.pop, result.opt)
    if (callback := _recorder(result)) is not None:
        table = _callback_table(callback)
        return replace(table, population=population.named_like(table))
    if result.archive is not None:
        return replace(as_table(result.archive), population=population)
    return population
