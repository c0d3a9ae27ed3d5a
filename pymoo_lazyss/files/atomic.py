"""Writing a file so that a crash leaves the old one or the new one, never a part."""

import contextlib
import os
import re
import stat
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from pymoo_lazyss.hints import FilePath


@contextlib.contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` if the block ends without an error."""
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
        with open(path, "wb") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    folder, name = os.path.split(target)
    _remove_leftovers(folder, name[:48])
    temporary = ""
    try:
        while True:
            temporary = os.path.join(folder, f".{name[:48]}.{os.urandom(4).hex()}.tmp")
            with open(temporary, "xb") as stream:
                if not _lock(stream) or not os.path.exists(temporary):
                    continue  # another writer took it for a leftover just now
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
                with contextlib.suppress(OSError):  # there may be no old file
                    os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
                if sys.platform == "win32":  # which renames no open file
                    stream.close()
                os.replace(temporary, target)
                return
    except OSError as error:
        if error.errno is None or error.filename not in (None, temporary):  # of another file
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with contextlib.suppress(OSError):
            os.remove(temporary)


def replace_pair(path: FilePath, data: bytes, beside: str, description: bytes) -> None:
    """Replace both files, or after an error neither. Both are on disk before either is renamed."""
    old = Path(beside).read_bytes() if os.path.isfile(beside) else None
    is_half_done = False
    try:
        with replacing(path) as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
            with replacing(beside) as second:
                second.write(description)
            is_half_done = True
    except BaseException:  # as when a spreadsheet program holds the table open
        if is_half_done and old is None:
            os.remove(beside)
        elif is_half_done and old is not None:
            with replacing(beside) as second:
                second.write(old)
        raise


def _lock(stream: BinaryIO, *, where_unknown: bool = True) -> bool:
    """Whether nobody else holds the file. A killed process holds nothing."""
    if sys.platform == "win32":  # there a file that is open cannot be removed in any case
        return True
    import fcntl

    try:
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return where_unknown and not isinstance(error, BlockingIOError)
    return True


def _remove_leftovers(folder: str, name: str) -> None:
    """Remove what killed saves of this file left, but not what a live one is writing."""
    is_ours = re.compile(rf"\.{re.escape(name)}\.[0-9a-f]{{8}}\.tmp").fullmatch
    with contextlib.suppress(OSError):
        for leftover in (os.path.join(folder, n) for n in os.listdir(folder) if is_ours(n)):
            with contextlib.suppress(OSError), open(leftover, "r+b") as stream:
                if _lock(stream, where_unknown=False):
                    if sys.platform == "win32":
                        stream.close()
                    os.remove(leftover)
