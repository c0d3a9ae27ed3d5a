"""Selection on a two-process cluster on loopback, and pymoo's own parallel evaluation."""

import json
import multiprocessing
import os
import signal

import dask
import naive
import numpy as np
import pytest
from distributed import Client, LocalCluster
from distributed.core import Status
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.optimize import minimize

from pymoo_lazyss import ArchiveCallback, LazyssWarning, select
from pymoo_lazyss.cli import main
from pymoo_lazyss.problems import sample_front
from pymoo_lazyss.search.cluster import ClusterQueue

try:
    from pymoo.parallelization.dask import DaskParallelization
    from pymoo.parallelization.starmap import StarmapParallelization
except ModuleNotFoundError:  # before pymoo 0.6.1.6
    from pymoo.core.problem import DaskParallelization, StarmapParallelization

F = sample_front("dtlz2", 1001, 3)


@pytest.fixture(scope="module")
def client():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        # On a busy machine a killed worker needs more than Dask's 15 s to come back.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "10m"}),
        LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        Client(cluster) as c,
    ):
        yield c


@pytest.mark.parametrize("indicator", ["hv", "igd", "igd+", "hv-approx", "distance"])
@pytest.mark.parametrize("long_round", [0, 1000], ids=["guessing", "plain"])
def test_the_same_rows_as_on_one_machine(client, indicator, long_round, monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.search.cluster._LONG_ROUND_SECONDS", long_round)
    for source, options in ((F, {"keep": [5]}), (naive.front("lattice", 3, 0), {})):
        local = select(source, 10, indicator, engine="compiled", **options)
        remote = select(source, 10, indicator, engine="compiled", client=client, **options)
        assert remote.indices.tolist() == local.indices.tolist()
        assert remote.value == pytest.approx(local.value, rel=1e-12)


def test_shards_that_run_dry(client):
    line = [[i, 10 - i] for i in range(11)]
    with pytest.warns(LazyssWarning, match="farthest"):
        subset = select(line, 4, ref_point=[4.5, 7.5], client=client)
    assert subset.indices.tolist() == [3, 4, 10, 0]


@pytest.mark.parametrize("option", [{"refine": True}, {"method": "greedy"}])
def test_options_are_refused_by_name(client, option):
    with pytest.raises(ValueError, match=f"{next(iter(option))}=.* cannot run on a cluster"):
        select(F, 5, client=client, **option)


def test_the_command_takes_a_scheduler(client, tmp_path, capsys):
    np.save(path := str(tmp_path / "F.npy"), F)
    with pytest.raises(SystemExit, match="0"):
        main(["select", path, "-k", "5", "--json", "--scheduler", client.scheduler.address])
    assert json.loads(capsys.readouterr().out)["indices"] == select(F, 5).indices.tolist()


class Bowl(ElementwiseProblem):
    def __init__(self, **options):
        super().__init__(n_var=2, n_obj=2, xl=-1, xu=2, **options)

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = [x @ x, (x - 1) @ (x - 1)]


def test_parallel_evaluation_gives_the_same_archive(client):
    def archive(**options):
        callback = ArchiveCallback()
        minimize(Bowl(**options), NSGA2(8), ("n_gen", 3), seed=1, callback=callback)
        return callback.archive.X.tolist()

    assert archive(elementwise_runner=DaskParallelization(client)) == archive()
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert archive(elementwise_runner=StarmapParallelization(pool.starmap)) == archive()


@pytest.mark.parametrize(
    ("indicator", "how"), [("hv", "killed"), ("igd", "killed"), ("igd+", "retired")]
)
def test_a_worker_stops_in_mid_selection(client, monkeypatch, indicator, how):
    client.wait_for_workers(2, timeout=120)
    address, process = next(iter(client.run(os.getpid).items()))
    commit = ClusterQueue.commit

    def commit_and_stop(queue, row, point):
        commit(queue, row, point)
        if len(queue._picks) == 6 and how == "killed":
            os.kill(process, signal.SIGKILL)
        elif len(queue._picks) == 6:
            client.retire_workers([address])

    monkeypatch.setattr(ClusterQueue, "commit", commit_and_stop)
    subset = select(F, 12, indicator, client=client)
    assert address not in client.nthreads()
    assert subset.indices.tolist() == select(F, 12, indicator).indices.tolist()


def set_status(status, dask_worker):
    dask_worker.status = Status[status]


def test_a_cluster_at_rest_and_a_paused_worker(monkeypatch):
    expected, commit = select(F, 6).indices.tolist(), ClusterQueue.commit
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        dask.config.set({"distributed.worker.memory.pause": False}),
        LocalCluster(n_workers=0, **options) as cluster,
        Client(cluster) as client,
    ):
        adaptive = cluster.adapt(minimum=0, maximum=2, interval="100ms", wait_count=100)
        assert select(F, 6, client=client).indices.tolist() == expected
        adaptive.stop()
        cluster.scale(2)
        client.wait_for_workers(2)
        first = list(client.nthreads())[:1]

        def pausing(queue, row, point):
            client.run(set_status, "paused", workers=first)
            commit(queue, row, point)

        monkeypatch.setattr(ClusterQueue, "commit", pausing)
        for _ in ("in mid-job", "from the start"):
            assert select(F, 6, client=client).indices.tolist() == expected


def test_a_worker_that_leaves_before_it_gets_its_shard_costs_nothing(client, monkeypatch):
    F, scatter, failures = sample_front("dtlz2", 200, 3), client.scatter, [KeyError("address")]

    def fails_once(*arguments, **keywords):
        if failures:
            raise failures.pop()
        return scatter(*arguments, **keywords)

    monkeypatch.setattr(client, "scatter", fails_once)
    assert select(F, 4, client=client).indices.tolist() == select(F, 4).indices.tolist()
    assert not failures
