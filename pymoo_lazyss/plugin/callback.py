"""The callback that records a run."""

from __future__ import annotations

import os
import uuid
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from pymoo.core.callback import Callback

from pymoo_lazyss.archive.declaration import Declaration
from pymoo_lazyss.archive.origin import Origin, Witness
from pymoo_lazyss.archive.store import UnboundedArchive, holdings_of
from pymoo_lazyss.errors import MismatchWarning, SetAsideWarning
from pymoo_lazyss.notices import warn
from pymoo_lazyss.options import check_flag
from pymoo_lazyss.plugin.autosave import Autosave
from pymoo_lazyss.plugin.individuals import final_set, members
from pymoo_lazyss.plugin.taps import tap_of
from pymoo_lazyss.solutions import Solutions, finite_rows

_STALE = (
    "the problem seems to have changed since the archive's earlier runs. Their rows keep their "
    "old values, and may win the selection: give this run an archive or a path of its own"
)
_DATA_KEY = "pymoo_lazyss"


class ArchiveCallback(Callback):
    """Feeds `archive` with every feasible solution that a run evaluates.

    Parameters
    ----------
    archive
        An archive to add to. Default: a new one.
    path
        A file to keep the archive in. It is saved after every generation, less often where that
        would pass 5% of the run's time, and always at the end.
    resume
        Continue the file at `path` if there is one. Without this, an existing file is an error.
    omit
        Names of extra outputs, or `"X"`, to leave out of the file.
    names, maximize
        The objectives' names, and those to maximise, by name or as flags. The problem returns
        these negated, as pymoo requires, and the archive turns them back.
    history
        Keep every feasible evaluation and each population's objectives, for `archive.at` and
        `compare_over_time`.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> callback = ArchiveCallback()
    >>> res = minimize(get_problem("dtlz2"), NSGA2(20), ("n_gen", 30), seed=1, callback=callback)
    >>> len(callback.archive) > len(res.pop)
    True
    """

    # Defaults for a callback that 0.1.0 pickled.
    _start_time: float | None = -1.0
    _witness: Witness | None = None
    _n_run = 0

    def __init__(
        self,
        archive: UnboundedArchive | None = None,
        *,
        path: str | os.PathLike[str] | None = None,
        resume: bool = False,
        omit: Collection[str] = (),
        names: Sequence[str] | None = None,
        maximize: Any = None,
        history: bool = False,
    ) -> None:
        super().__init__()
        if archive is not None and not isinstance(archive, UnboundedArchive):
            raise TypeError(
                f"archive must be an UnboundedArchive, got {type(archive).__name__}; "
                "to save to a file, pass path=..."
            )
        if resume and path is None:
            raise ValueError("resume=True needs the path of the file to continue")
        self._archive = UnboundedArchive() if archive is None else archive
        holdings_of(self._archive).declare(Declaration.given(names, maximize))
        self._autosave = None if path is None else Autosave(self._archive, path, resume, omit)
        check_flag(history, "history")
        if history:
            holdings_of(self._archive).keep_history()
        self._name = uuid.uuid4().hex  # finds this callback's tap again in a copied algorithm
        self._run = self._n_gen = self._n_seen = 0
        self._warned = False

    @property
    def archive(self) -> UnboundedArchive:
        return self._archive

    def save(self) -> None:
        """Write the archive to `path` now, for example after a loop of ask and tell."""
        if self._autosave is None:
            raise ValueError("this callback has no path: use callback.archive.save(path)")
        self._autosave.save()

    # `CallbackCollection` calls only `update`, so all the work happens here.
    def update(self, algorithm: Any) -> None:
        tap, attached = tap_of(algorithm, self._name)
        n_gen = algorithm.n_gen or 0
        if attached:
            tap.note(algorithm.pop)
        tap.note(algorithm.off)
        found = tap.drain()
        # A checkpoint that was taken inside a callback repeats its generation's number.
        repeats = n_gen == self._n_gen > 1 or self._start_time == algorithm.start_time
        goes_on = n_gen == self._n_gen + 1 if attached else n_gen >= self._n_gen + (not repeats)
        if not self._n_seen or not goes_on:
            self._start_run(found, algorithm.problem)
        self._start_time = algorithm.start_time
        self._compare_with_earlier_runs(found)
        self._n_gen, self._n_seen = n_gen, self._n_seen + len(found)
        with (holdings := holdings_of(self._archive)).lock:
            if holdings.history is None:
                self._keep(found)
            else:
                self._n_run += len(found)
                # An outside evaluator leaves the algorithm's own count at 0.
                n_eval = algorithm.evaluator.n_eval or self._n_run
                population = final_set(algorithm.pop, algorithm.opt, objectives_only=True)
                with holdings.history.recording(n_gen, n_eval, population):
                    self._keep(found)
        holdings.note_population(partial(final_set, members(algorithm.pop), members(algorithm.opt)))
        algorithm.data[_DATA_KEY] = _Link(self)
        if self._autosave is not None:
            self._autosave.after_generation(last=algorithm.termination.has_terminated())

    def _start_run(self, first: Solutions, problem: Any) -> None:
        if self._autosave is not None:
            self._autosave.catch_up()
            self._autosave.start_clock()
        holdings, origin = holdings_of(self._archive), Origin.of(problem, first)
        holdings.check_fits(first)
        _check_constraints(holdings.population, first)
        earlier, self._witness = holdings.origin, holdings.witness() if len(holdings) else None
        holdings.origin = origin if earlier is None else earlier.then(origin)
        self._run, self._warned, self._n_run = holdings.new_run(), False, 0
        if holdings.history is not None:
            holdings.history.start_run()
        if self._witness and earlier and len({earlier.bounds, origin.bounds} - {None}) > 1:
            self._witness = None
            warn(MismatchWarning, "the bounds of the variables differ, so " + _STALE)

    def _compare_with_earlier_runs(self, found: Solutions) -> None:
        if self._witness is not None and (pair := self._witness.contradiction(found)):
            self._witness = None
            before, now = (np.array2string(values[:6], precision=6) for values in pair)
            warn(
                MismatchWarning,
                "a design with the values {before} now has {now}. Unless that is noise, " + _STALE,
                before=before,
                now=now,
            )

    def _keep(self, found: Solutions) -> None:
        if not self._warned and not finite_rows(found.F).all():
            warn(
                SetAsideWarning,
                "the problem returned NaN or infinity; such solutions are not archived",
            )
            self._warned = True
        usable = found.usable()
        found = found if usable.all() else found.take(np.flatnonzero(usable))
        stamps = {"n_gen": np.full(len(found), self._n_gen), "run": np.full(len(found), self._run)}
        holdings_of(self._archive).offer(replace(found, columns={**found.columns, **stamps}))


def _check_constraints(earlier: Solutions | None, first: Solutions) -> None:
    if earlier is not None and len(earlier) and len(first):
        for name in ("G", "H"):
            ours, theirs = (table.columns.get(name) for table in (earlier, first))
            if ours is not None and theirs is not None and ours.shape[1:] != theirs.shape[1:]:
                raise ValueError(
                    f"the archive's problem has {ours[0].size} constraints in {name}, and this "
                    f"one {theirs[0].size}: keep each problem in an archive of its own"
                )


class _Link:
    """Leads from a result's `data` to its callback, also after ask and tell."""

    def __init__(self, callback: ArchiveCallback | None) -> None:
        self.callback = callback

    def __deepcopy__(self, memo: dict[int, Any]) -> _Link:
        # `save_history` must not copy the archive. A copied callback sets a new link when it runs.
        return _Link(memo.get(id(self.callback)))


def callback_of(result: Any) -> ArchiveCallback | None:
    """The callback that recorded the run, if one did."""
    link = (result.data or {}).get(_DATA_KEY)
    if link is not None and link.callback is not None:
        return link.callback  # type: ignore[no-any-return]
    waiting = [getattr(result.algorithm, "callback", None)]
    while waiting:
        callback = waiting.pop(0)
        if isinstance(callback, ArchiveCallback):
            return callback
        waiting.extend(getattr(callback, "callbacks", ()))
    return None


def has_run(callback: ArchiveCallback) -> bool:
    return bool(callback._n_seen)
