"""Columns that say whether a row's evaluation went well, such as Valid or status."""

import re
from collections import Counter

import numpy as np

from pymoo_lazyss.arrays import Array, Mask
from pymoo_lazyss.errors import GuessWarning
from pymoo_lazyss.files.tables.numbers import FALSE, TRUE, is_missing
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.hints import Where
from pymoo_lazyss.notices import warn

# These say plainly which rows count. A run that has not converged may still be wanted.
_VERDICT = re.compile(r"(is_?)?(valid|invalid|failed)")
_AGAINST = re.compile(
    r"(.+_)?(is)?(invalid|fail(ed|ure)?|error|crashed|diverged|timed?_?out|violations?"
    r"|(exit|return|error)_?code)"
)
_STATUS = re.compile(
    r"(.+_)?(is)?(status(_code)?|exit_?flag|state|result|outcome|valid|ok|success(ful)?|succeeded"
    rf"|converged|passed|solved|completed?)|{_AGAINST.pattern}"
)
_CODED = ("code", "flag", "status", "violation", "violations")  # other numbers are measurements
_WENT_WELL = re.compile(
    r"\s*(ok(ay)?|succe\w+|completed?|done|finished|converged|pass(ed)?|valid|solved|no.error)\s*",
    re.I,
)
_WENT_WRONG = re.compile(
    r"(?<!no.)(fail|error|crash|abort|time_?d? ?out|invalid|infeasible|diverg)"
    r"|(not|non|un).?converg"
)
_SHOWN = 5  # conditions in a warning


def claim_statuses(table: Table) -> None:
    """Those with the name or the words of a status. Only a verdict is surely no objective."""
    for place, (key, column) in enumerate(zip(table.keys, table.columns, strict=True)):
        is_status = _STATUS.fullmatch(key) or column.mostly(_WENT_WELL.fullmatch)
        if place in table.plan.claims or not is_status:
            continue
        if (
            not column.is_numeric
            or key.endswith(_CODED)
            or {*column.words()} <= {*TRUE, *FALSE, ""}
        ):
            table.plan.statuses.append(place)
            if _VERDICT.fullmatch(key):
                table.plan.claim([place], "other", "the rows that it marks count as failed")


def apply_statuses(table: Table, where: Where | None) -> None:
    """Apply a verdict, and warn of any other status unless `where` has a condition on it."""
    conditions = where if isinstance(where, list | tuple) else [where]
    limited = " ".join(c for c in conditions if isinstance(c, str)).casefold()
    for place in sorted(set(table.plan.statuses) & set(table.plan.places("other"))):
        column, name, key = table.columns[place], table.names[place], table.keys[place]
        if is_amount := column.is_numeric and "violation" in key:
            bad = doubtful = column.parsed(table.decimal)[0] > 0
        else:
            bad, doubtful = _judged(column.words(), key, column.is_numeric)
        if _VERDICT.fullmatch(key) and bad.any():
            table.plan.fail(bad)
            table.notes += (f"the column {name} marks {bad.sum()} of the rows as failed",)
            doubtful = doubtful & ~bad
        if not doubtful.any() or name.casefold() in limited:
            continue
        cells, others = (
            list(dict.fromkeys(cell.strip() for cell in column.texts_at(np.flatnonzero(rows))))
            for rows in (doubtful, ~doubtful)
        )
        limits = [f'{name} != "{cell}"' for cell in cells[:_SHOWN]]
        if len(cells) > _SHOWN and len(others) == 1:
            limits = [f'{name} == "{others[0]}"']
        warn(
            GuessWarning,
            "the column {name!r} marks {n} of the rows as {cell!r}{others}, but they were kept. "
            "If those evaluations went wrong, leave them out with where={conditions} (--where)",
            name=name,
            n=int(doubtful.sum()),
            cell=cells[0],
            others=" or the like" * (len(cells) > 1),
            conditions=[f"{name} <= 0"] if is_amount else limits,
        )


def _judged(words: Array, key: str, is_numeric: bool) -> tuple[Mask, Mask]:
    """The rows that plainly went wrong, and all that did not plainly go well.

    There are few words for success and countless ones for failure, so the first are listed.
    """
    counts = {word: n for word, n in Counter(words).items() if not is_missing(word)}
    is_against = _AGAINST.fullmatch(key)
    is_code = is_numeric and key.endswith(_CODED)  # success may be 0, 1 or 200
    yes, no = (FALSE, TRUE) if is_against else ((), ()) if is_code else (TRUE, FALSE)
    bad = {word for word in counts if word in no or _WENT_WRONG.search(word)}
    good = {word for word in counts if word in yes or _WENT_WELL.fullmatch(word)}
    if not good and not is_against:
        # The usual word is taken for success. Where none is usual, as among dates, all are.
        rest = counts.keys() - bad
        half = sum(counts[word] for word in rest) / 2
        good = {word for word in rest if counts[word] > half} or rest
    return np.isin(words, list(bad)), np.isin(words, list(counts.keys() - good))
