"""Optuna's trials, and its SQLite and journal files."""

import contextlib
import os
import shutil
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.extras import extra
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.size_limits import check_columns, parsing
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.numbers import Typed
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.solutions import object_column


def study_table(study: Any) -> Table:
    trials, names = study.get_trials(deepcopy=False), getattr(study, "metric_names", None)
    names = names or [f"values_{i}" for i in range(len(study.directions))]
    return trials_table(trials, names, [d.name == "MAXIMIZE" for d in study.directions])


def trials_table(
    trials: Sequence[Any], names: Sequence[str] = (), maximize: Sequence[bool] = ()
) -> Table:
    """Laid out like `trials_dataframe`. As in `best_trials`, a constraint never set is met."""
    done = [trial.state.name == "COMPLETE" for trial in trials]
    counts = {len(trial.values) for trial, complete in zip(trials, done, strict=True) if complete}
    if len(counts) != 1:
        found = f"differ in their number of objectives, {sorted(counts)}: pass those of one study"
        found = found if counts else "include no complete one: run the study for longer"
        raise ReadError(f"the {len(trials)} trials {found}")
    names = names or [f"values_{i}" for i in range(counts.pop())]
    values = [t.values if ok else [np.nan] * len(names) for t, ok in zip(trials, done, strict=True)]
    table = Table([Column("number", np.array([trial.number for trial in trials]))])
    plan = table.plan
    plan.claim([0], "other", "the number of the trial")

    def add(heading: str, cells: Any, role: str, reason: str) -> None:
        plan.claim([len(table.columns)], role, reason)
        table.columns.append(Column(heading, cells))

    for name, column in zip(names, np.array(values, float).T, strict=True):
        add(name, column, "objective", "a value of the study")
    constraints = list(map(_constraints, trials))
    for prefix, records, role, reason in (
        ("params", [t.params for t in trials], "variable", "a parameter of the study"),
        ("user_attrs", [t.user_attrs for t in trials], "other", "an attribute of the trial"),
        ("constraints", constraints, "constraint", "a constraint of the study"),
    ):
        keys = sorted({key for record in records for key in record})
        check_columns(len(table.columns) + len(keys))
        for key in keys:
            blank = 0.0 if role == "constraint" else None
            plan.keys.update({len(table.columns): key} if role == "variable" else {})
            add(f"{prefix}_{key}", [Typed.of(r.get(key, blank)) for r in records], role, reason)
    add("state", [trial.state.name for trial in trials], "other", "only complete trials count")
    plan.failed, plan.designs = ~np.array(done), object_column([dict(t.params) for t in trials])
    if any(constraints):
        plan.feasible = np.array([all(v <= 0 for v in found.values()) for found in constraints])
    plan.maximize = dict(enumerate(maximize, 1))
    plan.undirected = "a list of trials, unlike its Study, does not store directions"
    table.given_decimal = "."
    return table


def _constraints(trial: Any) -> dict[str, float]:
    """A sampler's `constraints_func` stores one list, and `set_constraint` a key for each."""
    found = {str(i): v for i, v in enumerate(trial.system_attrs.get("constraints") or ())}
    for key, value in trial.system_attrs.items():
        if key.startswith("constraints:"):
            found[key.removeprefix("constraints:")] = value
    return {key: np.nan if value is None else float(value) for key, value in found.items()}


def read_database(content: Content, request: Request) -> Table:
    with _private_copy(content) as path, parsing("SQLite"):
        if os.path.isfile(log := f"{content.path}-wal"):  # the latest trials may be only there
            shutil.copy(log, f"{path}-wal")
        with contextlib.closing(sqlite3.connect(path)) as database:
            query = "select name from sqlite_master where type = 'table'"
            tables = {name for (name,) in database.execute(query)}
        if not tables >= {"studies", "trials"}:
            raise ReadError("it is an SQLite database, but not Optuna's: export its table as CSV")
        optuna = extra("optuna", "optuna", "reading Optuna's database", ReadError)
        try:
            storage = optuna.storages.RDBStorage(f"sqlite:///{path}")
        except RuntimeError as error:  # its schema is of another version
            raise ReadError(str(error)) from None
        try:
            return _chosen_study(optuna, storage, request.study)
        finally:
            storage.remove_session()
            storage.engine.dispose()


def read_journal(content: Content, request: Request) -> Table:
    optuna = extra("optuna", "optuna", "reading Optuna's journal", ReadError)
    with _private_copy(content) as path, parsing("Optuna journal"):
        storage = optuna.storages.JournalStorage(optuna.storages.journal.JournalFileBackend(path))
        return _chosen_study(optuna, storage, request.study)


@contextlib.contextmanager
def _private_copy(content: Content) -> Iterator[str]:
    """Optuna opens its files for writing, and the user's must stay as it is."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*is experimental")
        with open(path := os.path.join(folder, "study"), "wb") as stream:
            stream.write(content.data)
        yield path


def _chosen_study(optuna: Any, storage: Any, wanted: str | None) -> Table:
    names = optuna.get_all_study_names(storage)
    if not names:
        raise ReadError("it holds no study")
    if wanted not in names and (wanted is not None or len(names) > 1):
        complaint = (
            "it holds several studies" if wanted is None else f"no study is named {wanted!r}"
        )
        raise ReadError(f"{complaint}: choose one of {names} with study= (--study)")
    return study_table(optuna.load_study(study_name=wanted or names[0], storage=storage))
