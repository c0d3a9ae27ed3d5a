"""The names that columns of each role usually have, as patterns for `Table.keys`."""

import re

from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.numbers import is_flag, is_missing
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
# A column of flags with such a name says plainly which rows count. Its other words only may.
VERDICT = re.compile(r"(is_?)?(valid|(?P<against>invalid|failed))")
OUTCOME = re.compile(
    r"(.+_)?(is)?(valid|ok|success(ful)?|succeeded|converged|passed|solved|completed?"
    r"|(?P<against>invalid|fail(ed|ure)?|error|crashed|diverged|timed_?out))"
)
_STATUS = re.compile(r"(.+_)?(status|state|result|outcome)")
_MARKS = (
    (re.compile(r"(x|var|variables?)_?\d+"), "variable"),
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
        elif place not in plan.claims and _is_status(key, column):
            is_plain = VERDICT.fullmatch(key)
            why = "the rows that it marks count as failed" if is_plain else "a status, not applied"
            plan.claim([place], "other", why)
            plan.statuses.append(place)


def _is_status(key: str, column: Column) -> bool:
    if OUTCOME.fullmatch(key):
        words = set(column.words())
        return any(map(is_flag, words)) and all(is_flag(w) or is_missing(w) for w in words)
    return bool(_STATUS.fullmatch(key)) and not column.is_numeric
