"""What each column of a table is: an objective, a design variable, a mark, or none of these."""

import re
from collections.abc import Sequence
from typing import NoReturn

import numpy as np
import pandas as pd

from pymoo_lazyss.arrays import Array, Floats, Mask
from pymoo_lazyss.errors import ReadError, warn
from pymoo_lazyss.files.table import Table
from pymoo_lazyss.solutions import Cells, Solutions, object_column

# Patterns for names in lower case, with each run of other characters as one underscore.
_OBJECTIVE = re.compile(
    r"(f|objs?|objectives?|values?|fitness)_?\d+(_.*)?|(obj|objective|values)_.+"
)
_VARIABLE = re.compile(r"(x|var|variable)_?\d+")
_CONSTRAINT = re.compile(r"g_?\d+")
_VIOLATION = re.compile(r"cv1?|constraint_?violation|violation")
_FEASIBLE = re.compile(r"(is_?)?(feas1?|feasible)")
_INFEASIBLE = re.compile(r"(is_?)?infeasible")
_BOOKKEEPING = re.compile(
    r"(n_)?(run|trial|gen|generation|iter|iteration|seed|set|row|solution|design|eval|evaluation"
    r"|rep|replicate|individual|sample)?_?(id|idx|index|no|nr|num|number)?"
    r"|.+_id|id_.+|unnamed_\d+|level_\d+|index_level_\d+|index_\d+|rank"
)
_OTHER_MEASURE = re.compile(r"crowding|(params|user_attrs|system_attrs)_.+")
_TRUE, _FALSE = ("true", "yes", "t", "y", "1", "1.0"), ("false", "no", "f", "n", "0", "0.0")


def table_solutions(table: Table, objectives: Sequence[str | int] | str | None) -> Solutions:
    names = table.names
    keys = [re.sub(r"[\W_]+", "_", name.lower()).strip("_") for name in names]
    from_optuna = "state" in keys and any(key.startswith("values_") for key in keys)
    failed = None
    if from_optuna:
        failed = ~np.isin(table.words(keys.index("state")), ("complete", "trialstate.complete"))
        warn(
            "Optuna's export does not store directions: every objective counts as minimised "
            "unless maximize (--maximize) names it"
        )
    places = _usual_objectives(table, keys) if objectives is None else _named(table, objectives)
    F = table.matrix(places, excused=failed)
    values = {p: table.values(p) for p in range(len(names)) if p not in places}
    others = {keys[place]: place for place in values}
    feasible = _feasible(table, others, failed)
    variables = [
        p for p in values if _VARIABLE.fullmatch(keys[p]) and values[p].dtype.kind in "biuf"
    ]
    typed = {**values, **dict(zip(places, F.T, strict=True))}
    frame = pd.DataFrame({names[p]: typed[p] for p in sorted(typed)}, copy=False)
    columns = {names[place]: column for place, column in values.items() if place not in variables}
    if table.runs is not None:
        columns.setdefault("run", table.runs)
    return Solutions(
        F,
        np.column_stack([values[p] for p in variables]) if variables else _parameters(columns),
        columns,
        feasible,
        failed,
        tuple(names[place] for place in places),
        notes=table.notes,
        cells=Cells(
            table.verbatim or table.frame,
            frame.set_axis(table.frame.index),
            table.separator,
            table.decimal,
            table.has_header,
        ),
    )


def _parameters(columns: dict[str, Array]) -> Array | None:
    """Optuna's parameters as one dict per row, as pymoo has mixed variables."""
    found = {
        n.removeprefix("params_"): v.tolist() for n, v in columns.items() if n[:7] == "params_"
    }
    rows = [dict(zip(found, row, strict=True)) for row in zip(*found.values(), strict=True)]
    return object_column(rows) if found else None


def column_place(names: Sequence[str], wanted: str | int) -> int | None:
    """The column with that name, in any letter case, or else with that 0-based number."""
    text = str(wanted).strip()
    if isinstance(wanted, str):
        for same in (text.__eq__, lambda name: name.casefold() == text.casefold()):
            if len(found := [place for place, name in enumerate(names) if same(name)]) == 1:
                return found[0]
    return int(text) if text.isdecimal() and int(text) < len(names) else None


def _named(table: Table, objectives: Sequence[str | int] | str) -> list[int]:
    places = []
    for wanted in objectives.split(",") if isinstance(objectives, str) else objectives:
        place = column_place(table.names, wanted)
        if place is None or place in places:
            twice = f"the column {wanted!r} is named twice"
            _doubt(table, f"there is no column {wanted!r}" if place is None else twice)
        places.append(place)
    return places or _doubt(table, "no objective is named")


def _usual_objectives(table: Table, keys: list[str]) -> list[int]:
    if table.is_array:
        return list(range(len(keys)))
    matches = {
        place: found for place, key in enumerate(keys) if (found := _OBJECTIVE.fullmatch(key))
    }
    matches = {p: found for p, found in matches.items() if not keys[p].endswith("_id")}
    if len(matches) > 1:
        numbers = [re.search(r"\d+", keys[place]) for place in matches]
        labels = [int(number[0]) for number in numbers if number]
        if len({m[1] or m[3] for m in matches.values()}) > 1 or len(set(labels)) < len(labels):
            _doubt(table, "more than one set of columns is named like objectives")
        ordered = zip(labels, matches, strict=False) if len(labels) == len(matches) else None
        return [place for _, place in sorted(ordered)] if ordered else list(matches)
    numeric = [place for place in range(len(keys)) if table.is_numeric(place)]
    roles = (
        _BOOKKEEPING,
        _OTHER_MEASURE,
        _VARIABLE,
        _CONSTRAINT,
        _VIOLATION,
        _FEASIBLE,
        _INFEASIBLE,
    )
    places = [p for p in numeric if not any(role.fullmatch(keys[p]) for role in roles)]
    for place, key in enumerate(keys):
        if place not in numeric and not _BOOKKEEPING.fullmatch(key) and table.has_units(place):
            _doubt(
                table, f"the column {table.names[place]!r} has units in its cells, so it is text"
            )
        if (
            place in numeric
            and _BOOKKEEPING.fullmatch(key)
            and (table.numbers(place) % 1 > 0).any()
        ):
            _doubt(
                table, f"the column {table.names[place]!r} is named like an id, but has fractions"
            )
    if table.names_guessed and places != numeric:
        _doubt(table, "the names come from a comment, and may not be a header")
    if len(places) < 2:
        _doubt(table, "fewer than two columns look like objectives")
    columns = list(table.matrix(places).T)
    whole = [bool((c[:64] == np.round(c[:64])).all() and (c == np.round(c)).all()) for c in columns]
    for place, column, is_whole in zip(places, columns, whole, strict=True):
        counts = is_whole and len(places) > 2 and _counts(column, sum(whole) < len(whole))
        if counts or table.is_padded(place):
            _doubt(table, f"the column {table.names[place]!r} may be an index, id or run number")
    return places


def _counts(column: Floats, among_fractions: bool) -> bool:
    """Whether whole numbers look like row or run numbers."""
    steps = np.diff(column)
    if len(column) < 3 or not np.isfinite(column).all():
        return False
    if column[0] in (0, 1) and np.isin(steps, (0, 1)).all() and (steps.any() or among_fractions):
        return True
    distinct = np.unique(column)
    consecutive = distinct[0] in (0, 1) and (np.diff(distinct) == 1).all()
    shuffled = len(distinct) == len(column) and consecutive
    return among_fractions and bool((steps >= 0).all() or shuffled)


def _doubt(table: Table, reason: str) -> NoReturn:
    listed = ", ".join(f"{place}: {name!r}" for place, name in enumerate(table.names[:40]))
    numeric = [name for place, name in enumerate(table.names[:40]) if table.is_numeric(place)]
    example = (numeric if len(numeric) > 1 else table.names)[-2:]
    raise ReadError(
        f"{reason}. The columns are {listed}{', ...' if len(table.names) > 40 else ''}. Name the "
        f"objectives, as in objectives={example} (--objectives {','.join(example)})"
    )


def _feasible(table: Table, others: dict[str, int], failed: Mask | None) -> Mask | None:
    marks = []
    for key, place in others.items():
        if _VIOLATION.fullmatch(key) and table.is_numeric(place):
            marks.append(table.numbers(place, excused=failed) <= 0)
        elif _FEASIBLE.fullmatch(key) or _INFEASIBLE.fullmatch(key):
            marks.append(_flags(table, place, failed) == bool(_FEASIBLE.fullmatch(key)))
        elif key == "system_attrs_constraints":  # Optuna writes a tuple per trial
            cells = (re.findall(r"(?<![\w.])-?(?:\d[\d.e+-]*|inf)", c) for c in table.words(place))
            marks.append(np.array([all(float(value) <= 0 for value in cell) for cell in cells]))
    constraints = [
        p for key, p in others.items() if _CONSTRAINT.fullmatch(key) and table.is_numeric(p)
    ]
    if constraints and not marks:
        marks = [~(table.numbers(place, excused=failed) > 0) for place in constraints]
        if not np.all(marks):
            warn(
                f"rows where {', '.join(table.names[place] for place in constraints)} is above 0 "
                "count as infeasible, as in pymoo; a column named feasible would decide instead"
            )
    return np.asarray(np.all(marks, axis=0)) if marks else None


def _flags(table: Table, place: int, failed: Mask | None) -> Mask:
    words = table.words(place)
    true = np.isin(words, _TRUE)
    known = true | np.isin(words, _FALSE)
    if known.all():
        return true
    return true | (table.numbers(place, excused=known if failed is None else known | failed) > 0)
