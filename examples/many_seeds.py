"""The table of a paper and a convergence figure, from eight seeds of two algorithms."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import ArchiveCallback, compare_over_time, compare_runs
from pymoo_lazyss.problems import sample_front

ref_dirs = get_reference_directions("das-dennis", 3, n_partitions=6)
algorithms = {"NSGA-II": NSGA2(len(ref_dirs)), "NSGA-III": NSGA3(ref_dirs)}
problem, pf = get_problem("dtlz2"), sample_front("dtlz2", 2000, 3)

runs = {name: [] for name in algorithms}
for name, algorithm in algorithms.items():
    for seed in range(8):
        callback = ArchiveCallback(history=True)
        minimize(problem, algorithm, ("n_gen", 80), seed=seed, callback=callback)
        runs[name].append(callback.archive)

study = compare_runs(runs, pf=pf, indicators=["hv", "igd+"])
print(study)
study.save("table.tex")
study.plot().savefig("boxes.png", dpi=80)
compare_over_time(runs["NSGA-II"][0], pf=pf).plot().savefig("convergence.png", dpi=80)
