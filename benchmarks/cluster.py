"""One against two single-threaded Dask workers on loopback, and the cost of a round."""

from functools import partial

from distributed import Client, LocalCluster
from harness import Table, arguments, require, timed

from pymoo_lazyss import UnboundedArchive, select
from pymoo_lazyss.problems import sample_front

CASES = {"dtlz1": 500_000, "dtlz2": 200_000}


def main() -> None:
    options = arguments(__doc__, CASES)
    header = "Front", "n", "One worker (s)", "Two workers (s)", "Speed-up", "Empty round (ms)"
    table = Table("cluster", *header)
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    for front in options.only:
        F, archive = (
            sample_front(front, CASES[front] // (10 if options.quick else 1), 10),
            UnboundedArchive(),
        )
        archive.add(F)
        len(archive)  # filtering and trimming are the client's work, and are left out
        runs = []
        for n_workers in (1, 2):
            with (
                LocalCluster(n_workers=n_workers, **loopback) as cluster,
                Client(cluster) as client,
            ):
                job = partial(select, client=client, progress=False, ref_point=1.1)
                job(F[:1000], 40, engine="compiled")  # the workers load the kernels
                per_round = timed(partial(job, F[:1000], 100, "distance", engine="numpy"))[1] / 100
                runs.append(timed(partial(job, archive, 100)))
        (one, slow), (two, quick) = runs
        require((one.indices == two.indices).all(), "the number of workers changed the rows")
        table.row(front, len(F), slow, quick, slow / quick, 1000 * per_round)


if __name__ == "__main__":
    main()
