"""The unbounded archive."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np

from pymoo_lazyss.archive.dominance import nondominated, repeats_of
from pymoo_lazyss.archive.equivalents import distinct_designs, has_repeats
from pymoo_lazyss.archive.index import DominanceIndex
from pymoo_lazyss.arrays import Array, Floats, Mask
from pymoo_lazyss.errors import warn
from pymoo_lazyss.files.archive_format import Stored, read_archive, write_archive
from pymoo_lazyss.kernels.team import usable_cores
from pymoo_lazyss.solutions import (
    ColumnAccess,
    Solutions,
    as_column,
    as_objectives,
    finite_rows,
    stacked,
)

# An unread archive filters once its buffer is this large, and has as many rows as it holds.
_BUFFER_BYTES = 64 << 20
_OBJECT_BYTES, _TABLE_BYTES = 500, 1000  # rough sizes of a Python object and of a table's own parts


class UnboundedArchive(ColumnAccess):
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
        self._keep_equivalent = bool(keep_equivalent)
        self._shape: tuple[int, tuple[int, ...] | None] | None = None
        self._population: Solutions | Callable[[], Solutions] | None = None
        self._x_must_fit = True  # not so when its own file leaves X out
        self._runs: set[int] = set()
        self._pending: list[Solutions] = []
        self._n_pending = self._pending_bytes = 0
        self._reset(Solutions(np.empty((0, 0))))

    @property
    def keep_equivalent(self) -> bool:
        return self._keep_equivalent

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
    def population(self) -> Solutions | None:
        """The latest population, if a callback fed this archive."""
        if callable(self._population):
            self._population = self._population()
        return self._population

    @property
    def _other_columns(self) -> dict[str, Array]:
        return self.columns

    def __len__(self) -> int:
        self._flush()
        return int(np.count_nonzero(self._alive))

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
        self._check_fits(table)
        if not finite.all():
            warn(f"{np.count_nonzero(~finite)} of {len(F)} rows hold NaN or infinity: not added")
            table = table._take(np.flatnonzero(finite))
        self._offer(table)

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
            self._check_fits(other._solutions())
            theirs, their_runs = other._labelled()
            ours, self._runs = self._labelled()
            self._reset(ours)
            numbers = theirs.columns.get("run")
            if numbers is not None and (taken := sorted(their_runs & self._runs)):
                self._runs |= their_runs
                renumbered = numbers.astype(np.promote_types(numbers.dtype, np.int64))
                for run in taken:
                    renumbered[numbers == run] = self._new_run()
                theirs = replace(theirs, columns={**theirs.columns, "run": renumbered})
            self._runs |= their_runs
            self._offer(theirs)
            if other.population is not None:
                self._population = other.population
        return self

    def save(self, path: str | os.PathLike[str], *, omit: Collection[str] = ()) -> None:
        """Write one `.npz` file atomically. `omit` names columns, or `"X"`, to leave out."""
        write_archive(path, Stored(self._solutions(), sorted(self._runs), nondominated=True), omit)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> UnboundedArchive:
        """Open a file that `save` wrote. Nothing in it is ever unpickled."""
        stored = read_archive(path)
        archive, table = cls(stored.solutions._keep_equivalent), stored.solutions
        archive._runs, archive._population = set(stored.runs), table.population
        if stored.nondominated and len(table):
            archive._shape = _shape_of(table)
            archive._reset(table)
        else:
            archive._fill(table)
        return archive

    def __getstate__(self) -> dict[str, Any]:
        self._flush()
        return {**vars(self), "_index": None, "_population": self.population}

    def _fill(self, table: Solutions) -> None:
        """Offer the usable rows of a file."""
        self._offer(table._take(np.flatnonzero(table._usable())))
        self._population = table.population

    def _absorb(self, saved: UnboundedArchive) -> None:
        """Add the rows of this archive's own file, whose run numbers stand as they are."""
        self._offer(saved._solutions())
        self._runs |= saved._runs
        if self._population is None:
            self._population = saved._population

    def _note_population(self, build: Callable[[], Solutions]) -> None:
        """Most generations' populations are never read, so the table is built on demand."""
        self._population = build

    def _new_run(self) -> int:
        self._runs.add(run := max(self._runs, default=-1) + 1)
        return run

    def _labelled(self) -> tuple[Solutions, set[int]]:
        """The rows, those from no recorded run counted as one run, and the run numbers in use."""
        table, runs = self._solutions(), set(self._runs)
        numbers = table.columns.get("run", np.full(len(table), np.nan))
        if numbers.ndim == 1 and numbers.dtype.kind in "iuf" and len(table):
            unknown = ~np.isfinite(numbers)
            runs.update(map(int, np.unique(numbers[~unknown])))
            if unknown.any():
                runs.add(free := max(runs, default=-1) + 1)
                numbers = np.where(unknown, free, numbers).astype(np.int64)
                table = replace(table, columns={**table.columns, "run": numbers})
            return table, runs
        return table, runs if not len(table) else set()

    def _check_fits(self, table: Solutions) -> None:
        compared = slice(None if self._x_must_fit else 1)
        if self._shape and len(table) and _shape_of(table)[compared] != self._shape[compared]:
            ours, theirs = (
                f"{n_obj} objectives and " + ("no X" if x is None else f"X of shape {x} per row")
                for n_obj, x in (self._shape, _shape_of(table))
            )
            raise ValueError(
                f"the archive holds {ours}, but the new rows have {theirs}: "
                "keep each problem in an archive of its own"
            )

    def _offer(self, table: Solutions) -> None:
        """Buffer finite, feasible rows that nobody else will change."""
        if len(table):
            self._check_fits(table)
            self._shape = _shape_of(table)
            names = table.objective_names
            self._pending.append(Solutions(table.F, table.X, table.columns, objective_names=names))
            self._n_pending += len(table)
            self._pending_bytes += _bytes_of(table)
            if self._pending_bytes >= _BUFFER_BYTES and self._n_pending >= len(self._alive):
                self._flush()

    def _reset(self, table: Solutions) -> None:
        # Evicted rows stay in `_parts` until the next reset, as their places are the index's ids.
        self._parts, self._alive = [table], np.ones(len(table), bool)
        self._index: DominanceIndex | None = None
        self._snapshot: Solutions | None = None

    def _living(self) -> Solutions:
        self._parts = [table := stacked(self._parts)]
        return table if self._alive.all() else table._take(np.flatnonzero(self._alive))

    def _solutions(self) -> Solutions:
        self._flush()
        if self._snapshot is None:
            self._snapshot = self._living()
            for values in (self._snapshot.F, self._snapshot.X, *self._snapshot.columns.values()):
                if values is not None:
                    values.flags.writeable = False
        return replace(
            self._snapshot,
            population=self.population,
            _filtered=not self._keep_equivalent,
            _keep_equivalent=self._keep_equivalent,
        )

    def _flush(self) -> None:
        if not self._pending:
            return
        new, n_obj = stacked(self._pending), self._pending[0].F.shape[1]
        # For a large batch, one filter over everything is quicker than the index. Up to three
        # objectives that filter costs only n log n.
        if len(new) * (16 if n_obj <= 3 else 4) >= len(self._alive):
            table = stacked([self._living(), new])
            self._reset(self._distinct(table._take(np.flatnonzero(self._survivors(table.F)))))
        else:
            self._add_through_index(new)
        self._pending, self._n_pending, self._pending_bytes = [], 0, 0

    def _survivors(self, F: Floats) -> Mask:
        stays = nondominated(F, usable_cores())
        return stays | repeats_of(F, stays) if self._keep_equivalent else stays

    def _add_through_index(self, new: Solutions) -> None:
        # The index is put back last: after a Ctrl-C in between, it is built again.
        index, self._index = self._index, None
        if index is None or index.room < len(new):
            self._reset(self._living())
            index = DominanceIndex(self._parts[0].F, room=len(new))
        rows = np.flatnonzero(self._survivors(new.F))
        beaten, twins = index.judge(new.F[rows])
        repeats = self._keep_equivalent and (twins.any() or has_repeats(new.F[rows]))
        new = new._take(rows[~beaten if self._keep_equivalent else ~(beaten | twins)])
        if len(new):
            alive = np.concatenate([self._alive, np.ones(len(new), bool)])
            alive[index.evict(new.F)] = False
            index.append(new.F)
            self._parts, self._alive, self._snapshot = [*self._parts, new], alive, None
        self._index = index
        if repeats:
            self._reset(self._distinct(self._living()))

    def _distinct(self, table: Solutions) -> Solutions:
        return distinct_designs(table) if self._keep_equivalent else table


def _shape_of(table: Solutions) -> tuple[int, tuple[int, ...] | None]:
    return table.F.shape[1], None if table.X is None else table.X.shape[1:]


def _bytes_of(table: Solutions) -> int:
    arrays = [table.F, *table.columns.values(), *([] if table.X is None else [table.X])]
    return _TABLE_BYTES + sum(
        a.size * _OBJECT_BYTES if a.dtype.hasobject else a.nbytes for a in arrays
    )
