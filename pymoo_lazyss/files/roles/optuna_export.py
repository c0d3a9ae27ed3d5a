"""Optuna's `trials_dataframe`, and the CSV of its dashboard."""

import re
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Mask
from pymoo_lazyss.errors import SetAsideWarning
from pymoo_lazyss.files.tables.numbers import is_number
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.notices import warn

_STATE = re.compile(r"\s*(trialstate\.)?(complete|pruned|fail|running|waiting)\s*", re.I)


def claim_columns(table: Table) -> bool:
    keys, plan = table.keys, table.plan
    values = list(table.starting(r"values_"))
    state = keys.index("state") if "state" in keys else None
    if state is None or not table.columns[state].mostly(_STATE.fullmatch):
        state = None
        if not (values and table.starting(r"params_|system_attrs_|constraints_")):
            return False
    parameters = table.starting(r"params_|param ")
    if not values and state is not None and keys[max(0, state - 1)] == "number":
        # The dashboard writes Number, State, the values under their bare names, then the rest.
        end = min(table.starting(r"param |userattribute |params_|constraints_"), default=len(keys))
        values = list(range(state + 1, end)) if parameters or "objective_0" in keys else []
    if not values and state is not None and parameters and "number" in keys:
        # As a study is laid out here: the values under their bare names, before the parameters.
        between = range(keys.index("number") + 1, min(parameters))
        values = [place for place in between if table.columns[place].is_numeric]
    if not values:
        return False
    if all(keys[place].removeprefix("values_").isdecimal() for place in values):
        values.sort(key=lambda place: int(keys[place].removeprefix("values_")))
    plan.claim(values, "objective", "a value in Optuna's export")
    plan.claim_variables(parameters, "a parameter in Optuna's export")
    plan.undirected = "Optuna's export does not store directions"
    if state is not None:
        _drop_text_rows(table, state)
        done = np.isin(table.columns[state].words(), ("complete", "trialstate.complete"))
        plan.failed = ~done
        plan.claim([state], "other", "only complete trials count")
    plan.feasible = _feasible(table)
    return True


def _drop_text_rows(table: Table, state: int) -> None:
    """A row with no state and no number, such as one of units, is no trial."""
    if table.lines is None:  # a DataFrame's rows keep their numbers
        return
    rows = np.flatnonzero([not _STATE.fullmatch(word) for word in table.columns[state].words()])
    cells = zip(*(column.texts_at(rows) for column in table.columns), strict=True)
    if len(rows := rows[[not any(map(is_number, row)) for row in cells]]):
        table.leave_out(rows, "text, and no trial")


def _feasible(table: Table) -> Mask | None:
    plan = table.plan
    marks: list[Any] = []
    listed = np.zeros(len(table), bool)
    if "system_attrs_constraints" in table.keys:  # a sampler's constraints, as a tuple per trial
        place = table.keys.index("system_attrs_constraints")
        plan.claim([place], "other", "Optuna's constraints, met at 0 or less")
        number = r"(?<![\w.])-?(?:\d[\d.e+-]*|inf|nan)"
        cells = [re.findall(number, cell) for cell in table.columns[place].words()]
        marks.append(np.array([all(float(value) <= 0 for value in cell) for cell in cells], bool))
        listed = np.array(list(map(bool, cells)), bool)
    places = list(table.starting("constraints_") or table.starting("system_attrs_constraints:"))
    plan.claim(places, "constraint", "Optuna's constraint, met at 0 or less")
    if places:
        values = table.matrix(places, excused=plan.failed)
        unset = np.isnan(values) & listed[:, None]
        marks.append(((values <= 0) | unset).all(axis=1))
        done = True if plan.failed is None else ~plan.failed
        if n_blank := np.count_nonzero((np.isnan(values) & ~unset).any(axis=1) & done):
            warn(
                SetAsideWarning,
                "{n} complete trials lack the value of a constraint, and count as infeasible",
                n=n_blank,
            )
    return np.asarray(np.all(marks, axis=0)) if marks else None
