"""The rows that are worth swapping in, where IGD or IGD+ has too many to try them all.

An even sample would miss them. In a real archive, and most of all for IGD+, a few rows that have
converged further are far better picks than their neighbours.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.indicators.igd.annealing import even_sample
from pymoo_lazyss.indicators.igd.moves import Task
from pymoo_lazyss.indicators.igd.swap_table import SwapTable
from pymoo_lazyss.kernels.tiles import kd_order

# These are judgements that trade time for quality. They change the refined picks.

# Rows are rated on a sample of the reference points, which makes about so many pairs with them.
_RATED_PAIRS = 25_000_000
# But the sample may have so many points, however many the rows.
_LEAST_JUDGES = 500
# The best replacements make up this share of the list, less those that come up more than once.
_REPLACING_SHARE = 2 / 3
# The k-d order that spreads the list goes down to cells of so many rows.
_CELL = 4


class Shortlist:
    """It lists about `size` rows of a task."""

    def __init__(self, task: Task, size: int) -> None:
        self._task, self._size = task, size

    def beside(self, picks: list[int]) -> Rows:
        """The rows that would serve best beside two or more `picks`, in ascending order.

        Some are the best to replace each pick. The others are the best of each part of the front,
        so that picks can also move to where none is yet.
        """
        n_rows = len(self._task.points)
        if n_rows <= self._size:
            return np.arange(n_rows)
        table = SwapTable(replace(self._task, ref_set=self._judges), picks, tie=0.0)
        best, costs = table.replacements(int(self._size * _REPLACING_SHARE) // len(picks))
        parts = np.array_split(self._order, self._size // 2)
        return np.union1d(best, [part[costs[part].argmin()] for part in parts])

    @cached_property
    def _judges(self) -> Floats:
        ref_set, most = self._task.ref_set, _RATED_PAIRS // len(self._task.points)
        return ref_set[even_sample(ref_set, max(_LEAST_JUDGES, most))]

    @cached_property
    def _order(self) -> Rows:
        return kd_order(self._task.points, _CELL)
