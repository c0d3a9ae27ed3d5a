"""The roles of a table's columns, as they are decided."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pymoo_lazyss.arrays import Array, Mask


@dataclass(eq=False)
class Plan:
    """Columns are counted by their places. The first claim on a column stands.

    Attributes
    ----------
    claims
        Each column's role and the reason. Objectives are in the order of their claims. The roles
        are objective, variable, constraint, equality, violation, feasible, infeasible and other.
    maximize
        The directions that the source stores.
    keys, designs
        The variables' names in a dict of mixed variables, or the finished designs.
    values
        Columns whose values are known better than their cells show.
    feasible
        The verdict of a tool that judges its constraints by rules of its own.
    unsigned
        The columns that are named like constraints, though their sign is not known.
    statuses
        The columns that say whether a row's evaluation went well.
    """

    claims: dict[int, tuple[str, str]] = field(default_factory=dict)
    maximize: dict[int, bool] = field(default_factory=dict)
    keys: dict[int, str] = field(default_factory=dict)
    designs: Array | None = None
    values: dict[int, Array] = field(default_factory=dict)
    feasible: Mask | None = None
    failed: Mask | None = None
    unsigned: list[int] = field(default_factory=list)
    statuses: list[int] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    undirected: str | None = None

    def claim(self, places: Iterable[int], role: str, reason: str) -> None:
        for place in places:
            self.claims.setdefault(place, (role, reason))

    def claim_variables(self, keys: dict[int, str], reason: str) -> None:
        self.keys.update({place: key for place, key in keys.items() if place not in self.claims})
        self.claim(keys, "variable", reason)

    def fail(self, rows: Mask) -> None:
        self.failed = rows if self.failed is None else self.failed | rows

    def places(self, role: str) -> list[int]:
        return [place for place, (claimed, _) in self.claims.items() if claimed == role]
