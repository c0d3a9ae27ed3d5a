"""Limits that keep a damaged or hostile file from exhausting memory."""

import contextlib
import zipfile
from collections.abc import Iterator

from pymoo_lazyss.errors import LazyssWarning, ReadError

MAX_COLUMNS = 10_000
MAX_BYTES = 4 << 30
ANY_RATIO_BYTES = 256 << 20  # beyond this, a file may unpack to MAX_RATIO times its size
MAX_RATIO = 100


def check_unpacked_size(unpacked: int, packed: int) -> None:
    if unpacked > min(MAX_BYTES, max(ANY_RATIO_BYTES, MAX_RATIO * packed)):
        raise ReadError(
            "its content is over the size limit: decompress or split the file. The limit is "
            f"{MAX_BYTES >> 30} GiB, and above {ANY_RATIO_BYTES >> 20} MiB also {MAX_RATIO} times "
            "the size of the file"
        )


def check_zip_size(bundle: zipfile.ZipFile, packed: int) -> None:
    # zipfile never yields more than a member's stated size.
    check_unpacked_size(sum(member.file_size for member in bundle.infolist()), packed)


def check_cells(n_cells: int, packed: int) -> None:
    check_unpacked_size(8 * n_cells, packed)


def check_columns(n_columns: int) -> None:
    if n_columns > MAX_COLUMNS:
        raise ReadError(
            f"it has {n_columns:,} columns, and the limit is {MAX_COLUMNS:,}. If each column is a "
            "solution, transpose the table"
        )


@contextlib.contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Turn a parser's complaint into ours. Parsers of damaged bytes raise all kinds of error."""
    try:
        yield
    except (ReadError, LazyssWarning, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        reason = " ".join(str(error).split())[:160] or type(error).__name__
        raise ReadError(
            f"it is not a complete {kind} file, and may be damaged or truncated ({reason})"
        ) from error


@contextlib.contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name before the message of a `ReadError`."""
    try:
        yield
    except ReadError as error:
        raise ReadError(f"{name}: {error}") from error.__cause__
