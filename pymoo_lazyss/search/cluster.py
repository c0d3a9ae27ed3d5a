"""The lazy queue, sharded over the workers of a Dask cluster."""

import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.hints import Client
from pymoo_lazyss.indicators.protocol import Kind, Submodular
from pymoo_lazyss.options import Options
from pymoo_lazyss.search.queues import LazyQueue, tied_with

_MAX_REBUILDS = 5  # of one shard in one round
_WORKER_WAIT_SECONDS = 300  # a batch queue or a cloud may take minutes to start one
_LONG_ROUND_SECONDS = 0.12
Pick = tuple[int, Floats]
Reply = tuple[Rows, Floats, int]


def check_cluster_options(client: Client, options: Options, kind: Kind) -> None:
    if not all(hasattr(client, name) for name in ("scatter", "submit", "nthreads")):
        raise TypeError(f"client must be a dask.distributed.Client, got {type(client).__name__}")
    if getattr(client, "asynchronous", False):
        raise ValueError("client must not be asynchronous: create it without asynchronous=True")
    for refused, name in (
        (options.method != "lazy", f"method={options.method!r}"),
        (options.refine, "refine=True"),
        (not kind.on_cluster, f"the indicator {kind.name!r}"),
    ):
        if refused:
            raise ValueError(f"{name} cannot run on a cluster: leave it out, or leave out client")


class _Shard:
    """Every `stride`-th candidate from `first` on. It lives on a worker, and has its own queue."""

    def __init__(self, indicator: Submodular, points: Floats, first: int, stride: int) -> None:
        self._indicator, self._first, self._stride = indicator, first, stride
        self._points = np.ascontiguousarray(points[first::stride])
        self._queue: LazyQueue | None = None
        self._n_picks = 0

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_queue": None, "_n_picks": 0}  # a moved shard starts again

    def __sizeof__(self) -> int:
        return self._points.nbytes  # tells Dask to move tasks here, and not the shard to them

    def advance(
        self, picks: list[Pick], n_picks: int, tie: float | None, least: float, n_threads: int
    ) -> Reply | None:
        """Commit the latest of `n_picks` picks. Returns None if earlier ones are missing too."""
        missing = n_picks - self._n_picks
        if missing > len(picks):
            return None
        if self._queue is None:
            self._queue = LazyQueue(self._indicator.engine(np.array(self._points), n_threads))
        self._queue.tie = tie
        for row, point in picks[len(picks) - missing :]:
            own = row % self._stride == self._first
            self._queue.commit(row // self._stride if own else None, np.array(point))
            self._n_picks += 1
        rows, gains, n_evals = self._queue.contenders(least)
        return rows * self._stride + self._first, gains, n_evals


def _advance(shard: _Shard, *arguments: Any) -> Reply | None:
    return shard.advance(*arguments)


class ClusterQueue:
    """Asks each shard for its contenders, and applies the tie rule to them all.

    A shard's best is at most the overall best, so its ties include every overall tie.
    """

    def __init__(
        self,
        client: Client,
        indicator: Submodular,
        points: Floats,
        n_jobs: int | None,
        pulse: Callable[[], None],
    ) -> None:
        self._client, self._indicator, self._points = client, indicator, points
        self._n_jobs, self._pulse = n_jobs, pulse
        self.tie: float | None = None
        self._picks: list[Pick] = []
        self._n_sent, self._round_seconds = 0, 0.0
        self._best_gains: list[float] = []
        self._wake: Any = None
        workers = self._workers()
        self._n_shards = min(len(workers), len(points))
        self._homes: dict[int, tuple[Any, str, int]] = {}
        for shard, worker in zip(range(self._n_shards), workers, strict=False):
            self._send(shard, worker, workers[worker])

    def commit(self, row: int, point: Floats) -> None:
        self._picks.append((row, point))

    def contenders(self, least: float) -> Reply:
        start, n_evals = time.perf_counter(), 0
        for guess in (*self._guesses(), None):
            floor = least if guess is None else max(least, tied_with(guess, self.tie))
            rows, gains, n = self._exchange(floor)
            n_evals += n
            if guess is not None and len(rows) and gains.max() >= guess:
                break
        self._round_seconds = time.perf_counter() - start
        self._best_gains.append(float(gains.max(initial=0.0)))
        return rows, gains, n_evals

    def _guesses(self) -> list[float]:
        """Falling floors to try first, if rounds are long enough to repay more exchanges.

        Left alone, the shard that lost its best row would dig for the next while the others idle.
        Under a common floor they all dig to the same depth at the same time.
        """
        recent = self._best_gains[1:][-8:]
        if self._round_seconds < _LONG_ROUND_SECONDS or len(recent) < 2 or recent[-1] <= 0:
            return []
        fall = min(0.995, (recent[-1] / recent[0]) ** (1 / (len(recent) - 1)))
        return [recent[-1] * fall**step for step in (0.5, 1, 1.5, 2.25, 3.5, 5)]

    def _exchange(self, least: float) -> Reply:
        news, self._n_sent = self._picks[self._n_sent :], len(self._picks)
        asked = [self._ask(shard, news, least) for shard in range(self._n_shards)]
        replies = [self._reply(shard, future, least) for shard, future in enumerate(asked)]
        rows = np.concatenate([reply[0] for reply in replies])
        gains = np.concatenate([reply[1] for reply in replies])
        order = rows.argsort()
        order = order[gains[order] >= tied_with(gains.max(initial=-np.inf), self.tie)]
        return rows[order], gains[order], sum(reply[2] for reply in replies)

    def _running(self) -> dict[str, int]:
        """The workers that take data, with their threads. A paused one does not."""
        workers = self._client.scheduler_info(n_workers=-1)["workers"].items()
        return {
            at: one["nthreads"] for at, one in workers if one.get("status") in (None, "running")
        }

    def _workers(self) -> dict[str, int]:
        deadline = time.monotonic() + _WORKER_WAIT_SECONDS
        while not (workers := self._running()):
            # An adaptive cluster starts workers only for tasks, and keeps one that holds a result.
            self._wake = self._wake or self._client.submit(abs, 0, pure=False)
            if time.monotonic() > deadline:
                raise TimeoutError(
                    f"the cluster had no running worker for {_WORKER_WAIT_SECONDS} s: "
                    "start one, or leave out client"
                )
            self._pulse()
            time.sleep(0.1)
        return workers

    def _send(self, shard: int, worker: str, n_threads: int) -> bool:
        """False if the worker has left since it was listed. The shard then counts as lost."""
        content = _Shard(self._indicator, self._points, shard, self._n_shards)
        try:
            future = self._client.scatter(content, workers=[worker], hash=False)
        except (KeyError, OSError, TimeoutError):  # the first is Dask's look-up of the address
            return False
        self._homes[shard] = future, worker, self._n_jobs or n_threads
        return True

    def _ask(self, shard: int, picks: list[Pick], least: float) -> Any:
        """A future of the shard's reply, or None if its worker is known to be gone."""
        if shard not in self._homes:
            return None
        data, worker, n_threads = self._homes[shard]
        task = (data, picks, len(self._picks), self.tie, least, n_threads)
        try:
            return self._client.submit(
                _advance, *task, workers=[worker], allow_other_workers=True, pure=False
            )
        except CancelledError:
            return None

    def _reply(self, shard: int, future: Any, least: float) -> Reply:
        from distributed import KilledWorker

        for _ in range(_MAX_REBUILDS):
            try:
                reply = self._wait(shard, future)
                if reply is not None:
                    return reply
            except (CancelledError, KilledWorker):
                self._rebuild(shard)
            future = self._ask(shard, self._picks, least)
        raise RuntimeError(
            f"the cluster lost a part of the work {_MAX_REBUILDS} times in a row: check the "
            "workers' logs and memory"
        )

    def _wait(self, shard: int, future: Any) -> Reply | None:
        from distributed import TimeoutError as DaskTimeoutError

        if future is None:
            raise CancelledError
        while True:
            try:
                reply: Reply | None = future.result(timeout=1)
                return reply
            except DaskTimeoutError:
                self._pulse()
                others = self._running()
                if others and self._homes[shard][1] not in others:  # it has paused, or retired
                    future.cancel()
                    raise CancelledError from None

    def _rebuild(self, shard: int) -> None:
        workers = self._workers()
        homes = [home for other, (_, home, _) in self._homes.items() if other != shard]
        for worker in sorted(workers, key=homes.count):
            if self._send(shard, worker, workers[worker]):
                return
