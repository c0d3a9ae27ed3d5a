"""Keeping an archive's file up to date during a run."""

import atexit
import os
from collections.abc import Collection
from time import perf_counter
from typing import Any

from pymoo_lazyss.archive.ownership import Keeper
from pymoo_lazyss.archive.store import UnboundedArchive, holdings_of
from pymoo_lazyss.errors import SaveWarning
from pymoo_lazyss.files.archive_format import warn_if_misnamed
from pymoo_lazyss.hints import FilePath
from pymoo_lazyss.notices import warn
from pymoo_lazyss.pickling import Stamped

_TIME_SHARE = 0.05
_behind: set["Autosave"] = set()  # a loop of ask and tell may end without a last generation


class Autosave(Stamped):
    """Decides when to save. The `Keeper` decides where, and what to take in first."""

    def __init__(
        self,
        archive: UnboundedArchive,
        path: FilePath,
        resume: bool,
        omit: Collection[str],
    ) -> None:
        self.archive, self.keeper = archive, Keeper(os.path.abspath(path), resume, omit)
        self._failing = self._has_saved = False
        holdings_of(archive).x_must_fit = "X" not in self.keeper.omit
        self.start_clock()
        folder = os.path.dirname(self.path)
        if not os.path.isdir(folder):
            raise FileNotFoundError(f"the folder {folder} does not exist: create it first")
        warn_if_misnamed(path)
        self.catch_up()

    @property
    def path(self) -> str:
        return self.keeper.path

    def start_clock(self) -> None:
        self._started, self._spent, self._last_cost = perf_counter(), 0.0, 0.0

    def catch_up(self) -> None:
        self.keeper.catch_up(holdings_of(self.archive))

    def after_generation(self, last: bool) -> None:
        start = perf_counter()
        if last or self._spent + self._last_cost <= _TIME_SHARE * (start - self._started):
            self.save_or_warn()
            self._last_cost = perf_counter() - start
            self._spent += self._last_cost
        else:
            _behind.add(self)
        if last and self._failing:
            warn(
                SaveWarning,
                "the run ended, but {path} is not up to date: save it elsewhere with "
                "callback.archive.save(path)",
                path=self.path,
            )

    def save(self, at_exit: bool = False) -> None:
        _behind.discard(self)
        try:
            (self.keeper.save_at_exit if at_exit else self.keeper.save)(holdings_of(self.archive))
        except BaseException:  # also Ctrl-C
            _behind.add(self)
            raise
        self._failing, self._has_saved = False, True

    def save_or_warn(self, at_exit: bool = False) -> None:
        try:
            self.save(at_exit)
        except (OSError, ValueError, TypeError) as error:
            if isinstance(error, TypeError) and not self._has_saved:
                _behind.discard(self)
                raise  # nothing could ever be saved, and the run has only just begun
            if not self._failing:
                warn(
                    SaveWarning,
                    "could not save the archive ({error}). Any earlier file is unchanged, and "
                    "the archive is still in memory",
                    error=str(error),
                )
            self._failing = True

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.start_clock()  # another process has another clock


@atexit.register
def _save_what_is_behind() -> None:
    for autosave in list(_behind):
        if os.path.isdir(os.path.dirname(autosave.path)):
            autosave.save_or_warn(at_exit=True)
