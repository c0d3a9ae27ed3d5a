"""Run several seeds as Dask tasks, merge their archives and select one subset on the cluster.

It needs the `dask` extra. For a real cluster, pass its scheduler's address to `Client`.
"""

from distributed import Client, LocalCluster
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize

from pymoo_lazyss import ArchiveCallback, UnboundedArchive, select
from pymoo_lazyss.problems import RE41


def run(seed: int) -> UnboundedArchive:
    callback = ArchiveCallback()
    minimize(RE41(), NSGA2(pop_size=60), ("n_gen", 40), seed=seed, callback=callback)
    return callback.archive


if __name__ == "__main__":
    cluster = LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        study = UnboundedArchive()
        for archive in client.gather(client.map(run, range(4))):
            study.merge(archive)
        subset = select(study, 20, client=client)
    print(subset)
    print("picked from the runs", subset.run)
