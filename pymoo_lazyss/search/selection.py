"""A finished job, and what can be computed from its picks."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows, column_range
from pymoo_lazyss.candidates.coverage import Tolerance, Waiting, best_picks, shortfall
from pymoo_lazyss.covering.task import Bound
from pymoo_lazyss.indicators.protocol import Claim
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.search.certificate import Certificate
from pymoo_lazyss.search.greedy import Picks
from pymoo_lazyss.search.job import Job
from pymoo_lazyss.search.progress import ASIDE_SECONDS, PERCENT, Progress

_VALUE_ROUNDING = 1e-10  # IGD is the first pick's less all later gains, and loses digits by that
_ROUNDING = 1e-15  # of a division and two products, so that the amounts hold to the last digit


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
        return self._shortfall_in(self.job.pool.scale.span)

    def _shortfall_in(self, units: Floats) -> float:
        pool = self.job.pool
        if self.takes_all:
            return 0.0
        return shortfall(pool.F[self.picks.rows], pool.candidates(pool.F), units)

    def stands_for(self) -> Rows:
        pool, rows = self.job.pool, self.picks.rows
        best, _ = best_picks(pool.F[rows], pool.candidates(pool.F), pool.scale.units)
        return np.bincount(best, minlength=len(rows))

    def best_at(self, names: Sequence[str]) -> list[str]:
        F = self.job.pool.F[self.picks.rows]
        return [", ".join(itertools.compress(names, flags)) for flags in F.min(axis=0) == F]

    def tolerance(self, names: Sequence[str]) -> Tolerance | None:
        pool, within = self.job.pool, self.job.options.within
        return None if within is None else Tolerance.given(within, pool.F, pool.scale.span, names)

    def meets(self, tolerance: Tolerance) -> bool:
        pool = self.job.pool
        if len(self.picks.rows) < self.job.options.k:  # only the cap ends a search sooner
            return True
        waiting = Waiting(tolerance.forgiving(pool.F), pool.candidates(pool.F))
        for row in self.picks.rows:
            waiting.add(pool.F[row])
        return waiting.is_met

    def promise(self, names: Sequence[str]) -> list[float]:
        """The amounts to state: the guarantee, or a tolerance that is met and tighter anywhere."""
        amounts, tolerance = self.guarantee, self.tolerance(names)
        if tolerance and (amounts > tolerance.amounts).any() and self.meets(tolerance):
            amounts = np.where(amounts > 0, tolerance.amounts, 0.0)
        return list(amounts.tolist())

    @cached_property
    def guarantee(self) -> Floats:
        """By how much a pick may be worse than a candidate, in each objective's own units."""
        pool, units = self.job.pool, self.job.pool.scale.units
        share = self.shortfall if pool.scale.weights is None else self._shortfall_in(units)
        low, high = column_range(pool.F)
        return np.where(low < high, share * units * (1 + _ROUNDING), 0.0)

    def curve(self) -> Floats:
        """The indicator of the first 1, 2, ... picks."""
        gains, value = self.engine_gains, self.job.indicator.value
        return np.array([value(gains[: j + 1]) for j in range(len(gains))])

    def candidates(self) -> Floats:
        """In the caller's own values."""
        pool = self.job.pool
        return pool.scale.in_true_signs(pool.candidates(pool.F))

    def certificate(self, names: Sequence[str], higher_is_better: bool) -> Certificate:
        job, value = self.job, self.value
        bound, size = Bound(value if higher_is_better else value * (1 - _VALUE_ROUNDING)), None
        is_all_kept = len(self.picks.rows) == len(job.pool.kept)
        is_best = job.options.method == "optimal" and not job.pool.kept
        # The bound on hypervolume is about all subsets, with the kept rows or without.
        if not (self.takes_all or is_best or (is_all_kept and not higher_is_better)):
            claim = Claim(job.pool, job.options, job.points, self.picks.rows, self.engine_gains)
            with self._proving() as progress:
                bound = job.indicator.bound(claim, progress.reach)
                progress.reach(1.0)
        if tolerance := self.tolerance(names):
            size = self._least_size(tolerance.forgiving(job.pool.F))
        return Certificate(
            value,
            max(value, bound.value) if higher_is_better else value,
            value if higher_is_better else min(value, bound.value),
            higher_is_better,
            None if size is None else int(size.value),
            bound.is_cut_short or (size is not None and size.is_cut_short),
        )

    def _least_size(self, tolerance: Tolerance) -> Bound:
        from pymoo_lazyss.covering.proof import fewest_possible

        task = self.job.pool.as_cover(tolerance.units)
        with self._proving() as progress:
            size = fewest_possible(task, tolerance.level, np.array(self.picks.rows), progress.reach)
            progress.reach(1.0)
        return size

    def _proving(self) -> Progress:
        advice = "Ctrl-C stops it, and the subset stays as it is"
        return Progress(PERCENT, self.job.options.progress, "certificate", advice, ASIDE_SECONDS)
