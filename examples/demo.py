"""NSGA-III on car side impact design, and what the run found beyond its last population."""

from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import ArchiveCallback, compare, select

ref_dirs = get_reference_directions("das-dennis", 3, n_partitions=12)
callback = ArchiveCallback(names=["weight", "passenger force", "pillar velocity"])
res = minimize(get_problem("carside"), NSGA3(ref_dirs), ("n_gen", 600), seed=1, callback=callback)

print(f"The run kept {len(res.pop)} solutions, and its archive {len(callback.archive):,}.\n")
print(compare(res), end="\n\n")

subset = select(callback, 5, where="weight <= 35")
print(subset, subset.explain().to_string(), sep="\n\n")
subset.save("demo.html")
print("\nOpen demo.html to see these five over the archive.")
