"""Our own table of a recorded run: the objectives, `x1`..., other outputs, `n_gen` and `run`."""

import itertools

from pymoo_lazyss.files.roles.names import OBJECTIVE, is_reserved
from pymoo_lazyss.files.tables.table import Table


def claim_columns(table: Table) -> bool:
    names, plan = table.names, table.plan
    if "x1" not in names or ("n_gen", "run") not in itertools.pairwise(names[names.index("x1") :]):
        return False
    first = names.index("x1")
    leading = [p for p in range(first) if table.columns[p].is_numeric]
    leading = [p for p in leading if not is_reserved(table.keys[p])]
    usual = [place for place in leading if OBJECTIVE.fullmatch(table.keys[place])]
    if len(leading) < 2 or 1 < len(usual) < len(leading):
        return False
    plan.claim(leading, "objective", "it stands before x1 in the table of a recorded run")
    place = first
    for letter, role in (("x", "variable"), ("G", None), ("H", "equality")):
        start = place
        while place < len(names) and names[place] == f"{letter}{place - start + 1}":
            place += 1
        plan.claim(range(start, place) if role else (), str(role), "as in a recorded run")
    return True
