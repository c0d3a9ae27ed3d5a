"""A recorded run as it stood after earlier generations, ready to be selected from."""

import os
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from pymoo_lazyss.archive.equivalents import design_keys
from pymoo_lazyss.archive.store import UnboundedArchive, holdings_of
from pymoo_lazyss.arrays import Rows
from pymoo_lazyss.candidates.pool import within_limits
from pymoo_lazyss.candidates.where import rows_meeting
from pymoo_lazyss.errors import GuessWarning
from pymoo_lazyss.files.archive_format import has_history
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.files.roles.building import solutions_from
from pymoo_lazyss.hints import Source, Where
from pymoo_lazyss.notices import warn
from pymoo_lazyss.solutions import Solutions, stacked
from pymoo_lazyss.sources.pymoo_runs import archive_of


class Replay:
    """`n_evals` has the evaluations until each generation."""

    def __init__(self, source: Source, request: Request) -> None:
        self._holdings = holdings_of(_archive_with_history(source, request))
        self._history = self._holdings.recorded_history()
        self._request, self._where = request, request.where
        self.n_evals = {n: self._history.generation(n)[0] for n in self._history.generations}
        if not self.n_evals:
            raise ValueError("the history holds no generation yet: run the algorithm first")

    def final(self) -> Solutions:
        return self._ready(self._holdings.solutions())

    def tables(self, generations: Sequence[int]) -> Iterator[Solutions]:
        for _, then in self._holdings.replay(generations):
            yield self._ready(then.solutions())

    def _ready(self, table: Solutions) -> Solutions:
        if not len(table):  # nothing was feasible yet
            final = self._holdings.rows()
            like = final if len(final) else table.population or table
            table = replace(like.take(np.arange(0)), population=table.population)
        members = table.population
        if members and len(table) and within_limits(members, self._where) is None:
            table = replace(table, population=self._with_designs(members))
        chosen = solutions_from(table, self._request)
        if members and chosen.population is None:
            raise ValueError(
                "a population's history holds only the run's own objectives, "
                f"{', '.join(table.names)}: choose among those"
            )
        return chosen

    @cached_property
    def _evaluations(self) -> tuple[Solutions, dict[Hashable, list[int]]]:
        """All feasible ones, and their rows by their objectives."""
        log = stacked(self._history.found(-1, self._history.now)).named_like(self._holdings.rows())
        rows: dict[Hashable, list[int]] = {}
        for row, key in enumerate(design_keys(log.F)):
            rows.setdefault(key, []).append(row)
        return log, rows

    def _with_designs(self, members: Solutions) -> Solutions:
        """A history has only the objectives of its members. The rest is among its evaluations."""
        log, rows = self._evaluations
        twins = [rows.get(key, []) for key in design_keys(members.F[members.usable()])]
        if not all(twins):
            return members
        return log.take(np.array([self._likeliest(log, some) for some in twins], np.intp))

    def _likeliest(self, log: Solutions, twins: list[int]) -> int:
        if len(twins) == 1:
            return twins[0]
        inside = rows_meeting(log.take(np.array(twins)), self._where)
        if inside.any() and not inside.all():
            warn(
                GuessWarning,
                "the history stores only the objectives of a population's members. Some members "
                "match both a design inside the limits of where and one outside. They count as "
                "inside, which favours the population",
            )
        return twins[int(inside.argmax())]


def rows_like(table: Solutions, wanted: Solutions, where: Where | None) -> Rows:
    """For each `wanted` row, one inside the limits with the same objectives, if there is any."""
    if not len(table):
        return np.arange(0)
    inside = rows_meeting(table, where)
    found = (np.flatnonzero(inside & (point == table.F).all(axis=1))[:1] for point in wanted.F)
    return np.concatenate([np.arange(0), *found])


def _archive_with_history(run: Source, request: Request) -> UnboundedArchive:
    if isinstance(run, str | os.PathLike) and (has_history(run) or not os.path.exists(run)):
        return UnboundedArchive.load(run)
    # With other `objectives`, the directions are about those, and not about the run's own.
    archive = archive_of(run, request.maximize if request.objectives is None else None)
    # An empty archive has no history, and its error says how to record one.
    return archive if isinstance(archive, UnboundedArchive) else UnboundedArchive()
