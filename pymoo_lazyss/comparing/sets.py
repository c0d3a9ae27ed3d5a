"""The sets that a comparison takes from a run. Every comparison builds them here, and alike."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pymoo_lazyss.archive.equivalents import rows_not_in
from pymoo_lazyss.arrays import Rows
from pymoo_lazyss.candidates.pool import Pool, as_rows, gather, within_limits
from pymoo_lazyss.candidates.where import rows_meeting
from pymoo_lazyss.checks import is_whole
from pymoo_lazyss.comparing.cost import warn_if_slow
from pymoo_lazyss.errors import MismatchWarning, OffScale
from pymoo_lazyss.hints import Client, IndicatorName, Points
from pymoo_lazyss.indicators.igd.indicator import MeanDistance
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.indicators.table import misfits, without
from pymoo_lazyss.notices import gathered, warn
from pymoo_lazyss.options import DECLARED, Options
from pymoo_lazyss.search.job import Job
from pymoo_lazyss.selecting import check_together, pick, split_off_client
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.subset import Subset, selection_of
from pymoo_lazyss.views import solutions_of

POPULATION = "population"
Indicators = Sequence[IndicatorName | OwnIndicator] | IndicatorName
DEFAULT_INDICATORS: tuple[IndicatorName, ...] = ("hv", "igd", "igd+")
ARCHIVE = "archive"
_PEER = f"{POPULATION} by "
_BY_ORDER = ("ref_point", "ideal", "nadir", "ref_set", "weights")  # options with a value for each


def peer_name(subset: str) -> str:
    return _PEER + subset


def is_of_population(name: str) -> bool:
    return name == POPULATION or name.startswith(_PEER)


def set_label(name: str) -> str:
    return name if is_of_population(name) or name == ARCHIVE else f"{name} subset"


def keeps_rows(options: Options) -> bool:
    """Whether `keep` names rows of one archive, and is no rule that any rows can follow."""
    return options.keep is not None and not isinstance(options.keep, str)


@dataclass(frozen=True)
class Run:
    """Which run a set is of. `label` names it in messages."""

    algorithm: str = ""
    number: int = 0
    label: str = "the run"
    problem: str | None = None


@dataclass(frozen=True, eq=False)
class RunSet:
    """One set to be scored.

    Attributes
    ----------
    rows
        Its objectives alone, under the names and directions of its problem.
    subset
        The selection that made it from the archive, if one did.
    peer
        For a part of the population, the name of the subset whose size and indicator it has.
    ignores_limits
        For a population, whether `where` could not be applied to it.
    lacks_outliers, has_every_candidate
        For a subset, whether rows were set aside as outliers, and whether all others are in it.
    """

    name: str
    rows: Solutions
    run: Run
    subset: Subset | None = None
    peer: str | None = None
    ignores_limits: bool = False
    lacks_outliers: bool = False
    has_every_candidate: bool = False

    @property
    def size(self) -> int:
        return len(self.rows)


@dataclass(frozen=True, eq=False)
class Recipe:
    """The options as given, and `each` indicator's own. A `k` of None is the population's size."""

    k: int | None
    options: Options
    each: tuple[Options, ...]
    client: Client | None

    @classmethod
    def given(cls, k: int | None, indicators: Indicators, keywords: Mapping[str, Any]) -> Recipe:
        """All errors in the options are raised here, before any work."""
        listed = [indicators] if isinstance(indicators, str) else list(indicators)
        if not listed or "indicator" in keywords:
            raise ValueError("give at least one indicator to select by, as in indicators=['hv']")
        if keywords.get("study") is not None:
            raise TypeError("study= is for Optuna files, which hold no population: leave it out")
        common, client = split_off_client({**keywords, "k": 1 if k is None else k})
        each = tuple(_fitted(replace(common, indicator=one), listed) for one in listed)
        for options in each:
            check_together(options, client)
        return cls(k, common, each, client)

    def without_progress(self) -> Recipe:
        return replace(self, each=tuple(replace(one, progress=False) for one in self.each))

    def goes_by_order(self, pf: Points | None) -> bool:
        """Whether any option has its values in the order of the objectives."""
        values: list[Any] = [pf, *(getattr(self.options, name) for name in _BY_ORDER)]
        return any(not isinstance(value, Mapping) and np.ndim(value) for value in values)

    def check_for_several_runs(self) -> None:
        if keeps_rows(self.options):
            warn(
                MismatchWarning,
                "the row numbers in keep may be different designs in each run's archive. "
                "keep='extremes' has the same meaning in all runs",
            )

    def population(self, table: Solutions, run: Run) -> RunSet:
        """The feasible members inside the limits."""
        assert table.population is not None
        where = self.options.where if table.population.usable().any() else None
        if (limited := within_limits(table.population, where)) is None:
            warn(
                MismatchWarning,
                "where limits the subsets, but the population is scored whole. The reason is that "
                "where is a mask, or names a column that the population lacks. For a fair "
                "comparison, give a condition on a column that both have, such as an objective",
            )
        inside = table.population if limited is None else limited
        members = replace(table.objectives_only(), F=inside.F[inside.usable()])
        return RunSet(POPULATION, members, run, ignores_limits=limited is None)

    def size_beside(self, table: Solutions, population: RunSet) -> int:
        """By default as many rows as there are members that count, but room for the kept ones."""
        if self.k is not None:
            return self.k
        n_members, keep = len(table.population or ()), self.options.keep
        if not population.size or not len(table):
            return n_members
        if isinstance(keep, str):
            n_kept = table.F.shape[1]
        else:
            n_kept = 0 if keep is None else len(set(as_rows(keep, len(table)).tolist()))
        return min(max(population.size, n_kept), n_members)

    def subsets(
        self, table: Solutions, population: RunSet, *, lenient: bool, n_times: float = 0
    ) -> list[RunSet]:
        """If `lenient`, a run that has found nothing has empty subsets, and is no error.

        `n_times` is how much work like this is to come, for a warning if that will be slow.
        """
        k, found = self.size_beside(table, population), {}
        each = list({options.name: replace(options, k=k) for options in self.each}.values())
        forecast = partial(warn_if_slow, each, n_members=population.size, n_times=n_times)
        picker = _Picker(table, self.client, forecast)
        for options in each:
            subset = picker.pick_if_any(options) if lenient else picker.pick(options)
            rows = table.take(np.arange(0)) if subset is None else solutions_of(subset)
            found[options.name] = RunSet(
                options.name,
                rows.objectives_only(),
                population.run,
                subset,
                lacks_outliers=subset is not None and subset.set_aside["outlier"] > 0,
                has_every_candidate=subset is None or _has_every_candidate(subset),
            )
        return list(found.values())

    def peers(self, population: RunSet, subsets: list[RunSet]) -> list[RunSet]:
        """For each subset that was asked to be smaller than the population, as many members."""
        if self.options.within is None and (self.k is None or self.k >= population.size):
            return []
        return [
            RunSet(
                peer_name(one.name),
                _picked_like(one.subset, population.rows),
                one.run,
                peer=one.name,
            )
            for one in subsets
            if one.subset is not None and one.size < population.size
        ]

    def with_keep(self, rows: Rows) -> Recipe:
        def changed(options: Options) -> Options:
            return replace(options, keep=rows if len(rows) else None)

        return replace(self, options=changed(self.options), each=tuple(map(changed, self.each)))


def _has_every_candidate(subset: Subset) -> bool:
    return len(subset) == len(selection_of(subset).job.pool.rows)


def _fitted(options: Options, indicators: Sequence[IndicatorName | OwnIndicator]) -> Options:
    """Without the options that are meant for the scores, or for another of the indicators."""

    def has_a_use(name: str) -> bool:
        if DECLARED[name].group == "scale" or name == "ref_set":
            return True
        return any(name not in dict(misfits(replace(options, indicator=i))) for i in indicators)

    return without(options, list(filter(has_a_use, dict(misfits(options)))))


class _Picker:
    """Selects from one table by several indicators, and finds the candidates only once."""

    def __init__(
        self,
        table: Solutions,
        client: Client | None = None,
        forecast: Callable[[int, int], None] | None = None,
    ) -> None:
        """`forecast` is told the numbers of candidates and objectives, before the first search."""
        self._table, self._client, self._forecast = table, client, forecast
        self._pools: dict[tuple[str, ...], Pool] = {}

    def pick(self, options: Options) -> Subset:
        # The options of one recipe differ only in that an indicator goes without some of them.
        given = options.changed()
        key = tuple(name for name in given if DECLARED[name].group == "scale" or name == "keep")
        if key not in self._pools:
            self._pools[key] = gather(self._table, options)
            if self._forecast is not None and len(self._pools) == 1:
                self._forecast(*self._pools[key].F.shape)
        return pick(self._table, options, self._client, self._pools[key])

    def pick_if_any(self, options: Options) -> Subset | None:
        """For a run that may have found nothing, or not have reached the given scale."""
        usable = self._table.usable()
        if not usable.any() or not (usable & rows_meeting(self._table, options.where)).any():
            return None
        try:
            return self.pick(options)
        except OffScale:
            return self.pick(replace(options, ref_point=None, ideal=None, nadir=None))


def _picked_like(subset: Subset, members: Solutions) -> Solutions:
    """As many of the `members` as `subset` has, by the same options and on its scale."""
    job = selection_of(subset).job
    given, keep = job.options, job.options.keep
    if keeps_rows(given):  # its numbers count the archive, so those rows join the members
        members = replace(members, F=np.vstack([job.pool.F[job.pool.kept], members.F]))
        keep = np.arange(len(job.pool.kept))
    elif keep is not None and len(np.unique(members.F.argmin(axis=0))) > len(subset):
        keep = None  # the archive has one row for several extremes, and the members have not
    options = replace(
        given,
        k=len(subset),
        within=None,
        where=None,  # the members are inside the limits already
        keep=keep,
        ideal=subset.ideal,
        nadir=subset.nadir,
        ref_point=subset.ref_point,
        ref_set=_reference_points(job),
    )
    options = without(options, dict(misfits(options)))
    with gathered():  # a poor population runs out of gains
        best = _Picker(members).pick_if_any(options)
    return members if best is None else solutions_of(best).objectives_only()


def _reference_points(job: Job) -> Points:
    """Those that the job measured distances from, in the caller's units."""
    pool, given = job.pool, job.options.ref_set
    if given is not None and not is_whole(given):
        return np.asarray(given)
    points = pool.candidates(pool.F)
    if given is not None and isinstance(job.indicator, MeanDistance):
        unsampled = rows_not_in(
            Solutions(pool.candidates(job.points)), Solutions(job.indicator.ref_set)
        )
        points = np.delete(points, unsampled, axis=0)
    return pool.scale.in_true_signs(points)
