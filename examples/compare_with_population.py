"""Score NSGA-II's last population beside subsets of the same size, against the true front."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import ArchiveCallback, compare
from pymoo_lazyss.problems import sample_front

problem, callback = get_problem("dtlz2"), ArchiveCallback()
res = minimize(problem, NSGA2(pop_size=60), ("n_gen", 300), seed=1, callback=callback)

comparison = compare(res, pf=sample_front("dtlz2", 5000, 3))
print(comparison)
comparison.plot().savefig("comparison.png", dpi=80)
