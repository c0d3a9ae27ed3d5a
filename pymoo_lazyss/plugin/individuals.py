"""From pymoo's individuals to a table, without changing them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pymoo.core.individual import Individual, calc_cv

from pymoo_lazyss.arrays import Array, Mask
from pymoo_lazyss.solutions import Solutions, as_column, as_objectives

_STANDARD_OUTPUTS = frozenset(("F", "G", "H"))
_OWN_COLUMNS = ("n_gen", "run")


def members(individuals: Any) -> list[Individual]:
    """pymoo passes a population, a lone individual, or None."""
    if isinstance(individuals, np.ndarray):
        return list(individuals.ravel().tolist())
    if individuals is None:
        return []
    return [individuals] if isinstance(individuals, Individual) else list(individuals)


def is_evaluated(individual: Individual) -> bool:
    # `evaluated` stays empty when F is set by hand.
    return (F := individual.F) is not None and len(F) > 0


def as_table(population: Any, *, objectives_only: bool = False) -> Solutions:
    """A deep copy of the individuals as they are now, since operators may change them later."""
    individuals = members(population)
    if not individuals:
        return Solutions(np.empty((0, 0)))
    if not all(map(is_evaluated, individuals)):
        raise ValueError(
            "the population holds individuals without F: evaluate them first, "
            "for example with Evaluator().eval(problem, population)"
        )

    def column(name: str) -> Array | None:
        first = individuals[0].get(name)
        if name in ("X", "G", "H"):
            if first is None or (isinstance(first, np.ndarray) and not first.size):
                return None
            values = [getattr(individual, name) for individual in individuals]
        else:
            values = [individual.get(name) for individual in individuals]
        if all(value is None for value in values):
            return None
        return as_column(values, len(values), name)

    outputs = set().union(*[one.evaluated for one in individuals if not objectives_only])
    columns = {
        f"output_{name}" if name in _OWN_COLUMNS else name: values
        for name in ("G", "H", *sorted(outputs - _STANDARD_OUTPUTS))
        if (values := column(name)) is not None
    }
    F = as_objectives([individual.F for individual in individuals], "F")
    if objectives_only:
        return Solutions(F, feasible=_feasible(individuals, columns))
    return Solutions(F, column("X"), columns, _feasible(individuals, columns))


def final_set(population: Any, optimum: Any, objectives_only: bool = False) -> Solutions:
    """The population, unless the algorithm returns another set, as a swarm does its leaders."""
    final = optimum if returns_another_set(population, optimum) else population
    return as_table(final, objectives_only=objectives_only)


def returns_another_set(population: Any, optimum: Any) -> bool:
    individuals, best = members(population), members(optimum)
    same = set(map(id, individuals))
    outside = [one for one in best if id(one) not in same and is_evaluated(one)]
    if 2 * len(outside) > len(best):  # they may yet be copies of members
        inside = {np.asarray(one.F).tobytes() for one in individuals}
        outside = [one for one in outside if np.asarray(one.F).tobytes() not in inside]
    return 2 * len(outside) > len(best)


def stamped(found: Solutions, n_gen: int | None, run: int) -> Solutions:
    """The feasible and finite rows, with the generation that found them, if known, and the run."""
    usable = found.usable()
    found = found if usable.all() else found.take(np.flatnonzero(usable))
    stamps = {} if n_gen is None else {"n_gen": np.full(len(found), n_gen)}
    return replace(found, columns={**found.columns, **stamps, "run": np.full(len(found), run)})


def _feasible(individuals: Sequence[Individual], columns: dict[str, Array]) -> Mask:
    """pymoo's own `feas`. Reading that would compute and cache a violation for each individual."""
    known = [individual._CV for individual in individuals]
    feasible = np.array([cv is None or cv[0] <= 0 for cv in known])
    if "H" in columns:
        feasible[:] = False
    elif "G" in columns:
        feasible &= (columns["G"].reshape(len(feasible), -1) <= 0).all(axis=1)
    for row in np.flatnonzero(~feasible).tolist():  # a tolerance may yet let these pass
        individual = individuals[row]
        config, cv = individual.config, known[row]
        if cv is None or not config["cache"]:
            cv = calc_cv(individual.G, individual.H, config)
        feasible[row] = np.ravel(cv)[0] <= config.get("cv_eps", 0.0)
    return feasible
