"""What users hold in place of `Solutions`, where a column is also an attribute.

The internal names stay on `Solutions`, so that none of them hides a user's column.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, ClassVar

from pymoo_lazyss.arrays import Array, Floats, Mask
from pymoo_lazyss.console import printable
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.solutions import Solutions

if TYPE_CHECKING:
    from pandas import DataFrame
    from pymoo.core.population import Population


class View(Stamped):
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

    __str__ = printable

    def __getitem__(self, name: str) -> Array:
        return self._solutions()[name]

    def __getattr__(self, name: str) -> Array:
        # Private names are probed while an object is being unpickled and still empty.
        if name.startswith("_") or name not in (columns := self._solutions().columns):
            raise AttributeError(f"{type(self).__name__} has no attribute or column {name!r}")
        return columns[name]


def solutions_of(view: View) -> Solutions:
    table = view._solutions()
    # With true signs, `F` is a copy, and what a user wrote into it still counts.
    return (
        table.with_true_F(view.F) if any(table.maximize or ()) and view.F.flags.writeable else table
    )


class SolutionsView(View):
    r"""Rows of solutions, as `read_solutions` and `UnboundedArchive.population` return them.

    Each of the other `columns` is `table["name"]`, and also `table.name`.

    Examples
    --------
    >>> from pathlib import Path
    >>> from pymoo_lazyss import read_solutions
    >>> _ = Path("designs.csv").write_text("id,cost,life\nA,1.5,20\nB,2.5,45\n")
    >>> table = read_solutions("designs.csv", maximize="life")
    >>> table.F.tolist(), table["id"].tolist()
    ([[1.5, 20.0], [2.5, 45.0]], ['A', 'B'])
    """

    def __init__(self, table: Solutions) -> None:
        self._table = table

    def _solutions(self) -> Solutions:
        return self._table

    @property
    def F(self) -> Floats:
        """The objectives, with their true signs."""
        return self._table.true_F

    @property
    def X(self) -> Array | None:
        """The designs, or None if the source has none."""
        return self._table.X

    @property
    def columns(self) -> dict[str, Array]:
        """The other values, by name."""
        return self._table.columns

    @property
    def objective_names(self) -> tuple[str, ...] | None:
        """The names of the objectives, or None if the source has none."""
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
        return self._table.provenance.notes

    def to_frame(self) -> DataFrame:
        r"""Give the rows to pandas.

        Returns
        -------
        DataFrame
            A column per scalar.

        Examples
        --------
        >>> from pathlib import Path
        >>> from pymoo_lazyss import read_solutions
        >>> _ = Path("designs.csv").write_text("id,cost,life\nA,1.5,20\nB,2.5,45\n")
        >>> table = read_solutions("designs.csv", maximize="life")
        >>> table.to_frame()["life"].tolist()
        [20.0, 45.0]
        """
        return self._table.to_frame()

    def to_population(self) -> Population:
        r"""Give the rows to pymoo.

        Returns
        -------
        Population
            Evaluated individuals, with maximised objectives negated.

        Examples
        --------
        >>> from pathlib import Path
        >>> from pymoo_lazyss import read_solutions
        >>> _ = Path("designs.csv").write_text("id,cost,life\nA,1.5,20\nB,2.5,45\n")
        >>> table = read_solutions("designs.csv", maximize="life")
        >>> table.to_population().get("F").tolist()
        [[1.5, -20.0], [2.5, -45.0]]
        """
        return self._table.to_population()

    def __len__(self) -> int:
        return len(self._table)

    def __repr__(self) -> str:
        return f"SolutionsView({self._table.outline()})"
