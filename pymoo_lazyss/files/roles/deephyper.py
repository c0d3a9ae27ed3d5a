"""DeepHyper's `results.csv`."""

import numpy as np

from pymoo_lazyss.files.tables.table import Table


def claim_columns(table: Table) -> bool:
    objectives, parameters = list(table.starting(r"objective(_\d+)?$")), table.starting("p:")
    if not (objectives and parameters and ("job_id" in table.keys or table.starting("m:"))):
        return False
    plan = table.plan
    plan.claim(objectives, "objective", "DeepHyper maximises it")
    plan.claim_variables(parameters, "a parameter in DeepHyper's results")
    plan.claim(table.starting("m:"), "other", "metadata in DeepHyper's results")
    plan.maximize = dict.fromkeys(objectives, True)
    # A failed job has text that starts with F in place of its values.
    failed = [[word[:1] == "f" for word in table.columns[p].words()] for p in objectives]
    plan.failed = np.any(failed, axis=0)
    return True
