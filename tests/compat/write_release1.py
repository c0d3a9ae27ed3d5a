"""Writes the pickles in release1/. Run it in that folder, with release 0.1.0 on the path."""

import os
import pickle
from pathlib import Path

from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

import pymoo_lazyss as lazyss
from pymoo_lazyss.problems import sample_front

assert lazyss.__version__ == "0.1.0"
os.path.abspath = lambda path: os.path.join(".", path)  # so that the pickles open in any folder


def store(name, thing):
    Path(f"{name}.pickle").write_bytes(pickle.dumps(thing, protocol=4))


def four_of_eight_generations(algorithm, callback):
    algorithm.setup(get_problem("dtlz2"), termination=("n_gen", 8), seed=1, callback=callback)
    while (algorithm.n_gen or 0) < 5:
        algorithm.next()
    return algorithm


callback = lazyss.ArchiveCallback(path="run.npz")
nsga2 = NSGA2(10, survival=lazyss.SubsetSurvival("igd+"))
four_of_eight_generations(nsga2, callback)
callback.save()
store("nsga2", nsga2)
directions = get_reference_directions("das-dennis", 3, n_partitions=3)
store("moead", four_of_eight_generations(MOEAD(directions, 5), lazyss.ArchiveCallback()))

F = sample_front("dtlz2", 20, 3)
names = "hv", "igd", "igd+", "hv-approx", "distance"
subsets = [lazyss.select(F, 4, name, n_directions=64) for name in names]
Path("table.csv").write_text("id,cost,mass\n007,1.50,9.5\n008,2.50,4.5\n009,8.5,1.5\n")
table = lazyss.read_solutions("table.csv")
os.remove("table.csv")
results = {"subsets": subsets, "comparison": lazyss.compare(callback), "table": table}
results["from table"], results["certificate"] = lazyss.select(table, 2), subsets[0].certificate()
results["truncation"] = lazyss.SubsetTruncation()
store("results", {**results, "values": [subset.value for subset in subsets]})
