"""The description that `save` stores with a table whose header alone would be misread."""

import ast
import json
from collections.abc import Callable
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Array
from pymoo_lazyss.errors import MismatchWarning, ReadError
from pymoo_lazyss.files.size_limits import naming, parsing
from pymoo_lazyss.files.tables.numbers import Typed
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.notices import warn
from pymoo_lazyss.solutions import object_column

SUFFIX = ".lazyss.json"
_ROLES = (
    "objective",
    "variable",
    "constraint",
    "equality",
    "violation",
    "feasible",
    "infeasible",
    "other",
)


def description_beside(path: str, read: Callable[[str], bytes | None]) -> dict[str, Any] | None:
    if (data := read(path + SUFFIX)) is None:
        return None
    with naming(path + SUFFIX), parsing("JSON"):
        found = json.loads(data)
        if found["decimal"] not in (".", ","):
            raise ReadError("its decimal is neither '.' nor ','")
        return {**found, "header": bool(found["header"])}


def claim_columns(table: Table) -> bool:
    if table.description is None:
        return False
    plan, places = table.plan, {name: place for place, name in enumerate(table.names)}
    with naming("its stored description"), parsing("JSON"):
        entries = table.description["columns"]
        if lacking := [entry["heading"] for entry in entries if entry["heading"] not in places]:
            warn(
                MismatchWarning,
                "the stored description of the columns was not used: there is no {heading!r}",
                heading=lacking[0],
            )
            return False
        for entry in entries:
            place = places[entry["heading"]]
            table.names[place] = str(entry.get("name", entry["heading"]))
            plan.claim([place], _ROLES[_ROLES.index(entry["role"])], "stored with the file")
            if "maximize" in entry:
                plan.maximize[place] = bool(entry["maximize"])
            if "key" in entry:
                plan.keys[place] = str(entry["key"])
            if "type" in entry:
                plan.values[place] = _restored(table.columns[place].texts(), entry["type"])
    return True


def _restored(cells: list[str], kind: str) -> Array:
    """The values of a variable whose cells do not show its type."""

    def value(cell: str) -> Any:
        if isinstance(cell, Typed) and kind != "text":
            return cell.value.tolist() if isinstance(cell.value, np.ndarray) else cell.value
        text = cell[1:] if cell[:1] == "'" and cell[1:].lstrip()[:1] in tuple("=+-@") else str(cell)
        if kind == "text":
            return text
        try:
            return ast.literal_eval(text or "None")
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return text

    return object_column(list(map(value, cells)))
