"""Which rows of a table are feasible. A constraint that is NaN is never met."""

from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Mask
from pymoo_lazyss.errors import GuessWarning
from pymoo_lazyss.files.tables.numbers import FALSE, TRUE
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.notices import warn

EQUALITY_TOLERANCE = 1e-4  # pymoo's default


def feasible_rows(table: Table) -> Mask | None:
    plan = table.plan
    marks: list[Any] = [] if plan.feasible is None else [plan.feasible]
    marks += [table.numbers(place, plan.failed) <= 0 for place in plan.places("violation")]
    marks += [_flags(table, place) for place in plan.places("feasible")]
    marks += [~_flags(table, place) for place in plan.places("infeasible")]
    decided, places = bool(marks), plan.places("constraint")
    G, H = (table.matrix(plan.places(role), plan.failed) for role in ("constraint", "equality"))
    if plan.feasible is None and (G.size or H.size):
        marks.append(~np.isnan(np.hstack([G, H])).any(axis=1))
        if not decided:
            marks += [(G <= 0).all(axis=1), (np.abs(H) <= EQUALITY_TOLERANCE).all(axis=1)]
            if (G > 0).any():
                warn(
                    GuessWarning,
                    "rows where {names} is above 0 count as infeasible, as in pymoo. If that is "
                    "wrong, add a column named feasible, with true or false for each row",
                    names=", ".join(table.names[p] for p in places),
                )
    unsigned = plan.unsigned
    if not decided and any(table.columns[p].parsed(table.decimal)[0].any() for p in unsigned):
        warn(
            GuessWarning,
            "{names} ruled out no row, because it is not known which sign means feasible. Say so "
            "with a limit in where= (--where), or add a column named feasible",
            names=", ".join(table.names[p] for p in unsigned),
        )
    return np.asarray(np.all(marks, axis=0)) if marks else None


def _flags(table: Table, place: int) -> Mask:
    words, failed = table.columns[place].words(), table.plan.failed
    true = np.isin(words, TRUE)
    known = true | np.isin(words, FALSE)
    if known.all():
        return true
    excused = known if failed is None else known | failed
    complaint = "is neither yes nor no: write true or false, yes or no, or 1 or 0"
    return true | (table.numbers(place, excused, complaint) > 0)
