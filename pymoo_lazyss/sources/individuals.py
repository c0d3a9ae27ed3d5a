"""The individuals of DEAP and the solutions of Platypus, known by their attributes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.solutions import Solutions, as_column, as_objectives


def from_individuals(source: Any) -> Solutions | None:
    if type(source).__module__.startswith("platypus"):
        source = getattr(source, "result", source)  # of an algorithm
    if isinstance(source, np.ndarray) and (source.dtype != object or source.ndim != 1):
        return None
    try:
        first = source[0]
    except (TypeError, LookupError):
        return None
    if hasattr(getattr(first, "fitness", None), "weights"):
        return _from_deap(list(source))
    if hasattr(getattr(first, "problem", None), "directions") and hasattr(first, "objectives"):
        return _from_platypus(list(source))
    return None


def _one_set_of_directions(found: set[tuple[bool, ...]]) -> tuple[bool, ...]:
    if len(found) > 1:
        raise ValueError(
            "the individuals differ in their number of objectives, or in which are maximised: "
            "pass those of one problem"
        )
    return found.pop()


def _from_deap(individuals: Sequence[Any]) -> Solutions:
    fitnesses = [individual.fitness for individual in individuals]
    maximize = _one_set_of_directions({tuple(bool(w > 0) for w in f.weights) for f in fitnesses})
    F = as_objectives([f.values or [np.nan] * len(maximize) for f in fitnesses], "fitness")
    violations = [getattr(f, "constraint_violation", None) for f in fitnesses]
    feasible = np.array([v is None or bool(np.sum(v) <= 0) for v in violations])
    # A tree or a set is a design as it stands, and a plain sequence of genes is a row of X.
    genes = [np.asarray(one).tolist() if _is_numeric_sequence(one) else one for one in individuals]
    return Solutions(
        F,
        as_column(genes, len(F), "X"),
        feasible=None if all(v is None for v in violations) else feasible,
        failed=np.array([not f.values for f in fitnesses]) & feasible,
    ).maximising(maximize)


def _is_numeric_sequence(genes: Any) -> bool:
    listed = isinstance(genes, Sequence | np.ndarray) or hasattr(genes, "typecode")
    return listed and all(isinstance(gene, int | float | np.number | np.bool_) for gene in genes)


def _from_platypus(solutions: Sequence[Any]) -> Solutions:
    problems = {id(one.problem): one.problem for one in solutions}.values()
    # A direction is an enum or, in older releases, a number: 1 maximises.
    found = {tuple(getattr(d, "value", d) > 0 for d in p.directions[:]) for p in problems}
    maximize = _one_set_of_directions(found)
    done = np.array([bool(one.evaluated) for one in solutions])
    F = [one.objectives[:] if one.evaluated else [np.nan] * len(maximize) for one in solutions]
    designs = [
        [
            kind.decode(value)
            for kind, value in zip(one.problem.types[:], one.variables[:], strict=True)
        ]
        for one in solutions
    ]
    feasible = None
    columns = {}
    if any(problem.nconstrs for problem in problems):
        columns["constraints"] = values = np.array([one.constraints[:] for one in solutions], float)
        met = np.array([one.constraint_violation == 0 for one in solutions])
        feasible = met & ~np.isnan(values).any(axis=1)
    X = as_column(designs, len(F), "X")
    return Solutions(as_objectives(F, "objectives"), X, columns, feasible, ~done).maximising(
        maximize
    )
