"""IGD and IGD+ on a real archive and with refinement, beside release 0.2.0 and peers."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from harness import Table
from race_jobs import least_cpu_time
from racing import Race, main
from runs import problem_named, recorded
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

from pymoo_lazyss import select
from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.problems import sample_front


def towns(n_points: int) -> Floats:
    """Clusters of unequal size in a plane, which is tilted so that no point dominates another."""
    rng, n_towns = np.random.default_rng(0), 40
    homes = rng.choice(n_towns, n_points, p=rng.dirichlet(np.ones(n_towns)))
    centres, widths = rng.random((n_towns, 2)), rng.uniform(0.01, 0.06, (n_towns, 1))
    plane = centres[homes] + widths[homes] * rng.standard_normal((n_points, 2))
    return plane @ np.array([[1, -1, 0] / np.sqrt(2), [1, 1, -2] / np.sqrt(6)])


def fasterpam(F: Floats, k: int) -> Rows:
    import kmedoids

    return kmedoids.fasterpam(cdist(F, F).astype(np.float32), k, random_state=0, n_cpu=1).medoids


def kmeans(F: Floats, k: int) -> Rows:
    """The row nearest to each centre."""
    from sklearn.cluster import KMeans

    return KMeans(k, n_init=1, random_state=0).fit(F).transform(F).argmin(axis=0)


def ours(F: Floats, k: int, refine: bool) -> Rows:
    options = {"normalize": False, "engine": "compiled", "n_jobs": 1, "progress": False}
    return select(F, k, "igd", refine=refine, **options).indices


def archive(quick: bool) -> Iterator[Race]:
    n_gen = 100 if quick else 400
    F = recorded(
        problem_named("dtlz2", 8), "NSGA-III", (3, 2), n_gen, 1
    ).algorithm.callback.archive.F
    for indicator in ("igd", "igd+"):
        name = f"{indicator}, 156 of {len(F):,}, NSGA-III on dtlz2, m = 8"
        # The release sets other outliers aside, and would then select among other rows.
        yield Race(name, np.array(F), {"k": 156, "indicator": indicator, "trim_outliers": False})


def many_picks(quick: bool) -> Iterator[Race]:
    F, k = towns(1304), 300
    options = {"k": k, "indicator": "igd", "refine": True, "normalize": False}
    name = f"igd, refined, {k} of {len(F):,} clustered points in a plane"
    yield Race(name, F, options, peers={"FasterPAM": partial(fasterpam, F, k)})


def few_picks(quick: bool) -> Iterator[Race]:
    for n in (20_000,) if quick else (20_000, 100_000):
        options = {"k": 10, "indicator": "igd+", "refine": True}
        yield Race(
            f"igd+, refined, 10 of {n:,}, dtlz2, m = 5", sample_front("dtlz2", n, 5), options
        )


def clusterings(quick: bool) -> Iterator[Race]:
    """The peers pick other rows, so they get a table of their own, with the IGD that they reach."""
    table = Table("clusterings", "Job", "Method", "Time (s)", "IGD", "Over refined")
    n = 5000 if quick else 20_000
    jobs: list[tuple[str, Floats, int, Callable[[Floats, int], Rows]]] = [
        ("clustered points in a plane", towns(1304), 300, fasterpam),
        *((f"on dtlz2, m = {m}", sample_front("dtlz2", n, m), 100, kmeans) for m in (5, 10)),
    ]
    for name, F, k, peer in jobs:
        methods = {
            "refined": partial(ours, refine=True),
            "greedy": partial(ours, refine=False),
            peer.__name__: peer,
        }
        values = {}
        for method, choose in methods.items():
            choose(F[:200], 10)  # loads the code
            with threadpool_limits(1):
                rows, seconds = least_cpu_time(partial(choose, F, k))
            values[method] = igd = cdist(F[rows], F).min(axis=0).mean()
            change = f"{igd / values['refined'] - 1:+.2%}"
            table.row(f"{k} of {len(F):,} {name}", method, seconds, f"{igd:.4g}", change)
    return iter(())


if __name__ == "__main__":
    main("races_igd", __doc__, archive, many_picks, few_picks, clusterings)
