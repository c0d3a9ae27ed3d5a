"""The callback that records a run."""

from __future__ import annotations

import uuid
from collections.abc import Collection, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from pymoo.core.callback import Callback

from pymoo_lazyss.archive.declaration import Declaration
from pymoo_lazyss.archive.origin import Origin, Witness, problem_fingerprint
from pymoo_lazyss.archive.store import UnboundedArchive, holdings_of
from pymoo_lazyss.checks import true_or_false
from pymoo_lazyss.errors import MismatchWarning, SetAsideWarning
from pymoo_lazyss.hints import FilePath, Maximize
from pymoo_lazyss.notices import warn
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.plugin.autosave import Autosave
from pymoo_lazyss.plugin.individuals import final_set, members, stamped
from pymoo_lazyss.plugin.taps import tap_of
from pymoo_lazyss.provenance import Fingerprint
from pymoo_lazyss.solutions import Solutions, finite_rows

if TYPE_CHECKING:
    from pymoo.core.algorithm import Algorithm
    from pymoo.core.problem import Problem
    from pymoo.core.result import Result

_STALE = (
    "the problem seems to have changed since the archive's earlier runs. Their rows still have "
    "the old values, and may be picked. Give this run its own archive or path"
)
_DATA_KEY = "pymoo_lazyss"


class ArchiveCallback(Stamped, Callback):
    """Feeds `archive` with every feasible solution that a run evaluates.

    Parameters
    ----------
    archive : UnboundedArchive, optional
        An archive to add to. Default: a new one.
    path : str or PathLike, optional
        A file to keep the archive in. It is saved after every generation, less often where that
        would pass 5% of the run's time, and always at the end.
    resume : bool
        Continue the file at `path` if there is one, with the names, directions, history,
        `keep_equivalent` and `omit` that it was recorded with.
    omit : list of str
        Extra outputs, or `"X"`, to leave out of the file.
    names : list of str, optional
        The names of the objectives.
    maximize : names, bool or one bool per objective, optional
        The objectives to maximise. The problem returns these negated, as pymoo requires, and the
        archive turns them back.
    history : bool
        Keep every feasible evaluation and each population's objectives, for `archive.at` and
        `compare_over_time`.

    Raises
    ------
    FileExistsError
        If the file at `path` exists, and `resume` is not given.
    FileNotFoundError
        If the folder of `path` does not exist.
    ValueError
        If `names` or `maximize` contradict the archive or the file.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> from pymoo_lazyss import ArchiveCallback
    >>> callback = ArchiveCallback()
    >>> res = minimize(get_problem("dtlz2"), NSGA2(10), ("n_gen", 20), seed=1, callback=callback)
    >>> len(callback.archive) > len(res.pop)
    True
    """

    def __init__(
        self,
        archive: UnboundedArchive | None = None,
        *,
        path: FilePath | None = None,
        resume: bool = False,
        omit: Collection[str] = (),
        names: Sequence[str] | None = None,
        maximize: Maximize | None = None,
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
        holdings = holdings_of(self._archive)
        if names is not None or not resume:
            holdings.declare(Declaration.given(names, maximize, holdings.declared.names))
        self._autosave = None if path is None else Autosave(self._archive, path, resume, omit)
        if names is None and resume:  # `maximize` may use the names that the file has brought
            holdings.declare(Declaration.given(names, maximize, holdings.declared.names))
        true_or_false(history, "history")
        if history:
            holdings.keep_history()
        self._name = uuid.uuid4().hex  # finds this callback's tap again in a copied algorithm
        self._run = self._n_gen = self._n_seen = self._n_run = 0
        self._start_time: float | None = -1.0  # of the algorithm; none has started then
        self._witness: Witness | None = None
        self._warned = False

    @property
    def archive(self) -> UnboundedArchive:
        """What has been recorded so far."""
        return self._archive

    def __repr__(self) -> str:
        saving = "" if self._autosave is None else f", path={self._autosave.path!r}"
        return f"ArchiveCallback({self._archive!r}{saving})"

    def save(self) -> None:
        """Write the archive to `path` now, for example after a loop of ask and tell.

        Raises
        ------
        ValueError
            If the callback has no `path`.
        OSError
            If the file cannot be written.

        Examples
        --------
        >>> from pymoo_lazyss import ArchiveCallback
        >>> callback = ArchiveCallback(path="run.npz")
        >>> callback.archive.add([[1, 2]])
        >>> callback.save()
        """
        if self._autosave is None:
            raise ValueError("this callback has no path: use callback.archive.save(path)")
        self._autosave.save()

    # `CallbackCollection` calls only `update`, so all the work happens here.
    def update(self, algorithm: Algorithm) -> None:
        """Record a generation. pymoo calls this."""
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
        latest = partial(final_set, members(algorithm.pop), members(algorithm.opt))
        holdings.note_population(latest, self._run)
        algorithm.data[_DATA_KEY] = _Link(self)
        if self._autosave is not None:
            self._autosave.after_generation(last=algorithm.termination.has_terminated())

    def _start_run(self, first: Solutions, problem: Problem) -> None:
        if self._autosave is not None:
            self._autosave.catch_up()
            self._autosave.start_clock()
        holdings, origin = holdings_of(self._archive), Origin.of(problem, first)
        holdings.check_fits(first)
        _check_constraints(holdings.population, first)
        earlier, self._witness = holdings.origin, holdings.witness() if len(holdings) else None
        holdings.origin = origin if earlier is None else earlier.then(origin)
        runs, fingerprint = holdings.rows().provenance.runs, problem_fingerprint(problem)
        last = runs[-1].problem if runs else Fingerprint()
        self._run = holdings.new_run(uuid.uuid4().hex, fingerprint)
        self._warned, self._n_run = False, 0
        if holdings.history is not None:
            holdings.history.start_run()
        if self._witness and earlier and len({earlier.bounds, origin.bounds} - {None}) > 1:
            self._witness = None
            warn(MismatchWarning, "the bounds of the variables differ from before, so " + _STALE)
        elif self._witness and last.name not in (None, fingerprint.name):
            self._witness = None
            warn(
                MismatchWarning,
                "the problem's class was {before} and is now {now}, so " + _STALE,
                before=last.name,
                now=fingerprint.name,
            )

    def _compare_with_earlier_runs(self, found: Solutions) -> None:
        if self._witness is not None and (pair := self._witness.contradiction(found)):
            self._witness = None
            before, now = (np.array2string(values[:6], precision=6) for values in pair)
            warn(
                MismatchWarning,
                "a design that had the values {before} now has {now}. Unless your "
                "evaluations are noisy, " + _STALE,
                before=before,
                now=now,
            )

    def _keep(self, found: Solutions) -> None:
        if not self._warned and not finite_rows(found.F).all():
            warn(
                SetAsideWarning,
                "the problem returned NaN or infinity for some solutions. They are left out of "
                "the archive",
            )
            self._warned = True
        holdings_of(self._archive).offer(stamped(found, self._n_gen, self._run))


def _check_constraints(earlier: Solutions | None, first: Solutions) -> None:
    if earlier is not None and len(earlier) and len(first):
        for name in ("G", "H"):
            ours, theirs = (table.columns.get(name) for table in (earlier, first))
            if ours is not None and theirs is not None and ours.shape[1:] != theirs.shape[1:]:
                raise ValueError(
                    f"the archive's problem has {ours[0].size} constraints in {name}, and this "
                    f"one {theirs[0].size}: keep each problem in an archive of its own"
                )


class _Link(Stamped):
    """Leads from a result's `data` to its callback, also after ask and tell."""

    def __init__(self, callback: ArchiveCallback | None) -> None:
        self.callback = callback

    def __deepcopy__(self, memo: dict[int, Any]) -> _Link:
        # `save_history` must not copy the archive. A copied callback sets a new link when it runs.
        return _Link(memo.get(id(self.callback)))


def callback_of(result: Result) -> ArchiveCallback | None:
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
