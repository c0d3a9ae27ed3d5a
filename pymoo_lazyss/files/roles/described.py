"""The description that `save` stores with a table whose header alone would be misread.

Its digest ties it to the content. For any other content it is only a hint.
"""

import ast
import contextlib
import hashlib
import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Array
from pymoo_lazyss.cells import python_values
from pymoo_lazyss.errors import MismatchWarning, ReadError
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.files.size_limits import parsing
from pymoo_lazyss.files.tables.numbers import Typed, is_name
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.notices import warn
from pymoo_lazyss.solutions import Solutions, object_column

SUFFIX = ".lazyss.json"
Description = dict[str, Any]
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
_REMEDY = (
    "To end this warning, give objectives= and maximize= (--objectives, --maximize). For a text "
    f"file, you can also delete the description: it is the {SUFFIX} file beside it"
)


def digest_of(content: bytes | Table) -> str:
    """Of a text's bytes, or of the cells of a file that holds its own description."""
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    digest = hashlib.sha256()
    for column in content.columns:
        digest.update(json.dumps(column.heading).encode())
        if column.kind in "biuf":
            digest.update(np.asarray(column.cells, "<f8").tobytes())
        else:
            cells = list(map(_plain, python_values(column.cells)))
            digest.update(json.dumps(cells, default=str).encode())
    return digest.hexdigest()


def _plain(value: object) -> object:
    if isinstance(value, Typed) and value.is_number:
        return f"{value.value:.12g}"  # a spreadsheet that saves again keeps only 15 digits or so
    return value.tolist() if isinstance(value, np.ndarray) else value


def read_described(
    stored: str | bytes | None,
    read: Callable[[Request], Table | Solutions],
    request: Request,
    text: bytes | None = None,
) -> Table | Solutions:
    """The table, with as much of the `stored` description as still holds for it."""
    if stored is None:
        return read(request)
    try:
        description = _parsed(stored)
    except ReadError:
        return _without("it is damaged", read, request)
    header = description["header"] if request.header is None else request.header
    table = None
    with contextlib.suppress(ReadError):  # if the content is to blame, it is raised again
        table = read(replace(request, header=header))
    if not isinstance(table, Table):
        return _without("it was made for another table", read, request)
    entries = description["columns"]
    if "digest" not in description:  # the first descriptions had none
        if _fits(table, entries):
            table.description, table.stored_decimal = entries, description["decimal"]
            if not table.has_header:
                table.notes += (f"the roles of its columns are from the {SUFFIX} beside it",)
            return table
    elif description["digest"] == digest_of(table if text is None else text):
        table.description, table.is_as_saved = entries, True
        table.given_decimal = request.decimal or description["decimal"]
        return table
    objectives = {entry["heading"] for entry in entries if entry["role"] == "objective"}
    if not table.has_header or not objectives <= set(table.names):
        return _without("the table has changed since it was saved", read, request)
    table.description = [_as_hint(entry, request) for entry in entries if entry["role"] != "other"]
    if request.objectives is None or request.maximize is None:
        warn(
            MismatchWarning,
            "the table has changed since it was saved. Its headings still match the stored "
            "description, so the objectives ({names}) and their directions were taken from "
            "that. " + _REMEDY,
            names=", ".join(e["heading"] for e in entries if e["heading"] in objectives),
        )
    return table


def _parsed(stored: str | bytes) -> Description:
    with parsing("JSON"):
        found = json.loads(stored)
        is_known = all(e["role"] in _ROLES and type(e["heading"]) is str for e in found["columns"])
        if not is_known or found["decimal"] not in (".", ","):
            raise ReadError("it has a role or a decimal mark that is not known")
        return {**found, "header": bool(found["header"])}


def _without(
    reason: str, read: Callable[[Request], Table | Solutions], request: Request
) -> Table | Solutions:
    if request.objectives is None or request.maximize is None:
        warn(
            MismatchWarning,
            "the stored description of the columns was not used, as {reason}. " + _REMEDY,
            reason=reason,
        )
    return read(request)


def _fits(table: Table, entries: list[Description]) -> bool:
    """Whether the table has just these columns, and no other header above its objectives."""
    roles = {entry["heading"]: entry["role"] for entry in entries}
    return set(roles) == set(table.names) and not any(
        roles[name] == "objective" and any(map(is_name, column.texts(slice(1))))
        for name, column in zip(table.names, table.columns, strict=True)
    )


def _as_hint(entry: Description, request: Request) -> Description:
    """The caller's directions win over it, and cells that were Python's may be no longer."""
    outdated = {"maximize": request.maximize is not None, "type": entry.get("type") != "text"}
    return {key: value for key, value in entry.items() if not outdated.get(key)}


def claim_columns(table: Table) -> bool:
    if table.description is None:
        return False
    plan, places = table.plan, {name: place for place, name in enumerate(table.names)}
    for entry in table.description:
        if (place := places.get(entry["heading"])) is None:
            continue  # it was deleted, or the caller has overruled the header
        table.names[place] = str(entry.get("name", entry["heading"]))
        plan.claim([place], entry["role"], "stored with the file")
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
