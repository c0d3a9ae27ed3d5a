"""The table of a paper and a figure with bands: three problems, three algorithms, eleven seeds.

The runs are far shorter than a real study's, so that this ends in seconds.
"""

import os

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import ArchiveCallback, compare_over_time, compare_runs

N_SEEDS = int(os.environ.get("N_SEEDS", 11))

ref_dirs = get_reference_directions("das-dennis", 2, n_partitions=15)
algorithms = {"NSGA-II": NSGA2(16), "NSGA-III": NSGA3(ref_dirs), "SMS-EMOA": SMSEMOA(16)}
problems = {
    "ZDT1": get_problem("zdt1", n_var=4),
    "ZDT3": get_problem("zdt3", n_var=4),
    "DTLZ2": get_problem("dtlz2", n_var=4, n_obj=2),
}
fronts = {name: problem.pareto_front() for name, problem in problems.items()}


def recorded(problem, algorithm, seed):
    callback = ArchiveCallback(history=True)
    minimize(problem, algorithm, ("n_gen", 30), seed=seed, callback=callback)
    return callback.archive


runs = {
    name: {
        label: [recorded(problem, algorithm, seed) for seed in range(N_SEEDS)]
        for label, algorithm in algorithms.items()
    }
    for name, problem in problems.items()
}

# Runs this short have stray rows, which need no warning here.
study = compare_runs(runs, pf=fronts, indicators=["hv"], trim_outliers=False)
table = study.table("hv", baseline="NSGA-II")
print(table.to_string(), table.attrs["note"], sep="\n")
study.save("table.tex", "hv", baseline="NSGA-II")
study.save("table.csv", "hv", baseline="NSGA-II")
study.plot().savefig("boxes.png", dpi=80)

convergence = compare_over_time(runs["ZDT1"], pf=fronts["ZDT1"], n_points=10, trim_outliers=False)
convergence.plot().savefig("convergence.png", dpi=80)
