"""What the page asks for, to and from the options of `select`.

A question is what the controls hold, as JSON:

- `limits`: a list of `{"column", "test", "value"}`, each of them text.
- `weights`: a number for each objective.
- `within`: null, a share of each range, or an amount for each objective, where null allows any.
- `k`: the number of picks without `within`. `cap`: the most picks with it, or null.
- `indicator`: a name.
- `keep`: the rows that were pinned when the picks were last made. A pick that is pinned later is
  not among them, so the options and with them all picks stay as they are.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pymoo_lazyss.candidates.scale import by_name
from pymoo_lazyss.candidates.where import conditions_of, in_full, rows_meeting, taken_apart
from pymoo_lazyss.checks import positive_number, whole_number
from pymoo_lazyss.directions import place_of
from pymoo_lazyss.explore.columns import Columns
from pymoo_lazyss.explore.set_aside import why_unusable
from pymoo_lazyss.hints import Within
from pymoo_lazyss.indicators.table import kind_of, misfits, without
from pymoo_lazyss.options import DECLARED, NO_CAP, Options
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions

MOST_PICKS = 500  # a table that a browser lays out without a wait
FIELDS = ("limits", "weights", "within", "k", "cap", "indicator", "keep")
Question = dict[str, Any]
Limit = dict[str, str]


class Plan(NamedTuple):
    """`left_out` has the reason for each pin that cannot be kept."""

    options: Options
    notes: list[str]
    left_out: dict[int, str]


def weights_by_place(options: Options, names: Sequence[str]) -> list[float]:
    if isinstance(given := options.weights, Mapping):
        return list(np.nan_to_num(by_name(given, names, "weights"), nan=1.0).tolist())
    return [1.0] * len(names) if given is None else list(map(float, given))


class Translator:
    """It starts from the selection that the page was opened with."""

    def __init__(self, source: Solutions, columns: Columns, first: Selection) -> None:
        self._source, self._columns, self._options = source, columns, first.job.options
        self.most_picks = max(MOST_PICKS, len(first.picks.rows))
        options, pool = self._options, first.job.pool
        parsed = [(one, self._as_limit(one)) for one in conditions_of(options.where)]
        self.fixed = [one for one, limit in parsed if limit is None]  # masks, above all
        has_cap = options.within is not None and options.k != NO_CAP
        self.first: Question = {
            "limits": [limit for _, limit in parsed if limit],
            "weights": weights_by_place(options, source.names),
            "within": self._first_within(),
            "k": options.k if options.k <= self.most_picks else len(first.picks.rows),
            "cap": min(options.k, self.most_picks) if has_cap else None,
            "indicator": options.name,
            "keep": pool.rows[pool.kept].tolist(),
        }

    def _as_limit(self, condition: object) -> Limit | None:
        if not isinstance(condition, str):
            return None
        try:
            written, test, value = taken_apart(condition, self._source)
        except ValueError:  # a pickled subset lacks the column
            return None
        kinds = self._columns.kinds
        if (place := place_of(list(kinds), written)) is None:
            return None
        name = list(kinds)[place]
        if isinstance(value, float) and kinds[name] == "text":  # a column of True and False
            if test not in ("==", "!=") or value not in (0, 1):
                return None
            value = bool(value)
        return {"column": name, "test": test, "value": in_full(value)}

    def _first_within(self) -> float | list[float | None] | None:
        if isinstance(given := self._options.within, Mapping):
            amounts = by_name(given, self._source.names, "within").tolist()
            return [amount if math.isfinite(amount) else None for amount in amounts]
        return None if given is None else float(given)

    def plan(self, asked: Question) -> Plan:
        limits, pins = asked["limits"], asked["keep"]
        if not isinstance(limits, list) or not isinstance(pins, list):
            raise TypeError("limits and keep must be lists")
        conditions = list(map(self._as_condition, limits))
        within = self._within(asked["within"])
        k = asked["k"] if within is None else asked["cap"] or self.most_picks
        if whole_number(k, "the number of designs", 1) > self.most_picks:
            raise ValueError(f"the page shows at most {self.most_picks} designs")
        left_out = self._left_out(pins, limits)
        keep = [row for row in dict.fromkeys(pins) if row not in left_out]
        if len(keep) > k:
            raise ValueError(
                f"{len(keep)} designs are pinned, but you ask for {k}: ask for more, or unpin some"
            )
        first, name = self._options, asked["indicator"]
        options = replace(
            first,
            k=k,
            within=None,
            indicator=first.indicator if name == first.name else name,
            progress=False,
            where=[*self.fixed, *conditions] or None,
            weights=self._weights(asked["weights"]),
            keep=keep or None,
        )
        # These were given for the first indicator, or for a fixed number of picks.
        unfit = dict.fromkeys(dict(misfits(options)), kind_of(options.indicator).label)
        if within is not None:
            of_k = ["refine"] * options.refine + ["method"] * (options.method == "optimal")
            unfit |= dict.fromkeys(of_k, "a tolerance")
        notes = [
            f"the option {option} does not go with {what}, and is left out"
            for option, what in unfit.items()
            if DECLARED[option].changes_rows
        ]
        return Plan(replace(without(options, unfit), within=within), notes, left_out)

    def _as_condition(self, limit: Limit) -> str:
        name, test, value = (limit[part] for part in ("column", "test", "value"))
        if not all(isinstance(part, str) for part in (name, test, value)):
            raise TypeError("the column, test and value of a limit must be text")
        if name not in (kinds := self._columns.kinds):
            raise ValueError(f"there is no column {name!r} to limit")
        # The parser takes spaces and one pair of quotes off a name and off a value.
        if name != name.strip() or name[:1] in "'\"`":
            name = f"`{name}`"
        if kinds[limit["column"]] == "text" and not re.fullmatch(r"\w+", value):
            value = f'"{value}"'
        return f"{name} {test} {value}"

    def _per_objective(self, values: object, what: str) -> dict[str, Any]:
        if not isinstance(values, list) or len(values) != len(self._source.names):
            raise TypeError(f"{what} must have one number for each objective")
        return dict(zip(self._source.names, values, strict=True))

    def _weights(self, values: object) -> dict[str, float] | None:
        given = self._per_objective(values, "weights").items()
        weights = {name: positive_number(one, f"the weight of {name}") for name, one in given}
        return {name: one for name, one in weights.items() if one != 1} or None

    def _within(self, given: Any) -> Within | None:
        if not isinstance(given, list):
            return given  # type: ignore[no-any-return]  # `select` checks it
        amounts = self._per_objective(given, "within").items()
        return {name: math.inf if amount is None else amount for name, amount in amounts}

    def _left_out(self, pins: list[int], limits: list[Limit]) -> dict[int, str]:
        if not pins:
            return {}
        source, usable, found = self._source, self._source.usable(), {}
        for row in pins:
            if whole_number(row, "a pinned row", 0) >= len(source):
                found[row] = f"does not exist: the rows go from 0 to {len(source) - 1}"
            elif not usable[row]:
                found[row] = f"{why_unusable(source, row)}, so it is left out"
        tests = [(self._as_condition(limit), limit["column"]) for limit in limits]
        for condition, name in [*tests, *((one, None) for one in self.fixed)]:
            met = rows_meeting(source, [condition])
            for row in (row for row in pins if row not in found and not met[row]):
                found[row] = self._outside(row, condition, name)
        return found

    def _outside(self, row: int, condition: object, name: str | None) -> str:
        if name is None:
            return "is outside the limits that were given in Python, so it is left out"
        value = self._columns.cell(name, row)
        has = f"it has no {name}" if value is None else f"its {name} is {in_full(value)}"
        return f"is outside the limit {condition}: {has}. It is left out until the limit allows it"
