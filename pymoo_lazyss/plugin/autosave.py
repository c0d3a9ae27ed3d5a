"""Keeping an archive's file up to date during a run."""

import atexit
import os
from collections.abc import Collection
from time import perf_counter
from typing import Any

from pymoo_lazyss.archive.holdings import Holdings
from pymoo_lazyss.archive.store import UnboundedArchive, holdings_of
from pymoo_lazyss.errors import SaveWarning
from pymoo_lazyss.hints import FilePath
from pymoo_lazyss.notices import warn
from pymoo_lazyss.pickling import Stamped

_TIME_SHARE = 0.05
_behind: set["Autosave"] = set()  # a loop of ask and tell may end without a last generation


class Autosave(Stamped):
    """Saves `archive` to `path`, and never over rows that it has not taken in."""

    def __init__(
        self,
        archive: UnboundedArchive,
        path: FilePath,
        resume: bool,
        omit: Collection[str],
    ) -> None:
        self.archive, self.path, self._omit = archive, os.path.abspath(path), omit
        self._may_continue = resume
        self._known_file: tuple[int, ...] | None = None
        self._failing = self._has_saved = False
        holdings_of(archive).x_must_fit = "X" not in ([omit] if isinstance(omit, str) else omit)
        self.start_clock()
        folder = os.path.dirname(self.path)
        if not os.path.isdir(folder):
            raise FileNotFoundError(f"the folder {folder} does not exist: create it first")
        self.catch_up()

    def start_clock(self) -> None:
        self._started, self._spent, self._last_cost = perf_counter(), 0.0, 0.0

    def catch_up(self) -> None:
        """Take in the file if someone else wrote it, such as the run that a checkpoint left."""
        found = self._file_identity()
        if found is None or found == self._known_file:
            return
        if not self._may_continue:
            raise FileExistsError(
                f"{self.path} exists: pass resume=True to continue it, or choose another path"
            )
        holdings_of(self.archive).absorb(Holdings.load(self.path))
        self._known_file = found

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
                "the run ended, but {path} is not up to date: save the archive elsewhere",
                path=self.path,
            )

    def save(self) -> None:
        # Another thread must not take this save, half noted, for someone else's file.
        with holdings_of(self.archive).saving:
            self.catch_up()
            _behind.discard(self)
            self.archive.save(self.path, omit=self._omit)
            self._known_file, self._may_continue, self._failing = self._file_identity(), True, False
            self._has_saved = True

    def save_or_warn(self) -> None:
        try:
            self.save()
        except (OSError, ValueError, TypeError) as error:
            if isinstance(error, TypeError) and not self._has_saved:
                raise  # nothing could ever be saved, and the run has only just begun
            _behind.add(self)
            if not self._failing:
                warn(
                    SaveWarning,
                    "could not save the archive, and any earlier file is kept: {error}",
                    error=str(error),
                )
            self._failing = True

    def _file_identity(self) -> tuple[int, ...] | None:
        try:
            status = os.stat(self.path)
        except FileNotFoundError:
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.start_clock()  # another process has another clock


@atexit.register
def _save_what_is_behind() -> None:
    for autosave in list(_behind):
        if os.path.isdir(os.path.dirname(autosave.path)):
            autosave.save_or_warn()
