"""What went wrong or was guessed, while the work goes on.

A notice is a value. Code decides by its kind, never by its words, and those are made last.
"""

import contextlib
import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from pymoo_lazyss.errors import LazyssWarning

_PACKAGE_FOLDER = os.path.dirname(__file__) + os.sep


@dataclass(frozen=True)
class Notice:
    """Attributes
    ----------
    kind
        The class of the warning that it becomes.
    template, facts
        For `str.format`. Users' text belongs among the facts, where braces mean nothing.
    about
        The run that it concerns, where there are several.
    """

    kind: type[LazyssWarning]
    template: str
    facts: Mapping[str, object] = field(default_factory=dict)
    about: str | None = None

    def __str__(self) -> str:
        words = self.template.format(**self.facts)
        return words if self.about is None else f"{self.about}: {words}"


_given: ContextVar[list[Notice] | None] = ContextVar("given", default=None)
_Gathering = tuple[list[Notice], type[LazyssWarning] | None]  # and the kind that it lets pass
_gathered: ContextVar[tuple[_Gathering, ...]] = ContextVar("gathered", default=())


def warn(kind: type[LazyssWarning], template: str, /, **facts: object) -> None:
    give(Notice(kind, template, facts))


def give(notice: Notice) -> None:
    """Warn at the first line of the stack outside this package."""
    for found, but in reversed(_gathered.get()):
        if notice.kind is not but:
            found.append(notice)
            return
    if (given := _given.get()) is not None:
        if notice in given:
            return
        given.append(notice)
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    warnings.warn(str(notice), notice.kind, stacklevel=level)


def give_for_runs(runs: Iterable[tuple[str, Iterable[Notice]]]) -> None:
    """Give each cause once, with the facts of the first run that has it and a count of the rest."""
    causes: dict[tuple[type[LazyssWarning], str], dict[str, Notice]] = {}
    for label, notices in runs:
        for notice in notices:
            causes.setdefault((notice.kind, notice.template), {}).setdefault(label, notice)
    for by_run in causes.values():
        (label, notice), *others = by_run.items()
        give(replace(notice, about=f"{label} and {len(others)} more" if others else label))


@contextlib.contextmanager
def once_each() -> Iterator[None]:
    """Give each notice only once within the block."""
    token = _given.set([] if (given := _given.get()) is None else given)
    try:
        yield
    finally:
        _given.reset(token)


@contextlib.contextmanager
def gathered(but: type[LazyssWarning] | None = None) -> Iterator[list[Notice]]:
    """Gather the block's notices in place of giving them, and leave other threads alone.

    `but` is a kind that cannot wait.
    """
    found: list[Notice] = []
    token = _gathered.set((*_gathered.get(), (found, but)))
    try:
        yield found
    finally:
        _gathered.reset(token)
