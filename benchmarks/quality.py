"""How good the subsets are: against final populations, the optimum and exact hypervolume."""

import itertools
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import moocore
import numpy as np
import pandas as pd
from harness import Table, arguments, require, short, timed
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from runs import problem_named, recorded
from scipy.spatial.distance import cdist
from scipy.stats import spearmanr

from pymoo_lazyss import OutlierWarning, SubsetSurvival, compare_runs, score, select
from pymoo_lazyss.problems import sample_front

INDICATORS = ("hv", "igd", "igd+")
JUDGES = (*INDICATORS, "epsilon")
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


def saved_run(name: str, algorithm: str, seed: int, folder: str) -> str:
    partitions, n_gen = PROBLEMS[name]
    res = recorded(problem_named(name), algorithm, (partitions,), n_gen, seed)
    res.algorithm.callback.archive.save(
        path := f"{folder}/{ALGORITHMS.index(algorithm)}_{seed}.npz"
    )
    return path


def true_front(name: str) -> Any:
    if name == "wfg4":
        return sample_front("dtlz2", 10_000, 3) * [2, 4, 6]
    return sample_front(name, 10_000, 3) if name.startswith("dtlz") else None


def populations(n_seeds: int) -> None:
    frames = {}
    for name in PROBLEMS:
        with tempfile.TemporaryDirectory() as folder:
            cases = itertools.product([name], ALGORITHMS, range(n_seeds), [folder])
            paths = np.reshape(list(in_parallel(saved_run, cases)), (len(ALGORITHMS), -1))
            runs = dict(zip(ALGORITHMS, paths.tolist(), strict=True))
            for refine in (False, True):
                options = {"indicators": INDICATORS if refine else JUDGES, "refine": refine}
                study = compare_runs(runs, pf=true_front(name), progress=False, **options)
                print(f"\n{name}{', refined' * refine}\n{study}")
                frames[refine, name] = study.to_frame().set_index(["set", "algorithm", "run"])
    scores = pd.concat(frames)[list(JUDGES)].sort_index()
    table = Table("indicators", "Selected by", *(f"Judged by {i}" for i in JUDGES))
    for refine, by in [*((False, i) for i in JUDGES), *((True, i) for i in INDICATORS)]:
        ours, base = (scores.loc[refine].xs(kind, level="set") for kind in (by, "population"))
        changes = (ours / base - 1).fillna(0) * [100, -100, -100, -100]  # both may have no volume
        cells = [f"{c.median():+.1f}% (loses {(c < -1e-9).mean():.0%})" for _, c in changes.items()]
        # Epsilon is scored only where it is selected by, and that is not done twice.
        table.row(by + ", refined" * refine, *([*cells[:-1], ""] if refine else cells))


def unfinished_run(algorithm: str, seed: int) -> Any:
    res = recorded(problem_named("dtlz1"), algorithm, (12,), 30 + 27 * seed, seed)
    return res.algorithm.callback.archive


def ranking(n_seeds: int) -> None:
    """Whether runs that were stopped between 30 and 300 generations rank well without `pf`."""
    runs = {
        a: list(in_parallel(unfinished_run, [(a, s) for s in range(11)])) for a in ALGORITHMS[:2]
    }
    own, true = (compare_runs(runs, pf=pf).to_frame() for pf in (None, true_front("dtlz1")))
    table = Table("ranking", "Set", "Runs with true volume", "Spearman", "Others above them")
    for kind, rows in own.groupby("set", sort=False):
        ours, truth = rows["hv"], true["hv"][rows.index]
        rho = spearmanr(ours[truth > 0], truth[truth > 0]).statistic
        n_above = int((ours[truth == 0] > ours[truth > 0].min()).sum())
        table.row(kind, int((truth > 0).sum()), f"{rho:.3f}", n_above)


def off_the_front(name: str, n_obj: int, seed: int) -> list[list[float]]:
    """At each converged stop: the scale over the true one, and how many of 20 picks are far off."""
    warnings.simplefilter("ignore", OutlierWarning)

    def is_off(F: Any) -> Any:
        return (2 * F.sum(axis=1) if name == "dtlz1" else np.linalg.norm(F, axis=1)) > 1.5

    partitions = {3: (12,), 5: (6,), 8: (3, 2)}[n_obj]
    run, found = recorded(problem_named(name, n_obj), "NSGA-III", partitions, 1, seed).algorithm, []
    for stop in (100, 150, 200, 250, 300, 400, 500, 600, 750, 1000):
        while run.n_gen <= stop:
            run.next()
        if is_off(run.pop.get("F")).mean() <= 0.15:
            subsets = [select(run.callback, 20, i, n_jobs=1, progress=False) for i in INDICATORS]
            stretch = subsets[0].nadir.max() / (0.5 if name == "dtlz1" else 1)
            found.append([stretch, *(is_off(subset.F).sum() for subset in subsets)])
    return found


def outliers(n_seeds: int) -> None:
    table = Table("outliers", "Problem", "m", "Stops", *(f"Picks off: {i}" for i in INDICATORS))
    stretches = []
    for name, n_obj in itertools.product(("dtlz1", "dtlz3"), (3, 5, 8)):
        runs = in_parallel(off_the_front, [(name, n_obj, seed + 1) for seed in range(n_seeds)])
        stretch, *counts = np.transpose([stop for run in runs for stop in run])
        cells = [", ".join(f"{n:.0f}" for n in off[off > 0]) or "none" for off in counts]
        table.row(name, n_obj, len(stretch), *cells)
        stretches += stretch.tolist()
    median, most, worst = np.quantile(stretches, [0.5, 0.9, 1])
    print(f"Scale over the true one: median {median:.2f}, 90% {most:.2f}, worst {worst:.2f}")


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
        volumes = score([res.F for res, _ in runs], ideal=0, nadir=1)["hv"].tolist()
        table.row(name, min(volumes), max(volumes), float(np.median([t for _, t in runs])))


if __name__ == "__main__":
    studies = populations, ranking, outliers, gaps, refinement, medoids, approximation, survival
    parts = {part.__name__: part for part in studies}
    chosen = arguments(__doc__, parts)
    for part in chosen.only:
        parts[part](1 if chosen.quick else 5)
