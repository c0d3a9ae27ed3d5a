"""How often `compare_runs` marks what is no difference, and `compare` beside release 0.2.0."""

import json
from collections import ChainMap
from typing import Any

import numpy as np
from harness import RESULTS, Table, arguments, require
from scipy import stats
from trees import ROOT, python, tree_of

from pymoo_lazyss import UnboundedArchive
from pymoo_lazyss.comparing.problem_scores import ProblemScores
from pymoo_lazyss.comparing.statistics import BETTER, WORSE

ALPHA = 0.05
# By the number of objectives: the layers of directions and the generations of NSGA-III on DTLZ2.
TEXTBOOK = {5: ((6,), 350), 10: ((3, 2), 750), 15: ((2, 1), 1000)}
QUICKER = {"indicators": ["hv-approx", "igd", "igd+"], "ref_set": 10_000}
# The release records, so that both can read the file.
RECORD = """
import json, sys, time
sys.path.append(sys.argv[1])
from runs import problem_named, recorded
path, n_obj, layers, n_gen = json.loads(sys.argv[2])
start = time.process_time()
res = recorded(problem_named("dtlz2", n_obj), "NSGA-III", layers, n_gen, 1)
print(time.process_time() - start)
res.algorithm.callback.archive.save(path)
"""
COMPARE = """
import json, sys, time, warnings
from pymoo_lazyss import UnboundedArchive, compare
path, k, options = json.loads(sys.argv[1])
archive = UnboundedArchive.load(path)
compare(archive.F[:30], archive=archive.F[:300], engine="compiled", **options)  # loads the kernels
def note(text, kind, *_, **__):
    if kind.__name__ == "SlowWarning":
        print(json.dumps({"told": time.perf_counter() - began}), flush=True)
warnings.showwarning = note
began, start = time.perf_counter(), time.process_time()
comparison = compare(archive, k, progress=False, **options)
print(json.dumps({
    "seconds": time.process_time() - start,
    "rows": [subset.indices.tolist() for subset in comparison.subsets.values()],
    "igd+": comparison.scores["igd+"]["igd+"],
}))
"""


def has_marks(
    rng: np.random.Generator, n_seeds: int, n_algorithms: int, n_levels: int
) -> list[bool]:
    """For each kind of test, whether one study of equally good algorithms and sets has any mark."""
    shape = n_algorithms, n_seeds
    levels = rng.integers(0, n_levels, (*shape, 1)) + rng.integers(0, n_levels, (*shape, 2))
    records = [
        {"algorithm": str(a), "run": run, "set": ("population", "hv")[s], "size": 100}
        | {"hv": (1 + level) / 10 * (1 + 1e-15 * (a + s))}  # rounding that always favours one side
        for (a, run, s), level in np.ndenumerate(levels)
    ]
    scores = ProblemScores(records, ("hv",), ALPHA, "", {})
    scores.run_tests()
    families = [
        [scores.mark(*pair, "hv") for pair in pairs]
        for pairs in (scores.paired(), scores.between())
    ]
    families.append([t.mark for t in scores.tests_of_set("population", "hv", holm=True).values()])
    return [BETTER in found or WORSE in found for found in families]


def marks(quick: bool) -> None:
    n_studies = 100 if quick else 1000
    header = (
        "Seeds",
        "Algorithms",
        "Distinct scores",
        "Subset against population",
        "Between algorithms",
        "In a row of a paper's table",
    )
    table = Table("marks", *header)
    for n_seeds in (5, 11, 30):
        for n_algorithms, n_levels in ((1, 3), (2, 2), (3, 3), (3, 10**6)):
            rng = np.random.default_rng([n_seeds, n_algorithms, n_levels])
            found = [has_marks(rng, n_seeds, n_algorithms, n_levels) for _ in range(n_studies)]
            counts = np.sum(found, axis=0)
            shares = [f"{count / n_studies:.1%}" for count in counts]
            distinct = 2 * n_levels - 1 if n_levels < 10 else "all"
            between = shares[1:] if n_algorithms > 1 else [None, None]
            table.row(n_seeds, n_algorithms, distinct, shares[0], *between)
            require(counts.max() <= stats.binom.isf(0.001, n_studies, ALPHA), "too many marks")


def timed_compare(release: str | None, task: list[Any], cap: float) -> dict[str, Any]:
    """The first of each figure that the process printed. A stopped one has no scores."""
    lines = python(tree_of(release), "-c", COMPARE, json.dumps(task), cap=cap)[0].splitlines()
    return dict(ChainMap(*map(json.loads, lines), {"seconds": f"stopped at {cap:.0f} s"}))


def cost(n_obj: int, table: Table, quick: bool, cap: float) -> None:
    layers, n_gen = TEXTBOOK[n_obj]
    n_gen, k = (5, 20) if quick else (n_gen, None)
    path = RESULTS / f"nsga3_dtlz2_{n_obj}_{n_gen}.npz"
    if not (timing := path.with_suffix(".seconds")).exists():
        words = (
            "-c",
            RECORD,
            str(ROOT / "benchmarks"),
            json.dumps([str(path), n_obj, layers, n_gen]),
        )
        timing.write_text(python(tree_of("0.2.0"), *words)[0])
    old, new, quicker = (
        timed_compare(release, [str(path), k, options], cap)
        for release, options in (("0.2.0", {}), (None, {}), (None, QUICKER))
    )
    if "rows" in old and "rows" in new:
        require(old["rows"] == new["rows"], f"other rows than 0.2.0 at {n_obj} objectives")
    loss = f"{quicker['igd+'] / new['igd+'] - 1:+.1%}" if "igd+" in new.keys() & quicker else None
    sizes = n_obj, len(UnboundedArchive.load(path)), float(timing.read_text())
    table.row(*sizes, old["seconds"], new["seconds"], new.get("told"), quicker["seconds"], loss)


if __name__ == "__main__":
    chosen = arguments(__doc__, ["marks", *map(str, TEXTBOOK)])
    if "marks" in chosen.only:
        marks(chosen.quick)
    if sizes := [int(part) for part in chosen.only if part != "marks"]:
        times = "The run (CPU s)", "0.2.0 (CPU s)", "Now (CPU s)", "Warns after (s)"
        costs = Table(
            "compare", "Objectives", "Archive", *times, "Quicker call (CPU s)", "Its IGD+"
        )
        for size in sizes:
            cost(size, costs, chosen.quick, chosen.cap)
