"""Rows of totals, minima and the like, which are no solutions."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.cells import taken
from pymoo_lazyss.errors import GuessWarning, ReadError, SetAsideWarning
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.numbers import is_name
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.notices import warn

Statistic = Callable[[Floats], Any]
_TOTAL = r"(grand |sub-? ?)?totals?|totale|sum|(zwischen)?summe|gesamt|somme|suma|合[计計]|\u03c3|∑"
_MEANINGS: dict[str, tuple[Statistic, ...]] = {
    _TOTAL: (np.sum, np.mean),
    r"min|max|minim(um|a)|maxim(um|a)|lowest|highest|best|worst|ideal|nadir|utopia": (
        np.min,
        np.max,
    ),
    r"mean|average|avg|mittel(wert)?|durchschnitt|moyenne|media|promedio|ø": (np.mean,),
    r"std|sd|st(d|andard)?\.? ?dev(iation)?": (np.std, partial(np.std, ddof=1)),
    r"variance": (np.var, partial(np.var, ddof=1)),
    r"median|(25|50|75)%": tuple(partial(np.quantile, q=q) for q in (0.25, 0.5, 0.75)),
    r"count": (len,),
    r"range": (np.ptp,),
}
_LABEL = r"\s*(overall |column )?({})(?!\w).{{0,30}}"
_IS_LABEL = re.compile(_LABEL.format("|".join(_MEANINGS)), re.I).fullmatch
_SEARCHED_WHOLE = 10_000  # rows; a longer table is searched only at its ends, to save time
_EDGE = 16  # the rows at each of those ends


def without_summaries(table: Table) -> Table:
    """A DataFrame's rows keep their numbers, so there such rows are marked as failed instead."""
    rows = _summary_rows(table) if len(table) > 2 else []
    if not rows:
        return table
    is_summary = np.isin(np.arange(len(table)), rows)
    if table.lines is None:
        warn(
            SetAsideWarning,
            "the rows {rows} are totals or other statistics, and were set aside as failed",
            rows=rows,
        )
        table.plan.failed = is_summary
        return table
    stay, verbatim = np.flatnonzero(~is_summary), table.verbatim
    note = f"line {', '.join(map(str, table.lines[rows]))}: totals or other statistics, left out"
    cells = verbatim() if verbatim else [column.cells for column in table.columns]
    return replace(
        table,
        columns=[
            Column(c.heading, taken(v, stay)) for c, v in zip(table.columns, cells, strict=True)
        ],
        verbatim=None,
        lines=table.lines[stay],
        runs=None if table.runs is None else table.runs[stay],
        notes=(*table.notes, note),
    )


def _summary_rows(table: Table) -> list[int]:
    n, labelled = len(table), _labels(table)
    has_names = any(is_name(cell) for c in table.columns[:2] for cell in c.sample[:1])
    apart = table.lines is not None and table.lines[-1] > table.lines[-2] + 1
    if not labelled and not (table.has_header and (has_names or apart) and 3 < n < _SEARCHED_WHOLE):
        return []
    try:
        numeric = [c.parsed(table.decimal)[0] for c in table.columns if c.is_numeric]
    except ReadError:
        return []  # it is raised again if the column is used
    if not numeric:
        return []
    values = np.column_stack(numeric)
    others = np.setdiff1d(np.arange(n), list(labelled))
    found: list[int] = []
    for row, label in labelled.items():
        since = others[(others < row) & (others > max(found, default=-1))]
        at_end = len(others) > 1 and row > others[-1]
        set_off = (
            at_end and table.lines is not None and np.diff(table.lines[others[-1] :]).max() > 1
        )
        words = next(w for w in _MEANINGS if re.fullmatch(_LABEL.format(w), label, re.I))
        empty = at_end and np.isnan(values[row]).all()
        if empty or any(
            _sums_up(values[row], values[p], _MEANINGS[words]) for p in (others, since)
        ):
            found.append(row)
        elif at_end:
            is_left_out = set_off or words == _TOTAL or row - 1 in found
            found += [row] * bool(is_left_out)
            warn(
                GuessWarning,
                "the row {label!r} is named like a statistic, but its values are not that of the "
                "others: it was {fate}",
                label=label.strip(),
                fate="left out" if is_left_out else "kept as a solution",
            )
    if not labelled:
        unnamed = not "".join(
            c.texts(slice(-1, None))[0] for c in table.columns if not c.is_numeric
        )
        statistics = (np.sum, np.min, np.max) if unnamed else (np.sum,)
        if np.isfinite(values[-1]).sum() > 1 and _sums_up(values[-1], values[:-1], statistics, 0):
            found.append(n - 1)
    return found


def _labels(table: Table) -> dict[int, str]:
    """The rows whose label is a word such as Total."""
    n = len(table)
    parts = [slice(0, n)] if n < _SEARCHED_WHOLE else [slice(0, _EDGE), slice(n - _EDGE, n)]
    columns = [c for p, c in enumerate(table.columns) if c.is_text and (p == 0 or not c.is_numeric)]
    readers = [column.texts for column in columns[:2]]
    if table.labels is not None and table.labels.dtype.kind == "O":
        readers.append(lambda part: list(map(str, table.labels[part])))  # type: ignore[arg-type,misc]
    found = {
        row: cell
        for texts in readers
        for part in parts
        for row, cell in enumerate(texts(part), part.start)
        if _IS_LABEL(cell)
    }
    # A word that labels many rows is a category, such as a method of imputation.
    return dict(sorted(found.items())) if len(found) <= _EDGE else {}


def _sums_up(
    row: Floats,
    rows: Floats,
    statistics: tuple[Statistic, ...],
    rounding: float = 0.501,
) -> bool:
    """Whether each value of `row` is one statistic of its column, up to its last digit."""
    pairs = [(v, c[np.isfinite(c)]) for v, c in zip(row, rows.T, strict=True) if np.isfinite(v)]
    if not pairs or any(len(column) < 2 for _, column in pairs):
        return False

    def matches(value: float, column: Floats, statistic: Statistic) -> bool:
        exact = float(statistic(column))
        last_digit = 10.0 ** -len(np.format_float_positional(value).partition(".")[2])
        return abs(value - exact) <= max(
            1e-9 * abs(exact), min(rounding * last_digit, abs(exact) / 20)
        )

    with np.errstate(all="ignore"):
        same = any(all(matches(*pair, statistic) for pair in pairs) for statistic in statistics)
    # A row of best values has the minimum of some columns and the maximum of others.
    ends = np.min in statistics and all(v in (c.min(), c.max()) for v, c in pairs)
    return same or (ends and not (rows == row).all(axis=1).any())
