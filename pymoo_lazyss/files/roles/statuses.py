"""Columns that say whether a row's evaluation went well, such as Valid or status."""

import re

import numpy as np

from pymoo_lazyss.errors import GuessWarning
from pymoo_lazyss.files.tables.numbers import FALSE, TRUE
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.hints import Where
from pymoo_lazyss.notices import warn

# These say plainly which rows count. A run that has not converged may still be wanted.
_VERDICT = re.compile(r"(is_?)?(valid|invalid|failed)")
_STATUS = re.compile(
    r"(.+_)?(is)?(status|state|result|outcome|valid|ok|success(ful)?|succeeded|converged|passed"
    r"|solved|completed?|(?P<against>invalid|fail(ed|ure)?|error|crashed|diverged|timed_?out))"
)
_WENT_WRONG = re.compile(
    r"(?<!no.)(fail|error|crash|abort|time_?d? ?out|invalid|infeasible|diverg)"
    r"|(not|non|un).?converg"
)
_NO_FLAG = re.compile(r"(.+_)?(status|state|result|outcome|error)")  # here 0 may mean success


def claim_statuses(table: Table) -> None:
    """Those with words, or with nothing but 0 and 1. Only a verdict is surely no objective."""
    for place, (key, column) in enumerate(zip(table.keys, table.columns, strict=True)):
        if place in table.plan.claims or not _STATUS.fullmatch(key):
            continue
        if column.is_numeric and (
            _NO_FLAG.fullmatch(key) or not set(column.words()) <= {*TRUE, *FALSE, ""}
        ):
            continue
        table.plan.statuses.append(place)
        if _VERDICT.fullmatch(key):
            table.plan.claim([place], "other", "the rows that it marks count as failed")


def apply_statuses(table: Table, where: Where | None) -> None:
    """Apply a verdict, and warn of any other status unless `where` has a condition on it."""
    conditions = where if isinstance(where, list | tuple) else [where]
    limited = " ".join(c for c in conditions if isinstance(c, str)).casefold()
    for place in sorted(set(table.plan.statuses) & set(table.plan.places("other"))):
        column, name, key = table.columns[place], table.names[place], table.keys[place]
        words = column.words()
        bad = TRUE if next(_STATUS.finditer(key))["against"] else FALSE
        marked = np.isin(words, [w for w in set(words) if w in bad or _WENT_WRONG.search(w)])
        if not (rows := np.flatnonzero(marked)).size:
            continue
        if _VERDICT.fullmatch(key):
            table.plan.fail(marked)
            table.notes += (f"the column {name} marks {len(rows)} of the rows as failed",)
        elif name.casefold() not in limited:
            cells = list(dict.fromkeys(cell.strip() for cell in column.texts_at(rows)))
            warn(
                GuessWarning,
                "the column {name!r} marks {n} of the rows as {cell!r}{others}, but they were "
                "kept. To leave them out, select with where={conditions} (--where)",
                name=name,
                n=len(rows),
                cell=cells[0],
                others=" or the like" * (len(cells) > 1),
                conditions=[f'{name} != "{cell}"' for cell in cells[:5]],
            )
