"""The experiments of Chen, Ishibuchi and Shang: Tables II and III, and Figures 7 to 13.

By default each cell is run once, and the slow baselines only on the smallest sets. With --full,
every cell is the mean of 11 runs, as in the paper; that takes days.
"""

import csv
import itertools
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from harness import RESULTS, Table, Work, arguments, isolated, require, short, timed
from peers import REF, hvwfg_loop
from runs import problem_named, recorded

from pymoo_lazyss import Gains, select
from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.indicators.hypervolume.gains import box_volumes
from pymoo_lazyss.problems import sample_front

K = 100
COLUMNS = (
    "hv greedy",
    "hv update",
    "hv lazy",
    "igd greedy",
    "igd lazy",
    "igd+ greedy",
    "igd+ lazy",
)
HEADINGS = ("GI hv", "UGI hv", "LGI hv", "GI igd", "LGI igd", "GI igd+", "LGI igd+")
# The paper's Table III: partitions for its population sizes, then for NSGA-II and NSGA-III the
# archive's size and the seconds of GI, UGI and LGI.
REAL_WORLD = {
    "RE41": ((9,), (10913, 84.0, 10.2, 7.0), (11453, 92.7, 13.0, 8.3)),
    "RE42": ((9,), (8549, 62.4, 6.1, 4.8), (10328, 81.6, 8.0, 6.5)),
    "RE61": ((4, 3), (12284, 117.3, 22.1, 9.8), (19985, 238.1, 38.3, 23.2)),
    "RE91": ((3, 2), (22196, 412.5, 81.5, 15.3), (23958, 516.3, 97.6, 21.4)),
}
ALGORITHMS = ("NSGA-II", "NSGA-III")


def candidates(front: str, n: int, n_obj: int, seed: int = 0) -> Floats:
    F = sample_front(front, n, n_obj, seed=seed)
    # DTLZ7's last objective lies beyond the paper's reference point until it is normalised.
    return (F - F.min(axis=0)) / np.ptp(F, axis=0) if front == "dtlz7" else F


def all_columns(sets: list[Floats], baselines: bool, options: dict[str, Any]) -> Work:
    def measure() -> dict[str, float]:
        seconds: dict[str, float] = {}
        for F, column in itertools.product(sets, COLUMNS[::-1]):
            indicator, method = column.split()
            if method == "lazy" or baselines:
                job = partial(select, k=K, indicator=indicator, progress=False, **options)
                job(F[:1000], k=40, engine="compiled")  # loads the kernels
                subset, spent = timed(partial(job, F, method=method))
                if method == "lazy":
                    rows = subset.indices.tolist()
                require(subset.indices.tolist() == rows, f"{column} picks other rows")
                seconds[column] = seconds.get(column, 0.0) + spent / len(sets)
        return seconds

    return measure


def beside(ours: float | None, theirs: Any) -> str:
    return f"{'-' if ours is None else short(ours)} ({theirs})" if theirs else short(ours) or "-"


def table2(full: bool) -> None:
    table = Table("table2", "Front", "m", "n", *HEADINGS, "MB")
    lines = Path(__file__).with_name("paper_table2.csv").read_text().splitlines()
    for paper in csv.DictReader(lines[1:]):
        front, n_obj, n = paper["front"], int(paper["m"]), int(paper["n"])
        sets = [candidates(front, n, n_obj, seed) for seed in range(11 if full else 1)]
        baselines = full or (n_obj, n) == (5, 5000)
        measured = isolated(all_columns, sets, baselines, {"ref_point": REF, "normalize": False})
        cells = [beside(measured.result.get(column), paper[column]) for column in COLUMNS]
        table.row(front, n_obj, n, *cells, measured.megabytes)


def table3(full: bool) -> None:
    table = Table("table3", "Problem", "Algorithm", "Archive", *HEADINGS, "MB")
    for name, (partitions, *papers) in REAL_WORLD.items():
        for algorithm, (size, *paper) in zip(ALGORITHMS, papers, strict=True):
            runs = (
                recorded(problem_named(name), algorithm, partitions, 200, seed)
                for seed in range(11 if full else 1)
            )
            sets = [run.algorithm.callback.archive.F for run in runs]
            measured = isolated(all_columns, sets, full or name == "RE42", {})
            pairs = itertools.zip_longest(map(measured.result.get, COLUMNS), paper)
            sizes = f"{np.mean([len(F) for F in sets]):,.0f} ({size:,})"
            table.row(name, algorithm, sizes, *itertools.starmap(beside, pairs), measured.megabytes)


class TextbookVolume(Gains):
    """Exact gains one at a time, and stale gains as the only bounds: the paper's Algorithm 4."""

    def __init__(self, points: Floats) -> None:
        from pymoo_lazyss.indicators.hypervolume.compiled import CompiledVolumeGains

        self._engine, self.bounds = CompiledVolumeGains(points - REF, 1), box_volumes(points - REF)

    def gains(self, rows: Rows, floor: float) -> Floats:
        return self._engine.uncovered(self._engine.points[rows])

    def commit(self, point: Floats) -> None:
        self._engine.commit(point - REF)


def evaluations(full: bool) -> None:
    n, cases = 10_000, [("dtlz2", 8), ("idtlz2", 8), ("idtlz2", 5), ("idtlz2", 10)]
    table = Table("evaluations", "Indicator", "Front", "m", "Plain lazy", "Compiled engine")
    figure, grid = plt.subplots(
        2, 3, figsize=(12, 6.5), sharex=True, sharey=True, layout="constrained"
    )
    for column, indicator in enumerate(("hv", "igd", "igd+")):
        plain = {"indicator": TextbookVolume} if indicator == "hv" else {"engine": "numpy"}
        for place, (front, n_obj) in enumerate(cases):
            job = partial(
                select, candidates(front, n, n_obj), K, indicator=indicator, ref_point=REF
            )
            lazy, ours = (job(normalize=False, **o) for o in (plain, {"engine": "compiled"}))
            require((lazy.indices == ours.indices).all(), "the engines pick other rows")
            shares = [f"{s.n_evals.sum() / sum(range(n - K + 1, n + 1)):.2%}" for s in (lazy, ours)]
            table.row(indicator, front, n_obj, *shares)
            grid[place // 2, column].plot(
                range(1, K + 1), lazy.n_evals, label=f"{front}, m = {n_obj}"
            )
        for row, axes in enumerate(grid[:, column]):
            axes.plot(range(1, K + 1), n - np.arange(K), "k:", label="GI")
            axes.set(yscale="log", title=f"{indicator} (Figure {7 + 3 * row + column})")
            axes.legend(fontsize="small", loc="lower left")
    figure.supxlabel("pick")
    figure.supylabel("gains evaluated")
    figure.savefig(RESULTS / "evaluations.png", dpi=90)


def growth(full: bool) -> None:
    stops = range(200, 1001, 200)
    table = Table("archive_growth", "Problem", "Algorithm", *(f"Generation {n}" for n in stops))
    for name, algorithm in itertools.product(("dtlz1", "dtlz2", "idtlz2", "dtlz7"), ALGORITHMS):
        sizes = []
        for seed in range(11 if full else 1):
            run = recorded(problem_named(name, 8), algorithm, (3, 2), 1, seed).algorithm
            for stop in stops:
                while run.n_gen <= stop:
                    run.next()
                sizes.append(len(run.callback.archive))
        table.row(name, algorithm, *np.reshape(sizes, (-1, len(stops))).mean(axis=0).tolist())


def sampling(full: bool) -> None:
    """How much the way of sampling a front changes the work of a lazy loop over WFG in C."""
    table = Table(
        "front_sampling", "Front", "m", "By area (s)", "From a cube (s)", "By variables (s)"
    )
    for front, n_obj in itertools.product(("dtlz2", "dtlz1"), (8, 10) if full else (8,)):
        cube, problem = np.random.default_rng(0).random((5000, n_obj)), problem_named(front, n_obj)
        norms = np.linalg.norm(cube, 2 if front == "dtlz2" else 1, axis=1, keepdims=True)
        X = np.hstack([cube[:, 1:], np.full((len(cube), problem.n_var - n_obj + 1), 0.5)])
        projected = cube / norms / (2 if front == "dtlz1" else 1)
        sets = candidates(front, len(cube), n_obj), projected, problem.evaluate(X)
        table.row(front, n_obj, *(timed(partial(hvwfg_loop, F, K, "hv"))[1] for F in sets))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (table2, table3, evaluations, growth, sampling)}
    chosen = arguments(__doc__, parts, "--full")
    for part in chosen.only:
        parts[part](chosen.full)
