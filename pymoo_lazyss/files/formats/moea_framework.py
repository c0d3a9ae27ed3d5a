"""The result files of the MOEA Framework and of Borg: variables, objectives, then constraints."""

import re
from collections.abc import Callable

import numpy as np

from pymoo_lazyss.arrays import Floats, Mask
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.formats.blocks import block_table, name_columns, numbered
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.tables.table import Table

_COUNT = r"^#\s*(?:number ?of ?)?{}\s*[=:]\s*(\d{{1,9}})\s*$"
_PROPERTY = re.compile(rb"^//\w+=", re.M)
_HEAD_BYTES = 1 << 20
_EPSILON = 1e-10  # the framework's default
_MET: dict[str, Callable[..., Mask]] = {
    "LessThanOrEqual": lambda v, limit=0.0, eps=_EPSILON: v <= limit + eps,
    "GreaterThanOrEqual": lambda v, limit=0.0, eps=_EPSILON: v >= limit - eps,
    "LessThan": lambda v, limit=0.0, eps=_EPSILON: v < limit - eps,
    "GreaterThan": lambda v, limit=0.0, eps=_EPSILON: v > limit + eps,
    "Equal": lambda v, limit=0.0, eps=_EPSILON: abs(v - limit) <= eps,
    "NotEqual": lambda v, limit=0.0, eps=_EPSILON: abs(v - limit) > eps,
    "Between": lambda v, low, high, eps=_EPSILON: (v >= low - eps) & (v <= high + eps),
    "Outside": lambda v, low, high, eps=_EPSILON: (v < low - eps) | (v > high + eps),
}
_BORG_MODES = {"L": "LessThanOrEqual", "G": "GreaterThanOrEqual"}


def is_result_file(data: bytes) -> bool:
    head = data[:_HEAD_BYTES].decode(errors="ignore")
    first = re.search(r"^(?!#|//)\S.*", head, re.M)
    if first and not re.fullmatch(r"\S*\d\S*(\s+\S+)*\s+[-+.\dIN]\S*\s*", first[0]):
        return False  # a table with a header of its own, or other separators
    return _count(head, "objectives") is not None or _PROPERTY.search(data, 0, 4096) is not None


def _count(head: str, what: str) -> int | None:
    found = re.search(_COUNT.format(what), head, re.I | re.M)
    return int(found[1]) if found else None


def read_result_file(content: Content, request: Request) -> Table:
    table, head = (
        block_table(content.data, ("#", "//")),
        content.data[:_HEAD_BYTES].decode(errors="ignore"),
    )
    width, plan = len(table.columns), table.plan
    if (n_obj := _count(head, "objectives")) is None:
        plan.claim(range(width), "objective", "a guess, as the file has no header")
        plan.doubts.append("Borg writes variables before objectives, and does not say how many")
        return table
    n_var, n_con = _count(head, "variables"), _count(head, "constraints") or 0
    n_var = max(0, width - n_obj - n_con) if n_var is None else n_var
    # A front is saved without its variables, and a set of feasible rows without constraints.
    shapes = [(v, c) for v, c in ((n_var, n_con), (0, 0), (n_var, 0)) if v + n_obj + c == width]
    if not shapes:
        raise ReadError(
            f"its header gives {n_var} variables, {n_obj} objectives and {n_con} constraints, "
            f"but its rows have {width} columns"
        )
    (n_var, n_con), reason = shapes[0], "the header of the result file says so"
    name_columns(table, 0, numbered("x", n_var), "variable", reason)
    kinds = [_definition(head, "Objective", i) for i in range(n_obj)]
    names = [name or f"f{i + 1}" for i, (_, name, _) in enumerate(kinds)]
    places = name_columns(table, n_var, names, "objective", reason)
    if all(kind in ("Minimize", "Maximize") for kind, _, _ in kinds):
        plan.maximize = {p: k[0] == "Maximize" for p, k in zip(places, kinds, strict=True)}
    elif re.search(r"^# Directions:", head, re.M):
        plan.undirected = "the directions in Borg's header are not read"
    places = name_columns(table, n_var + n_obj, numbered("c", n_con), "other", "a constraint")
    if n_con:
        met = [_met(head, i, table.numbers(place)) for i, place in enumerate(places)]
        plan.feasible = np.all(met, axis=0)
    return table


def _definition(head: str, what: str, index: int) -> tuple[str, str, list[str]]:
    """The class, the name and the other arguments in a line such as `Between("gap",0.0,1.0)`."""
    pattern = rf'^# {what}\.{index + 1}\.Definition=(?:\w+\.)*(\w+)\(?(?:"(.*)",?)?([^)\n]*)'
    found = re.search(pattern, head, re.M)
    return (found[1], found[2] or "", found[3].replace(",", " ").split()) if found else ("", "", [])


def _met(head: str, index: int, values: Floats) -> Mask:
    kind, _, arguments = _definition(head, "Constraint", index)
    mode = re.search(r"^# Constraint mode: (\w)", head, re.M)
    kind = kind or _BORG_MODES.get(mode[1] if mode else "", "Equal")  # by default 0 is met
    try:
        return _MET[kind](values, *map(float, arguments))
    except (KeyError, TypeError, ValueError):
        raise ReadError(
            f"constraint {index + 1} is of the unknown kind {kind}: export the results as CSV"
        ) from None
