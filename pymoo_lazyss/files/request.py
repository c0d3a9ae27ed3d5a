"""What a reader is given."""

import os
from dataclasses import dataclass

from pymoo_lazyss.hints import Maximize, Objectives, Where


@dataclass(frozen=True)
class Request:
    """The options of `read_solutions`, and the limits that the caller is going to apply.

    Without `uses_history`, a pymoo result stands for its final population, so that the indices of
    a subset count the rows of `res.pop`.
    """

    objectives: Objectives = None
    maximize: Maximize | None = None
    header: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    study: str | None = None
    where: Where | None = None
    uses_history: bool = True

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', got {self.decimal!r}")

    def flags(self) -> tuple[str, ...]:
        """The same on the command line, but for the directions."""
        words = [] if self.header is None else ["--header" if self.header else "--no-header"]
        for name in ("objectives", "decimal", "encoding", "sheet", "study"):
            if (value := getattr(self, name)) is not None:
                words += [
                    f"--{name}",
                    value if isinstance(value, str) else ",".join(map(str, value)),
                ]
        return tuple(words)


@dataclass(frozen=True)
class Content:
    """A file's bytes after any decompression, and `packed`, their size on disk."""

    data: bytes
    path: str
    packed: int

    @property
    def name(self) -> str:
        return os.path.basename(self.path)
