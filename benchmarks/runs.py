"""The optimisation runs that the benchmarks record."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import ArchiveCallback, problems


def problem_named(name: str, n_obj: int = 3) -> Any:
    if name.startswith("RE"):
        return getattr(problems, name)()
    if name == "idtlz2":
        return problems.InvertedDTLZ2(n_obj=n_obj)
    n_distance = {"dtlz1": 5, "dtlz7": 20}.get(name, 10)
    return get_problem(name, n_var=n_obj - 1 + n_distance, n_obj=n_obj)


def algorithm_named(name: str, n_obj: int, *partitions: int) -> Any:
    """With as many members as one or two Das-Dennis layers have; the second is half the size."""
    layers = [
        get_reference_directions("das-dennis", n_obj, n_partitions=count, scaling=0.5**layer)
        for layer, count in enumerate(partitions)
    ]
    directions = np.vstack(layers)
    if name == "NSGA-II":
        return NSGA2(len(directions))
    return {"NSGA-III": NSGA3, "MOEA/D": MOEAD}[name](directions)


def recorded(
    problem: Any, algorithm: str, partitions: tuple[int, ...], n_gen: int, seed: int
) -> Any:
    built = algorithm_named(algorithm, problem.n_obj, *partitions)
    return minimize(problem, built, ("n_gen", n_gen), seed=seed, callback=ArchiveCallback())
