"""All that an archive holds: its rows, and what it knows of the runs that found them."""

from __future__ import annotations

import copy
import functools
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np

from pymoo_lazyss.archive.declaration import Declaration
from pymoo_lazyss.archive.front import Front
from pymoo_lazyss.archive.history import History
from pymoo_lazyss.archive.origin import Origin, Witness
from pymoo_lazyss.errors import GuessWarning
from pymoo_lazyss.files.archive_format import Stored, read_archive, write_archive
from pymoo_lazyss.files.joining import aligned_objectives, has_names
from pymoo_lazyss.hints import FilePath
from pymoo_lazyss.notices import warn
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.provenance import Provenance
from pymoo_lazyss.solutions import Solutions

Method = TypeVar("Method", bound=Callable[..., Any])


def _locked(method: Method) -> Method:
    """Even a read filters the buffered rows, so every access takes the lock."""

    @functools.wraps(method)
    def locking(self: Holdings, *arguments: Any) -> Any:
        with self.lock:
            return method(self, *arguments)

    return cast(Method, locking)


class Holdings(Stamped):
    def __init__(self, keep_equivalent: bool = False) -> None:
        self.keep_equivalent = keep_equivalent
        self.x_must_fit = True  # not so when its own file leaves X out
        self._front = Front(keep_equivalent)
        self._shape: tuple[int, tuple[int, ...] | None] | None = None
        self._population: Solutions | Callable[[], Solutions] | None = None
        self._runs: set[int] = set()
        self.declared = Declaration()
        self.origin: Origin | None = None
        self.history: History | None = None
        self.lock, self.saving = threading.RLock(), threading.RLock()
        self._shown: tuple[Solutions, Declaration, Solutions] | None = None

    @classmethod
    def load(cls, path: FilePath) -> Holdings:
        stored = read_archive(path)
        holdings, table = cls(stored.solutions.provenance.keep_equivalent), stored.solutions
        holdings._runs, is_filtered = set(stored.runs), stored.nondominated and len(table) > 0
        holdings.origin = Origin(**stored.origin) if stored.origin else None
        holdings.fill(table.take(np.arange(0)) if is_filtered else table, table.population)
        if is_filtered:
            holdings._shape = _shape_of(table)
            holdings._front.reset(table)
        holdings.history = History.of(stored.history) if stored.history else None
        return holdings

    def save(self, path: FilePath, omit: Collection[str]) -> None:
        with self.saving:  # or an older state could be the last to reach the disk
            with self.lock:
                origin = self.origin.stored() if self.origin else None
                history = self.history.stored() if self.history else None
                stored = Stored(self.solutions(), sorted(self._runs), True, origin, history)
            write_archive(path, stored, omit)

    @_locked
    def __len__(self) -> int:
        return len(self._front)

    @_locked
    def __getstate__(self) -> dict[str, Any]:
        state = {**super().__getstate__(), "_population": self._built_population(), "_shown": None}
        del state["lock"], state["saving"]
        return {
            **state,
            "_front": copy.copy(self._front),
            "_runs": set(self._runs),
            "history": self.history and self.history.copy(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.lock, self.saving = threading.RLock(), threading.RLock()

    @_locked
    def witness(self) -> Witness:
        return Witness(self._front.rows(), self.origin)

    @_locked
    def rows(self) -> Solutions:
        """Read-only. It is the same object until the archive changes."""
        rows = self._front.rows()
        if self._shown is None or self._shown[0] is not rows or self._shown[1] != self.declared:
            known = Provenance(
                is_archive=True,
                filtered=not self.keep_equivalent,
                keep_equivalent=self.keep_equivalent,
            )
            named = replace(self.declared.applied_to(rows), provenance=known)
            self._shown = rows, self.declared, named
        return self._shown[2]

    @_locked
    def solutions(self) -> Solutions:
        """The rows and the population, as they stood at one moment."""
        return replace(self.rows(), population=self.population)

    @property
    def population(self) -> Solutions | None:
        population = self._built_population()
        return population and self.declared.applied_to(population)

    @_locked
    def _built_population(self) -> Solutions | None:
        if callable(self._population):
            self._population = self._population()
        return self._population

    @_locked
    def declare(self, given: Declaration) -> None:
        """Name the objectives of the problem that feeds this archive."""
        declared = self.declared.joined(given)
        declared = declared.fitted(self._shape[0]) if self._shape else declared
        if self._shape and declared.maximises and self.declared.maximize is None:
            warn(
                GuessWarning,
                "the archive stored no directions: its values of the objectives in maximize were "
                "taken as negated by the problem, and turned back",
            )
        self.declared = declared

    @_locked
    def offer(self, table: Solutions) -> None:
        """Take finite, feasible, minimised rows that nobody else will change."""
        if len(table):
            self.declared = self.check_fits(table)
            self._shape = _shape_of(table)
            self._front.offer(table)
            if self.history is not None:
                self.history.log(table)

    @_locked
    def keep_history(self) -> None:
        if self.history is None:
            self.history = History()
            self.history.log(self._front.rows())

    def replay(self, generations: Sequence[int]) -> Iterator[tuple[int, Holdings]]:
        """For each of the rising `generations`: the evaluations, and one archive moved on to it."""
        with self.lock:
            history = self.recorded_history().copy()
        then, reached = Holdings(self.keep_equivalent), -1
        then.declared, then.x_must_fit, then._runs = self.declared, False, set(self._runs)
        for n_gen in generations:
            n_eval, then._population = history.generation(n_gen)
            for table in history.found(reached, n_gen):
                then.offer(table)
            reached = n_gen
            yield n_eval, then

    def recorded_history(self) -> History:
        if self.history is None:
            raise ValueError(
                "this run has no history: record it with ArchiveCallback(history=True)"
            )
        return self.history

    def merge(self, other: Holdings) -> None:
        self._merge(*other._labelled())  # one lock at a time

    @_locked
    def _merge(self, theirs: Solutions, their_runs: set[int]) -> None:
        declared = self.check_fits(theirs) if len(theirs) else self.declared
        model = declared.applied_to(self._front.rows())
        theirs = aligned_objectives(theirs, model, "the other archive")
        if declared.maximises and len(theirs) and theirs.maximize is None:
            raise ValueError("the other archive stores no directions, and so it minimises them all")
        names = (model if has_names(model) else theirs).objective_names or model.objective_names
        declared = replace(declared, names=names).joined(
            replace(Declaration.of(theirs), names=None)
        )
        ours, self._runs = self._labelled()
        self._front.reset(ours)
        self.declared = declared
        numbers = theirs.columns.get("run")
        if numbers is not None and (taken := sorted(their_runs & self._runs)):
            self._runs |= their_runs
            renumbered = numbers.astype(np.promote_types(numbers.dtype, np.int64))
            for run in taken:
                renumbered[numbers == run] = self.new_run()
            theirs = replace(theirs, columns={**theirs.columns, "run": renumbered})
        self._runs |= their_runs
        self.offer(theirs)
        if theirs.population is not None:
            self._population = theirs.population

    @_locked
    def fill(self, table: Solutions, population: Solutions | None) -> None:
        """Take the usable rows of a file into an empty archive."""
        self.declared = Declaration.of(table)
        self.offer(table.take(np.flatnonzero(table.usable())))
        self._population = population

    @_locked
    def absorb(self, saved: Holdings) -> None:
        """Add the rows of this archive's own file, whose run numbers stand as they are."""
        saved.declare(self.declared)
        ours, self.history = self.history, None if saved.history else self.history
        try:
            if saved.history is not None and ours is None:
                ours = History()
                ours.log(self._front.rows())
            self.offer(saved._front.rows())
            ours = ours.joined(saved.history) if ours and saved.history else ours
        finally:
            self.history = ours
        self.declared = saved.declared
        self._runs |= saved._runs
        self.origin = self.origin or saved.origin
        if self._population is None:
            self._population = saved._population

    @_locked
    def note_population(self, build: Callable[[], Solutions]) -> None:
        """Most generations' populations are never read, so the table is built on demand."""
        self._population = build

    @_locked
    def new_run(self) -> int:
        self._runs.add(run := max(self._runs, default=-1) + 1)
        return run

    @_locked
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

    @_locked
    def check_fits(self, table: Solutions) -> Declaration:
        """Raise if the rows are of another problem. Returns the declaration that they settle."""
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
        return self.declared.fitted(table.F.shape[1]) if len(table) else self.declared


def _shape_of(table: Solutions) -> tuple[int, tuple[int, ...] | None]:
    return table.F.shape[1], None if table.X is None else table.X.shape[1:]
