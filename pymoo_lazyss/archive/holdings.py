"""All that an archive holds: its rows, and what it knows of the runs that found them."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np

from pymoo_lazyss.archive.front import Front
from pymoo_lazyss.files.archive_format import Stored, read_archive, write_archive
from pymoo_lazyss.solutions import Solutions, stacked


class Holdings:
    def __init__(self, keep_equivalent: bool = False) -> None:
        self.keep_equivalent = keep_equivalent
        self.x_must_fit = True  # not so when its own file leaves X out
        self._front = Front(keep_equivalent)
        self._shape: tuple[int, tuple[int, ...] | None] | None = None
        self._population: Solutions | Callable[[], Solutions] | None = None
        self._runs: set[int] = set()

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Holdings:
        stored = read_archive(path)
        holdings, table = cls(stored.solutions.keep_equivalent), stored.solutions
        holdings._runs, holdings._population = set(stored.runs), table.population
        if stored.nondominated and len(table):
            holdings._shape = _shape_of(table)
            holdings._front.reset(table)
        else:
            holdings.fill(table)
        return holdings

    @classmethod
    def from_first_release(cls, state: dict[str, Any]) -> Holdings:
        """Takes out of `state` the attributes of an archive that 0.1.0 pickled."""
        holdings = cls(state.pop("_keep_equivalent"))
        rows = stacked(state.pop("_parts")).take(np.flatnonzero(state.pop("_alive")))
        holdings._front.reset(rows)
        holdings.x_must_fit, holdings._shape = state.pop("_x_must_fit"), state.pop("_shape")
        holdings._population, holdings._runs = state.pop("_population"), state.pop("_runs")
        del state["_snapshot"]
        return holdings

    def save(self, path: str | os.PathLike[str], omit: Collection[str]) -> None:
        write_archive(path, Stored(self.solutions(), sorted(self._runs), nondominated=True), omit)

    def __len__(self) -> int:
        return len(self._front)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_population": self.population}

    def solutions(self) -> Solutions:
        return replace(
            self._front.rows(),
            population=self.population,
            filtered=not self.keep_equivalent,
            keep_equivalent=self.keep_equivalent,
        )

    @property
    def population(self) -> Solutions | None:
        if callable(self._population):
            self._population = self._population()
        return self._population

    def offer(self, table: Solutions) -> None:
        """Take finite, feasible rows that nobody else will change."""
        if len(table):
            self.check_fits(table)
            self._shape = _shape_of(table)
            self._front.offer(table)

    def merge(self, other: Holdings) -> None:
        self.check_fits(other.solutions())
        theirs, their_runs = other._labelled()
        ours, self._runs = self._labelled()
        self._front.reset(ours)
        numbers = theirs.columns.get("run")
        if numbers is not None and (taken := sorted(their_runs & self._runs)):
            self._runs |= their_runs
            renumbered = numbers.astype(np.promote_types(numbers.dtype, np.int64))
            for run in taken:
                renumbered[numbers == run] = self.new_run()
            theirs = replace(theirs, columns={**theirs.columns, "run": renumbered})
        self._runs |= their_runs
        self.offer(theirs)
        if other.population is not None:
            self._population = other.population

    def fill(self, table: Solutions) -> None:
        """Offer the usable rows of a file."""
        self.offer(table.take(np.flatnonzero(table.usable())))
        self._population = table.population

    def absorb(self, saved: Holdings) -> None:
        """Add the rows of this archive's own file, whose run numbers stand as they are."""
        self.offer(saved.solutions())
        self._runs |= saved._runs
        if self._population is None:
            self._population = saved._population

    def note_population(self, build: Callable[[], Solutions]) -> None:
        """Most generations' populations are never read, so the table is built on demand."""
        self._population = build

    def new_run(self) -> int:
        self._runs.add(run := max(self._runs, default=-1) + 1)
        return run

    def _labelled(self) -> tuple[Solutions, set[int]]:
        """The rows, those from no recorded run counted as one run, and the run numbers in use."""
        table, runs = self.solutions(), set(self._runs)
        numbers = table.columns.get("run", np.full(len(table), np.nan))
        if numbers.ndim == 1 and numbers.dtype.kind in "iuf" and len(table):
            unknown = ~np.isfinite(numbers)
            runs.update(map(int, np.unique(numbers[~unknown])))
            if unknown.any():
                runs.add(free := max(runs, default=-1) + 1)
                numbers = np.where(unknown, free, numbers).astype(np.int64)
                table = replace(table, columns={**table.columns, "run": numbers})
            return table, runs
        return table, runs if not len(table) else set()

    def check_fits(self, table: Solutions) -> None:
        compared = slice(None if self.x_must_fit else 1)
        if self._shape and len(table) and _shape_of(table)[compared] != self._shape[compared]:
            ours, theirs = (
                f"{n_obj} objectives and " + ("no X" if x is None else f"X of shape {x} per row")
                for n_obj, x in (self._shape, _shape_of(table))
            )
            raise ValueError(
                f"the archive holds {ours}, but the new rows have {theirs}: "
                "keep each problem in an archive of its own"
            )


def _shape_of(table: Solutions) -> tuple[int, tuple[int, ...] | None]:
    return table.F.shape[1], None if table.X is None else table.X.shape[1:]
