import json

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from beams import archive_of, beam
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import ArchiveCallback, compare, compare_over_time, compare_runs, score, select
from pymoo_lazyss.problems import sample_front

# Runs as short as these have outliers.
pytestmark = pytest.mark.filterwarnings("ignore::pymoo_lazyss.OutlierWarning")


@pytest.fixture(scope="module")
def res():
    callback = ArchiveCallback(history=True)
    return minimize(get_problem("dtlz2"), NSGA2(12), ("n_gen", 21), seed=1, callback=callback)


def test_each_point_scores_the_sets_of_its_generation(res):
    pf = sample_front("dtlz2", 200, 3)
    frame = compare_over_time(res, 5, n_points=3, pf=pf).to_frame()
    assert list(frame) == ["n_gen", "n_eval", "set", "size", "hv", "igd", "igd+"]
    assert frame[["n_gen", "n_eval"]][::3].to_numpy().tolist() == [[1, 12], [11, 132], [21, 252]]
    for n_gen, rows in frame.groupby("n_gen"):
        then = res.algorithm.callback.archive.at(n_gen)
        sets = {"population": then.population, "hv": select(then, 5), "archive": then}
        pd.testing.assert_frame_equal(rows.set_index("set").iloc[:, 2:], score(sets, pf=pf))


def test_the_last_point_is_compares_table(res):
    result = compare_over_time(res)
    frame = result.to_frame()
    last = frame[frame["n_gen"] == 21].iloc[:2, 2:].reset_index(drop=True)
    pd.testing.assert_frame_equal(last, compare(res, indicators=["hv"]).to_frame())
    assert frame["hv"][frame["set"] == "archive"].is_monotonic_increasing
    line = result.plot().axes[0].lines[1]
    assert line.get_xydata().tolist() == frame[["n_eval", "hv"]][1::3].to_numpy().tolist()
    plt.close("all")


def test_an_archive_that_is_too_large_is_left_out_and_said(res, monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.comparing.judge._SWEPT_UP_TO", {3: 20})
    result = compare_over_time(res, n_points=2)
    assert result.to_frame()["set"].tolist() == ["population", "hv", "archive", "population", "hv"]
    assert "too large" in repr(result)


def test_the_command(lazyss, res):
    res.algorithm.callback.archive.save("timed.npz")
    out, _ = lazyss("compare", "timed.npz", "--over-time", "--n-points", "4", "--json")
    assert json.loads(out)["scores"] == compare_over_time(res, n_points=4).to_frame().to_dict(
        "records"
    )
    assert "history=True" in lazyss("compare", "run.npz", "--over-time", status=1)[1]


@pytest.fixture(scope="module")
def runs():
    """They stop at different evaluations, and B's generations are of different sizes."""
    return {
        "A": [beam(seed, n_gen) for seed, n_gen in enumerate((4, 9, 7))],
        "B": [beam(seed, 6, size) for seed, size in enumerate((8, 13))],
    }


def test_many_runs_end_on_the_scores_of_compare_runs(runs):
    frame = compare_over_time(runs, n_points=3).to_frame()
    last = frame[frame["set"] != "archive"].groupby(["algorithm", "run", "set"], sort=False).tail(1)
    expected = compare_runs(runs, indicators=["hv"]).to_frame()
    pd.testing.assert_frame_equal(last[expected.columns].reset_index(drop=True), expected)


def test_a_band_has_every_run_as_it_stood_at_those_evaluations(runs):
    pf = [[0, 1], [25, 0.5], [100, 0]]
    result = compare_over_time(runs, n_points=4, pf=pf)
    bands = result.bands().query("set == 'population'")
    assert bands["n_eval"].tolist() == [10, 40, 60, 90, 13, 39, 52, 78]
    assert bands["n_running"].tolist() == [3, 3, 2, 1, 2, 2, 1, 1]
    for band in bands.itertuples():
        sets = [
            archive_of(res).at(min(band.n_eval // len(res.pop), res.algorithm.n_gen - 1)).population
            for res in runs[band.algorithm]
        ]
        expected = score(sets, pf=pf)["igd"].quantile([0.25, 0.5, 0.75]).tolist()
        assert [band.igd_q1, band.igd, band.igd_q3] == pytest.approx(expected)
    axes = result.plot().axes[0]
    assert (len(axes.collections), [line.get_linestyle() for line in axes.lines]) == (2, [*"-:-:"])
    assert axes.lines[0].get_ydata().tolist() == bands["hv"][:2].tolist()
    assert "keeps its final scores" in repr(result)
    plt.close("all")


def test_many_runs_from_files_and_their_mistakes(lazyss, runs):
    for number, res in enumerate(runs["A"]):
        archive_of(res).save(f"a{number}.npz")
    words = "compare-runs", "A=a*.npz", "--over-time", "--n-points=2"
    out, _ = lazyss(*words, "--json", "--plot", "bands.png")
    expected = compare_over_time({"A": iter(runs["A"])}, n_points=2).to_frame()
    assert json.loads(out)["scores"] == expected.to_dict("records")
    with pytest.raises(ValueError, match=r"run 1 of unnamed \(run.npz\): .*no history"):
        compare_over_time(["a0.npz", "run.npz"])
    with pytest.raises(TypeError, match="once for each"):
        compare_over_time({"problem": runs})


def test_kept_rows_are_designs_of_the_final_archive(runs):
    archive, pf = archive_of(runs["A"][1]), [[0, 1], [100, 0]]
    row = int(np.argsort(archive.n_gen)[len(archive) // 2])
    frame = compare_over_time(archive, 1, keep=[row], pf=pf).to_frame().query("set == 'hv'")
    is_kept = frame["igd"] == score([archive.F[[row]]], pf=pf)["igd"][0]
    assert is_kept.tolist() == (frame["n_gen"] >= archive.n_gen[row]).tolist()
    assert 0 < is_kept.sum() < len(frame)


def test_a_limit_on_a_variable_applies_to_every_population(runs):
    by_variable, by_objective = (
        compare_over_time(runs["A"][1], where=where).to_frame()
        for where in ("x1 < 0.4", "cost < 40")
    )
    pd.testing.assert_frame_equal(by_variable, by_objective)
    assert by_variable.query("set == 'population'")["size"].min() < 10


def test_objectives_may_be_chosen(lazyss):
    res, chosen = beam(names=("cost", "mass", "wear")), ["mass", "cost"]
    expected = compare(res, indicators=["hv"], objectives=chosen).to_frame()
    assert len(compare_over_time([res], n_points=1, objectives=chosen).ideal) == 2
    frame = compare_over_time(res, n_points=2, objectives=chosen).to_frame()
    pd.testing.assert_frame_equal(frame.iloc[3:5, 2:].reset_index(drop=True), expected)
    archive_of(res).save("three.npz")
    out, _ = lazyss("compare", "three.npz", "--over-time", "--objectives=mass,cost", "--json")
    assert json.loads(out)["scores"][-1] == frame.iloc[-1].to_dict()
    with pytest.raises(ValueError, match="own objectives"):
        compare_over_time(res, objectives=["cost", "x2"])
