"""What `lazyss info` tells of a file."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pymoo_lazyss.directions import doubts_about
from pymoo_lazyss.dominance.filtering import nondominated
from pymoo_lazyss.files.joining import roles_of
from pymoo_lazyss.solutions import Solutions

_LONGEST_RUN = 4  # more like columns in a row are shown by their ends


def facts_of(table: Solutions) -> dict[str, Any]:
    F = table.F[table.usable()]
    ranges = [
        (c.min(), c.max()) if len(c) else (math.nan, math.nan) for c in table.in_true_signs(F).T
    ]
    facts = {
        "rows": len(table),
        "feasible_and_finite": len(F),
        "nondominated": int(np.count_nonzero(nondominated(F))),
        "objectives": dict(zip(table.names, ranges, strict=True)),
        "maximize": table.maximize,
        "other_columns": [*(["X"] if table.X is not None else []), *table.columns],
    }
    if "run" in table.columns:
        facts["runs"] = len(set(map(str, table.columns["run"].tolist())))
    if table.population is not None:
        facts["population"] = len(table.population)
    roles = [{"name": n, "role": role, "reason": why} for n, role, why in roles_of(table)]
    return {**facts, "columns": roles, "in_doubt": doubts_about(table)}


def fact_lines(facts: dict[str, Any]) -> Iterator[str]:
    flags = facts["maximize"] or [None] * len(facts["objectives"])
    words = {True: "maximised", False: "minimised", None: "minimised by default"}
    directions = {name: words[flag] for name, flag in zip(facts["objectives"], flags, strict=True)}
    for label, fact in facts.items():
        if label == "objectives":
            fact = [f"{name} ({low:.6g} to {high:.6g})" for name, (low, high) in fact.items()]
        if label == "columns":
            yield "columns"
            yield from _role_lines(fact, directions)
        elif label != "maximize" and fact is not None:
            shown = ", ".join(map(str, fact)) or "none" if isinstance(fact, list) else fact
            yield f"{label.replace('_', ' '):<21} {shown}"


def _role_lines(roles: list[dict[str, str]], directions: dict[str, str]) -> Iterator[str]:
    def said(column: dict[str, str]) -> tuple[str, str]:
        direction = f", {directions[column['name']]}" if column["role"] == "objective" else ""
        return column["role"] + direction, column["reason"]

    rows = []
    for (role, reason), columns in itertools.groupby(roles, said):
        names = [column["name"] for column in columns]
        if len(names) > _LONGEST_RUN and all(name[1:].isdigit() for name in names):
            names = [f"{names[0]} to {names[-1]}"]
        rows += [(name, role, reason) for name in names]
    widths = [max((len(row[i]) for row in rows), default=0) for i in (0, 1)]
    for name, role, reason in rows:
        yield f"  {name:<{max(19, widths[0])}} {role:<{widths[1]}}  {reason}".rstrip()
