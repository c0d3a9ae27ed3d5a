"""The unbounded archive."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pymoo_lazyss.archive.declaration import Declaration
from pymoo_lazyss.archive.holdings import Holdings
from pymoo_lazyss.arrays import Array, Floats
from pymoo_lazyss.errors import SetAsideWarning
from pymoo_lazyss.notices import warn
from pymoo_lazyss.options import whole_number
from pymoo_lazyss.solutions import Solutions, as_column, as_objectives, finite_rows, turned
from pymoo_lazyss.views import SolutionsView, View

if TYPE_CHECKING:
    from pandas import DataFrame


class UnboundedArchive(View):
    """Every non-dominated solution added so far, in order of discovery. Threads may share it.

    Parameters
    ----------
    keep_equivalent
        Keep every distinct design among rows with equal objectives, not just the first.
    names, maximize
        The objectives' names, and those to maximise, by name or as flags. Default: none is.

    Examples
    --------
    >>> archive = UnboundedArchive()
    >>> archive.add([[1, 3], [2, 2], [3, 3]], label=["a", "b", "c"])
    >>> archive.add([[2, 1]], label="d")
    >>> archive["label"].tolist()
    ['a', 'd']
    """

    _yielding = ("maximize", "objective_names", "to_frame", "at")

    def __init__(
        self,
        keep_equivalent: bool = False,
        *,
        names: Sequence[str] | None = None,
        maximize: Any = None,
    ) -> None:
        if isinstance(keep_equivalent, str | list | tuple):
            raise TypeError("keep_equivalent must be True or False: give names as names=[...]")
        self._holdings = Holdings(bool(keep_equivalent))
        self._holdings.declare(Declaration.given(names, maximize))

    @property
    def objective_names(self) -> tuple[str, ...] | None:
        return self._holdings.declared.names

    @property
    def keep_equivalent(self) -> bool:
        return self._holdings.keep_equivalent

    @property
    def F(self) -> Floats:
        """The objectives with their true signs, read-only."""
        return self._solutions().F

    @property
    def X(self) -> Array | None:
        """The designs, read-only, or None if none were given."""
        return self._solutions().X

    @property
    def columns(self) -> dict[str, Array]:
        """The other columns by name. A run stores `G`, `H`, `n_gen`, `run` and extra outputs."""
        return dict(self._solutions().columns)

    @property
    def population(self) -> SolutionsView | None:
        """The latest population, if a callback fed this archive."""
        population = self._holdings.population
        return None if population is None else SolutionsView(population)

    def __len__(self) -> int:
        return len(self._holdings)

    def __repr__(self) -> str:
        return f"UnboundedArchive({len(self)} solutions)"

    def add(self, F: Any, X: Any = None, **columns: Any) -> None:
        """Offer feasible solutions. `X` and each column hold one entry per row of `F`.

        Rows with NaN or infinity are left out with a warning. After an error nothing has changed.
        """
        names = self._holdings.declared.names
        if (
            names and hasattr(F, "iloc") and set(F.keys()) == set(names)
        ):  # a DataFrame, in any order
            F = F[list(names)]
        F = as_objectives(F, "F")
        X = None if X is None else as_column(X, len(F), "X")
        columns = {name: as_column(values, len(F), name) for name, values in columns.items()}
        table, finite = Solutions(F, X, columns), finite_rows(F)
        self._holdings.check_fits(table)
        if not finite.all():
            warn(
                SetAsideWarning,
                "{n} of {n_rows} rows hold NaN or infinity: not added",
                n=np.count_nonzero(~finite),
                n_rows=len(F),
            )
            table = table.take(np.flatnonzero(finite))
        with self._holdings.lock:
            maximize = self._holdings.check_fits(table).maximize
            self._holdings.offer(replace(table, F=turned(table.F, maximize)))

    def merge(self, other: UnboundedArchive) -> UnboundedArchive:
        """Add the rows of `other` to this archive, and return this archive.

        Each row keeps its `run` number, unless that is taken here and it gets the next free one.
        Objectives are matched by name, and their directions must agree.
        """
        if not isinstance(other, UnboundedArchive):
            raise TypeError(
                f"merge takes an UnboundedArchive, got {type(other).__name__}: "
                "pass callback.archive or UnboundedArchive.load(path), or use add(F)"
            )
        if other is not self:
            self._holdings.merge(other._holdings)
        return self

    def at(self, n_gen: int) -> UnboundedArchive:
        """The archive as it stood after that generation, with the population's objectives then.

        It needs a run that was recorded with `ArchiveCallback(history=True)`.
        """
        then = UnboundedArchive()
        _, then._holdings = next(self._holdings.replay([whole_number(n_gen, "n_gen", 1)]))
        return then

    def to_frame(self) -> DataFrame:
        """The rows as a pandas DataFrame, with one column per scalar."""
        return self._solutions().to_frame()

    def save(self, path: str | os.PathLike[str], *, omit: Collection[str] = ()) -> None:
        """Write one `.npz` file atomically. `omit` names columns, or `"X"`, to leave out."""
        self._holdings.save(path, omit)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> UnboundedArchive:
        """Open a file that `save` wrote. Nothing in it is ever unpickled."""
        holdings = Holdings.load(path)
        archive = cls(holdings.keep_equivalent)
        archive._holdings = holdings
        return archive

    def _solutions(self) -> Solutions:
        return self._holdings.solutions()

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_holdings" not in state:
            self._holdings = Holdings.from_first_release(vars(self))


def holdings_of(archive: UnboundedArchive) -> Holdings:
    return archive._holdings
