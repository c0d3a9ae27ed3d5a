"""Writes the files in release2/. Run it in that empty folder, with release 0.2.0 on the path."""

import gzip
import json
import os
import pickle
import warnings
from pathlib import Path

from public_facts import facts
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

import pymoo_lazyss as lazyss
from pymoo_lazyss.files.formats import regular_text
from pymoo_lazyss.problems import sample_front

assert lazyss.__version__ == "0.2.0"
os.path.abspath = lambda path: os.path.join(".", path)  # so that the pickles open in any folder
warnings.simplefilter("ignore", lazyss.LazyssWarning)
NAMED = {"names": ["cost", "mass", "stiffness"], "maximize": ["stiffness"]}


def store(name, thing):
    Path(f"{name}.pickle.gz").write_bytes(gzip.compress(pickle.dumps(thing, protocol=4), mtime=0))


def four_of_eight_generations(algorithm, callback, seed=1):
    algorithm.setup(get_problem("dtlz2"), termination=("n_gen", 8), seed=seed, callback=callback)
    while (algorithm.n_gen or 0) < 5:
        algorithm.next()
    return algorithm


def recorded(seed, problem="dtlz2", **options):
    callback = lazyss.ArchiveCallback(**options)
    return minimize(get_problem(problem), NSGA2(10), ("n_gen", 6), seed=seed, callback=callback)


# Checkpoints. The second is of a further run into an archive, which it compares itself with.
callback = lazyss.ArchiveCallback(path="run.npz", history=True, **NAMED)
nsga2 = four_of_eight_generations(NSGA2(10, survival=lazyss.SubsetSurvival("igd+")), callback)
callback.save()
store("nsga2", nsga2)
earlier = recorded(1).algorithm.callback.archive
directions = get_reference_directions("das-dennis", 3, n_partitions=3)
store("moead", four_of_eight_generations(MOEAD(directions, 5), lazyss.ArchiveCallback(earlier), 2))

# Archives.
recorded(1, "bnh", path="constrained.npz", maximize=[False, True])
mixed = lazyss.UnboundedArchive(keep_equivalent=True, names=["cost", "life"], maximize="life")
designs = [{"metal": metal, "bolts": n} for n, metal in enumerate(("steel", "zinc", "tin", "iron"))]
mixed.add([[1, 2], [1, 2], [3, 5], [4, 1]], X=designs, label=["a", "b", "c", "d"])
mixed.save("equivalent.npz")

# Results.
res, F = recorded(1, history=True, **NAMED), sample_front("dtlz2", 20, 3)
results = {
    name: lazyss.select(res, 4, name, n_directions=64)
    for name in ("hv", "igd", "igd+", "hv-approx", "distance")
}
results["certificate"] = results["hv"].certificate()
results["far"] = lazyss.select(F, 3, ref_point=1e4, keep=[2])
results["sampled"] = lazyss.select(sample_front("dtlz2", 9, 11), 3, "hv-approx", n_directions=64)
results["limited"] = lazyss.select(res, within=0.3, where="stiffness <= -0.1", progress=False)
results["turned"] = lazyss.select(F * [1, -1, 1], 3, maximize=[False, True, False], refine=True)
results["comparison"] = lazyss.compare(res, 4)
results["approximate"] = lazyss.compare(res, indicators=["hv-approx"], n_directions=64)
results["convergence"] = lazyss.compare_over_time(res, n_points=3)
runs = {
    name: [recorded(seed, **NAMED) for seed in seeds]
    for name, seeds in (("a", (1, 2)), ("b", (3, 4)))
}
results["study"] = lazyss.compare_runs(runs, indicators=["hv"])
results["callback"], results["archive"] = res.algorithm.callback, mixed
results["population"] = res.algorithm.callback.archive.population

Path("in.csv").write_text(
    "id;cost;yield;x1\n-;EUR;%;m\n007;1,50;20,5;0,1\n008;2,50;45,5;0,2\n009;8,5;90,5;0,3\n"
)
results["table"] = lazyss.read_solutions("in.csv", maximize="yield")
results["from table"] = lazyss.select(results["table"], 2)
lazyss.select(results["table"], 3).save("in.xlsx")
results["sheet"] = lazyss.read_solutions("in.xlsx")
regular_text._takes_arrow = lambda data: True  # as for a large file, whose text is read later
Path("in.csv").write_text("id,cost,mass\n007,1.50,9.5\n008,2.50,4.5\n009,8.5,1.5\n")
results["large table"] = lazyss.read_solutions("in.csv")
os.remove("in.csv")
os.remove("in.xlsx")
store("results", {**results, "res": res, "truncation": lazyss.SubsetTruncation("igd", seed=3)})

# Saved tables, each with a description of its columns.
sources = {"run": results["hv"], "table": results["from table"], "mixed": lazyss.select(mixed, 2)}
saved = [
    "run.csv",
    "run.txt.gz",
    "run.parquet",
    "table.csv",
    "table.xlsx",
    "table.npz",
    "mixed.tsv",
]
for name in saved:
    sources[name.partition(".")[0]].save(f"saved_{name}")

archives = ("run.npz", "constrained.npz", "equivalent.npz")
expected = {
    "results": facts(results),
    "archives": {name: facts(lazyss.UnboundedArchive.load(name)) for name in archives},
    "at generation 2": facts(lazyss.UnboundedArchive.load("run.npz").at(2)),
    "tables": {f"saved_{name}": facts(lazyss.read_solutions(f"saved_{name}")) for name in saved},
}
Path("expected.json.gz").write_bytes(gzip.compress(json.dumps(expected).encode(), mtime=0))
