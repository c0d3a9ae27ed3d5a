"""A finished job, and what can be computed from its picks."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.candidates.coverage import best_picks, shortfall
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.search.certificate import Certificate, upper_bound
from pymoo_lazyss.search.greedy import Picks
from pymoo_lazyss.search.job import Job
from pymoo_lazyss.search.progress import ASIDE_SECONDS, Progress


@dataclass(eq=False)
class Selection(Stamped):
    job: Job
    picks: Picks

    @cached_property
    def engine_gains(self) -> Floats:
        return self.job.complete(self.picks)

    @property
    def takes_all(self) -> bool:
        return len(self.picks.rows) == len(self.job.points)

    @property
    def is_measured(self) -> bool:
        """Whether `value` comes without a long computation."""
        return "engine_gains" in vars(self) or not self.takes_all

    @property
    def value(self) -> float:
        return self.job.indicator.value(self.engine_gains)

    @cached_property
    def shortfall(self) -> float:
        pool = self.job.pool
        if self.takes_all:
            return 0.0
        return shortfall(pool.F[self.picks.rows], pool.candidates(pool.F), pool.scale.span)

    def stands_for(self) -> Rows:
        pool, rows = self.job.pool, self.picks.rows
        best, _ = best_picks(pool.F[rows], pool.candidates(pool.F), pool.scale.span)
        return np.bincount(best, minlength=len(rows))

    def best_at(self, names: Sequence[str]) -> list[str]:
        F = self.job.pool.F[self.picks.rows]
        return [", ".join(itertools.compress(names, flags)) for flags in F.min(axis=0) == F]

    def guarantee(self) -> str:
        n_candidates = int(np.count_nonzero(self.job.pool.is_candidate))
        if self.takes_all or not self.shortfall:
            return "every candidate is picked"
        digit = 10.0 ** (math.floor(math.log10(100 * self.shortfall)) - 1)
        percent = math.ceil(100 * self.shortfall / digit) * digit  # rounded up, so that it holds
        is_given = self.job.options.ideal is not None or self.job.options.nadir is not None
        return (
            f"for each of the {n_candidates:,} candidates, a pick is within {percent:.3g}% of it, "
            f"or better, in every objective (as a share of the {'given ' * is_given}range)"
        )

    def curve(self) -> Floats:
        """The indicator of the first 1, 2, ... picks."""
        gains, value = self.engine_gains, self.job.indicator.value
        return np.array([value(gains[: j + 1]) for j in range(len(gains))])

    def candidates(self) -> Floats:
        """In the caller's own values."""
        pool = self.job.pool
        return pool.scale.in_true_signs(pool.candidates(pool.F))

    def certificate(self) -> Certificate:
        job, rows = self.job, self.picks.rows
        if self.takes_all or (job.options.method == "optimal" and not job.pool.kept):
            return Certificate(self.value, self.value)
        engine = job.indicator.engine(job.points, job.options.n_threads)
        gains, advice = self.engine_gains, "Ctrl-C stops it, and the subset stays as it is"
        with Progress(
            len(rows), job.options.progress, "certificate", advice, ASIDE_SECONDS
        ) as progress:
            bound = upper_bound(engine, job.points, rows, gains, len(rows) <= 20, progress.step)
        return Certificate(self.value, max(self.value, bound * job.indicator.unit))
