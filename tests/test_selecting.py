"""The rules of selection, its sources and its errors."""

import pickle

import moocore
import numpy as np
import pandas as pd
import pytest
from pymoo.core.population import Population

from pymoo_lazyss import ArchiveCallback, LazyssWarning, UnboundedArchive, select
from pymoo_lazyss.problems import sample_front

F = sample_front("dtlz2", 50, 3)
INDICATORS = ("hv", "igd", "igd+", "hv-approx", "distance")


def test_rows_are_set_aside_and_counted():
    bad = [[np.nan, 0, 0], [-np.inf, 0, 0], F[3] + 1, F[4]]
    source = np.vstack([bad, F])
    before = source.copy()
    with pytest.warns(LazyssWarning, match="2 of 54 rows") as caught:
        subset = select(source, 60)
    assert len(caught) == 1
    assert caught[0].filename == __file__
    assert subset.indices.tolist() == [3, 4, 5, 6, 7, *range(9, 54)]
    counts = {why: n for why, n in subset.set_aside.items() if n}
    assert counts == {"non_finite": 2, "dominated": 1, "duplicate": 1}
    np.testing.assert_array_equal(source, before)


@pytest.mark.parametrize("indicator", INDICATORS)
def test_few_candidates_come_back_at_once(indicator):
    subset = select(F, 50, indicator)
    assert subset.indices.tolist() == list(range(50))
    assert "first use" in repr(subset)
    if indicator == "hv":
        assert subset.value == pytest.approx(moocore.hypervolume(F, ref=subset.ref_point))
    assert subset.gains.shape == (50,)
    assert (subset.value == 0) == indicator.startswith("igd")


@pytest.mark.parametrize("indicator", INDICATORS)
@pytest.mark.parametrize("source", [[[1.0, 2.0]], [[3.0], [1.0]], [[2, 2], [2, 2]]])
def test_a_single_candidate(source, indicator):
    subset = select(source, 3, indicator)
    assert subset.F.tolist() == [min(source)]
    assert subset.value >= 0


@pytest.mark.parametrize("engine", ["compiled", "moocore", "wfg"])
def test_gains_that_run_out_are_filled_by_distance(engine):
    line = np.array([[i, 10 - i] for i in range(11)])
    with pytest.warns(LazyssWarning, match=r"reference point \[4.5, 7.5\]"):
        subset = select(line, 4, ref_point=[4.5, 7.5], engine=engine)
    assert subset.indices.tolist() == [3, 4, 10, 0]
    assert subset.gains.tolist() == [0.75, 0.5, 0, 0]


def test_a_small_reference_set_runs_out():
    with pytest.warns(LazyssWarning, match="ref_set"):
        subset = select(F, 10, "igd", ref_set=4)
    assert len(set(subset.indices)) == 10
    assert subset.value == 0


def test_the_seed_sets_the_sample():
    picks = [select(F, 5, "igd", ref_set=20, seed=seed).indices.tolist() for seed in (1, 1, 2)]
    assert picks[0] == picks[1] != picks[2]


@pytest.mark.parametrize("indicator", ["hv", "igd", "igd+", "distance"])
@pytest.mark.parametrize("constant", [0.0, -7.0, 1e30])
def test_a_constant_objective_is_harmless(indicator, constant):
    wider = np.column_stack([F, np.full(len(F), constant)])
    assert select(wider, 8, indicator).indices.tolist() == select(F, 8, indicator).indices.tolist()


def test_the_scale_is_in_the_callers_units():
    subset = select([[0, 10], [5, 30], [10, 50]], 2, maximize=[False, True])
    assert (subset.ideal.tolist(), subset.nadir.tolist()) == ([0, 50], [10, 10])
    assert subset.ref_point.tolist() == [11, 6]
    assert select(F, 2, ideal=0, nadir=2).ref_point.tolist() == [2.2] * 3


def test_every_kind_of_source(run, tmp_path):
    callback = run.algorithm.callback
    archive = callback.archive
    archive.save(tmp_path / "run.npz")
    expected = select(archive.F.tolist(), 5).indices.tolist()
    population = Population.new(X=archive.X, F=archive.F)
    for source in (run, callback, archive, population, tmp_path / "run.npz"):
        subset = select(source, 5)
        assert subset.indices.tolist() == expected
        np.testing.assert_array_equal(subset.X, archive.X[expected])
    assert select(run, 5).n_gen.tolist() == archive["n_gen"][expected].tolist()


def test_a_frame_keeps_its_labels_and_columns(tmp_path):
    frame = pd.DataFrame(F, columns=["cost", "mass", "time"], index=[f"d{i}" for i in range(50)])
    frame = frame.assign(id=[f"{i:03}" for i in range(50)], width=F[:, 0] * 2)
    subset = select(frame, 4, objectives=["cost", "mass", "time"])
    pd.testing.assert_frame_equal(subset.to_frame(), frame.iloc[select(F, 4).indices])
    subset.save(tmp_path / "subset.csv")
    saved = pd.read_csv(tmp_path / "subset.csv", index_col=0)
    assert saved.index.tolist() == subset.to_frame().index.tolist()


def test_infeasible_members_are_no_candidates():
    population = Population.new(F=F, G=np.c_[np.where(np.arange(50) < 45, 1, -1), -np.ones(50)])
    subset = select(population, 9)
    assert subset.indices.tolist() == [45, 46, 47, 48, 49]
    assert subset.set_aside["infeasible"] == 45


def test_a_subset_converts_and_pickles(run):
    subset = select(run, 5)
    np.testing.assert_array_equal(subset.to_population().get("X"), subset.X)
    assert subset.to_population().get("n_gen").tolist() == subset.n_gen.tolist()
    assert subset.to_frame().loc[subset.indices[2], "f2"] == subset.F[2, 1]
    assert pickle.loads(pickle.dumps(subset)).value == subset.value


@pytest.mark.parametrize(
    ("source", "options", "error", "words"),
    [
        (F, {"k": 0}, ValueError, "k must be at least 1"),
        (F, {"k": 2.5}, TypeError, "k must be an integer"),
        (F, {"k": True}, TypeError, "k must be an integer"),
        (F[0], {}, ValueError, "one row per solution"),
        ([[1, 2], [3]], {}, ValueError, "differ in length"),
        ([["a", "b"]], {}, TypeError, "real numbers"),
        (F + 1j, {}, TypeError, "real numbers"),
        (None, {}, TypeError, "NoneType"),
        (np.empty((0, 3)), {}, ValueError, "empty"),
        (UnboundedArchive(), {}, ValueError, "empty"),
        (F * np.nan, {}, ValueError, "50 hold NaN"),
        (ArchiveCallback(), {}, ValueError, "never ran"),
        (Population.new(X=F), {}, ValueError, "evaluate them first"),
        (F, {"ref_point": [1, 1]}, ValueError, "3 objectives"),
        (F, {"ref_point": np.inf}, ValueError, "finite"),
        (F, {"ref_point": 1.7e308}, ValueError, "too large"),
        (F, {"ref_point": 0.1}, ValueError, "the best values are"),
        (F, {"indicator": "r2"}, ValueError, "unknown indicator 'r2': use one of 'hv'"),
        (F, {"indicator": "igd", "engine": "wfg"}, ValueError, "no engine 'wfg'"),
        (F, {"indicator": "igd", "method": "update"}, ValueError, "'hv' only"),
        (F, {"indicator": "igd", "ref_set": F[:, :2]}, ValueError, "ref_set has shape"),
        (F, {"indicator": "igd", "ref_set": F * np.inf}, ValueError, "ref_set holds NaN"),
        (F, {"indicator": "igd", "ref_set": 0}, ValueError, "ref_set must be at least 1"),
        (F, {"indicator": "distance", "refine": True}, ValueError, "refine"),
        (F, {"method": "optimal"}, ValueError, "two objectives"),
        (F, {"maximize": [True]}, ValueError, "each of the 3"),
        (F, {"maximize": [0, 2, 1]}, ValueError, "flag"),
        (F, {"ideal": 2, "nadir": 1}, ValueError, "at least as good"),
        (F, {"normalize": "no"}, TypeError, "True or False"),
        (F, {"keep": [50]}, ValueError, "from 0 to 49"),
        (F, {"keep": [0.5]}, TypeError, "row numbers"),
        (F, {"keep": range(6)}, ValueError, "count toward k"),
        (F, {"n_jobs": 0}, ValueError, "n_jobs"),
        (F, {"client": "here"}, TypeError, "Client"),
        (F, {"objectives": [0, 1]}, ValueError, "path or a DataFrame"),
        (F, {"refpoint": 1}, TypeError, "refpoint"),
        (np.eye(40), {"engine": "moocore"}, ValueError, "hv-approx"),
    ],
)
def test_bad_input_names_its_cause(source, options, error, words):
    with pytest.raises(error, match=words):
        select(source, **{"k": 5, **options})
