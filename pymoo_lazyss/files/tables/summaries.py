"""Rows of totals, minima and the like, which are no solutions."""

import itertools
import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.errors import GuessWarning, SetAsideWarning
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.numbers import is_name
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.notices import warn
from pymoo_lazyss.provenance import listed

Statistic = Callable[[Floats], Any]
_TOTAL = r"(grand |sub-? ?)?totals?|totale|sum|(zwischen)?summe|gesamt|somme|suma|合[计計]|∑"
_TOTAL += "|\N{GREEK SMALL LETTER SIGMA}"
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
_WORD = rf"(overall |column )?(?P<word>{'|'.join(_MEANINGS)})"
_LABEL = re.compile(rf"\s*{_WORD}(?!\w).{{0,30}}", re.I)
_REASON = "totals or other statistics"
_USUAL = (np.sum, np.min, np.max, np.mean)  # what people put under a table without a label
_FEWEST = 3  # rows above; the statistics of fewer are too often met by chance
_HALF = 0.501  # of the last digit, which is what rounding can change


def drop_summaries(table: Table) -> None:
    """A DataFrame's rows keep their numbers, so there such rows are marked as failed instead."""
    rows = _summary_rows(table) if len(table) > 2 else []
    if not rows:
        return
    if table.lines is not None:
        table.leave_out(np.array(rows), _REASON)
        return
    warn(
        SetAsideWarning,
        "the rows {rows} are "
        + _REASON
        + ", so they cannot be picked. The summary counts them as failed",
        rows=listed(rows),
    )
    table.plan.fail(np.isin(np.arange(len(table)), rows))


def _summary_rows(table: Table) -> list[int]:
    """Judged by the objectives alone: other columns may hold anything in such a row."""
    n, by_column = len(table), _labels(table)
    columns = [table.columns[p].parsed(table.decimal)[0] for p in table.plan.places("objective")]
    labels: dict[int, str] = {}
    for more in by_column:
        found = _without_categories(more, labels, np.column_stack(columns))
        labels = dict(sorted((found | labels).items()))
    if labels:
        return _labelled_rows(table, labels, np.column_stack(columns))
    name = " ".join(c.texts(slice(-1, None))[0] for c in table.columns if not c.is_numeric).strip()
    if name and table.description is not None:  # it was saved as a design
        return []
    has_names = any(is_name(cell) for c in table.columns[:2] for cell in c.sample[:1])
    apart = table.lines is not None and table.lines[-1] > table.lines[-2] + 1
    is_set_off = table.has_header and (has_names or apart)
    if is_set_off and _ends_in(columns, n - 1, (np.sum,) if name else _USUAL, rounding=0):
        if name:
            warn(
                GuessWarning,
                "the last row, {name!r}, is the sum of all others in each objective, and was left "
                "out. If it is a solution, move it up",
                name=name,
            )
        return [n - 1]
    # Values alone prove nothing: a true solution may lie at the mean, or be the best in all.
    starts = range(n - len(_USUAL), n)
    if start := next((row for row in starts if _ends_in(columns, row, _USUAL)), None):
        warn(
            GuessWarning,
            "the last {rows} like the minimum, maximum, sum or mean of the rows above, but "
            "{was} kept. Delete such a row from the table. If it is a solution, move it up",
            rows="row looks" if start == n - 1 else f"{n - start} rows look",
            was="was" if start == n - 1 else "were",
        )
    return []


def _ends_in(
    columns: list[Floats], start: int, statistics: tuple[Statistic, ...], rounding: float = _HALF
) -> bool:
    """Whether each row from `start` on is a statistic of those above, and no repeat of one."""
    if start < _FEWEST:
        return False
    above = [column[:start] for column in columns]
    return all(
        np.isfinite(row).sum() > 1
        and _sums_up(row, above, statistics, rounding)
        and not (np.column_stack(above) == row).all(axis=1).any()
        for row in np.column_stack([column[start:] for column in columns])
    )


def _labels(table: Table) -> list[dict[int, str]]:
    """For each column of labels, the rows that have a word such as Total."""
    first = min(table.plan.places("objective"))
    texts = [p for p, column in enumerate(table.columns) if not column.is_numeric]
    columns = [table.columns[p] for p in sorted({0, *texts[:1], *(p for p in texts if p < first)})]
    if table.labels is not None and table.labels.dtype.kind == "O":
        columns.append(Column("", list(map(str, table.labels))))
    found = []
    for column in columns:
        rows = column.rows_matching(rf"^\s*{_WORD}")
        cells = column.texts_at(rows)
        known = set(filter(_LABEL.fullmatch, set(cells)))
        found.append({row: c for row, c in zip(rows.tolist(), cells, strict=True) if c in known})
    return list(filter(None, found))


@lru_cache
def _meaning(label: str) -> tuple[str, str]:
    """The label's word, and its key in `_MEANINGS`."""
    word = next(_LABEL.finditer(label))["word"]
    return word.lower(), next(words for words in _MEANINGS if re.fullmatch(words, word, re.I))


def _fit_test(labels: dict[int, str], values: Floats) -> tuple[Callable[[int], bool], Rows]:
    """Whether a row sums up the group above it or all unlabelled rows, and those rows."""
    marked = np.array(sorted(labels))
    others = np.delete(np.arange(len(values)), marked)

    def fits(row: int) -> bool:
        end = others.searchsorted(row)
        earlier = marked.searchsorted(others[end - 1]) if end else 0
        group = others[others.searchsorted(marked[earlier - 1]) if earlier else 0 : end]
        statistics = _MEANINGS[_meaning(labels[row])[1]]
        return any(_sums_up(values[row], list(values[p].T), statistics) for p in (group, others))

    return fits, others


def _without_categories(
    labels: dict[int, str], known: dict[int, str], values: Floats
) -> dict[int, str]:
    """A word that fits neither its first row nor its last names designs, as in "max pooling".

    A total, and a single row at the end, stay in doubt.
    """
    fits, others = _fit_test(known | labels, values)
    end = others[-1] if len(others) > 1 else len(values)
    by_word: dict[tuple[str, str], list[int]] = {}
    for row, label in labels.items():
        by_word.setdefault(_meaning(label), []).append(row)
    kept = [
        rows
        for (_, words), rows in by_word.items()
        if words == _TOTAL or (len(rows) == 1 and rows[0] > end) or fits(rows[0]) or fits(rows[-1])
    ]
    return {row: labels[row] for row in itertools.chain(*kept)}


def _labelled_rows(table: Table, labels: dict[int, str], values: Floats) -> list[int]:
    fits, others = _fit_test(labels, values)
    found: list[int] = []
    doubtful: dict[str, list[str]] = {}
    for row, label in labels.items():
        at_end, is_total = len(others) > 1 and row > others[-1], _meaning(label)[1] == _TOTAL
        if (at_end and np.isnan(values[row]).all()) or fits(row):
            found.append(row)
        elif at_end or is_total:
            lines = table.lines if at_end else None
            set_off = lines is not None and lines[row] - lines[others[-1]] > row - others[-1]
            is_left_out = at_end and (set_off or is_total or found[-1:] == [row - 1])
            found += [row] * bool(is_left_out)
            fate = "left out" if is_left_out else "kept as a solution"
            doubtful.setdefault(fate, []).append(label.strip())
    for fate, (label, *more) in doubtful.items():
        warn(
            GuessWarning,
            "the row {label!r} is named like a statistic, but its values do not match that "
            "statistic of the other rows. It was {fate}{more}. If that is wrong, rename or "
            "delete it",
            label=label,
            fate=fate,
            more=f", as were {len(more)} more" if more else "",
        )
    return found


def _sums_up(
    row: Floats,
    columns: Sequence[Floats],
    statistics: tuple[Statistic, ...],
    rounding: float = _HALF,
) -> bool:
    """Whether each value of `row` is one statistic of its column, up to its last digit."""
    pairs = [(v, _finite(c)) for v, c in zip(row, columns, strict=True) if np.isfinite(v)]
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
    return same or (ends and not (np.column_stack(columns) == row).all(axis=1).any())


def _finite(column: Floats) -> Floats:
    is_finite = np.isfinite(column)
    return column if is_finite.all() else column[is_finite]
