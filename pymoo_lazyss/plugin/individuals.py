"""From pymoo's individuals to a table, without changing them."""

import copy
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.individual import Individual, calc_cv

from pymoo_lazyss.arrays import Array, Mask
from pymoo_lazyss.solutions import Solutions, as_column, as_objectives, object_column

_STANDARD_OUTPUTS = frozenset(("F", "G", "H"))
_OWN_COLUMNS = ("n_gen", "run")


class Record(NamedTuple):
    """An individual as it was when evaluated. Operators may change the original later."""

    X: Any
    F: Any
    G: Any
    H: Any
    CV: Any
    config: dict[str, Any]
    outputs: dict[str, Any]


def _copied(value: Any) -> Any:
    if type(value) is np.ndarray and not value.dtype.hasobject:
        return value.copy()
    return copy.deepcopy(value)


def members(individuals: Any) -> Iterable[Individual]:
    """pymoo passes a population, a lone individual, or None."""
    if individuals is None:
        return ()
    return (individuals,) if isinstance(individuals, Individual) else list(individuals)


def record(individual: Individual) -> Record:
    outputs = {}
    if not individual.evaluated <= _STANDARD_OUTPUTS:
        for name in sorted(individual.evaluated - _STANDARD_OUTPUTS):
            if (value := individual.get(name)) is not None:
                outputs[name] = _copied(value)
    # Reading `CV` would compute and cache it. Only a value that is already there is taken.
    cv = individual._CV if individual.config["cache"] else None
    X, F = _copied(individual.X), _copied(individual.F)
    G, H = individual.G, individual.H
    G, H = (None if c is None or not np.size(c) else np.array(c, float, ndmin=1) for c in (G, H))
    return Record(X, F, G, H, cv, individual.config, outputs)


def _is_feasible(record: Record) -> bool:
    """pymoo's own `feas`."""
    cv = record.CV
    if cv is None:
        if record.H is None and (record.G is None or record.G.max() <= 0):
            return True
        cv = calc_cv(record.G, record.H, record.config)
    return bool(np.ravel(cv)[0] <= record.config.get("cv_eps", 0.0))


def _column(values: list[Any]) -> Array:
    first = values[0]
    if type(first) is np.ndarray or np.isscalar(first):
        return as_column(values, len(values), "a column")
    return object_column(values)


def as_table(records: Sequence[Record]) -> Solutions:
    """The records as rows. Individuals that were never evaluated are an error."""
    if not records:
        return Solutions(np.empty((0, 0)))
    X, F, G, H, _, _, outputs = zip(*records, strict=True)
    if any(f is None or not len(f) for f in F):
        raise ValueError(
            "the population holds individuals without F: evaluate them first, "
            "for example with Evaluator().eval(problem, population)"
        )
    columns = {name: list(values) for name, values in (("G", G), ("H", H))}
    for name in dict.fromkeys(name for output in outputs for name in output):
        own_name = f"output_{name}" if name in _OWN_COLUMNS else name
        columns[own_name] = [output.get(name) for output in outputs]
    has_X = X[0] is not None and not (isinstance(X[0], np.ndarray) and X[0].size == 0)
    feasible: Mask = np.array([_is_feasible(record) for record in records])
    return Solutions(
        as_objectives(F, "F"),
        _column(list(X)) if has_X else None,
        {name: _column(v) for name, v in columns.items() if any(x is not None for x in v)},
        feasible,
    )


def population_table(population: Any) -> Solutions:
    return as_table([record(individual) for individual in members(population)])
