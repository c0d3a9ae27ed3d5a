"""All that an archive holds: its rows, and what it knows of the runs that found them."""

from __future__ import annotations

import copy
import functools
import os
import threading
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np

from pymoo_lazyss.archive.declaration import Declaration
from pymoo_lazyss.archive.equivalents import design_keys, rows_not_in
from pymoo_lazyss.archive.front import Front, read_only
from pymoo_lazyss.archive.history import History
from pymoo_lazyss.archive.origin import Origin, Witness
from pymoo_lazyss.errors import GuessWarning
from pymoo_lazyss.files.archive_format import Stored, read_archive, write_archive
from pymoo_lazyss.files.joining import aligned_objectives, has_names
from pymoo_lazyss.hints import FilePath
from pymoo_lazyss.notices import warn
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.provenance import Fingerprint, Provenance, RecordedRun
from pymoo_lazyss.solutions import Solutions

_COLLECTIONS = ("_runs", "_identities", "_incomplete", "_seen_files", "_overtaken", "keepers")
Method = TypeVar("Method", bound=Callable[..., Any])


def _locked(method: Method) -> Method:
    """Even a read filters the buffered rows, so every access takes the lock."""

    @functools.wraps(method)
    def locking(self: Holdings, *arguments: Any, **keywords: Any) -> Any:
        with self.lock:
            return method(self, *arguments, **keywords)

    return cast(Method, locking)


class Holdings(Stamped):
    def __init__(self, keep_equivalent: bool = False) -> None:
        self.keep_equivalent = keep_equivalent
        self.x_must_fit = True  # not so when its own file leaves X out
        self._front = Front(keep_equivalent)
        self._shape: tuple[int, tuple[int, ...] | None] | None = None
        self._population: Solutions | Callable[[], Solutions] | None = None
        self._runs: set[int] = set()  # the numbers in use; rows added by hand have no identity
        self._identities: dict[int, RecordedRun] = {}
        self._incomplete: set[Hashable] = set()  # the objectives of rows that came without values
        self._seen_files: set[tuple[str, str | None]] = set()  # by path and digest
        self._overtaken: set[int] = set()  # runs whose file has gone on to a later run
        self.keepers: set[str] = set()  # see ownership.py
        self.declared = Declaration()
        self.origin: Origin | None = None
        self.history: History | None = None
        self.lock, self.saving = threading.RLock(), threading.RLock()
        self._shown: tuple[Solutions, Declaration, Solutions] | None = None

    @classmethod
    def load(cls, path: FilePath) -> Holdings:
        return cls.of(read_archive(path), path)

    @classmethod
    def of(cls, stored: Stored, path: FilePath) -> Holdings:
        holdings, table = cls(stored.solutions.provenance.keep_equivalent), stored.solutions
        holdings._runs, is_filtered = set(stored.runs), stored.nondominated and len(table) > 0
        holdings.origin = Origin(**stored.origin) if stored.origin else None
        holdings.fill(table.take(np.arange(0)) if is_filtered else table, table.population)
        if is_filtered:
            holdings._shape = _shape_of(table)
            holdings._front.reset(table)
        holdings.history = History.of(stored.history) if stored.history else None
        holdings.keepers = set(stored.keepers)
        if stored.nondominated:  # else some of its rows may just have been dropped
            holdings._seen_files = {(os.path.abspath(path), stored.digest)}
        return holdings

    @_locked
    def stored(self) -> Stored:
        origin = self.origin.stored() if self.origin else None
        history = self.history.stored() if self.history else None
        return Stored(self.solutions(), sorted(self._runs), True, origin, history, {*self.keepers})

    def write(self, path: FilePath, omit: Collection[str]) -> str:
        """Replace whatever is at `path`, and return its digest. ownership.py decides who may."""
        with self.saving:  # or an older state could be the last to reach the disk
            self.note_file(path, digest := write_archive(path, self.stored(), omit))
        return digest

    @_locked
    def note_file(self, path: FilePath, digest: str) -> None:
        name = os.path.abspath(path)
        others = {seen for seen in self._seen_files if seen[0] != name}
        self._seen_files = {*others, (name, digest)}

    @_locked
    def has_seen(self, digest: str | None) -> bool:
        """Whether all of a file with this content has gone through this archive."""
        return any(digest == seen for _, seen in self._seen_files)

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
            **{name: copy.copy(state[name]) for name in _COLLECTIONS},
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
        known = Provenance(
            is_archive=True,
            filtered=not self.keep_equivalent,
            keep_equivalent=self.keep_equivalent,
            runs=tuple(self._identities.values()),
        )
        if (
            self._shown is None
            or self._shown[0] is not rows
            or (self._shown[1], self._shown[2].provenance) != (self.declared, known)
        ):
            named = replace(self.declared.applied_to(rows), provenance=known)
            self._shown = rows, self.declared, named
        return self._shown[2]

    @_locked
    def solutions(self) -> Solutions:
        """The rows and the population, as they stood at one moment."""
        return replace(self.rows(), population=self.population)

    @property
    def population(self) -> Solutions | None:
        if (population := self._built_population()) is None:
            return None
        shown = replace(read_only(population), columns=dict(population.columns))
        return shown and self.declared.applied_to(shown)

    @_locked
    def _built_population(self) -> Solutions | None:
        if callable(self._population):
            self._population = self._population()
        return self._population

    @_locked
    def declare(self, given: Declaration, *, has_pymoos_signs: bool = False) -> None:
        """Name the objectives of the problem that feeds this archive."""
        declared = self.declared.joined(given)
        declared = declared.fitted(self._shape[0]) if self._shape else declared
        is_turned = declared.maximises and self.declared.maximize is None
        if self._shape and is_turned and not has_pymoos_signs:
            warn(
                GuessWarning,
                "the archive was recorded without maximize. The problem is taken to return the "
                "objectives in maximize negated, as pymoo requires, so their stored signs were "
                "turned back. Check that archive.F has the signs that you expect",
            )
        self.declared = declared

    @_locked
    def offer(self, table: Solutions) -> None:
        """Take finite, feasible, minimised rows that nobody else will change."""
        self._take(Solutions(table.F, table.X, table.columns), self.check_fits(table))

    @_locked
    def add(self, table: Solutions) -> None:
        """The same for rows with their true signs, in a table of just `F`, `X` and columns."""
        declared = self.check_fits(table)
        if declared.maximises:
            self.offer(table.maximising(declared.maximize))
        else:
            self._take(table, declared)

    def _take(self, table: Solutions, declared: Declaration) -> None:
        if len(table):
            self.declared, self._shape = declared, _shape_of(table)
            if self._incomplete:
                self._make_room_for(table)
            self._front.offer(table)
            if self.history is not None:
                self.history.log(table)

    def _make_room_for(self, table: Solutions) -> None:
        """A row from a file that omits some of its values gives way when it is found again."""
        if again := self._incomplete.intersection(design_keys(table.F)):
            rows = self._front.rows()
            stays = [key not in again for key in design_keys(rows.F)]
            self._front.reset(rows.take(np.flatnonzero(stays)))
            self._incomplete -= again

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
        then._identities = dict(self._identities)
        for n_gen in generations:
            n_eval, then._population = history.generation(n_gen)
            for table in history.found(reached, n_gen):
                then.offer(table)
            reached = n_gen
            yield n_eval, then

    def recorded_history(self) -> History:
        if self.history is None:
            raise ValueError(
                "this run has no history: record it with ArchiveCallback(history=True), or pass "
                "save_history=True to minimize and use UnboundedArchive.from_result"
            )
        return self.history

    def merge(self, other: Holdings) -> dict[int, int]:
        """Returns the number that each of the other's runs has here."""
        with other.lock:  # one lock at a time
            theirs, their_runs = other._labelled()
            is_whole = other.history is None and self.keep_equivalent >= other.keep_equivalent
            files = set(other._seen_files) if is_whole else set()
        with self.lock:
            numbers = self._merge(theirs, their_runs)
            self._seen_files |= files
        return numbers

    @_locked
    def follow_with(self, later: Holdings) -> None:
        """Merge an archive that nobody else holds. Histories are joined if both have one."""
        history, self.history = self.history, None
        if later.keep_equivalent:
            self._keep_equivalents()
        known = set(self._runs)
        numbers = self.merge(later)
        if known.issuperset(numbers.values()):  # as for results that share a callback
            self.history = history
        elif history is not None and later.history is not None:
            later.history.change_rows(functools.partial(_renumbered, numbers=numbers))
            history.follow_with(later.history)
            self.history = history

    def _merge(self, theirs: Solutions, their_runs: set[int]) -> dict[int, int]:
        declared = self.check_fits(theirs) if len(theirs) else self.declared
        model = declared.applied_to(self._front.rows())
        theirs = aligned_objectives(theirs, model, "the other archive")
        if declared.maximises and len(theirs) and theirs.maximize is None:
            raise ValueError(
                "this archive maximises some objectives, but the other stores no directions, so "
                "it minimises all: give both the same maximize="
            )
        names = (model if has_names(model) else theirs).objective_names or model.objective_names
        declared = replace(declared, names=names).joined(
            replace(Declaration.of(theirs), names=None)
        )
        ours, self._runs = self._labelled()
        self._front.reset(ours)
        self.declared = declared
        numbers = self._admit(their_runs, theirs.provenance.runs, is_own_file=False)
        self.offer(_renumbered(theirs, numbers))
        if theirs.population is not None:
            self._population = theirs.population
        return numbers

    def _admit(
        self, theirs: set[int], identities: Sequence[RecordedRun], is_own_file: bool
    ) -> dict[int, int]:
        """The number that each of another archive's runs gets here.

        A run that is known has its number. Any other keeps its own, unless that is taken.
        """
        known = {run.identity: run.number for run in self._identities.values()}
        numbers = {run.number: known[run.identity] for run in identities if run.identity in known}
        # In its own file, a number that has no identity here stands for the same rows.
        taken = set(self._identities if is_own_file else self._runs)
        new = sorted(theirs - numbers.keys())
        self._runs.update(new)
        numbers |= {number: self._free_number() if number in taken else number for number in new}
        for run in identities:
            number = numbers.get(run.number, run.number)
            self._identities.setdefault(number, RecordedRun(number, run.identity, run.problem))
        return numbers

    @_locked
    def fill(self, table: Solutions, population: Solutions | None) -> None:
        """Take the usable rows of a file into an empty archive."""
        self.declared = Declaration.of(table)
        self._identities = {run.number: run for run in table.provenance.runs}
        self._runs.update(self._identities)
        self.offer(table.take(np.flatnonzero(table.usable())))
        self._population = population

    @_locked
    def absorb(self, saved: Holdings, lacks_values: bool) -> None:
        """Add all that is in this archive's own file, and go on as that was recorded."""
        saved.declare(self.declared)
        self.check_fits(rows := saved._front.rows())
        if saved.keep_equivalent:
            self._keep_equivalents()
        earlier = set(self._identities)
        numbers = self._admit(saved._runs, tuple(saved._identities.values()), is_own_file=True)
        if earlier != set(self._identities) and saved._population is not None:
            self._overtaken, self._population = earlier, saved._population
        if saved.history is not None:
            saved.history.change_rows(functools.partial(_renumbered, numbers=numbers))
        if len(self._front):
            rows = rows.take(rows_not_in(rows, self._front.rows()))
        ours, self.history = self.history, None if saved.history else self.history
        try:
            if saved.history is not None and ours is None:
                ours = History()
                ours.log(self._front.rows())
            self.offer(_renumbered(rows, numbers))
            ours = ours.joined(saved.history) if ours and saved.history else ours
        finally:
            self.history = ours
        self.declared = saved.declared
        if lacks_values:
            self._incomplete.update(design_keys(rows.F))
        self.keepers |= saved.keepers
        self._seen_files |= saved._seen_files
        self.origin = self.origin or saved.origin
        if self._population is None:
            self._population = saved._population

    def _keep_equivalents(self) -> None:
        self._front.start_keeping_equivalents()
        self.keep_equivalent = True

    @_locked
    def note_population(self, build: Callable[[], Solutions], run: int) -> None:
        """Most generations' populations are never read, so the table is built on demand."""
        if run not in self._overtaken:
            self._population = build

    @_locked
    def new_run(self, identity: str, problem: Fingerprint) -> int:
        number = self._free_number()
        self._identities[number] = RecordedRun(number, identity, problem)
        return number

    def _free_number(self) -> int:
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
        if not len(table):
            return self.declared
        shape, compared = _shape_of(table), slice(None if self.x_must_fit else 1)
        if self._shape and shape[compared] != self._shape[compared]:
            ours, theirs = (
                f"{n_obj} objectives and " + ("no X" if x is None else f"X of shape {x} per row")
                for n_obj, x in (self._shape, shape)
            )
            raise ValueError(
                f"the archive holds {ours}, but the new rows have {theirs}: "
                "keep each problem in an archive of its own"
            )
        return self.declared.fitted(shape[0])


def _renumbered(table: Solutions, numbers: dict[int, int]) -> Solutions:
    old = table.columns.get("run")
    changed = {before: after for before, after in numbers.items() if before != after}
    if old is None or not changed or old.dtype.kind not in "iuf":
        return table
    new = old.astype(np.promote_types(old.dtype, np.int64))
    for before, after in changed.items():
        new[old == before] = after
    return replace(table, columns={**table.columns, "run": new})


def _shape_of(table: Solutions) -> tuple[int, tuple[int, ...] | None]:
    return table.F.shape[1], None if table.X is None else table.X.shape[1:]
