"""Where a table of solutions came from, and what that says about its rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pymoo_lazyss.pickling import Stamped


class Role(NamedTuple):
    """What a column of the source was taken for, and why. The reason is only for people."""

    name: str
    role: str
    reason: str


class RecordedRun(NamedTuple):
    """Attributes
    ----------
    number
        What the column `run` calls it. A merge may change that.
    identity
        The same in every file, copy, checkpoint and merge that has rows of this run.
    problem
        A fingerprint of the problem's variables and their bounds, or None if they are unknown.
    """

    number: int
    identity: str
    problem: str | None


@dataclass(frozen=True)
class Provenance(Stamped):
    """Attributes
    ----------
    files, flags
        The files that were read, and the reading options as the command takes them.
    notes, roles
        What the reader assumed, and the role that it gave each column.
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
    """

    files: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    roles: tuple[Role, ...] = ()
    objectives_given: bool = False
    directions_given: bool = False
    doubts: tuple[str, ...] = ()
    undirected: str | None = None
    doubts_said: bool = False
    is_archive: bool = False
    filtered: bool = False
    keep_equivalent: bool = False
    runs: tuple[RecordedRun, ...] = ()

    @property
    def problems(self) -> frozenset[str]:
        """The fingerprints of the runs' problems, as far as they are known."""
        return frozenset(run.problem for run in self.runs if run.problem is not None)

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
