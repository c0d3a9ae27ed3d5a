"""What `lazyss info` tells of a file."""

import itertools
import math
import re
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
    return {
        **facts,
        "columns": roles,
        "left_out": _left_out(table),
        "in_doubt": doubts_about(table),
    }


def _left_out(table: Solutions) -> list[dict[str, Any]]:
    """The file's lines that are no rows, then the 0-based rows that are no candidates."""
    found = [{"lines": list(lines), "reason": why} for why, lines in table.provenance.left_out]
    rest = np.ones(len(table), bool)
    for reason, marked in (
        ("failed", table.failed),
        ("infeasible", None if table.feasible is None else ~table.feasible),
        ("an objective is missing or infinite", ~np.isfinite(table.F).all(axis=1)),
    ):
        if marked is not None and (rest & marked).any():
            found.append({"rows": np.flatnonzero(rest & marked).tolist(), "reason": reason})
            rest &= ~marked
    return found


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
        elif label == "left_out":
            yield from ["left out", *map(_left_out_line, fact)] if fact else ()
        elif label != "maximize" and fact is not None:
            shown = ", ".join(map(str, fact)) or "none" if isinstance(fact, list) else fact
            yield f"{label.replace('_', ' '):<21} {shown}"


def _left_out_line(entry: dict[str, Any]) -> str:
    kind, numbers = ("line", entry["lines"]) if "lines" in entry else ("data row", entry["rows"])
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    spans = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return f"  {kind}{'s' * (len(numbers) > 1)} {', '.join(spans)}: {entry['reason']}"


def _role_lines(roles: list[dict[str, str]], directions: dict[str, str]) -> Iterator[str]:
    def said(column: dict[str, str]) -> tuple[str, str]:
        direction = f", {directions[column['name']]}" if column["role"] == "objective" else ""
        return column["role"] + direction, column["reason"]

    rows = []
    for (role, reason), columns in itertools.groupby(roles, said):
        names = [column["name"] for column in columns]
        if len(names) > _LONGEST_RUN and all(re.fullmatch(r".?\d+", name) for name in names):
            names = [f"{names[0]} to {names[-1]}"]
        rows += [(name, role, reason) for name in names]
    widths = [max((len(row[i]) for row in rows), default=0) for i in (0, 1)]
    for name, role, reason in rows:
        yield f"  {name:<{max(19, widths[0])}} {role:<{widths[1]}}  {reason}".rstrip()
