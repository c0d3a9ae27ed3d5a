"""Record a run in run.npz, and pick ten of everything that it found."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import ArchiveCallback, select

callback = ArchiveCallback(names=["cost", "deflection"])
minimize(get_problem("welded_beam"), NSGA2(50), ("n_gen", 100), seed=1, callback=callback)
callback.archive.save("run.npz")

subset = select(callback, 10)
print(subset)
print(subset.to_frame())
