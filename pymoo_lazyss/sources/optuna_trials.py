"""Optuna's studies and trials."""

import sys
from typing import Any

from pymoo_lazyss.files.formats.optuna_studies import study_table, trials_table
from pymoo_lazyss.files.tables.table import Table


def from_optuna(source: Any) -> Table | None:
    if (optuna := sys.modules.get("optuna")) is None:
        return None
    if isinstance(source, optuna.Study):
        return study_table(source)
    is_listed = isinstance(source, list | tuple) and len(source) > 0
    if is_listed and all(isinstance(trial, optuna.trial.FrozenTrial) for trial in source):
        return trials_table(source)
    return None
