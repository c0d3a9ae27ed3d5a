"""pymoo's results and populations, and our callback. Whoever has one has imported pymoo."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING, Any

from pymoo_lazyss.archive.store import UnboundedArchive
from pymoo_lazyss.directions import directed
from pymoo_lazyss.errors import GuessWarning, SetAsideWarning
from pymoo_lazyss.hints import Maximize
from pymoo_lazyss.notices import warn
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


def from_pymoo(source: Any, uses_history: bool) -> Solutions | None:
    if _is(source, _RESULT):
        return _result_table(source, uses_history)
    if _is(source, _CALLBACK):
        return _callback_table(source)
    if not _is(source, _POPULATION):
        return None
    from pymoo_lazyss.plugin.individuals import as_table

    return as_table(source)


def has_pymoos_signs(source: object) -> bool:
    return _is(source, _POPULATION) or (_is(source, _RESULT) and _recorder(source) is None)


def warn_of_turning(names: Sequence[str]) -> None:
    """Where `maximize` meets pymoo's signs, and no other source shows the true ones."""
    if names:
        warn(
            GuessWarning,
            "pymoo minimises, so the problem is taken to return {names} negated, and the sign "
            "was turned back. If that is right, UnboundedArchive.from_result(res, maximize=...) "
            "ends this warning. If the values have their true signs already, pass the array F",
            names=", ".join(names),
        )


def archive_of(source: Any, maximize: Maximize | None) -> Any:
    """The archive of a result or a callback. Anything else comes back as it is."""
    if not _is(source, _RESULT):
        return source.archive if _is(source, _CALLBACK) else source
    if (recorder := _recorder(source)) is None:
        table = directed(_final_set(source), maximize)
        warn_of_turning(list(compress(table.names, table.maximize or ())))
        return UnboundedArchive.from_result(source, maximize=table.maximize)
    return UnboundedArchive.from_result(source) if source.history else recorder.archive


def lacks_archive(source: Any) -> bool:
    is_plain = _is(source, _RESULT) and _recorder(source) is None
    return is_plain and source.archive is None and not source.history


def _callback_table(callback: ArchiveCallback) -> Solutions:
    from pymoo_lazyss.plugin.callback import has_run

    if not has_run(callback) and not len(callback.archive):
        raise ValueError(
            "this callback never ran. Pass it as minimize(..., callback=callback), with an "
            "algorithm that is not set up yet. If you gave it to the algorithm's constructor, "
            "pymoo ran a copy of it: use the result of minimize, or res.algorithm.callback"
        )
    return solutions_of(callback.archive)


def _final_set(result: Result) -> Solutions:
    from pymoo_lazyss.plugin.individuals import final_set

    return final_set(result.pop, result.opt)


def _result_table(result: Result, uses_history: bool) -> Solutions:
    """Its note says what `indices` count, as a result has several sets of rows."""
    from pymoo_lazyss.plugin.individuals import as_table, returns_another_set
    from pymoo_lazyss.plugin.results import holdings_from, run_of

    population = _final_set(result)
    if (callback := _recorder(result)) is not None:
        table = _callback_table(callback)
        note = "indices count the rows of the callback's archive"
        return replace(table, population=population.named_like(table)).noting(notes=(note,))
    if result.archive is not None:
        table, counted = replace(as_table(result.archive), population=population), "res.archive"
    elif result.history and uses_history:
        # Unlike an archive's, these rows have pymoo's signs, which `maximize` may yet turn back.
        table = holdings_from(result).solutions().noting(is_archive=False, filtered=False)
        counted = "UnboundedArchive.from_result(res)"
    else:
        table = population
        counted = "res.opt" if returns_another_set(result.pop, result.opt) else "res.pop"
    notes = [f"indices count the rows of {counted}"]
    if result.history and not uses_history:
        warn(
            SetAsideWarning,
            "only {seen} was used, and not the run's history. To use all generations, pass "
            "UnboundedArchive.from_result(res). To use just these rows, pass {counted}",
            seen="the final population" if table is population else counted,
            counted=counted,
        )
    elif table is population:
        notes.append(
            "only the final population was seen. Next time, pass callback=ArchiveCallback() to "
            "minimize, or save_history=True for UnboundedArchive.from_result"
        )
    return table.noting(notes=tuple(notes), runs=(run_of(result),))
