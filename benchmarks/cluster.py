"""One against two single-threaded Dask workers on loopback, and the cost of a round."""

from functools import partial

from distributed import Client, LocalCluster
from harness import Table, arguments, require, timed

from pymoo_lazyss import UnboundedArchive, select
from pymoo_lazyss.problems import sample_front


def main() -> None:
    n = 50_000 if arguments(__doc__, ["cluster"]).quick else 500_000
    F, archive = sample_front("dtlz2", n, 10), UnboundedArchive()
    archive.add(F)
    len(archive)  # an archive is filtered already, so only the selection is timed
    table = Table("cluster", "Workers", f"100 of {n:,} at m = 10 (s)", "Speed-up", "Round (ms)")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    results = []
    for n_workers in (1, 2):
        with LocalCluster(n_workers=n_workers, **loopback) as cluster, Client(cluster) as client:
            job = partial(select, client=client, progress=False, engine="compiled")
            job(F[:1000], 40)  # the workers load the kernels
            per_round = timed(partial(job, F[:1000], 200, "distance", engine="numpy"))[1] / 200
            subset, seconds = timed(partial(job, archive, 100))
        results.append((subset.indices.tolist(), seconds))
        require(results[-1][0] == results[0][0], "the number of workers changed the rows")
        table.row(n_workers, seconds, results[0][1] / seconds, 1000 * per_round)


if __name__ == "__main__":
    main()
