"""The search for a submodular indicator: greedy picks, refined if that was asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.hints import Client
from pymoo_lazyss.indicators.protocol import OverlapGains, Submodular
from pymoo_lazyss.options import Options
from pymoo_lazyss.search.greedy import Picks, Queue, pick_greedily
from pymoo_lazyss.search.progress import Progress
from pymoo_lazyss.search.queues import GreedyQueue, LazyQueue, UpdateQueue
from pymoo_lazyss.search.restarts import Refinement, other_starts
from pymoo_lazyss.solutions import Solutions

Enough = Callable[[int], bool]


def _never(row: int) -> bool:
    return False


@dataclass(frozen=True, eq=False)
class GreedySearch:
    pool: Pool
    options: Options
    indicator: Submodular
    points: Floats  # the pool in the indicator's coordinates

    def run(
        self,
        population: Solutions | None,
        client: Client | None,
        enough: Enough | None,
    ) -> Picks:
        """The picks, until the gains run out. Gains not needed are NaN."""
        k, n, show = self.options.k, len(self.points), self.options.progress
        if self.options.method == "optimal":
            return self._in_greedy_order(self.indicator.optimal_rows(self.pool, self.points, k))
        with Progress(min(k, n), show, self.options.name, self.indicator.advice) as progress:
            is_plain = self.options.method == "lazy" and not (self.pool.kept or self.options.refine)
            if (
                is_plain
                and client is None
                and enough is None
                and (found := self.indicator.shortcut(self.points, k))
            ):
                progress.step(len(found[0]))
                return Picks(*found, [1] * len(found[0]))
            queue: Queue
            if client is None:
                queue = self._queue(progress)
            else:
                from pymoo_lazyss.search.cluster import ClusterQueue

                # By default, and for "all cores", each worker uses the threads that it has.
                n_jobs = None if self.options.n_jobs == -1 else self.options.n_jobs
                queue = ClusterQueue(client, self.indicator, self.points, n_jobs, progress.pulse)
            picks = self._pick(
                queue,
                self.points,
                min(k, n),
                self.pool.kept,
                progress.step,
                enough=enough or _never,
            )
        if self.indicator.is_sampled:
            picks.gains = [np.nan] * len(picks.gains)
        if self.options.refine and len(picks.rows) == k > len(self.pool.kept):
            assert isinstance(queue, LazyQueue)
            picks = self._refined(queue, picks, population)
        return picks

    @property
    def _pick(self) -> Callable[..., Picks]:
        return partial(pick_greedily, own_ties=self.indicator.own_ties)

    def _queue(self, progress: Progress) -> LazyQueue:
        engine = self.indicator.engine(self.points, self.options.n_threads)
        if self.options.method == "update":
            assert isinstance(engine, OverlapGains)
            return UpdateQueue(engine, progress.pulse)
        return (GreedyQueue if self.options.method == "greedy" else LazyQueue)(
            engine, progress.pulse
        )

    def _refined(
        self,
        greedy_queue: LazyQueue,
        greedy: Picks,
        population: Solutions | None,
    ) -> Picks:
        k, points = self.options.k, self.points

        def queue_from(start: list[int]) -> tuple[LazyQueue, list[int]]:
            queue = LazyQueue(self.indicator.engine(points, self.options.n_threads), progress.pulse)
            return queue, self._pick(queue, points, k, start).rows

        starts = other_starts(self.pool, population, k, self.options.seed)
        tie = greedy_queue.tie or 0.0
        search = Refinement(self.indicator, points, len(self.pool.kept), self.options, tie)
        with Progress(search.most_steps(starts), self.options.progress, "refining") as progress:
            greedy_queue.pulse = progress.pulse
            rows = search.run(greedy_queue, greedy.rows, starts, queue_from, progress.step)
        best = greedy if rows is greedy.rows else self._in_greedy_order(rows)
        return Picks(best.rows, best.gains, greedy.n_evals[: len(best.rows)])

    def _in_greedy_order(self, rows: list[int]) -> Picks:
        """The kept rows first, then each time the one of `rows` that adds most."""
        rows = sorted(rows)
        points = self.points[rows]
        queue = LazyQueue(self.indicator.engine(points, self.options.n_threads))
        picks = self._pick(queue, points, len(rows), [rows.index(row) for row in self.pool.kept])
        for place in sorted(set(range(len(rows))) - set(picks.rows)):
            picks.append(place, 0.0, 0)
        return Picks([rows[place] for place in picks.rows], picks.gains, [0] * len(rows))

    def fill(self, picks: Picks, filler: Submodular, points: Floats, enough: Enough | None) -> None:
        """Go on to `k` picks by another indicator, whose coordinates `points` are."""
        k, n_found = min(self.options.k, len(points)), len(picks.rows)
        rows = pick_greedily(
            LazyQueue(filler.engine(points, 1)), points, k, picks.rows, enough=enough or _never
        ).rows
        rest = np.setdiff1d(np.arange(len(points)), rows).tolist()  # if its gains ran out too
        for row in rows[n_found:]:
            picks.append(row, 0.0, 0)
        for row in rest[: k - len(rows)]:
            if enough is not None and enough(picks.rows[-1]):
                break
            picks.append(row, 0.0, 0)
