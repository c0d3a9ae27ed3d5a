"""The names that columns of each role usually have, as patterns for `Table.keys`."""

import re

from pymoo_lazyss.files.tables.table import Table

OBJECTIVE = re.compile(
    r"(f|objs?|objectives?|values?|fitness)_?\d+(_.*)?|(obj|objectives?|values)_.+"
)
BOOKKEEPING = re.compile(
    r"(n_)?(run|trial|gen|generation|iter|iteration|seed|set|row|solution|design|eval|evaluation"
    r"|rep|replicate|individual|sample)?_?(id|idx|index|no|nr|num|number)?"
    r"|.+_id|id_.+|unnamed_\d+|level_\d+|index_level_\d+|index_\d+|rank"
)
_SURELY_BOOKKEEPING = re.compile(r"crowding(_distance)?|(user_attrs|system_attrs|userattribute)_.+")
_UNSIGNED_CONSTRAINT = re.compile(r"(constraints?|constr|cons?)_?\d+|constraints?(_.+)?")
_MARKS = (
    (re.compile(r"(x|var|var_x|variables?)_?\d+"), "variable"),
    (re.compile(r"g_?\d+"), "constraint"),
    (re.compile(r"cv1?|constraint_?violation|violation"), "violation"),
    (re.compile(r"(is_?)?(feas1?|feasible)"), "feasible"),
    (re.compile(r"(is_?)?infeasible"), "infeasible"),
)


def is_reserved(key: str) -> bool:
    patterns = (BOOKKEEPING, _SURELY_BOOKKEEPING, *(pattern for pattern, _ in _MARKS))
    return any(pattern.fullmatch(key) for pattern in patterns)


def claim_by_name(table: Table) -> None:
    """Every role but that of an objective."""
    plan = table.plan
    for place, (key, column) in enumerate(zip(table.keys, table.columns, strict=True)):
        for pattern, role in _MARKS:
            if pattern.fullmatch(key) and place not in plan.claims:
                flags = column.kind == "b" or column.mostly(("True", "False").__contains__)
                if role.endswith("feasible") or column.is_numeric or (flags and role == "variable"):
                    plan.claim([place], role, "by its name")
        if _SURELY_BOOKKEEPING.fullmatch(key):
            plan.claim([place], "other", "named like bookkeeping")
        elif _UNSIGNED_CONSTRAINT.fullmatch(key) and column.is_numeric and place not in plan.claims:
            plan.claim([place], "other", "named like a constraint, but its sign is not known")
            plan.unsigned.append(place)
