"""The package's own error and warning."""

import contextlib
import os
import sys
import warnings
from collections.abc import Iterator
from contextvars import ContextVar

_PACKAGE_FOLDER = os.path.dirname(__file__) + os.sep
_said: ContextVar[set[str] | None] = ContextVar("said", default=None)
_gathered: ContextVar[list[str] | None] = ContextVar("gathered", default=None)


class ReadError(ValueError):
    """A file cannot be read as solutions. The message says where and why."""


class OffScale(ValueError):
    """The solutions lie wholly beyond the `ref_point`, `ideal` or `nadir` that was given."""


class LazyssWarning(UserWarning):
    """The work went on, but something in it deserves a look."""


def warn(message: str) -> None:
    """Warn at the first line of the stack outside this package."""
    if (gathered := _gathered.get()) is not None:
        gathered.append(message)
        return
    if (said := _said.get()) is not None:
        if message in said:
            return
        said.add(message)
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, LazyssWarning, stacklevel=level)


@contextlib.contextmanager
def once_each() -> Iterator[None]:
    """Give each warning only once within the block."""
    token = _said.set(set() if (said := _said.get()) is None else said)
    try:
        yield
    finally:
        _said.reset(token)


@contextlib.contextmanager
def silenced() -> Iterator[list[str]]:
    """Gather the block's warnings in place of giving them, and leave other threads alone."""
    token = _gathered.set(found := list[str]())
    try:
        yield found
    finally:
        _gathered.reset(token)
