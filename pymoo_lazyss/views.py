"""What users hold in place of `Solutions`, where a column is also an attribute.

The internal names stay on `Solutions`, so that none of them hides a user's column.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, ClassVar

from pymoo_lazyss.arrays import Array, Floats, Mask
from pymoo_lazyss.solutions import Solutions

if TYPE_CHECKING:
    from pandas import DataFrame
    from pymoo.core.population import Population


class View:
    """Offers each column as `view["name"]`, and as `view.name` where that is free."""

    # A column of one of these names was an attribute before the name was taken, and stays one.
    _yielding: ClassVar[Collection[str]] = ("maximize",)

    def _solutions(self) -> Solutions:
        raise NotImplementedError

    if not TYPE_CHECKING:

        def __getattribute__(self, name):
            if name in type(self)._yielding and name in (columns := self._solutions().columns):
                return columns[name]
            return super().__getattribute__(name)

    @property
    def maximize(self) -> tuple[bool, ...] | None:
        """A flag for each objective, or None if no directions were stored or given."""
        return self._solutions().maximize

    def __getitem__(self, name: str) -> Array:
        return self._solutions()[name]

    def __getattr__(self, name: str) -> Array:
        # Private names are probed while an object is being unpickled and still empty.
        if name.startswith("_") or name not in (columns := self._solutions().columns):
            raise AttributeError(f"{type(self).__name__} has no attribute or column {name!r}")
        return columns[name]


def solutions_of(view: View) -> Solutions:
    return view._solutions()


class SolutionsView(View):
    """Rows of objectives `F`, with their designs `X` and other `columns`."""

    def __init__(self, table: Solutions) -> None:
        self._table = table

    def _solutions(self) -> Solutions:
        return self._table

    @property
    def F(self) -> Floats:
        return self._table.F

    @property
    def X(self) -> Array | None:
        return self._table.X

    @property
    def columns(self) -> dict[str, Array]:
        return self._table.columns

    @property
    def objective_names(self) -> tuple[str, ...] | None:
        return self._table.objective_names

    @property
    def feasible(self) -> Mask | None:
        """Row marks, or None if the source has no constraints."""
        return self._table.feasible

    @property
    def failed(self) -> Mask | None:
        """Row marks, or None if the source has no such state."""
        return self._table.failed

    @property
    def population(self) -> SolutionsView | None:
        """The latest population of the run that these rows came from, if known."""
        return None if self._table.population is None else SolutionsView(self._table.population)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader assumed about the file."""
        return self._table.notes

    def to_frame(self) -> DataFrame:
        """The rows as a pandas DataFrame, with one column per scalar."""
        return self._table.to_frame()

    def to_population(self) -> Population:
        """The rows as evaluated pymoo individuals, with maximised objectives negated."""
        return self._table.to_population()

    def __len__(self) -> int:
        return len(self._table)

    def __repr__(self) -> str:
        return repr(self._table)
