"""Real studies, in every form in which Optuna hands them out."""

import json
import sqlite3
import sys

import optuna
import pytest

from pymoo_lazyss import LazyssWarning, ReadError, read_solutions, select

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore:.*experimental")
optuna.logging.set_verbosity(optuna.logging.ERROR)
HAS_NAMED_CONSTRAINTS = hasattr(optuna.Trial, "set_constraint")


def studied(storage=None, name="beam", old_style=not HAS_NAMED_CONSTRAINTS):
    def objective(trial):
        x, y = trial.suggest_float("x", 0, 1), trial.suggest_float("y", 0, 1)
        trial.suggest_categorical("kind", ["007", "tin"])
        trial.set_user_attr("memory", y)
        if trial.number % 9 == 4:
            raise optuna.TrialPruned
        if not old_style:
            trial.set_constraint("stress", 0.4 - y)
        return x + 0.1 * y, x - 0.1 * y

    limits = {"constraints_func": lambda trial: [0.4 - trial.params["y"]]} if old_style else {}
    sampler = optuna.samplers.NSGAIISampler(seed=1, population_size=10, **limits)
    directions = ["minimize", "maximize"]
    study = optuna.create_study(
        storage=storage, study_name=name, directions=directions, sampler=sampler
    )
    study.set_metric_names(["p95_latency", "f1"])
    study.optimize(objective, n_trials=40)
    return study


def best(study):
    return [trial.number for trial in distinct_best(study)]


def distinct_best(study):
    firsts = {tuple(trial.values): trial for trial in reversed(study.best_trials)}
    return sorted(firsts.values(), key=lambda trial: trial.number)


@pytest.mark.parametrize("old_style", [False, True] if HAS_NAMED_CONSTRAINTS else [True])
def test_every_form_has_the_best_trials_as_candidates(old_style, tmp_path):
    study = studied(old_style=old_style)
    study.trials_dataframe().to_csv(tmp_path / "trials.csv")
    subset = select(study, 40)
    assert 5 < len(best(study)) < 30 and subset.indices.tolist() == best(study)
    assert (subset.objective_names, subset.maximize) == (("p95_latency", "f1"), (False, True))
    assert subset.F.tolist() == [trial.values for trial in distinct_best(study)]
    assert subset.X.tolist() == [trial.params for trial in distinct_best(study)]
    limits = "constraints" if HAS_NAMED_CONSTRAINTS else "system_attrs"
    attrs = ("number", "values", "params", "state", limits)
    frames = [study.trials_dataframe(attrs, multi_index=nested) for nested in (False, True)]
    for source in (tmp_path / "trials.csv", *frames):
        assert select(source, 40, maximize="f1").indices.tolist() == best(study)
    assert select(study.trials, 40, maximize=[False, True]).indices.tolist() == best(study)
    with pytest.warns(LazyssWarning, match="does not store directions"):
        select(study.trials, 2)
    with pytest.raises(ValueError, match=r"stores p95_latency \(min\), f1 \(max\)"):
        select(study, 2, maximize=False)
    other = select(study, 3, objectives=["f1", "user_attrs_memory"])
    assert (other.maximize, other.F[:, 1].min() >= 0.4) == ((True, False), True)


@pytest.mark.parametrize("kind", ["db", "log"])
def test_files_of_studies(kind, tmp_path, lazyss, monkeypatch):
    path = tmp_path / f"study.{kind}"
    storage = f"sqlite:///{path}"
    if kind == "log":
        storage = optuna.storages.JournalStorage(
            optuna.storages.journal.JournalFileBackend(str(path))
        )
    study = studied(storage)
    before = path.read_bytes()
    report = json.loads(lazyss("select", path.name, "-k", "5", "--json")[0])
    assert len(report["indices"]) == 5 and set(report["indices"]) <= set(best(study))
    assert report["indices"] == select(study, 5).indices.tolist()
    lazyss("select", path.name, "-k", "5", "-o", "best.csv")
    saved = select("best.csv", 5)
    assert (saved.maximize, saved.X.tolist()) == ((False, True), select(study, 5).X.tolist())
    assert path.read_bytes() == before
    optuna.create_study(storage=storage, study_name="other")
    with pytest.raises(ReadError, match=r"\['beam', 'other'\] with study="):
        read_solutions(path)
    assert select(path, 40, study="beam").indices.tolist() == best(study)
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(ReadError, match=r'pip install ".\[optuna\]"'):
        read_solutions(path)


def test_another_database_is_named(tmp_path):
    (database := sqlite3.connect(tmp_path / "other.db")).execute("create table t (a, b)")
    database.close()
    with pytest.raises(ReadError, match="SQLite database, but not Optuna's"):
        read_solutions(tmp_path / "other.db")
