import json

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import ArchiveCallback, compare, compare_over_time, score, select
from pymoo_lazyss.problems import sample_front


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
