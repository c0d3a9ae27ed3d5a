"""The searches that refine IGD and IGD+, among all rows of a small task, or else a shortlist."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.indicators.igd.annealing import Annealing, even_sample
from pymoo_lazyss.indicators.igd.crossing import crossed, nearest_picks
from pymoo_lazyss.indicators.igd.moves import Task
from pymoo_lazyss.indicators.igd.shortlist import Shortlist
from pymoo_lazyss.indicators.igd.swap_table import SwapTable
from pymoo_lazyss.indicators.protocol import OwnSearch, Step

# These are judgements that trade time for quality. They change the refined picks.

# Up to so much work for one pass, every swap is measured from every start. That is 3,400 rows at
# three objectives, and 2,200 at ten.
_MOST_TABLE_WORK = 60_000_000
# A distance costs one unit of that for each objective, and so many for its root and its sum.
_ROOT_WORK = 2
# Beyond, swaps see a shortlist of at least so many rows.
_LEAST_LISTED = 500
# With many picks, it has so many for each.
_LISTED_PER_PICK = 18
# They see all reference points up to so many.
_MOST_REFS = 10_000
# Of more, they see an even sample of at most so many, as the job's other costs are then high.
_SAMPLED_REFS = 6000
# The work of all kicks, in the units of a pass.
_KICK_WORK = 120_000_000
# What a pick adds to the work of a kick, for the calls that it takes.
_KICK_WORK_PER_PICK = 400_000
# A task of middling size gets up to so many kicks, one for every two picks.
_MOST_MIDDLING_KICKS = 5
# With more picks than this, a kick changes too small a part of them.
_MOST_KICKED_PICKS = 60
# It gets up to so many annealings, or one fewer beside kicks.
_MOST_MIDDLING_ANNEALINGS = 4
# Swaps follow its annealings up to so many picks. With more, their good and bad luck evens out.
_MOST_MENDED_PICKS = 150
# The work of all annealings, counted in rows.
_ANNEALING_ROWS = 50_000
# What a pick adds to the work of an annealing.
_ANNEALING_ROWS_PER_PICK = 60
# On a small task, more annealings than this seldom find anything new.
_MOST_ANNEALINGS = 5
# Nor do more than one for so many picks.
_PICKS_PER_ANNEALING = 3
# Up to so many rows there are at least two, so that they can be crossed.
_TWICE_UP_TO = 10_000
# A large task gets one for so many rows, as its passes on an engine cost far more.
_ROWS_PER_ANNEALING = 5000
# But only up to so many picks in all. With many picks, annealings end about equally well.
_ANNEALED_PICKS = 100

# These are rough measures of a search in NumPy. They decide only whether its kernels are compiled.

# For the calls that each pick takes.
_SECONDS_PER_PICK = 0.02
# For each row, reference point and objective that its swaps see.
_SECONDS_PER_PRODUCT = 3e-7


def numpy_seconds(n_rows: int, ref_set: Floats, k: int) -> float:
    n_pairs = min(n_rows * len(ref_set), _LEAST_LISTED * _MOST_REFS)
    return k * _SECONDS_PER_PICK + n_pairs * len(ref_set[0]) * _SECONDS_PER_PRODUCT


def _count_annealings(n_rows: int, n_refs: int, k: int) -> int:
    affordable = _ANNEALING_ROWS // (max(n_rows, n_refs) + _ANNEALING_ROWS_PER_PICK * k)
    if_small = min(affordable, _MOST_ANNEALINGS, k // _PICKS_PER_ANNEALING)
    if_large = min(min(n_rows, n_refs) // _ROWS_PER_ANNEALING, _ANNEALED_PICKS // k, k)
    return max(if_small, if_large, 2 if n_rows <= _TWICE_UP_TO else 1)


class DistanceSearch(OwnSearch):
    def __init__(self, task: Task, k: int, tie: float) -> None:
        self._task, self._k, self._tie = task, k, tie
        self._annealing = Annealing(task, k)
        (n_rows, n_obj), n_refs = task.points.shape, len(task.ref_set)
        pass_work = n_rows * n_refs * (n_obj + _ROOT_WORK)
        self.is_exact = pass_work <= _MOST_TABLE_WORK
        self._is_middling = not self.is_exact and n_rows <= _TWICE_UP_TO
        self.n_kicks = min(k, _KICK_WORK // (pass_work + _KICK_WORK_PER_PICK * k))
        self.n_annealings = _count_annealings(n_rows, n_refs, k)
        if self._is_middling:
            self.n_kicks = min(k // 2, _MOST_MIDDLING_KICKS) if k <= _MOST_KICKED_PICKS else 0
            most = _MOST_MIDDLING_ANNEALINGS - (self.n_kicks > 0)
            self.n_annealings = min(self.n_annealings, most)
        self._shortlist = Shortlist(task, max(_LEAST_LISTED, _LISTED_PER_PICK * k))
        self._listed: Rows | None = None
        self._leading = -np.inf  # the best quality that swaps among a shortlist have reached

    def quality(self, rows: list[int]) -> float:
        return -float(nearest_picks(self._task, rows)[1].mean())

    def crossed(self, ours: list[int], theirs: list[int]) -> list[int]:
        return crossed(self._task, ours, theirs)

    def focus(self, rows: list[int]) -> None:
        if not self.is_exact:
            self._listed = self._shortlist.beside(rows)

    def settled(
        self, start: list[int], rng: np.random.Generator, n_passes: int, step: Step
    ) -> list[int]:
        if self.is_exact:
            return self._swapped(self._task, start, n_passes, step)
        assert self._listed is not None, "focus comes first"
        rows = self._swapped_among(self._listed, start, n_passes, step)
        if not self._is_middling:  # a large task affords annealing only for a new leader
            if (quality := self.quality(rows)) <= self._leading:
                return rows
            self._leading = quality
        # On a smooth front, annealing finds better rows near these. Among clusters it does harm.
        return max(rows, self._annealing.run(rows, rng, mildly=True), key=self.quality)

    def annealed(
        self, rows: list[int], rng: np.random.Generator, n_passes: int, step: Step
    ) -> list[int]:
        rows = self._annealing.run(rows, rng, mildly=False)
        if not self._is_middling or self._k > _MOST_MENDED_PICKS:
            return rows
        # Annealing tries only some of the rows near each pick, so it passes over rare good ones.
        listed = self._shortlist.beside(rows) if self._listed is None else self._listed
        return self._swapped_among(listed, rows, n_passes, step)

    def _swapped_among(
        self, listed: Rows, start: list[int], n_passes: int, step: Step
    ) -> list[int]:
        pool = np.union1d(listed, start)
        part = replace(self._task, points=self._task.points[pool], ref_set=self._refs)
        places = self._swapped(part, pool.searchsorted(start).tolist(), n_passes, step)
        return list(map(int, pool[places]))

    def _swapped(self, task: Task, start: list[int], n_passes: int, step: Step) -> list[int]:
        table = SwapTable(task, start, self._tie)
        table.complete(self._k)
        table.settle(n_passes, step)
        return list(map(int, table.picks))

    @cached_property
    def _refs(self) -> Floats:
        refs = self._task.ref_set
        return refs if len(refs) <= _MOST_REFS else refs[even_sample(refs, _SAMPLED_REFS)]
