"""What a file was recorded with holds, and no save replaces what it does not know."""

import os
import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from versions import needs

from pymoo_lazyss import ArchiveCallback, SaveWarning, UnboundedArchive, read_solutions, select

load = UnboundedArchive.load


class Steps(Problem):
    def __init__(self, n_steps=1e9):
        super().__init__(n_var=2, n_obj=2, xl=0, xu=1)
        self.n_steps = n_steps

    def _evaluate(self, X, out, *args, **kwargs):
        step = np.round(X[:, 0] * self.n_steps) / self.n_steps
        out["F"], out["mass"] = np.c_[step, 1 - step], X.sum(axis=1)


def record(seed=1, archive=None, problem=None, sampling=None, **options):
    callback = ArchiveCallback(archive, **options)
    algorithm = NSGA2(6) if sampling is None else NSGA2(6, sampling=sampling)
    minimize(problem or Steps(), algorithm, ("n_gen", 3), seed=seed, callback=callback)
    return callback.archive


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_equivalents_and_the_history_hold_on_resuming():
    record(1, UnboundedArchive(keep_equivalent=True), Steps(2), path="run.npz", history=True)
    record(2, None, Steps(2), path="run.npz", resume=True)
    saved = load("run.npz")
    assert (saved.keep_equivalent, len(saved), len(saved.at(3))) == (True, 36, 18)


def test_omit_holds_on_resuming_and_deletes_nothing():
    record(1, path="lean.npz", omit=["X"])
    record(2, path="lean.npz", resume=True)
    assert load("lean.npz").X is None
    record(1, path="full.npz")
    with pytest.warns(SaveWarning):
        record(2, path="full.npz", resume=True, omit=["X", "mass"])
    saved = load("full.npz")
    assert saved.mass.tolist() == saved.X.sum(axis=1).tolist()


@needs("earlier releases keep no random state in a checkpoint", pymoo="0.6.2")
def test_a_checkpoint_behind_a_lean_file_keeps_its_values():
    callback = ArchiveCallback(path="run.npz", omit=["X", "mass"])
    algorithm = NSGA2(6).setup(Steps(), termination=("n_gen", 4), seed=1, callback=callback)
    algorithm.next()
    resumed = pickle.loads(pickle.dumps(algorithm))
    algorithm.run()
    resumed.run()
    frames = (one.callback.archive.to_frame().sort_values("f1") for one in (algorithm, resumed))
    np.testing.assert_array_equal(*frames)


def test_a_replaced_file_is_kept_unless_it_is_known():
    first = record(1)
    first.save("run.npz")
    record(1).save("run.npz")  # the same script again
    load("run.npz").merge(record(2)).save("run.npz")
    assert os.listdir() == ["run.npz"]
    both = load("run.npz").F.tolist()
    with pytest.warns(SaveWarning):
        first.save("run.npz")
    [kept] = set(os.listdir()) - {"run.npz"}
    assert (load(kept).F.tolist(), load("run.npz").F.tolist()) == (both, first.F.tolist())


def test_a_run_gives_way_to_a_file_that_was_put_in_its_place():
    other = record(2, path="other.npz")
    callback = ArchiveCallback(path="run.npz")
    algorithm = NSGA2(6).setup(Steps(), termination=("n_gen", 3), seed=1, callback=callback)
    algorithm.next()
    shutil.move("other.npz", "run.npz")
    with pytest.warns(SaveWarning):
        algorithm.run()
    [kept] = set(os.listdir()) - {"run.npz"}
    assert load("run.npz").F.tolist() == other.F.tolist()
    assert load(kept).F.tolist() == callback.archive.F.tolist() == record(1).F.tolist()


@pytest.mark.parametrize("name", ["all.csv", "all.xlsx", "all.parquet"])
def test_the_suffix_of_a_table_writes_that_table(name):
    (archive := record(names=["cost", "life"], maximize="life")).save(name, omit="mass")
    table = read_solutions(name)
    np.testing.assert_allclose(table.F, archive.F, rtol=1e-15)
    assert (table.maximize, "mass" in table.columns) == ((False, True), False)
    pd.testing.assert_frame_equal(load(name).to_frame(), archive.to_frame().drop(columns="mass"))
    assert (load(name).maximize, load(name).X.shape) == ((False, True), archive.X.shape)


def test_a_loaded_table_has_its_equivalents_and_no_names_of_its_own():
    (archive := record(1, UnboundedArchive(keep_equivalent=True), Steps(2))).save("all.csv")
    again = load("all.csv")
    assert (again.X.tolist(), again.objective_names) == (archive.X.tolist(), None)
    assert list(again.columns) == list(archive.columns)


def test_an_archive_that_is_still_empty_opens_from_the_name_of_a_table():
    with pytest.warns(SaveWarning):
        (archive := UnboundedArchive(names=["cost", "accuracy"])).save("all.csv")
    assert (len(load("all.csv")), load("all.csv").objective_names) == (0, ("cost", "accuracy"))
    archive.add([[1.5, 2.5]])
    archive.save("all.csv")
    assert load("all.csv").F.tolist() == [[1.5, 2.5]]


def kept_files():
    return [name for name in os.listdir() if name.endswith(".kept")]


@pytest.mark.parametrize("name", ["all.csv", "all.xlsx", "all.parquet"])
def test_a_replaced_table_is_kept_unless_it_is_known(name):
    named = {"names": ["cost", "life"], "maximize": "life"}
    record(1, **named).save(name)
    (first := record(1, **named)).save(name)  # the same script again
    first.add([[0.5, 0]], [[0, 0]])  # which beats some of the saved rows
    first.save(name)
    (again := load(name)).add([[0.4, 0]], [[0, 0]])
    again.save(name)
    assert not kept_files()
    with pytest.warns(SaveWarning):
        record(2, **named).save(name)
    [kept] = kept_files()
    np.testing.assert_allclose(load(kept).F, again.F, rtol=1e-15)
    assert load(kept).maximize == (False, True)


@pytest.mark.parametrize("name", ["run.npz", "all.csv"])
@pytest.mark.parametrize("omit", ["X", ["mass"]])
def test_what_omit_would_delete_is_kept(name, omit):
    (archive := record()).save(name)
    with pytest.warns(SaveWarning):
        load(name).save(name, omit=omit)
    archive.save(name, omit=omit)  # now nothing is lost
    [kept] = kept_files()
    assert load(kept).to_frame().equals(archive.to_frame())


def test_a_subset_replaces_a_subset_but_keeps_an_archive(lazyss):
    (archive := UnboundedArchive()).add(np.linspace([0, 1], [1, 0], 9))
    archive.save("a.npz")
    with pytest.warns(SaveWarning):
        select(archive, 3).save("a.npz")
    select(archive, 2).save("a.npz")
    for name in ("b.npz", "forced.npz"):
        archive.save(name)
    select(archive, 3).save("forced.npz", force=True)
    assert "warning: b.npz" in lazyss("select", "a.npz", "-k", "1", "-o", "b.npz")[1]
    assert sorted((name[0], len(load(name))) for name in kept_files()) == [("a", 9), ("b", 9)]


def test_an_old_checkpoint_leaves_the_population_of_a_later_run():
    callback = ArchiveCallback(path="run.npz")
    algorithm = NSGA2(6).setup(Steps(), termination=("n_gen", 4), seed=1, callback=callback)
    algorithm.next()
    checkpoint = pickle.dumps(algorithm)
    algorithm.run()
    later = record(2, path="run.npz", resume=True).population.F.tolist()
    pickle.loads(checkpoint).run()
    assert load("run.npz").population.F.tolist() == later
    latest = record(3, path="run.npz", resume=True).population.F.tolist()
    assert load("run.npz").population.F.tolist() == latest != later


def test_maximize_may_use_the_names_that_are_stored():
    archive = record(1, path="run.npz", names=["a", "b"], maximize=["b"])
    assert record(2, path="run.npz", resume=True, maximize=["b"]).maximize == (False, True)
    assert record(3, archive, maximize="b").maximize == (False, True)
    with pytest.raises(ValueError, match="the archive stores"):
        record(2, path="run.npz", resume=True, maximize=["a"])


def test_a_description_that_cannot_be_written_is_named():
    os.mkdir("all.csv.lazyss.json")
    with pytest.raises(OSError, match=r"all\.csv\.lazyss\.json"):
        record(names=["cost", "life"], maximize="life").save("all.csv")


def test_an_archive_under_another_suffix_says_so():
    with pytest.warns(SaveWarning):
        archive = record(path="run.csv")
    with pytest.warns(SaveWarning):
        archive.save("run.json")
    assert load("run.csv").F.tolist() == load("run.json").F.tolist() == archive.F.tolist()


def test_the_constructor_takes_no_rows():
    for rows in ([[1, 2]], np.eye(2), "run.npz", ["cost", "mass"]):
        with pytest.raises(TypeError):
            UnboundedArchive(rows)


def test_the_population_is_read_only():
    population = record().population
    for values in (population.F, population.X, population.mass, population.feasible):
        with pytest.raises(ValueError, match="read-only"):
            values[0] = 0


def test_rows_that_seed_a_run_keep_their_outputs():
    archive = record(2, sampling=select(record(1), 6).to_population())
    assert (archive.n_gen == 1).sum() == 6
    assert archive.mass.tolist() == archive.X.sum(axis=1).tolist()
