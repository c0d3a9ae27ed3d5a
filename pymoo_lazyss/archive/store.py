"""The unbounded archive."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pymoo_lazyss.archive import ownership
from pymoo_lazyss.archive.declaration import Declaration
from pymoo_lazyss.archive.holdings import Holdings
from pymoo_lazyss.arrays import Array, Floats
from pymoo_lazyss.checks import whole_number
from pymoo_lazyss.directions import described
from pymoo_lazyss.errors import SetAsideWarning
from pymoo_lazyss.files.archive_format import is_archive_file, names_a_table, warn_if_misnamed
from pymoo_lazyss.hints import FilePath, Maximize, Points
from pymoo_lazyss.notices import warn
from pymoo_lazyss.solutions import Solutions, as_column, as_objectives, finite_rows
from pymoo_lazyss.views import SolutionsView, View

if TYPE_CHECKING:
    from pandas import DataFrame
    from pymoo.core.result import Result


class UnboundedArchive(View):
    """Every non-dominated solution added so far, in order of discovery. Threads may share it.

    Each stored column is `archive["name"]`, and also `archive.name`.

    Parameters
    ----------
    keep_equivalent : bool
        Among rows with equal objectives, keep every distinct design and not just the first.
    names : list of str, optional
        The names of the objectives.
    maximize : names, bool or one bool per objective, optional
        The objectives to maximise. Default: none.

    Raises
    ------
    TypeError
        If `names` is no list of names, or `keep_equivalent` no bool.
    ValueError
        If `maximize` does not fit `names`.

    Examples
    --------
    >>> from pymoo_lazyss import UnboundedArchive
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
        maximize: Maximize | None = None,
    ) -> None:
        if not isinstance(keep_equivalent, int | np.integer | np.bool_ | None):
            raise TypeError(
                f"keep_equivalent must be True or False, got {type(keep_equivalent).__name__}. A "
                "new archive is empty: to give it rows, use add(F), "
                "UnboundedArchive.from_result(res) or UnboundedArchive.load(path). Give the "
                "objectives' names as names=[...]"
            )
        self._holdings = Holdings(bool(keep_equivalent))
        self._holdings.declare(Declaration.given(names, maximize))

    @classmethod
    def from_result(
        cls,
        res: Result | Iterable[Result],
        *,
        names: Sequence[str] | None = None,
        maximize: Maximize | None = None,
    ) -> UnboundedArchive:
        """Make an archive of a finished pymoo run.

        The rows come from the archive that a callback recorded, else from all generations of
        `save_history=True`, else from the final population. With a history, `at` and
        `compare_over_time` work. A warning counts the evaluations that the history lacks.

        Parameters
        ----------
        res : Result or list of Result
            What `minimize` returned. Each result of a list is a run of its own.
        names : list of str, optional
            The names of the objectives.
        maximize : names, bool or one bool per objective, optional
            The objectives to maximise. The problem returns these negated, as pymoo requires, and
            the archive turns them back.

        Returns
        -------
        UnboundedArchive
            A new archive. The results are not changed.

        Raises
        ------
        TypeError
            If `res` is no result, or list of results.
        ValueError
            If the results do not fit each other, or `names` or `maximize` do not fit them.

        Examples
        --------
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_lazyss import UnboundedArchive
        >>> res = minimize(get_problem("dtlz2"), NSGA2(10), ("n_gen", 9), seed=1, save_history=True)
        >>> archive = UnboundedArchive.from_result(res, names=["cost", "mass", "noise"])
        >>> len(archive) > len(res.pop)
        True
        """
        from pymoo_lazyss.plugin.results import holdings_from

        return cls._holding(holdings_from(res, names, maximize))

    @classmethod
    def _holding(cls, holdings: Holdings) -> UnboundedArchive:
        archive = cls(holdings.keep_equivalent)
        archive._holdings = holdings
        return archive

    @property
    def objective_names(self) -> tuple[str, ...] | None:
        """The names of the objectives, or None if none were given."""
        return self._holdings.declared.names

    @property
    def keep_equivalent(self) -> bool:
        """Whether distinct designs with equal objectives are all kept."""
        return self._holdings.keep_equivalent

    @property
    def F(self) -> Floats:
        """The objectives with their true signs, read-only."""
        return self._holdings.rows().true_F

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
        rows = self._holdings.rows()
        objectives = f", objectives {described(rows.names, rows.maximize)}" if rows.names else ""
        return f"UnboundedArchive({len(rows)} solutions{objectives})"

    def add(self, F: Points | DataFrame, X: object = None, **columns: object) -> None:
        """Offer feasible solutions. Rows with NaN or infinity are left out with a warning.

        Parameters
        ----------
        F : array or DataFrame
            A row of objectives per solution, with their true signs.
        X : array or list, optional
            A design per row of `F`.
        **columns
            Other values to store: one per row of `F`, or one for all.

        Raises
        ------
        ValueError
            If the rows do not fit each other or the archive. Then nothing has changed.
        TypeError
            If `F` does not hold real numbers.

        Examples
        --------
        >>> from pymoo_lazyss import UnboundedArchive
        >>> archive = UnboundedArchive(names=["cost", "mass"])
        >>> archive.add([[1, 3], [2, 2]])
        >>> archive.add([[1, 2]])
        >>> archive.F.tolist()
        [[1.0, 2.0]]
        """
        holdings = self._holdings
        rows = as_objectives(_in_order(F, holdings.declared.names), "F")
        table = Solutions(
            rows,
            None if X is None else as_column(X, len(rows), "X"),
            {name: as_column(values, len(rows), name) for name, values in columns.items()},
        )
        if np.count_nonzero(np.isfinite(rows)) < rows.size:
            holdings.check_fits(table)
            finite = finite_rows(rows)
            warn(
                SetAsideWarning,
                "{n} of {n_rows} rows hold NaN or infinity, and were not added",
                n=np.count_nonzero(~finite),
                n_rows=len(rows),
            )
            table = table.take(np.flatnonzero(finite))
        holdings.add(table)

    def merge(self, other: UnboundedArchive) -> UnboundedArchive:
        """Add the rows of another archive. Objectives are matched by name.

        Each row keeps its `run` number, unless that is taken here and it gets the next free one.
        A run that is in both archives stays one run.

        Parameters
        ----------
        other : UnboundedArchive
            It is not changed.

        Returns
        -------
        UnboundedArchive
            This archive.

        Raises
        ------
        ValueError
            If the two differ in their objectives, directions or the shape of their designs.
        TypeError
            If `other` is no archive.

        Examples
        --------
        >>> from pymoo_lazyss import UnboundedArchive
        >>> archive = UnboundedArchive(names=["cost", "mass"])
        >>> archive.add([[1, 3], [2, 2]])
        >>> other = UnboundedArchive(names=["mass", "cost"])
        >>> other.add([[1, 4]])
        >>> archive.merge(other).F.tolist()
        [[1.0, 3.0], [2.0, 2.0], [4.0, 1.0]]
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
        """Go back to an earlier generation of a run that was recorded with `history=True`.

        Parameters
        ----------
        n_gen : int
            The generation, counted from 1.

        Returns
        -------
        UnboundedArchive
            The archive as it stood after that generation, with that population's objectives.

        Raises
        ------
        ValueError
            If there is no history, or it lacks that generation.

        Examples
        --------
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> from pymoo.problems import get_problem
        >>> from pymoo_lazyss import ArchiveCallback
        >>> callback = ArchiveCallback(history=True)
        >>> res = minimize(get_problem("dtlz2"), NSGA2(10), ("n_gen", 9), seed=1, callback=callback)
        >>> int(callback.archive.at(4)["n_gen"].max())
        4
        """
        then = UnboundedArchive()
        _, then._holdings = next(self._holdings.replay([whole_number(n_gen, "n_gen", 1)]))
        return then

    def to_frame(self) -> DataFrame:
        """Give the rows to pandas.

        Returns
        -------
        DataFrame
            A column per scalar. Its `attrs` name the maximised objectives, for `select`.

        Examples
        --------
        >>> from pymoo_lazyss import UnboundedArchive
        >>> archive = UnboundedArchive(names=["cost", "mass"])
        >>> archive.add([[1, 3], [2, 2]])
        >>> archive.to_frame()
           cost  mass
        0   1.0   3.0
        1   2.0   2.0
        """
        return self._solutions().to_frame()

    def save(self, path: FilePath, *, omit: Collection[str] = ()) -> None:
        """Write the archive as one `.npz` file. A crash leaves the old file or the new one.

        If the file exists and holds data that the new one would lack, it is kept under
        another name, which a warning gives.

        Parameters
        ----------
        path : str or PathLike
            The file. If it ends in `.csv`, `.tsv`, `.txt`, `.xlsx` or `.parquet`, the rows are
            written as such a table, without the population and the history.
        omit : list of str
            Columns, or `"X"`, to leave out.

        Raises
        ------
        TypeError
            If a column holds objects that cannot be stored without pickle.
        OSError
            If the file cannot be written.

        Examples
        --------
        >>> from pymoo_lazyss import UnboundedArchive
        >>> archive = UnboundedArchive(names=["cost", "mass"])
        >>> archive.add([[1, 3], [2, 2]])
        >>> archive.save("archive.npz")
        """
        omit = [omit] if isinstance(omit, str) else omit
        # With no rows or one objective, a table could not be read back.
        if names_a_table(path) and len(self) and self._holdings.rows().F.shape[1] > 1:
            from pymoo_lazyss.archive.tables import save_table

            save_table(self._holdings, path, omit)
        else:
            warn_if_misnamed(path)
            ownership.save(self._holdings, path, omit)

    @classmethod
    def load(cls, path: FilePath) -> UnboundedArchive:
        """Open a file that `save` wrote. Nothing in it is ever unpickled.

        Parameters
        ----------
        path : str or PathLike
            The file.

        Returns
        -------
        UnboundedArchive
            With its names, directions, latest population and history. A table lacks the last two.

        Raises
        ------
        ReadError
            If the file is neither a saved archive nor a table, or is damaged.
        OSError
            If the file cannot be opened.

        Examples
        --------
        >>> from pymoo_lazyss import UnboundedArchive
        >>> archive = UnboundedArchive(names=["cost", "mass"])
        >>> archive.add([[1, 3], [2, 2]])
        >>> archive.save("archive.npz")
        >>> UnboundedArchive.load("archive.npz")
        UnboundedArchive(2 solutions, objectives cost (min), mass (min))
        """
        if names_a_table(path) and not is_archive_file(path):
            from pymoo_lazyss.archive.tables import load_table

            return cls._holding(load_table(path))
        return cls._holding(Holdings.load(path))

    def _solutions(self) -> Solutions:
        return self._holdings.solutions()


def _in_order(F: Any, names: tuple[str, ...] | None) -> object:
    """A DataFrame may have the objectives in any order."""
    is_named = names and hasattr(F, "iloc") and set(F.keys()) == set(names)
    return F[list(names)] if names and is_named else F


def holdings_of(archive: UnboundedArchive) -> Holdings:
    return archive._holdings
