"""The table that every source becomes: objectives, designs and other columns."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Mask, Rows
from pymoo_lazyss.cells import Cells
from pymoo_lazyss.frame_directions import mark_directions
from pymoo_lazyss.pickling import Stamped, State, former_names
from pymoo_lazyss.provenance import UNKNOWN, Provenance
from pymoo_lazyss.signs import Flags, turned

if TYPE_CHECKING:
    from pandas import DataFrame
    from pymoo.core.population import Population
else:
    __getattr__ = former_names(__name__)


@dataclass(frozen=True, eq=False, repr=False)
class Solutions(Stamped):
    """Rows of objectives `F`, with their designs `X` and other `columns`.

    Attributes
    ----------
    F
        Minimised, as pymoo has it. `true_F` is what users see.
    feasible, failed
        Row marks, or None if all rows are feasible and none failed.
    maximize
        Which objectives were negated to get `F`, or None if nobody has said.
    population
        The latest population of the run that these rows came from, if known.
    cells
        The rows as a file or DataFrame had them.
    """

    F: Floats
    X: Array | None = None
    columns: dict[str, Array] = field(default_factory=dict)
    feasible: Mask | None = None
    failed: Mask | None = None
    objective_names: tuple[str, ...] | None = None
    maximize: Flags | None = None
    units: dict[str, str] | None = None
    population: Solutions | None = None
    cells: Cells | None = None
    provenance: Provenance = UNKNOWN

    @cached_property
    def true_F(self) -> Floats:
        """The objectives as they leave the package. Read-only if `F` is."""
        values = self.in_true_signs(self.F)
        if not self.F.flags.writeable:
            values.flags.writeable = False
        return values

    def in_true_signs(self, points: Floats) -> Floats:
        return turned(points, self.maximize)

    def with_true_F(self, values: Floats) -> Solutions:
        return replace(self, F=turned(values, self.maximize))

    def maximising(self, maximize: Flags | None) -> Solutions:
        """The same true values under these directions. This is how they enter the package."""
        if maximize == self.maximize:
            return self
        population = self.population and self.population.maximising(maximize)
        F = turned(self.true_F, maximize)
        return replace(self, F=F, maximize=maximize, population=population)

    def named_like(self, model: Solutions) -> Solutions:
        """For rows that are minimised already, as pymoo's are, of the same problem as `model`."""
        if len(self) and self.F.shape[1] != model.F.shape[1]:
            return self
        return replace(
            self,
            objective_names=model.objective_names,
            maximize=model.maximize,
            population=self.population and self.population.named_like(model),
        )

    def objectives_only(self) -> Solutions:
        return Solutions(self.F, objective_names=self.objective_names, maximize=self.maximize)

    def noting(self, **facts: Any) -> Solutions:
        """With these entries of its `provenance` changed."""
        return replace(self, provenance=replace(self.provenance, **facts))

    def __getstate__(self) -> State:
        return {name: value for name, value in super().__getstate__().items() if name != "true_F"}

    def __getitem__(self, name: str) -> Array:
        if not isinstance(name, str) or name not in self.columns:
            raise KeyError(f"no column {name!r}; the columns are {list(self.columns)}")
        return self.columns[name]

    def __len__(self) -> int:
        return len(self.F)

    def __repr__(self) -> str:
        return f"Solutions({self.outline()})"

    def outline(self) -> str:
        others = [*(["X"] if self.X is not None else []), *self.columns]
        return f"{len(self)} rows, objectives {list(self.names)}, columns {others}"

    @property
    def names(self) -> tuple[str, ...]:
        return self.objective_names or tuple(f"f{i + 1}" for i in range(self.F.shape[1]))

    def usable(self) -> Mask:
        usable = finite_rows(self.F)
        if self.feasible is not None:
            usable &= self.feasible
        return usable if self.failed is None else usable & ~self.failed

    def take(self, rows: Rows) -> Solutions:
        """Some of the rows, which are no longer a whole run with a population."""

        def part(values: Array | None) -> Array | None:
            return None if values is None else values.take(rows, axis=0)

        return Solutions(
            self.F.take(rows, axis=0),
            part(self.X),
            {name: values.take(rows, axis=0) for name, values in self.columns.items()},
            part(self.feasible),
            part(self.failed),
            self.objective_names,
            self.maximize,
            self.units,
            cells=None if self.cells is None else self.cells.take(rows),
            provenance=self.provenance.of_part(),
        )

    def scalar_columns(self) -> list[tuple[str, str, Any]]:
        """A distinct name, a role and the values for each scalar of a row."""
        found = [(name, "objective", c) for name, c in zip(self.names, self.true_F.T, strict=True)]
        if self.X is not None:
            found += [(name, "variable", c) for name, c in _scalar_columns("x", self.X)]
        for name, values in self.columns.items():
            role = {"G": "constraint", "H": "equality"}.get(name, "other")
            parts = _scalar_columns(name, values)
            # A file's constraints are held twice: under their own names, and as one array.
            if role == "other" or not self._has_columns(parts):
                found += [(part, role, column) for part, column in parts]
        names = distinct_names([name for name, _, _ in found])
        return [(name, role, c) for name, (_, role, c) in zip(names, found, strict=True)]

    def _has_columns(self, parts: list[tuple[str, Any]]) -> bool:
        own = {name.upper(): values for name, values in self.columns.items() if len(name) > 1}
        return all(name in own and np.array_equal(own[name], values) for name, values in parts)

    def to_frame(self) -> DataFrame:
        """The rows as a pandas DataFrame, with one column per scalar."""
        import pandas as pd

        if self.cells is not None:
            frame = self.cells.to_frame()
        else:
            frame = pd.DataFrame({name: v for name, _, v in self.scalar_columns()}, copy=True)
        mark_directions(frame, self.names, self.true_F, self.maximize)
        return frame

    def to_population(self) -> Population:
        """The rows as evaluated pymoo individuals, whose objectives are all minimised."""
        from pymoo.core.individual import Individual
        from pymoo.core.population import Population

        population = Population.empty(len(self))
        own = {"F": self.F, **({} if self.X is None else {"X": self.X})}
        for name, values in copy.deepcopy({**self.columns, **own}).items():
            for individual, value in zip(population, values, strict=True):
                if name in ("X", "F", "G", "H"):
                    setattr(individual, name, value if name == "X" else np.atleast_1d(value))
                else:
                    individual.data[name] = value
        # A file may say that a row is feasible and lack its constraints. pymoo must compute those.
        lacking = self.cells and self.feasible is not None and not {"G", "H"} & set(self.columns)
        # pymoo lists a problem's further outputs as evaluated, and a callback records those.
        outputs = [name for name in self._outputs() if not hasattr(Individual(), name)]
        for individual in population:
            individual.evaluated.update(("F",) if lacking else ("F", "G", "H"), outputs)
        return population

    def _outputs(self) -> list[str]:
        """The columns that a problem may have computed. Of a file, that is its other numbers."""
        names = [name for name in self.columns if name not in ("n_gen", "run")]
        if self.cells is None:
            return names
        taken = {role.name for role in self.provenance.roles if role.role != "other"}
        return [n for n in names if n not in taken and self.columns[n].dtype.kind in "biuf"]


def _scalar_columns(name: str, values: Array) -> list[tuple[str, Any]]:
    if values.ndim > 1:
        flat = values.reshape(len(values), int(np.prod(values.shape[1:])))
        return [(f"{name}{i + 1}", column) for i, column in enumerate(flat.T)]
    if values.dtype == object and len(values) and all(isinstance(v, dict) for v in values):
        keys = dict.fromkeys(key for value in values for key in value)
        return [(str(key), [value.get(key) for value in values]) for key in keys]
    return [(name, values)]


def distinct_names(names: Sequence[str]) -> list[str]:
    """The names, with `.1`, `.2` and so on after repeats."""
    found: dict[str, int] = {}
    for name in names:
        distinct = name
        while distinct in found:
            found[name] += 1
            distinct = f"{name}.{found[name]}"
        found[distinct] = 0
    return list(found)


def finite_rows(F: Floats) -> Mask:
    finite = np.isfinite(F)
    return np.ones(len(F), bool) if finite.all() else np.asarray(finite.all(axis=1))


def as_objectives(values: object, name: str) -> Floats:
    """A private `(n, m)` float copy of `values`, or an error that says what is wrong."""
    shape = f"{name} must have one row per solution and one column per objective"
    try:
        array = np.asanyarray(values)
    except ValueError:
        raise ValueError(f"{shape}, but its rows differ in length") from None
    if array.dtype.kind not in "biufO" or (array.ndim == 0 and array.dtype == object):
        found = type(values).__name__ if array.ndim == 0 else f"{array.dtype.name} values"
        raise TypeError(
            f"{name} must be an (n, m) array of real numbers, with a row per solution and a "
            f"column per objective, got {found}"
        )
    if array.ndim != 2 or (len(array) and not array.shape[1]):
        hint = "; for a single solution pass [row]" if array.ndim == 1 and len(array) else ""
        raise ValueError(f"{shape}, but its shape is {array.shape}{hint}")
    try:
        F = np.array(array, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise TypeError(f"{name} must hold real numbers only: {error}") from None
    if isinstance(array, np.ma.MaskedArray):
        F[np.ma.getmaskarray(array)] = np.nan
    return F


def as_column(values: Any, n_rows: int, name: str) -> Array:
    """A private copy of `values` with one entry per row. A scalar stands for every row."""
    if np.isscalar(values):
        return np.full(n_rows, values)
    try:
        column = np.array(values) if _are_plain(values) else object_column(values)
        if column.dtype.kind in "US" and not hasattr(values, "dtype"):
            as_given = np.array(values, dtype=object)  # NumPy would turn [1, "a"] into text
            column = column if all(isinstance(v, str | bytes) for v in as_given.flat) else as_given
    except ValueError:
        column = object_column(values)
    if column.ndim == 0 or len(column) != n_rows:
        found = len(column) if column.ndim else f"a single {type(values).__name__}"
        raise ValueError(f"{name} needs one entry for each of the {n_rows} rows of F, got {found}")
    return copy.deepcopy(column) if column.dtype == object else column


def _are_plain(values: Any) -> bool:
    """False for a list of objects that NumPy would take apart, such as a list's subclass."""
    first = values[0] if isinstance(values, list | tuple) and values else 0
    return np.isscalar(first) or type(first) in (list, tuple, np.ndarray)


def object_column(values: Any) -> Array:
    return np.fromiter(values, dtype=object, count=len(values))


def stacked(tables: Sequence[Solutions]) -> Solutions:
    """The tables' rows, one table after another. Columns that a table lacks are left blank."""
    tables = [table for table in tables if len(table)] or tables[:1]
    if len(tables) == 1:
        return tables[0]

    def joined(parts: list[Array | None]) -> Array | None:
        present = [part for part in parts if part is not None]
        if not present:
            return None
        numeric = {part.dtype.kind in "biuf" for part in present}
        kinds = numeric if numeric == {True} else {part.dtype.kind for part in present}
        if len({part.shape[1:] for part in present}) == 1:
            blank = np.nan if numeric == {True} else None
            dtype = object if len(kinds) > 1 else None
            whole = [
                np.full((len(table), *present[0].shape[1:]), blank) if part is None else part
                for table, part in zip(tables, parts, strict=True)
            ]
            return np.concatenate(whole, dtype=dtype)
        rows = ([None] * len(t) if p is None else p for t, p in zip(tables, parts, strict=True))
        return object_column([value for part in rows for value in part])

    def marks(parts: list[Mask | None], default: bool) -> Mask | None:
        if all(part is None for part in parts):
            return None
        pairs = zip(tables, parts, strict=True)
        return np.concatenate([np.full(len(t), default) if p is None else p for t, p in pairs])

    names = dict.fromkeys(name for table in tables for name in table.columns)
    columns = {name: joined([table.columns.get(name) for table in tables]) for name in names}
    return Solutions(
        np.concatenate([table.F for table in tables]),
        joined([table.X for table in tables]),
        {name: values for name, values in columns.items() if values is not None},
        marks([table.feasible for table in tables], True),
        marks([table.failed for table in tables], False),
        next((table.objective_names for table in tables if table.objective_names), None),
        maximize=next((table.maximize for table in tables if table.maximize), None),
        units=next((table.units for table in tables if table.units), None),
        provenance=Provenance.of_union([table.provenance for table in tables]),
    )
