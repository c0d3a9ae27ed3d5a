"""The epsilon search and the certificates: how near the optimum they are, and what they cost."""

import itertools
from functools import partial

import numpy as np
from harness import Table, Work, arguments, isolated, require, timed
from runs import problem_named, recorded
from scipy.optimize import LinearConstraint, milp

from pymoo_lazyss import select
from pymoo_lazyss.problems import sample_front

FRONTS = ("dtlz1", "dtlz2", "idtlz2", "dtlz7")
RUNS = {"RE41": 6, "RE42": 6, "RE61": 4, "RE91": 2}  # the partitions of NSGA-III


def fewest_by_milp(covers: np.ndarray) -> int:
    ones = np.ones(len(covers))
    return round(milp(ones, constraints=LinearConstraint(covers, 1), integrality=ones).fun)


def optimum(is_quick: bool) -> None:
    """On sets that are small enough for an integer program."""
    table = Table("epsilon_optimum", "m", "Cases", "Least shortfall reached", "Fewest rows reached")
    for n_obj in (2, 3, 4, 5):
        hits = []
        for front, seed, k in itertools.product(FRONTS, range(1 if is_quick else 5), (3, 6, 12)):
            F = sample_front(front, 80, n_obj, seed=seed)
            gaps = ((F[None] - F[:, None]) / np.ptp(F, axis=0)).max(axis=2)
            job = partial(select, F, indicator="epsilon", trim_outliers=False)
            best = job(k)
            bound = best.certificate().lower_bound
            require(fewest_by_milp(gaps < bound) > k, "a certificate is above the optimum")
            within = 0.9 * best.value
            is_least = fewest_by_milp(gaps < best.value) > k
            hits.append([is_least, len(job(within=within)) == fewest_by_milp(gaps <= within)])
        table.row(n_obj, len(hits), *(f"{share:.0%}" for share in np.mean(hits, axis=0)))


def archives(is_quick: bool) -> None:
    """On the archives of NSGA-III after 100 generations."""
    heads = "Shortfall: hv", "igd+", "epsilon", "Proved: igd", "igd+", "epsilon"
    by_k = []
    sizes = Table("epsilon_within", "Archive", "Rows", "Within", "hv", "epsilon", "At least")
    for name in list(RUNS)[: 1 if is_quick else None]:
        run = recorded(problem_named(name), "NSGA-III", (RUNS[name],), 100, 0)
        within = 0.25 if name == "RE91" else 0.1
        fewest = select(run, indicator="epsilon", within=within)
        counts = len(select(run, within=within)), len(fewest), fewest.certificate().least_size
        sizes.row(name, fewest.n_candidates, f"{within:.0%}", *counts)
        for k in (5, 10):
            proved = [select(run, k, i, refine=True) for i in ("igd", "igd+")]
            proved.append(select(run, k, "epsilon"))
            shortfalls = (s.shortfall for s in (select(run, k), *proved[1:]))
            ratios = (subset.certificate().ratio for subset in proved)
            by_k.append([name, k, *(f"{value:.1%}" for value in (*shortfalls, *ratios))])
    table = Table("epsilon_archives", "Archive", "k", *heads)
    for row in by_k:
        table.row(*row)


def large_job(n_rows: int, n_obj: int, k: int, indicator: str) -> Work:
    F = sample_front("dtlz2", n_rows, n_obj)
    select(F[:20_000], 3, indicator, engine="compiled")
    return lambda: select(F, k, indicator, progress=False).shortfall


def large(is_quick: bool) -> None:
    table = Table("epsilon_large", "Job", "Indicator", "Shortfall", "Seconds", "Peak (MB)")
    jobs = [(100_000, 5, 10), (1_000_000, 3, 10), (1_000_000, 2, 100), (100_000, 3, 100)]
    for job, indicator in itertools.product(jobs[: 1 if is_quick else None], ("igd+", "epsilon")):
        value, seconds, megabytes = isolated(large_job, *job, indicator)
        name = f"{job[2]} of {job[0]:,}, m = {job[1]}"
        table.row(name, indicator, f"{value:.4f}", seconds, megabytes)


def proofs(is_quick: bool) -> None:
    table = Table("proofs_large", "Job", "Indicator", "Proved", "Cut short", "Seconds")
    jobs = [(20_000, 3, 100), (100_000, 5, 10)]
    for job, indicator in itertools.product(jobs[: 1 if is_quick else None], ("igd+", "epsilon")):
        subset = select(sample_front("dtlz2", *job[:2]), job[2], indicator, progress=False)
        found, seconds = timed(subset.certificate)
        name = f"{job[2]} of {job[0]:,}, m = {job[1]}"
        table.row(name, indicator, f"{found.ratio:.1%}", "yes" * found.is_cut_short, seconds)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (optimum, archives, large, proofs)}
    chosen = arguments(__doc__, parts)
    for part in chosen.only:
        parts[part](chosen.quick)
