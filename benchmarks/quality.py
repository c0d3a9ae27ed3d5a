"""How good the subsets are: against final populations, the optimum and exact hypervolume."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import moocore
import numpy as np
from harness import Table, arguments, require, short, timed
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from runs import problem_named, recorded
from scipy.spatial.distance import cdist

from pymoo_lazyss import SubsetSurvival, compare, select
from pymoo_lazyss.problems import sample_front

INDICATORS = ("hv", "igd", "igd+")
ALGORITHMS = ("NSGA-II", "NSGA-III", "MOEA/D")
PROBLEMS = {  # partitions and generations
    "dtlz1": (12, 300),
    "dtlz2": (12, 150),
    "dtlz7": (12, 150),
    "wfg4": (12, 150),
    "RE41": (6, 100),
    "RE42": (6, 100),
    "RE61": (4, 100),
    "RE91": (2, 100),
}


def in_parallel(work: Callable[..., Any], cases: Iterable[tuple[Any, ...]]) -> Iterator[Any]:
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        yield from pool.map(work, *zip(*cases, strict=True))


def improvements(name: str, algorithm: str, seed: int) -> Any:
    """Percent better than the population, by [refined][selected by][judged by]."""
    partitions, n_gen = PROBLEMS[name]
    res = recorded(problem_named(name), algorithm, (partitions,), n_gen, seed)
    front = None
    if name == "wfg4":
        front = sample_front("dtlz2", 10_000, 3) * [2, 4, 6]
    elif name.startswith("dtlz"):
        front = sample_front(name, 10_000, 3)
    found = []
    for refine in (False, True):
        scores = compare(res, pf=front, refine=refine, n_jobs=1, progress=False).scores
        table = np.array([list(scores[name].values()) for name in ("population", *INDICATORS)])
        with np.errstate(divide="ignore", invalid="ignore"):  # a population may have no volume
            changes = np.where(table[1:] == table[0], 0, table[1:] / table[0] - 1)
        found.append(changes * [100, -100, -100])
    return found, list(scores["population"].values())


def populations(n_seeds: int) -> None:
    header = [f"{i}: {kind}" for i in INDICATORS for kind in ("population", "greedy", "refined")]
    table, everything = Table("populations", "Problem", "Algorithm", *header), []
    results = in_parallel(improvements, itertools.product(PROBLEMS, ALGORITHMS, range(n_seeds)))
    for name, algorithm in itertools.product(PROBLEMS, ALGORITHMS):
        changes, bases = map(np.array, zip(*itertools.islice(results, n_seeds), strict=True))
        cells = []
        for i in range(3):
            cells.append(f"{np.median(bases[:, i]):.3g}")
            for own in changes[:, :, i, i].T:
                n_lost = np.count_nonzero(own < -1e-9)
                cells.append(f"{np.median(own):+.1f}%" + (f" ({n_lost} lost)" if n_lost else ""))
        table.row(name, algorithm, *cells)
        everything.extend(changes)
    table = Table("indicators", "Selected by", *(f"Judged by {i}" for i in INDICATORS))
    for refined, by in itertools.product((0, 1), range(3)):
        columns = np.array(everything)[:, refined, by].T
        cells = [f"{np.median(c):+.1f}% (loses {np.mean(c < -1e-9):.0%})" for c in columns]
        table.row(INDICATORS[by] + ", refined" * refined, *cells)


def off_the_front(name: str, n_obj: int, seed: int) -> list[list[int]]:
    """At each stop with a converged population, how many of 20 picks lie far from the front."""

    def is_off(F: Any) -> Any:
        return (2 * F.sum(axis=1) if name == "dtlz1" else np.linalg.norm(F, axis=1)) > 1.5

    partitions = {3: (12,), 5: (6,), 8: (3, 2)}[n_obj]
    run, found = recorded(problem_named(name, n_obj), "NSGA-III", partitions, 1, seed).algorithm, []
    for stop in (100, 150, 200, 250, 300, 400, 500, 600, 750, 1000):
        while run.n_gen <= stop:
            run.next()
        if is_off(run.pop.get("F")).mean() <= 0.15:
            subsets = [select(run.callback, 20, i, n_jobs=1, progress=False) for i in INDICATORS]
            found.append([int(is_off(subset.F).sum()) for subset in subsets])
    return found


def outliers(n_seeds: int) -> None:
    table = Table("outliers", "Problem", "m", "Stops", *(f"Most off: {i}" for i in INDICATORS))
    for name, n_obj in itertools.product(("dtlz1", "dtlz3"), (3, 5, 8)):
        runs = in_parallel(off_the_front, [(name, n_obj, seed + 1) for seed in range(n_seeds)])
        counts = np.array([stop for run in runs for stop in run])
        table.row(name, n_obj, len(counts), *counts.max(axis=0).tolist())


def gaps(n_seeds: int) -> None:
    table = Table("gaps", "m", "Greedy", "Refined", "Optimal", "Certificate above the optimum")
    for n_obj in (2, 3, 5):
        found = []
        for front, seed in itertools.product(("dtlz1", "dtlz2", "idtlz2"), range(2 * n_seeds)):
            job = partial(select, F := sample_front(front, 16, n_obj, seed=seed), 5)
            greedy = job()
            volume = moocore.Hypervolume(ref=greedy.ref_point)
            best = max(volume(F[list(rows)]) for rows in itertools.combinations(range(16), 5))
            optimal = job(method="optimal").value if n_obj == 2 else np.nan
            bound = greedy.certificate().upper_bound
            require(bound >= best, "a certificate is below the optimum")
            found.append(
                np.array([greedy.value, job(refine=True).value, optimal, bound]) / best - 1
            )
        table.row(
            n_obj, *("" if np.isnan(gap) else f"{abs(gap):.3%}" for gap in np.mean(found, axis=0))
        )


def refinement(n_seeds: int) -> None:
    table = Table("refinement", "Case", "Improvement", "Time over greedy's")
    cases = [("hv", "dtlz1", 5000, 3, 10), *((i, "dtlz2", 20_000, 5, 100) for i in INDICATORS)]
    for indicator, front, n, n_obj, k in cases:
        found = []
        for seed in range(-1, n_seeds):  # the first round loads the kernels
            job = partial(select, sample_front(front, n, n_obj, seed=abs(seed)), k, indicator)
            (greedy, quick), (refined, slow) = timed(job), timed(partial(job, refine=True))
            found.append((abs(refined.value / greedy.value - 1), slow / quick))
        gains, ratios = np.transpose(found[1:])
        case = f"{indicator}, {k} of {n:,} on {front}, m = {n_obj}"
        table.row(case, f"{gains.min():.2%} to {gains.max():.2%}", float(np.median(ratios)))


def medoids(n_seeds: int) -> None:
    import kmedoids

    table = Table("medoids", "Front", "m", "FasterPAM's median IGD", "Refined IGD", "Difference")
    for front, n_obj in itertools.product(("dtlz1", "dtlz2", "idtlz2", "dtlz7"), (3, 5, 10)):
        F = sample_front(front, 5000, n_obj)
        matrix = cdist(F, F).astype(np.float32)
        losses = [
            kmedoids.fasterpam(matrix, 100, random_state=s, n_cpu=1).loss for s in range(n_seeds)
        ]
        theirs, ours = (
            np.median(losses) / len(F),
            select(F, 100, "igd", normalize=False, refine=True).value,
        )
        table.row(front, n_obj, f"{theirs:.5f}", f"{ours:.5f}", f"{ours / theirs - 1:+.2%}")


def approximation(n_seeds: int) -> None:
    cases = [(5, 100), (10, 100), (12, 40), (15, 30), (20, 20), (30, 16), (50, 14)]
    table = Table("approximation", "Front", *(f"m = {n_obj}, k = {k}" for n_obj, k in cases))
    for front in ("dtlz1", "dtlz2", "idtlz2", "dtlz7"):
        cells = []
        for n_obj, k in cases:
            F = sample_front(front, 5000 if n_obj <= 10 else 500, n_obj)
            exact, picks = select(F, k, progress=False), select(F, k, "hv-approx")
            true = select(picks.F, k, ref_point=exact.ref_point).value
            cells.append(f"{true / exact.value:.1%} ({picks.value / true - 1:+.1%})")
        table.row(front, *cells)
    F = sample_front("dtlz2", 100_000, 20)
    select(F[:500], 3, "hv-approx", engine="compiled")
    print(f"100 of 100,000 at m = 20: {short(timed(partial(select, F, 100, 'hv-approx'))[1])} s")


def survival(n_seeds: int) -> None:
    table = Table("survival", "NSGA-II with", "Least hypervolume", "Greatest", "Seconds")
    for name, options in (("crowding", {}), ("`SubsetSurvival()`", {"survival": SubsetSurvival()})):
        job = partial(minimize, problem_named("dtlz2", 5), NSGA2(100, **options), ("n_gen", 200))
        runs = [timed(partial(job, seed=seed)) for seed in range(n_seeds)]
        volumes = [moocore.hypervolume(res.F, ref=1.1) for res, _ in runs]
        table.row(name, min(volumes), max(volumes), float(np.median([t for _, t in runs])))


if __name__ == "__main__":
    studies = populations, outliers, gaps, refinement, medoids, approximation, survival
    parts = {part.__name__: part for part in studies}
    chosen = arguments(__doc__, parts)
    for part in chosen.only:
        parts[part](1 if chosen.quick else 5)
