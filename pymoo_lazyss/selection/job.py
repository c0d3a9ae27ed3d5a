"""One selection: from a pool and options to picks."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.errors import warn
from pymoo_lazyss.gains.volume import VolumeGains
from pymoo_lazyss.selection.candidates import Pool
from pymoo_lazyss.selection.cluster import ClusterQueue
from pymoo_lazyss.selection.greedy import Picks, Queue, pick_greedily
from pymoo_lazyss.selection.indicators import Indicator, spread
from pymoo_lazyss.selection.optimal import optimal_rows
from pymoo_lazyss.selection.options import Options
from pymoo_lazyss.selection.progress import Progress
from pymoo_lazyss.selection.queues import GreedyQueue, LazyQueue, UpdateQueue
from pymoo_lazyss.selection.refine import MAX_PASSES, other_starts, swap_until_settled
from pymoo_lazyss.solutions import Solutions


@dataclass(frozen=True, eq=False)
class Job:
    pool: Pool
    options: Options
    indicator: Indicator
    points: Floats  # the pool in the indicator's coordinates

    def run(
        self, population: Solutions | None, show: bool | None, client: Any, n_jobs: int | None
    ) -> Picks:
        """The picks. Gains that were not needed to make them are NaN, until `complete`."""
        k, n = self.options.k, len(self.points)
        if self.options.method == "optimal":
            self._check_optimal()
        if n <= k:
            return Picks(list(range(n)), [np.nan] * n, [0] * n)
        if self.options.method == "optimal":
            compiled = self.indicator.engine_name == "compiled"
            picks = self._in_greedy_order(optimal_rows(self.points, k, self.pool.kept, compiled))
            return self._filled(picks)
        with Progress(k, show, self.options.name, self.indicator.advice) as progress:
            queue: Queue
            if client is None:
                queue = self._queue(progress)
            else:
                queue = ClusterQueue(client, self.indicator, self.points, n_jobs, progress.pulse)
            picks = pick_greedily(queue, self.points, k, self.pool.kept, progress.step)
        if self.options.refine and len(picks.rows) == k > len(self.pool.kept):
            assert isinstance(queue, LazyQueue)
            picks = self._refined(queue, picks, population, show)
        return self._filled(picks)

    def complete(self, picks: Picks) -> Floats:
        """The engine's gain for every pick."""
        gains = np.array(picks.gains)
        n_unknown = np.count_nonzero(np.isnan(gains))  # they come first
        gains[:n_unknown] = self._trace(picks.rows[:n_unknown])
        return gains

    def _trace(self, rows: list[int]) -> Floats:
        return self.indicator.trace(self.points[rows], self.options.n_threads)

    def _queue(self, progress: Progress) -> LazyQueue:
        engine = self.indicator.engine(self.points, self.options.n_threads)
        if self.options.method == "update":
            assert isinstance(engine, VolumeGains)
            return UpdateQueue(engine, progress.pulse)
        return (GreedyQueue if self.options.method == "greedy" else LazyQueue)(
            engine, progress.pulse
        )

    def _check_optimal(self) -> None:
        if self.points.shape[1] != 2:
            raise ValueError(
                f"method='optimal' needs two objectives, and there are {self.points.shape[1]}: "
                "use refine=True to improve on greedy"
            )
        if not self.pool.is_candidate.all():
            raise ValueError(
                "method='optimal' can keep only candidates, but keep names rows that were set "
                f"aside: {self.pool.rows[~self.pool.is_candidate].tolist()}"
            )

    def _refined(
        self,
        greedy_queue: LazyQueue,
        greedy: Picks,
        population: Solutions | None,
        show: bool | None,
    ) -> Picks:
        k, n_fixed = self.options.k, len(self.pool.kept)
        starts = other_starts(self.pool, population, k, self.options.seed)
        with Progress(MAX_PASSES * (k - n_fixed) * (1 + len(starts)), show, "refining") as progress:
            queue = LazyQueue(greedy_queue.engine, progress.pulse)
            queue.tie, queue.taken = greedy_queue.tie, greedy_queue.taken
            found = [swap_until_settled(queue, self.points, greedy.rows, n_fixed, progress.step)]
            for start in starts:
                engine = self.indicator.engine(self.points, self.options.n_threads)
                queue = LazyQueue(engine, progress.pulse)
                rows = pick_greedily(queue, self.points, k, start).rows
                found.append(swap_until_settled(queue, self.points, rows, n_fixed, progress.step))
        best, best_quality = greedy, math.fsum(self.complete(greedy))
        for rows in found:
            picks = self._in_greedy_order(rows)
            quality = math.fsum(self.complete(picks))
            if quality > best_quality + (queue.tie or 0.0):
                best, best_quality = picks, quality
        return Picks(best.rows, best.gains, greedy.n_evals[: len(best.rows)])

    def _in_greedy_order(self, rows: list[int]) -> Picks:
        """The kept rows first, then each time the one of `rows` that adds most."""
        rows = sorted(rows)
        points = self.points[rows]
        queue = LazyQueue(self.indicator.engine(points, self.options.n_threads))
        picks = pick_greedily(queue, points, len(rows), [rows.index(row) for row in self.pool.kept])
        for place in sorted(set(range(len(rows))) - set(picks.rows)):
            picks.append(place, 0.0, 0)
        return Picks([rows[place] for place in picks.rows], picks.gains, [0] * len(rows))

    def _filled(self, picks: Picks) -> Picks:
        """The picks, and if the gains ran out, the rows farthest from them."""
        k, n_found = self.options.k, len(picks.rows)
        if n_found < k:
            warn(
                f"after {n_found} picks {self.indicator.exhausted}; the other {k - n_found} "
                "were filled in by farthest distance"
            )
            indicator, points = spread(self.pool, "numpy")
            rows = pick_greedily(LazyQueue(indicator.engine(points, 1)), points, k, picks.rows).rows
            rest = np.setdiff1d(np.arange(len(points)), rows).tolist()  # if distances ran out too
            for row in (rows + rest)[n_found:k]:
                picks.append(row, 0.0, 0)
        return picks
