"""The names and directions of an archive's objectives."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from pymoo_lazyss.directions import described, flags_of
from pymoo_lazyss.hints import Maximize
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.signs import Flags
from pymoo_lazyss.solutions import Solutions


@dataclass(frozen=True)
class Declaration(Stamped):
    """`wanted` is a `maximize` that waits for the number of objectives, such as True."""

    names: tuple[str, ...] | None = None
    maximize: Flags | None = None
    wanted: Maximize | None = None
    units: dict[str, str] | None = None

    @classmethod
    def given(
        cls,
        names: Iterable[str] | None,
        maximize: Maximize | None,
        known: tuple[str, ...] | None = None,
    ) -> "Declaration":
        """`known` are the names that the archive has already."""
        names = known if names is None else names
        if names is None:
            flags = np.asarray(maximize)
            if flags.ndim == 1 and flags.size and flags.dtype.kind in "biu":
                return cls(wanted=maximize).fitted(flags.size)
            if flags.dtype.kind == "U" and not all(
                re.fullmatch(r"[f\d, ]+", n) for n in flags.flat
            ):
                raise ValueError(
                    f"maximize={maximize!r} uses names, but the objectives have none: give them "
                    "all as names=[...]"
                )
            return cls(wanted=maximize)
        listed = tuple(names) if isinstance(names, Iterable) and not isinstance(names, str) else ()
        if not listed or not all(isinstance(name, str) and name.strip() for name in listed):
            raise TypeError(
                f"names must be a list with a name for each objective, got {names!r:.60}"
            )
        if len(set(listed := tuple(map(str, listed)))) < len(listed):
            raise ValueError(f"names must differ from each other, got {list(listed)}")
        return cls(listed, wanted=maximize).fitted(len(listed))

    @classmethod
    def of(cls, table: Solutions) -> "Declaration":
        return cls(table.objective_names, table.maximize, units=table.units)

    @property
    def n_obj(self) -> int:
        return len(self.names or self.maximize or ())

    @property
    def maximises(self) -> bool:
        return any(self.maximize or ())

    def fitted(self, n_obj: int) -> "Declaration":
        if self.n_obj not in (0, n_obj):
            said = f"names {list(self.names)}" if self.names else "flags in maximize"
            raise ValueError(
                f"there are {n_obj} objectives, but {self.n_obj} {said}: give one for each "
                "objective"
            )
        if self.wanted is None:
            return self
        flags = flags_of(self.wanted, self.names or [f"f{i + 1}" for i in range(n_obj)])
        return replace(self, maximize=flags, wanted=None)

    def joined(self, other: "Declaration") -> "Declaration":
        """All that either says of the same objectives."""
        if n_obj := self.n_obj or other.n_obj:
            self, other = self.fitted(n_obj), other.fitted(n_obj)
        if self.names and other.names and self.names != other.names:
            raise ValueError(
                f"the archive's objectives are {list(self.names)}, not {list(other.names)}: "
                "keep each problem in an archive of its own"
            )
        names = self.names or other.names
        if self.maximize and other.maximize and self.maximize != other.maximize:
            shown = names or [f"f{i + 1}" for i in range(n_obj)]
            raise ValueError(
                f"the archive stores {described(shown, self.maximize)}, not "
                f"{described(shown, other.maximize)}: use the same maximize, or another archive"
            )
        wanted = other.wanted if self.wanted is None else self.wanted
        return Declaration(
            names, self.maximize or other.maximize, wanted, self.units or other.units
        )

    def applied_to(self, table: Solutions) -> Solutions:
        """Minimised rows under these names and directions."""
        F = table.F if len(table) else np.empty((0, self.n_obj))
        if not table.F.flags.writeable:
            F.flags.writeable = False
        return replace(
            table, F=F, objective_names=self.names, maximize=self.maximize, units=self.units
        )
