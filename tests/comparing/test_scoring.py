import json

import moocore
import numpy as np
import pandas as pd
import pytest

from pymoo_lazyss import LazyssWarning, OutlierWarning, compare, score, select
from pymoo_lazyss.problems import sample_front


def sets_of(n_obj):
    sizes = {"few": 5, "many": 60, "late": 30}
    sets = {name: sample_front("dtlz2", n, n_obj, seed=n) for name, n in sizes.items()}
    return {**sets, "late": sets["late"] * 1.05}


def by_moocore(F, front, low, high):
    F, front = ((points - low) / (high - low) for points in (F, front))
    return [
        len(F),
        moocore.hypervolume(F, ref=1.1),
        moocore.igd(F, front),
        moocore.igd_plus(F, front),
    ]


@pytest.mark.parametrize("n_obj", [2, 3, 6])
@pytest.mark.parametrize("has_pf", [False, True])
def test_scores_are_moocores_on_the_stated_scale(n_obj, has_pf):
    units = 10.0 ** np.arange(n_obj)
    sets = {name: F * units for name, F in sets_of(n_obj).items()}
    pf = sample_front("dtlz2", 200, n_obj) * units if has_pf else None
    frame = score(sets, pf=pf)
    front = pf if has_pf else moocore.filter_dominated(np.vstack(list(sets.values())))
    low, high = front.min(axis=0), front.max(axis=0)
    assert (frame.attrs["ideal"], frame.attrs["nadir"]) == (low.tolist(), high.tolist())
    assert (list(frame.index), list(frame)) == (list(sets), ["size", "hv", "igd", "igd+"])
    for name, F in sets.items():
        assert frame.loc[name].tolist() == pytest.approx(by_moocore(F, front, low, high))


@pytest.mark.parametrize("n_far", [3, 30])
def test_an_unconverged_set_flattens_nothing(n_far):
    sets = sets_of(3)
    far = sample_front("dtlz2", 100, 3) * 300
    far[:n_far, :2] *= 1e-9  # no other row dominates these
    with pytest.warns(OutlierWarning):
        with_far = score({**sets, "far": far})
    pd.testing.assert_frame_equal(with_far[:3], score(sets))
    assert with_far.loc["far", "hv"] == 0
    assert f"outliers ({n_far})" in with_far.attrs["note"]


def test_a_set_that_adds_a_true_part_of_the_front_sets_the_scale_too():
    F = np.c_[np.linspace(0, 1, 100), np.linspace(1, 0, 100)]
    assert score({"left": F[:20], "right": F[20:]}).attrs["nadir"] == [1, 1]


def test_columns_go_by_name_with_their_directions_and_limits():
    sets = sets_of(2)
    frames = {n: pd.DataFrame(F * [1, -1], columns=["cost", "gain"]) for n, F in sets.items()}
    frames["few"] = frames["few"][["gain", "cost"]]
    pd.testing.assert_frame_equal(score(frames, maximize="gain"), score(sets))
    inside = {name: F[F[:, 0] < 0.8] for name, F in sets.items()}
    pd.testing.assert_frame_equal(score(frames, maximize="gain", where="cost < 0.8"), score(inside))


def test_empty_and_faulty_sets_are_named():
    sets = sets_of(3)
    assert score({**sets, "none": np.empty((0, 3))}).loc["none"].tolist() == [0, 0, np.inf, np.inf]
    with pytest.raises(ValueError, match="the set 'flat'"):
        score({**sets, "flat": sets["few"][:, :2]})
    with pytest.warns(LazyssWarning, match="1 rows of the set 'holed'"):
        score({**sets, "holed": [[np.nan, 1, 1], [1, 1, 0]]})
    with pytest.raises(TypeError, match="map names to sources"):
        score(sets["few"])


def test_compare_has_the_same_core(run):
    pf = sample_front("dtlz2", 200, 3)
    frame = score({"population": run.pop, "hv": select(run, 20)}, pf=pf).reset_index()
    pd.testing.assert_frame_equal(compare(run, pf=pf, indicators=["hv"]).to_frame(), frame)


def test_the_command(lazyss):
    for name, F in sets_of(3).items():
        np.savetxt(name, F)
    scores = json.loads(lazyss("score", *sets_of(3), "--json")[0])["scores"]
    assert scores == score(sets_of(3)).to_dict("index")
    assert "against the true front" in lazyss("score", "few", "run.npz", "--pf", "many")[0]


def test_one_good_runs_stray_row_does_not_set_the_scale():
    sets = [
        np.vstack([sample_front("dtlz1", 50, 3, seed=s), np.eye(3) / 2]) + 1e-5 for s in range(4)
    ]
    sets[0] = np.vstack([sets[0], [0.7, 0, 0]])
    for unconverged in ([], [sets[1] * 9]):
        with pytest.warns(OutlierWarning):
            assert score(sets + unconverged).attrs["nadir"] == pytest.approx([0.50001] * 3)
    assert score(sets, trim_outliers=False).attrs["nadir"][0] == 0.7


def test_a_wide_set_beats_a_narrow_one_however_many_rows_each_has():
    def curve(low, high, n):
        return np.c_[np.linspace(low, high, n), 1 - np.linspace(low, high, n) ** 0.5]

    wide, narrow = curve(0, 1, 60), curve(0.4, 0.5, 100)
    once = score([wide, narrow])["hv"].tolist()
    assert once[0] > once[1]
    assert score([np.repeat(wide, 5, axis=0), narrow])["hv"].tolist() == once
    assert score([wide, curve(0.4, 0.5, 5000)]).attrs["nadir"] == [1, 1]
