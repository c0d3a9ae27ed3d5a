"""Short recorded runs with named objectives."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from pymoo_lazyss import ArchiveCallback


class Beam(Problem):
    """Its objectives have very different ranges, and come in the order of `names`."""

    def __init__(self, names):
        super().__init__(n_var=2, n_obj=len(names), xl=0, xu=1)
        self.names = names

    def _evaluate(self, X, out, *args, **kwargs):
        values = {"cost": 100 * X[:, 0], "mass": 1 - X[:, 0] ** 0.5 + X[:, 1], "wear": X[:, 1] ** 2}
        out["F"] = [values[name] for name in self.names]


def beam(seed=1, n_gen=8, size=10, names=("cost", "mass"), callback=None):
    callback = callback or ArchiveCallback(names=list(names), history=True)
    return minimize(Beam(names), NSGA2(size), ("n_gen", n_gen), seed=seed, callback=callback)


def archive_of(res):
    return res.algorithm.callback.archive
