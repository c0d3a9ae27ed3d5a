"""The unbounded archive."""

from __future__ import annotations

import os
from collections.abc import Collection
from typing import Any

import numpy as np

from pymoo_lazyss.archive.holdings import Holdings
from pymoo_lazyss.arrays import Array, Floats
from pymoo_lazyss.errors import warn
from pymoo_lazyss.solutions import Solutions, as_column, as_objectives, finite_rows
from pymoo_lazyss.views import SolutionsView, View


class UnboundedArchive(View):
    """Every non-dominated solution added so far, in order of discovery. Objectives are minimised.

    Parameters
    ----------
    keep_equivalent
        Keep every distinct design among rows with equal objectives, not just the first.

    Examples
    --------
    >>> archive = UnboundedArchive()
    >>> archive.add([[1, 3], [2, 2], [3, 3]], label=["a", "b", "c"])
    >>> archive.add([[2, 1]], label="d")
    >>> archive["label"].tolist()
    ['a', 'd']
    """

    def __init__(self, keep_equivalent: bool = False) -> None:
        self._holdings = Holdings(bool(keep_equivalent))

    @property
    def keep_equivalent(self) -> bool:
        return self._holdings.keep_equivalent

    @property
    def F(self) -> Floats:
        """The objectives, read-only."""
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
        F = as_objectives(F, "F")
        X = None if X is None else as_column(X, len(F), "X")
        columns = {name: as_column(values, len(F), name) for name, values in columns.items()}
        table, finite = Solutions(F, X, columns), finite_rows(F)
        self._holdings.check_fits(table)
        if not finite.all():
            warn(f"{np.count_nonzero(~finite)} of {len(F)} rows hold NaN or infinity: not added")
            table = table.take(np.flatnonzero(finite))
        self._holdings.offer(table)

    def merge(self, other: UnboundedArchive) -> UnboundedArchive:
        """Add the rows of `other` to this archive, and return this archive.

        Each row keeps its `run` number, unless that is taken here and it gets the next free one.
        """
        if not isinstance(other, UnboundedArchive):
            raise TypeError(
                f"merge takes an UnboundedArchive, got {type(other).__name__}: "
                "pass callback.archive or UnboundedArchive.load(path), or use add(F)"
            )
        if other is not self:
            self._holdings.merge(other._holdings)
        return self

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
