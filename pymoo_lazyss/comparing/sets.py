"""The sets that a comparison takes from a run. Every comparison builds them here, and alike."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pymoo_lazyss.candidates.pool import within_limits
from pymoo_lazyss.candidates.where import rows_meeting
from pymoo_lazyss.checks import is_whole
from pymoo_lazyss.errors import MismatchWarning, OffScale
from pymoo_lazyss.hints import Client, IndicatorName
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.indicators.table import misfits, without
from pymoo_lazyss.notices import gathered, warn
from pymoo_lazyss.options import DECLARED, Options
from pymoo_lazyss.selecting import check_together, pick, split_off_client
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.subset import Subset, selection_of
from pymoo_lazyss.views import solutions_of

POPULATION = "population"
Indicators = Sequence[IndicatorName | OwnIndicator] | IndicatorName


@dataclass(frozen=True)
class Run:
    """Which run a set is of. `label` names it in messages."""

    algorithm: str = ""
    number: int = 0
    label: str = "the run"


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
        For a part of the population, the name of the subset that it was picked like.
    """

    name: str
    rows: Solutions
    run: Run
    subset: Subset | None = None
    peer: str | None = None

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
            raise ValueError("name what to select by as indicators=['hv', ...], at least one")
        common, client = split_off_client({**keywords, "k": 1 if k is None else k})
        each = tuple(_fitted(replace(common, indicator=one), listed) for one in listed)
        for options in each:
            check_together(options, client)
        return cls(k, common, each, client)

    def without_progress(self) -> Recipe:
        return replace(self, each=tuple(replace(one, progress=False) for one in self.each))

    def population(self, table: Solutions, run: Run) -> RunSet:
        """The feasible members inside the limits."""
        assert table.population is not None
        if (inside := within_limits(table.population, self.options.where)) is None:
            warn(
                MismatchWarning,
                "where does not apply to the population, which is scored whole: "
                "limit what it holds",
            )
            inside = table.population
        members = replace(table.objectives_only(), F=inside.F[inside.usable()])
        return RunSet(POPULATION, members, run)

    def subsets(self, table: Solutions, run: Run, *, lenient: bool) -> list[RunSet]:
        """If `lenient`, a run that has found nothing has empty subsets, and is no error."""
        k, found = len(table.population or ()) if self.k is None else self.k, {}
        for options in self.each:
            subset = (_pick_if_any if lenient else pick)(table, replace(options, k=k), self.client)
            rows = table.take(np.arange(0)) if subset is None else solutions_of(subset)
            found[options.name] = RunSet(options.name, rows.objectives_only(), run, subset)
        return list(found.values())

    def peers(self, table: Solutions, population: RunSet, subsets: list[RunSet]) -> list[RunSet]:
        """For each subset that was asked to be smaller than the population, as many members."""
        if self.k in (None, len(table.population or ())):
            return []
        return [
            RunSet(
                f"{POPULATION} by {one.name}",
                _picked_like(one.subset, population.rows),
                one.run,
                peer=one.name,
            )
            for one in subsets
            if one.subset is not None and one.size < population.size
        ]


def _fitted(options: Options, indicators: Sequence[IndicatorName | OwnIndicator]) -> Options:
    """Without the options that are meant for the scores, or for another of the indicators."""

    def has_a_use(name: str) -> bool:
        if DECLARED[name].group == "scale" or name == "ref_set":
            return True
        return any(name not in dict(misfits(replace(options, indicator=i))) for i in indicators)

    return without(options, list(filter(has_a_use, dict(misfits(options)))))


def _pick_if_any(table: Solutions, options: Options, client: Client | None) -> Subset | None:
    """For a run that may have found nothing, or not have reached the given scale."""
    usable = table.usable()
    if not usable.any() or not (usable & rows_meeting(table, options.where)).any():
        return None
    try:
        return pick(table, options, client)
    except OffScale:
        return pick(table, replace(options, ref_point=None, ideal=None, nadir=None), client)


def _picked_like(subset: Subset, members: Solutions) -> Solutions:
    """As many of the `members` as `subset` has, by the same options and on its scale."""
    job = selection_of(subset).job
    given = job.options
    options = replace(
        given,
        k=len(subset),
        within=None,
        where=None,  # the members are inside the limits already
        keep=given.keep if isinstance(given.keep, str) else None,  # numbers count the archive
        ideal=subset.ideal,
        nadir=subset.nadir,
        ref_point=subset.ref_point,
        ref_set=selection_of(subset).candidates()
        if given.ref_set is None or is_whole(given.ref_set)
        else given.ref_set,
    )
    options = without(options, dict(misfits(options)))
    with gathered():  # a poor population runs out of gains
        best = _pick_if_any(members, options, None)
    return members if best is None else solutions_of(best).objectives_only()
