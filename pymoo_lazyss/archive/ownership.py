"""Who may write an archive's file, and who may take its rows in.

No save replaces rows that its archive does not know. Where two archives meet at one path, one of
them goes to a file beside it, and the user is told. `save` gives the path to the archive that is
being saved, as it was asked to. A `Keeper`, which saves unasked, gives way itself.
"""

import contextlib
import os
import shutil
import uuid
from collections.abc import Collection, Iterator

import numpy as np

from pymoo_lazyss.archive.equivalents import design_keys, rows_not_in
from pymoo_lazyss.archive.holdings import Holdings
from pymoo_lazyss.dominance.filtering import nondominated
from pymoo_lazyss.errors import ReadError, SaveWarning
from pymoo_lazyss.files.archive_format import Stored, content_digest, is_archive_file, read_archive
from pymoo_lazyss.files.roles.described import SUFFIX
from pymoo_lazyss.hints import FilePath
from pymoo_lazyss.kernels.cores import thread_count
from pymoo_lazyss.notices import warn
from pymoo_lazyss.pickling import Stamped


def save(holdings: Holdings, path: FilePath, omit: Collection[str]) -> None:
    """Write the archive to `path`. A file there that holds anything else is kept beside it."""
    with holdings.saving:
        is_safe = is_vacant(path) or (_knows(holdings, path) and not _holds_any(path, omit))
        with contextlib.nullcontext() if is_safe else keeping_aside(path):
            holdings.write(path, omit)


def is_vacant(path: FilePath) -> bool:
    return not os.path.isfile(path) or not os.path.getsize(path)


def sparing_an_archive(path: FilePath, force: bool) -> contextlib.AbstractContextManager[None]:
    """For a block that writes a subset. It may replace an earlier subset, but no whole archive."""
    if force or not is_archive_file(path):
        return contextlib.nullcontext()
    saved = _archive_in(path)
    is_subset = saved is not None and not saved.nondominated
    return contextlib.nullcontext() if is_subset else keeping_aside(path)


@contextlib.contextmanager
def keeping_aside(path: FilePath) -> Iterator[None]:
    """For a block that replaces the file. It is at `path` until then, so a crash loses nothing."""
    aside = _name_beside(path)
    endings = [end for end in ("", SUFFIX) if os.path.isfile(os.fspath(path) + end)]
    for end in endings:
        try:
            os.link(os.path.realpath(os.fspath(path) + end), aside + end)
        except OSError:  # not every file system has links
            shutil.copy2(os.fspath(path) + end, aside + end)
    try:
        yield
    except (OSError, TypeError, ValueError):
        for end in endings:
            os.remove(aside + end)
        raise
    warn(
        SaveWarning,
        "{path} was replaced, but it held data that the new file lacks. The old file is kept as "
        "{aside}: delete that if you do not need it",
        path=os.fspath(path),
        aside=aside,
    )


class Keeper(Stamped):
    """Keeps one archive in one file, through the saves of a run and its checkpoints.

    From its first save on it has a token, which stays in the file when a later callback resumes
    it. So a file continues this archive if, and only if, it has the token.
    """

    def __init__(self, path: FilePath, resume: bool, omit: Collection[str]) -> None:
        self.path, self._resume = os.fspath(path), resume
        self.omit = {omit} if isinstance(omit, str) else set(omit)
        self._token: str | None = None  # made late, as copies of an unused callback are strangers
        self._digest: str | None = None  # of the file as it was last written or taken in

    def catch_up(self, holdings: Holdings) -> None:
        """Take in a file that continues the archive or is to be resumed. Give way to any other."""
        if not os.path.exists(self.path) or self._is_unchanged():
            return
        if self._token is not None:
            saved = _archive_in(self.path)
            if saved is None or self._token not in saved.keepers:
                self._give_way("now holds something other than this run")
                return
        elif self._resume:
            saved = read_archive(self.path)
        else:
            raise FileExistsError(
                f"{self.path} exists: pass resume=True to continue it, or choose another path"
            )
        self._omit_as_in(saved)
        holdings.x_must_fit = holdings.x_must_fit and "X" not in self.omit
        holdings.absorb(Holdings.of(saved, self.path), lacks_values=bool(self.omit))
        self._digest = saved.digest

    def save(self, holdings: Holdings) -> None:
        # Another thread must not take this save, half noted, for someone else's file.
        with holdings.saving:
            self.catch_up(holdings)
            token = self._token or uuid.uuid4().hex
            with holdings.lock:
                holdings.keepers.add(token)
            self._digest, self._token = holdings.write(self.path, self.omit), token

    def save_at_exit(self, holdings: Holdings) -> None:
        """A run that never ended may have been abandoned, so it writes only the file it left."""
        was_never_written = self._digest is None and not os.path.exists(self.path)
        if not (was_never_written or self._is_unchanged()):
            saved = _archive_in(self.path)
            if saved is not None and _covers(saved, holdings.stored(), self.omit):
                return
            if not (saved and self._token in saved.keepers and holdings.has_seen(saved.digest)):
                self._give_way("was changed or removed after this unfinished run last saved it")
        self.save(holdings)

    def _is_unchanged(self) -> bool:
        return self._digest is not None and self._digest == content_digest(self.path)

    def _give_way(self, reason: str) -> None:
        taken, self.path, self._digest = self.path, _name_beside(self.path), None
        warn(
            SaveWarning,
            "{taken} {reason}, and is left as it is. This run is saved as {path} instead",
            taken=taken,
            reason=reason,
            path=self.path,
        )

    def _omit_as_in(self, saved: Stored) -> None:
        held = self.omit & _parts_of(saved)
        self.omit = (self.omit - held) | set(saved.omitted)
        if held:
            warn(
                SaveWarning,
                "{path} already holds {held}, so omit was not applied to them. To leave them "
                "out, record to another path",
                path=self.path,
                held=sorted(held),
            )


def _name_beside(path: FilePath) -> str:
    """It does not end in .npz, so that a pattern such as *.npz finds no run twice."""
    return f"{os.fspath(path)}.{uuid.uuid4().hex[:8]}.kept"


def _archive_in(path: FilePath) -> Stored | None:
    try:
        return read_archive(path)
    except (FileNotFoundError, PermissionError, ReadError):
        return None


def _knows(holdings: Holdings, path: FilePath) -> bool:
    if holdings.has_seen(content_digest(path)):
        return True
    saved = _archive_in(path)
    return saved is not None and _covers(holdings.stored(), saved)


def _parts_of(saved: Stored) -> set[str]:
    """What `omit` could leave out."""
    return {*saved.solutions.columns, *([] if saved.solutions.X is None else ["X"])}


def _holds_any(path: FilePath, omit: Collection[str]) -> bool:
    saved = _archive_in(path) if omit else None
    return saved is not None and not _parts_of(saved).isdisjoint(omit)


def _covers(whole: Stored, part: Stored, omit: Collection[str] = ()) -> bool:
    """Whether each row of `part` is in `whole`, or was beaten there as the same runs went on."""
    ours, theirs = whole.solutions, part.solutions
    if part.history is not None and (
        whole.history is None or len(rows_not_in(part.history.log, whole.history.log))
    ):
        return False
    if not len(theirs):
        return True
    if _parts_of(part) - _parts_of(whole) - set(omit) or ours.F.shape[1] != theirs.F.shape[1]:
        return False
    if not len(missing := theirs.F[rows_not_in(theirs, ours)]):
        return True
    our_runs, their_runs = ({run.identity for run in t.provenance.runs} for t in (ours, theirs))
    if not their_runs or not their_runs <= our_runs or not np.isfinite(missing).all():
        return False
    has_twins = not set(design_keys(missing)).isdisjoint(design_keys(ours.F))
    survivors = nondominated(np.vstack([ours.F, missing]), thread_count(None))
    return not has_twins and not survivors[len(ours) :].any()
