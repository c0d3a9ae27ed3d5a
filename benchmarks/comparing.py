"""How often `compare_runs` marks what is no difference, and `compare` beside release 0.2.0."""

import io
import json
import subprocess
import tarfile
import tempfile
from pathlib import Path

import numpy as np
from harness import RESULTS, Table, arguments, require
from release import RELEASE, ROOT, python
from scipy import stats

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
archive, said = UnboundedArchive.load(path), []
compare(archive.F[:30], archive=archive.F[:300], engine="compiled", **options)  # loads the kernels
warnings.showwarning = lambda text, *_, **__: said.append((time.perf_counter() - began, str(text)))
began, start = time.perf_counter(), time.process_time()
comparison = compare(archive, k, progress=False, **options)
print(json.dumps({
    "seconds": time.process_time() - start,
    "told": next((when for when, text in said if "may take" in text), None),
    "n_rows": len(archive),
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
    return [
        any(scores.mark(*pair, "hv") in (BETTER, WORSE) for pair in family)
        for family in (scores.paired(), scores.between())
    ]


def marks(quick: bool) -> None:
    n_studies = 100 if quick else 1000
    header = (
        "Seeds",
        "Algorithms",
        "Distinct scores",
        "Subset against population",
        "Between algorithms",
    )
    table = Table("marks", *header)
    for n_seeds in (5, 11, 30):
        for n_algorithms, n_levels in ((1, 3), (2, 2), (3, 3), (3, 10**6)):
            rng = np.random.default_rng([n_seeds, n_algorithms, n_levels])
            found = [has_marks(rng, n_seeds, n_algorithms, n_levels) for _ in range(n_studies)]
            counts = np.sum(found, axis=0)
            shares = [f"{count / n_studies:.1%}" for count in counts]
            distinct = 2 * n_levels - 1 if n_levels < 10 else "all"
            table.row(
                n_seeds, n_algorithms, distinct, shares[0], shares[1] if n_algorithms > 1 else None
            )
            require(counts.max() <= stats.binom.isf(0.001, n_studies, ALPHA), "too many marks")


def cost(n_obj: int, release: Path, table: Table, quick: bool) -> None:
    layers, n_gen = TEXTBOOK[n_obj]
    n_gen, k = (5, 20) if quick else (n_gen, None)
    path = RESULTS / f"nsga3_dtlz2_{n_obj}_{n_gen}.npz"
    if not (timing := path.with_suffix(".seconds")).exists():
        task = json.dumps([str(path), n_obj, layers, n_gen])
        timing.write_text(python(release, "-c", RECORD, str(ROOT / "benchmarks"), task)[0])
    old, new, quicker = (
        json.loads(python(tree, "-c", COMPARE, json.dumps([str(path), k, options]))[0])
        for tree, options in ((release, {}), (ROOT, {}), (ROOT, QUICKER))
    )
    table.row(
        n_obj,
        new["n_rows"],
        float(timing.read_text()),
        old["seconds"],
        new["seconds"],
        "yes" if old["rows"] == new["rows"] else "no",
        new["told"],
        quicker["seconds"],
        f"{quicker['igd+'] / new['igd+'] - 1:+.1%}",
    )


if __name__ == "__main__":
    chosen = arguments(__doc__, ["marks", *map(str, TEXTBOOK)])
    if "marks" in chosen.only:
        marks(chosen.quick)
    if sizes := [int(part) for part in chosen.only if part != "marks"]:
        times = "The run (CPU s)", "0.2.0 (CPU s)", "Now (CPU s)", "Same rows", "Warns after (s)"
        costs = Table(
            "compare", "Objectives", "Archive", *times, "Quicker call (CPU s)", "Its IGD+"
        )
        packed = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True
        )
        with tempfile.TemporaryDirectory() as folder:
            with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as bundle:
                bundle.extractall(folder, filter="data")
            for size in sizes:
                cost(size, Path(folder), costs, chosen.quick)
