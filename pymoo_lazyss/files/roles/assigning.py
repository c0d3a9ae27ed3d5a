"""The one pass that gives every column its role."""

import difflib
import re
import shlex
from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.directions import place_of
from pymoo_lazyss.errors import GuessWarning, ReadError
from pymoo_lazyss.files.roles import deephyper, described, optuna_export, prefixes, recorded_run
from pymoo_lazyss.files.roles.names import BOOKKEEPING, OBJECTIVE, claim_by_name
from pymoo_lazyss.files.roles.statuses import claim_statuses
from pymoo_lazyss.files.tables.numbers import is_number
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.hints import Objectives
from pymoo_lazyss.notices import warn
from pymoo_lazyss.provenance import listed

_LAYOUTS = (described, optuna_export, deephyper, recorded_run)
_WITH_UNIT = re.compile(r"\s*-?\d[\d.,]* ?[^\d\s_.,-]{1,4}\s*")
# Such as "~5", "Rp 1850" or "1.2 ± 0.1", but no date, time or id.
_NEARLY_NUMBER = re.compile(
    r"(?!.*\d[-/:]\d|\s*\d\d?[. ]+\w+[. ]+\d{4}\s*$)"
    r"\s*(\W{1,2} ?|[^\W\d]{1,3} )?[-+]?\d[\d.,' ]*.{0,20}"
)
_MEASURE = re.compile(
    r"(^|_)(costs?|price|mass|weight|time|latency|length|size|count|error|loss|makespan|distance"
    r"|area|volume|energy|power|budget|kosten|preis)(_|$)|^(n|num|number_of)_"
)
_BARE_FRONT = 3  # more columns than this without names often hold the variables too
_TOO_WIDE = 50  # more objectives than any study has


def assign_roles(table: Table, objectives: Objectives) -> bool:
    """Returns whether the objectives are a guess, which `check_guess` must then look at."""
    plan, usual = table.plan, []
    if not plan.places("objective"):
        any(layout.claim_columns(table) for layout in _LAYOUTS)
    if objectives is not None:
        named = _named(table, objectives)
        plan.claims = {
            place: ("other", "not among the objectives given") if claim[0] == "objective" else claim
            for place, claim in plan.claims.items()
            if place not in named
        }
        plan.claim(named, "objective", "given in objectives")
        plan.doubts = []
    elif not plan.places("objective"):
        plan.claim(usual := _usual(table), "objective", "by its name")
    claim_by_name(table)
    claim_statuses(table)
    prefixes.claim_columns(table, _free(table))
    if usual and (unused := [repr(table.names[place]) for place in _free(table)]):
        plan.doubts.append(f"the numbers in {listed(unused)} were left out, and may be objectives")
    if guessed := not plan.places("objective"):
        plan.claim(_guessed(table), "objective", "a guess: it is numeric, and has no other role")
    for place, column in enumerate(table.columns):
        if BOOKKEEPING.fullmatch(table.keys[place]):
            plan.claim([place], "other", "named like bookkeeping")
        why = "not among the objectives given" if objectives else "not named like the objectives"
        plan.claim([place], "other", why if column.is_numeric else "not numeric")
    return guessed


def _free(table: Table) -> list[int]:
    return [
        place
        for place, column in enumerate(table.columns)
        if place not in table.plan.claims
        and not BOOKKEEPING.fullmatch(table.keys[place])
        and (column.is_numeric or place in table.uncomputed)
    ]


def _named(table: Table, objectives: Sequence[str | int] | str) -> list[int]:
    places, names, believed = [], table.names, table.plan.places("objective")
    if isinstance(objectives, str):
        objectives = [objectives] if objectives in names else objectives.split(",")
    for wanted in objectives:
        text = str(wanted).strip()
        place = place_of(names, text) if isinstance(wanted, str) else None
        if place is None and text.isdecimal() and int(text) < len(names):
            place = int(text)
        if place is None:
            near = difflib.get_close_matches(text, names, 1, 0.75)
            hint = f" (did you mean {near[0]!r}?)" if near else ""
            _refuse(table, f"there is no column {wanted!r}{hint}", believed)
        if place in places:
            _refuse(table, f"the column {wanted!r} is named twice", believed)
        places.append(place)
    return places or _refuse(table, "no objective is named", believed)


def _usual(table: Table) -> list[int]:
    matches = {
        place: found
        for place, key in enumerate(table.keys)
        if (found := OBJECTIVE.fullmatch(key)) and not key.endswith("_id")
        if place not in table.plan.claims
    }
    if len(matches) < 2:
        return []
    # Only a number straight after the stem counts: obj_p95 is a name, and keeps its place.
    numbers = [re.match(r"[a-z]+_?(\d+)", table.keys[place]) for place in matches]
    labels = [int(number[1]) for number in numbers if number]
    if len({m[1] or m[3] for m in matches.values()}) > 1 or len(set(labels)) < len(labels):
        _refuse(table, "more than one set of columns is named like objectives")
    if len(labels) < len(matches):
        return list(matches)
    return [place for _, place in sorted(zip(labels, matches, strict=True))]


def _guessed(table: Table) -> list[int]:
    places, plan, names = _free(table), table.plan, table.names
    table.check_computed(places)
    for place, column in enumerate(table.columns):
        if place in plan.claims or place in places or BOOKKEEPING.fullmatch(table.keys[place]):
            continue
        if column.mostly(_WITH_UNIT.fullmatch):
            _refuse(
                table,
                f"the column {names[place]!r} has units in its cells, so it is text: to use it, "
                "move the unit to its heading",
                places if len(places) > 1 else (),
            )
        if _has_numbers(table, place):
            plan.doubts.append(f"{names[place]!r} was left out as its cells are not plain numbers")
    n_numeric = sum(column.is_numeric for column in table.columns)
    if n_numeric < 2:
        raise ReadError(
            f"fewer than two of its columns ({listed(names)}) hold numbers: a table needs a row "
            "for each solution, and a column of numbers for each objective"
        )
    if table.names_guessed and len(places) < n_numeric:
        _refuse(table, "the column names come from a comment line, which may not be a header")
    if len(places) < 2:
        _refuse(table, "fewer than two columns look like objectives")
    return places


def check_guess(table: Table) -> None:
    """Refuse a guess that the values speak against, and note the doubt in any other."""
    places = table.plan.places("objective")
    for place, (name, column) in enumerate(zip(table.names, table.columns, strict=True)):
        is_id = BOOKKEEPING.fullmatch(table.keys[place]) and column.is_numeric
        if is_id and (column.parsed(table.decimal)[0] % 1 > 0).any():
            _refuse(table, f"the column {name!r} is named like an id, but has fractions")
    _check_for_counters(table, places)
    check_orientation(len(table), len(places))
    is_bare = all(table.names[p] == str(i) or not table.has_header for i, p in enumerate(places))
    if len(places) > (_BARE_FRONT if is_bare else 2):
        table.plan.doubts.insert(
            0, "they are a guess: every column of numbers that has no other role was taken"
        )


def check_orientation(n_rows: int, n_obj: int) -> None:
    if 1 < n_rows < n_obj and n_obj > _TOO_WIDE:
        warn(
            GuessWarning,
            "the table was read as {n} solutions of {n_obj} objectives. If each column is a "
            "solution, transpose it",
            n=n_rows,
            n_obj=n_obj,
        )


def _has_numbers(table: Table, place: int) -> bool:
    """Whether a column of text holds amounts in some form, unlike labels such as "Run 3"."""
    column = table.columns[place]
    if place > 0 and any(map(is_number, column.sample)):  # as where most runs have failed
        return True
    if not column.mostly(lambda cell: type(cell) is str and _NEARLY_NUMBER.fullmatch(cell)):
        return False
    return place > 0 or not column.mostly(re.compile(r"\s*(#|[^\W\d]+ )\d+\s*").fullmatch)


def _check_for_counters(table: Table, places: list[int]) -> None:
    heads = [table.columns[p].texts(slice(64)) for p in places]
    maybe = [
        p
        for p, head in zip(places, heads, strict=True)
        if not re.search(r"[.,]\d*[1-9]", " ".join(head))
    ]
    whole = {p: c for p in maybe if ((c := table.numbers(p)) == np.round(c)).all()}
    for place in places:
        name, others = table.names[place], [p for p in places if p != place]
        suspect = place in whole and len(places) > 2 and not _MEASURE.search(table.keys[place])
        look = _look(whole[place], len(whole) < len(places)) if suspect else None
        if look == "counter" or table.columns[place].is_padded:
            believed = others if len(others) == 2 else []
            _refuse(table, f"the column {name!r} may be an index, id or run number", believed)
        if look == "sorted" and not table.has_header:
            table.plan.doubts.append(
                f"column {name} holds sorted whole numbers, and may be an index"
            )


def _look(column: Floats, among_fractions: bool) -> str | None:
    """Whether whole numbers look like row or run numbers, or are just sorted."""
    steps = np.diff(column)
    if len(column) < 3 or not np.isfinite(column).all() or not steps.any():
        return None
    if column[0] in (0, 1) and np.isin(steps, (0, 1)).all():
        return "counter"
    distinct = np.unique(column)
    shuffled = len(distinct) == len(column) and distinct[0] in (0, 1)
    if among_fractions and shuffled and (np.diff(distinct) == 1).all():
        return "counter"
    return "sorted" if among_fractions and (steps >= 0).all() else None


def _refuse(table: Table, reason: str, believed: Sequence[int] = ()) -> NoReturn:
    columns = ", ".join(f"{place}: {name!r}" for place, name in enumerate(table.names[:40]))
    example = [table.names[place] for place in believed]
    words = [str(p) if "," in name else name for p, name in zip(believed, example, strict=True)]
    how = f", as in objectives={example} (--objectives {shlex.quote(','.join(words))})"
    raise ReadError(
        f"{reason}. The columns are {columns}{', ...' if len(table.names) > 40 else ''}. "
        f"Name the objectives{how if example else ' with objectives= (--objectives)'}"
    )
