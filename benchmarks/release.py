"""Whole commands and the hardest jobs beside release 0.2.0, which is taken from git."""

import json
import statistics
from pathlib import Path
from typing import Any

import numpy as np
from harness import Table, arguments, require
from speed import CASES
from trees import ROOT, python, tree_of

from pymoo_lazyss.problems import sample_front

JOB = """
import json, re, sys, time
from pymoo_lazyss import select
from pymoo_lazyss.problems import sample_front
front, n, n_obj, k, repeats, options = json.loads(sys.argv[1])
F, times = sample_front(front, n, n_obj), []
select(F[:2000], 40, options["indicator"], engine="compiled")  # loads the kernels
for _ in range(repeats):
    start = time.perf_counter()
    subset = select(F, k, progress=False, **options)
    times.append(time.perf_counter() - start)
peak = int(re.findall(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[0]) / 1e3
print(json.dumps([min(times), peak, subset.value, subset.indices.tolist()]))
"""
README = """
import time
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
from pymoo_lazyss import ArchiveCallback, compare, select
algorithm = NSGA3(get_reference_directions("das-dennis", 3, n_partitions=12))
problem, callback = get_problem("carside"), ArchiveCallback()
res = minimize(problem, algorithm, ("n_gen", 200), seed=1, callback=callback)
start = time.perf_counter()
select(res, 20), compare(res)
print(time.perf_counter() - start)
"""


def commands(trees: tuple[Path, Path], quick: bool) -> None:
    table = Table(
        "commands", "Empty kernel cache", "0.2.0 (s)", "Now (s)", "Times `import moocore`"
    )
    F = sample_front("dtlz2", 20_000, 3)
    for name, options in (
        ("front.txt", {}),
        ("front.csv", {"delimiter": ",", "header": "f1,f2,f3"}),
    ):
        np.savetxt(path := trees[0] / name, F, comments="", **options)
        command = "-m", "pymoo_lazyss", "select", str(path), "-k", "100"
        rows, old = python(trees[0], *command, cold=True)
        pairs = [
            (python(ROOT, *command, cold=True), python(ROOT, "-c", "import moocore"))
            for _ in range(9)
        ]
        require(pairs[0][0][0] == rows, "the command prints other rows")
        new, bare = (statistics.median(pair[i][1] for pair in pairs) for i in (0, 1))
        table.row(f"`lazyss select {name}`", old, new, new / bare)
    old, new = (float(python(tree, "-c", README, cold=True)[0]) for tree in trees)
    table.row("The README's `select` and `compare`", old, new, None)


def jobs(trees: tuple[Path, Path], quick: bool) -> None:
    cases: list[tuple[Any, ...]] = [
        ("hv", "dtlz2", 10, 10_000, 120 if quick else 275, 1, False),
        ("hv", "dtlz2", 2, 20_000, 5000, 3, False),
        ("igd+", "dtlz2", 3, 50_000 if quick else 200_000, 100, 1, True),
        *((i, "dtlz2", 5, 20_000, 100, 2, True) for i in ("hv", "igd", "igd+")),
        *((*case, 100, 7, False) for case in CASES[:: 4 if quick else 1]),
    ]
    header = "Job", "0.2.0 (s)", "Now (s)", "Times faster", "0.2.0 (MB)", "Now (MB)", "Value"
    table = Table("release", *header)
    for indicator, front, n_obj, n, k, repeats, refine in cases:
        options = {"indicator": indicator, "refine": refine, "ref_point": 1.1, "normalize": False}
        task = json.dumps([front, n, n_obj, k, repeats, options])
        for tree in trees:  # compiling would count toward the peak
            python(
                tree,
                "-c",
                JOB,
                json.dumps([front, 2000, n_obj, 60, 1, {**options, "refine": False}]),
            )
        old, new = (json.loads(python(tree, "-c", JOB, task)[0]) for tree in trees)
        require(refine or old[3] == new[3], f"{task} picks other rows")
        name = f"{indicator}{', refined' * refine}, {k:,} of {n:,}, {front}, m = {n_obj}"
        change = f"{new[2] / old[2] - 1:+.2%}" if refine else "same rows"
        table.row(name, old[0], new[0], old[0] / new[0], old[1], new[1], change)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (commands, jobs)}
    chosen = arguments(__doc__, parts)
    for part in chosen.only:
        parts[part]((tree_of("0.2.0"), tree_of(None)), chosen.quick)
