"""A finished job, and what can be computed from its picks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.search.certificate import Certificate, upper_bound
from pymoo_lazyss.search.greedy import Picks
from pymoo_lazyss.search.job import Job
from pymoo_lazyss.search.progress import ASIDE_SECONDS, Progress


@dataclass(eq=False)
class Selection:
    job: Job
    picks: Picks
    show: bool | None = None  # the option `progress`

    @cached_property
    def engine_gains(self) -> Floats:
        return self.job.complete(self.picks, self.show)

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

    def curve(self) -> Floats:
        """The indicator of the first 1, 2, ... picks."""
        gains, value = self.engine_gains, self.job.indicator.value
        return np.array([value(gains[: j + 1]) for j in range(len(gains))])

    def candidates(self) -> Floats:
        """In the caller's own values."""
        pool = self.job.pool
        return pool.candidates(pool.F) * pool.scale.signs

    def certificate(self) -> Certificate:
        job, rows = self.job, self.picks.rows
        if self.takes_all or (job.options.method == "optimal" and not job.pool.kept):
            return Certificate(self.value, self.value)
        engine = job.indicator.engine(job.points, job.options.n_threads)
        gains, advice = self.engine_gains, "Ctrl-C stops it, and the subset stays as it is"
        with Progress(len(rows), self.show, "certificate", advice, ASIDE_SECONDS) as progress:
            bound = upper_bound(engine, job.points, rows, gains, len(rows) <= 20, progress.step)
        return Certificate(self.value, max(self.value, bound * job.indicator.unit))
