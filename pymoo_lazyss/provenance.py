"""Where a table of solutions came from, and what that says about its rows."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pymoo_lazyss.pickling import Stamped

_LISTED = 20  # about two lines of a message


class Role(NamedTuple):
    """What a column of the source was taken for, and why. The reason is only for people."""

    name: str
    role: str
    reason: str


class Fingerprint(NamedTuple):
    """What tells problems apart without evaluating them. A part that is not known is None.

    Attributes
    ----------
    name
        Of the problem's class.
    bounds
        A digest of the variables' bounds.
    """

    name: str | None = None
    n_var: int | None = None
    n_obj: int | None = None
    n_constr: int | None = None
    bounds: str | None = None

    def differences(self, other: "Fingerprint") -> list[str]:
        """In words. With none, the two may still differ in a parameter or a formula."""
        parts = ("class", "number of variables", "number of objectives", "number of constraints")
        return [
            f"{part} ({ours} and {theirs})" if part in parts else part
            for part, ours, theirs in zip((*parts, "bounds"), self, other, strict=True)
            if ours is not None and theirs is not None and ours != theirs
        ]


class RecordedRun(NamedTuple):
    """Attributes
    ----------
    number
        What the column `run` calls it. A merge may change that.
    identity
        The same in every file, copy, checkpoint and merge that has rows of this run.
    problem
        The problem that it solved.
    """

    number: int
    identity: str
    problem: Fingerprint


class LeftOut(NamedTuple):
    """The lines of a file that hold something but are no solutions, for one reason."""

    reason: str
    lines: tuple[int, ...]


def listed(items: Sequence[object]) -> str:
    """For a message: the first few, and a count of the rest."""
    more = f" and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
    return ", ".join(map(str, items[:_LISTED])) + more


@dataclass(frozen=True)
class Provenance(Stamped):
    """Attributes
    ----------
    files, flags
        The files that were read, and the reading options as the command takes them.
    notes, roles
        What the reader assumed, and the role that it gave each column.
    left_out
        The lines of a single file that are no rows.
    objectives_given, directions_given
        Whether the caller chose these, and not the source.
    doubts, undirected, doubts_said
        Why the choice of objectives is a guess, why their directions are, and whether the user
        has been told.
    is_archive
        Whatever its directions dominate has been thrown away.
    filtered
        The rows are known to be finite, distinct and non-dominated.
    keep_equivalent
        The setting of the archive that held these rows.
    runs
        The runs that these rows were chosen from, also those that have no row left.
    stored_objectives
        The objectives of the run in their own order, if `objectives` has chosen anew among them.
    """

    files: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    roles: tuple[Role, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    objectives_given: bool = False
    directions_given: bool = False
    doubts: tuple[str, ...] = ()
    undirected: str | None = None
    doubts_said: bool = False
    is_archive: bool = False
    filtered: bool = False
    keep_equivalent: bool = False
    runs: tuple[RecordedRun, ...] = ()
    stored_objectives: tuple[str, ...] | None = None

    def of_part(self) -> "Provenance":
        """Of some of the rows. All still holds, but reading the files would give other rows."""
        return replace(self, files=(), flags=()) if self.files else self

    @classmethod
    def of_union(cls, parts: Sequence["Provenance"]) -> "Provenance":
        """Of several tables' rows together. Their columns may differ, so the roles are open."""
        if all(part is UNKNOWN for part in parts):  # as in every generation of a run
            return UNKNOWN
        is_read = all(part.files for part in parts)
        return cls(
            files=tuple(name for part in parts for name in part.files) if is_read else (),
            flags=parts[0].flags if is_read else (),
            notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
            objectives_given=any(part.objectives_given for part in parts),
            directions_given=all(part.directions_given for part in parts),
            doubts=tuple(dict.fromkeys(doubt for part in parts for doubt in part.doubts)),
            undirected=next((part.undirected for part in parts if part.undirected), None),
            doubts_said=all(part.doubts_said for part in parts),
            is_archive=all(part.is_archive for part in parts),
            keep_equivalent=any(part.keep_equivalent for part in parts),
            runs=tuple({run.identity: run for part in parts for run in part.runs}.values()),
        )


UNKNOWN = Provenance()


def problem_differences(runs: Iterable[RecordedRun]) -> list[str]:
    """What the problems of the first two runs that do not agree differ in, or nothing."""
    pairs = itertools.combinations(dict.fromkeys(run.problem for run in runs), 2)
    return next(filter(None, itertools.starmap(Fingerprint.differences, pairs)), [])
