"""What the page of a subset shows, as plain values, and its answers to the page's requests."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Array
from pymoo_lazyss.candidates.pool import within_limits
from pymoo_lazyss.candidates.where import NamedColumns, conditions_of, plain_column
from pymoo_lazyss.cells import python_values
from pymoo_lazyss.checks import whole_number
from pymoo_lazyss.directions import axis_labels
from pymoo_lazyss.explore.command import fixed_part
from pymoo_lazyss.files.joining import roles_of
from pymoo_lazyss.files.writers import as_text
from pymoo_lazyss.indicators.table import KINDS, misfits, without
from pymoo_lazyss.notices import gathered
from pymoo_lazyss.options import Options
from pymoo_lazyss.report.guarantee import guarantee_in_words
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions

# What a browser draws without a wait, and a saved page holds in about a megabyte.
_MOST_ROWS = 3000  # of the archive; more are drawn as a sample
_MOST_VALUES = 250_000  # rows times columns of that sample
_MOST_OTHERS = 40  # columns besides the objectives
_MOST_CATEGORIES = 12  # labels that fit along one axis
_MOST_PICKS = 500
Picked = tuple[Selection, Solutions]


class Page:
    def __init__(self, source: Solutions | None, selection: Selection, picks: Solutions) -> None:
        self._first, self._options = (selection, picks), selection.job.options
        pool = selection.job.pool
        self._rows = pool.rows[pool.is_candidate]
        if source is None:  # a pickled subset knows only the objectives of its candidates
            source = replace(picks, F=pool.candidates(pool.F), X=None, columns={}, cells=None)
            source, self._rows = replace(source, feasible=None, failed=None), np.arange(len(source))
        self._source = source
        self._columns = self._drawn_columns()

    def _drawn_columns(self) -> dict[str, tuple[str, Array]]:
        """The role and the candidates' values of each column that can be an axis, or a label."""
        source, found = self._source, {}
        roles = {role.name: role.role for role in roles_of(source)}
        own = source.cells.typed if source.cells else NamedColumns(source).all
        others = sorted(
            (n for n in own if n not in source.names), key=lambda n: roles.get(n) != "variable"
        )
        for name, values in zip(source.names, source.true_F.T, strict=True):
            found[name] = "objective", values[self._rows]
        for name in others[:_MOST_OTHERS]:
            found[name] = roles.get(name, "other"), _comparable(own[name])[self._rows]
        return found

    def content(self, live: bool) -> dict[str, Any]:
        source, options, (selection, _) = self._source, self._options, self._first
        labels = dict(zip(source.names, axis_labels(source), strict=True))
        columns = [
            {"name": name, "label": labels.get(name, name), "role": role, **_extent(values)}
            for name, (role, values) in self._columns.items()
        ]
        count = min(len(self._rows), _MOST_ROWS, _MOST_VALUES // len(columns))
        sample = np.sort(np.random.default_rng(0).choice(len(self._rows), count, replace=False))
        blank = np.full(count, np.nan)
        drawn = (
            v[sample] if c["drawn"] else blank
            for c, (_, v) in zip(columns, self._columns.values(), strict=True)
        )
        members = source.population and within_limits(source.population, options.where)
        members = source.population if members is None else members
        members = members and members.take(np.flatnonzero(members.usable()))
        return {
            "live": live,
            "columns": columns,
            "archive": _as_rows(list(drawn)),
            "n_candidates": len(self._rows),
            "population": self._values_of(members) if members else [],
            "indicators": list(dict.fromkeys([*KINDS, options.name])),
            "asked": {
                "k": len(selection.picks.rows),
                "indicator": options.name,
                "keep": selection.job.pool.rows[selection.job.pool.kept].tolist(),
            },
            "most_picks": max(_MOST_PICKS, len(selection.picks.rows)),
            "command": fixed_part(source, options),
            "answer": self._described(*self._first, []),
        }

    def answer(self, asked: Any, pick: Callable[[Options], Picked]) -> dict[str, Any]:
        """Select again, with the limits, `k`, indicator and pins that the page sent."""
        where, keep, name = asked["where"], asked["keep"], asked["indicator"]
        if not all(isinstance(c, str) for c in where) or not isinstance(keep, list):
            raise TypeError("where must be a list of conditions, and keep a list of rows")
        if whole_number(asked["k"], "k", 1) > max(_MOST_PICKS, len(self._first[1])):
            raise ValueError(f"the page shows at most {_MOST_PICKS} picks")
        options = replace(
            self._options,
            k=asked["k"],
            indicator=self._options.indicator if name == self._options.name else name,
            engine="auto",
            progress=False,
            where=[*conditions_of(self._options.where), *where] or None,
            within=None,
            keep=keep or None,
        )
        options = without(options, dict(misfits(options)))  # those were for the first indicator
        with gathered() as warnings:
            picked = pick(options)
        return self._described(*picked, list(map(str, warnings)))

    def _described(
        self, selection: Selection, picks: Solutions, warnings: list[str]
    ) -> dict[str, Any]:
        n_candidates = int(np.count_nonzero(selection.job.pool.is_candidate))
        return {
            "rows": selection.job.pool.rows[selection.picks.rows].tolist(),
            "values": self._values_of(picks),
            "stands_for": selection.stands_for().tolist(),
            "best_at": selection.best_at(picks.names),
            "guarantee": guarantee_in_words(selection.guarantee.tolist(), picks, n_candidates),
            "warnings": warnings,
            "csv": as_text(picks, ";" if picks.cells and picks.cells.separator == ";" else ","),
        }

    def _values_of(self, table: Solutions) -> list[list[Any]]:
        own = NamedColumns(table).all
        return _as_rows([_comparable(own.get(name, [None] * len(table))) for name in self._columns])


def _comparable(values: Any) -> Array:
    column = plain_column(values)
    return column.astype(str).astype(object) if column.dtype.kind == "M" else column


def _extent(values: Array) -> dict[str, Any]:
    if values.dtype.kind == "O":
        found = sorted({value for value in values[:10_000] if value is not None})
        is_few = 0 < len(found) <= _MOST_CATEGORIES
        is_few = is_few and set(values) <= {*found, None}
        return {"drawn": is_few, "categories": found if is_few else []}
    finite = values[np.isfinite(values)]
    if not len(finite):
        return {"drawn": False, "categories": []}
    return {"drawn": True, "low": float(finite.min()), "high": float(finite.max())}


def _as_rows(columns: list[Array]) -> list[list[Any]]:
    def plain(value: Any) -> Any:
        if isinstance(value, float) and not math.isfinite(value):
            return None
        return int(value) if isinstance(value, bool) else value

    return [list(map(plain, row)) for row in zip(*map(python_values, columns), strict=True)]
