"""Why one row is not among the candidates."""

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.candidates.where import in_full, rows_meeting
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions


def why_unusable(source: Solutions, row: int) -> str:
    """In the order in which the rows that are set aside are counted."""
    if source.failed is not None and source.failed[row]:
        return "has failed"
    if source.feasible is not None and not source.feasible[row]:
        return "is infeasible"
    place = int(np.isfinite(source.F[row]).argmin())
    name, value = source.names[place], source.true_F[row, place]
    return f"has no {name}" if np.isnan(value) else f"has {in_full(value)} as its {name}"


def why_no_candidate(selection: Selection, place: int, source: Solutions | None) -> str:
    """For a kept row, at `place` in the pool. A pickled subset has no `source`."""
    pool = selection.job.pool
    row, point = int(pool.rows[place]), pool.F[place]
    picks = [pick for pick in selection.picks.rows if pool.is_candidate[pick]]
    for places in (picks, pool.is_candidate):  # a pick is the rival that the reader can see
        if words := _rival(row, point, pool.rows[places], pool.F[places]):
            return words
    if source is None:
        return "it is an outlier, or no better than one"
    rows = np.flatnonzero(source.usable() & rows_meeting(source, selection.job.options.where))
    return _rival(row, point, rows, source.F[rows]) or "it is taken for an outlier"


def _rival(row: int, point: Floats, rows: Rows, F: Floats) -> str | None:
    is_as_good, is_better = (point >= F).all(axis=1), (point > F).any(axis=1)
    if len(better := rows[is_as_good & is_better]):
        return f"row {better[0]} beats it"
    if len(earlier := rows[is_as_good & (rows < row)]):
        return f"it repeats the objectives of row {earlier[0]}"
    return None
