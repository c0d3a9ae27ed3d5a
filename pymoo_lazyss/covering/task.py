"""A covering problem, as plain arrays."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Floats, Mask, Rows

Report = Callable[[float], None]  # is told what share of the work is done


class Bound(NamedTuple):
    """`is_cut_short` if the budget ended before the bound was as good as its method gets."""

    value: float
    is_cut_short: bool = False


@dataclass(frozen=True, eq=False)
class Task:
    """Attributes
    ----------
    F
        The minimised rows. Any of them may be picked.
    units
        For each objective, the difference that counts as a gap of 1.
    is_needed
        The rows that must be covered. They do not dominate each other.
    kept
        The rows that must be among the picks.
    """

    F: Floats
    units: Floats
    is_needed: Mask
    kept: list[int]

    @cached_property
    def columns(self) -> Floats:
        return np.ascontiguousarray(self.F.T)

    @property
    def is_a_line(self) -> bool:
        """With two objectives the rows lie in one order, and a sweep along it is exact."""
        return len(self.units) == 2

    def gaps(self, picks: Rows, rows: Rows) -> Floats:
        """A row for each of `picks`, and a column for each of `rows`.

        Every gap is computed by this very expression, so that all parts agree on a close call.
        """
        found = np.full((len(picks), len(rows)), -np.inf)
        with np.errstate(over="ignore"):
            for column, unit in zip(self.columns, self.units, strict=True):
                np.maximum(found, (column[picks, None] - column[rows]) / unit, out=found)
        return found

    def best_alone(self) -> int:
        """The one row with the least gap to all. It is pymoo's compromise choice, by ASF."""
        lowest = [column[self.is_needed].min() for column in self.columns]
        with np.errstate(over="ignore"):
            return int(((self.F - lowest) / self.units).max(axis=1).argmin())
