"""Sources of several kinds in one call mean the same objectives."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from pymoo_lazyss import (
    ArchiveCallback,
    GuessWarning,
    MismatchWarning,
    ReadError,
    UnboundedArchive,
    compare,
    read_solutions,
    score,
    select,
)

NAMES, FLAGS, SIGNS = ["a", "b", "c"], [False, True, False], np.array([1, -1, 1])
BY_IGD = {"indicators": ["igd"], "trim_outliers": False}


class Beam(Problem):
    def __init__(self):
        super().__init__(n_var=3, n_obj=3, xl=0.1, xu=1)

    def _evaluate(self, X, out, *args, **kwargs):
        a, b, c = X.T
        out["F"], out["span"] = np.c_[a + c, -(10 + 10 * b * a), 100 * (2 - a + b + c)], 2 + c


def solved(seed=1, **keywords):
    return minimize(Beam(), NSGA2(12), ("n_gen", 8), seed=seed, **keywords)


@pytest.fixture(scope="module")
def res():
    return solved(callback=ArchiveCallback(names=NAMES, maximize="b"))


@pytest.fixture
def archive(res, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    res.algorithm.callback.archive.save("r.npz")
    framed(res.algorithm.callback.archive.F).to_csv("r.csv", index=False)
    return res.algorithm.callback.archive


def framed(F):
    return pd.DataFrame(F, columns=NAMES)


def scores(*sets, **options):
    return score(list(sets), trim_outliers=False, **options).to_numpy()


def expected(res, archive, objectives, **options):
    """From bare arrays with true signs, whose columns are picked by hand."""
    columns = [NAMES.index(name) for name in objectives]
    sets = (res.pop.get("F") * SIGNS)[:, columns], archive.F[:, columns]
    return pytest.approx(scores(*sets, maximize=[FLAGS[c] for c in columns], **options))


def test_maximize_does_not_turn_a_population_twice(res, archive):
    right = expected(res, archive, NAMES)
    for pymoos in (res.pop, solved()):
        for other in (framed(archive.F), "r.csv"):
            assert scores(pymoos, other, objectives=NAMES, maximize="b") == right
        assert scores(pymoos, archive.F, maximize=FLAGS) == right
    found = compare(res.pop, archive=archive.F, maximize=FLAGS, **BY_IGD).scores
    assert found == compare(res, **BY_IGD).scores
    with pytest.warns(MismatchWarning):
        compare(res.pop, archive=archive.F * SIGNS, maximize=FLAGS, **BY_IGD)


def test_maximize_on_pymoos_signs_alone_turns_them_back_and_says_so(res):
    right = select(res.pop.get("F") * SIGNS, 4, maximize=FLAGS)
    for source in (res.pop, solved()):
        with pytest.warns(GuessWarning):
            subset = select(source, 4, maximize="f2")
        assert subset.F.tolist() == right.F.tolist()
        assert subset.to_population().get("F").tolist() == (right.F * SIGNS).tolist()


@pytest.mark.parametrize("objectives", [["c", "b", "a"], ["b", "c", "a"], ["c", "b"]])
def test_objectives_that_are_chosen_anew_hold_for_every_source(res, archive, objectives):
    corner = {"ref_point": [{"a": 3, "b": 5, "c": 500}[name] for name in objectives]}
    right = expected(res, archive, objectives, **corner)
    for first in (res.pop, solved(), archive.population):
        for second in ("r.npz", archive, res, res.algorithm.callback, read_solutions("r.npz")):
            assert scores(first, second, objectives=objectives, **corner) == right
    chosen = read_solutions("r.npz", objectives)
    assert scores(res.pop, chosen, **corner) == right
    whole = compare("r.npz", objectives=objectives, **BY_IGD).scores
    assert compare(res.pop, archive=chosen, **BY_IGD).scores == whole
    assert compare(res, objectives=objectives, **BY_IGD).scores == whole


def test_an_output_as_an_objective_keeps_its_true_sign(res, archive):
    sets = [
        np.c_[res.pop.get("F")[:, 0], res.pop.get("span")],
        np.c_[archive.F[:, 0], archive.span],
    ]
    found = scores(res.pop, archive, objectives=["a", "span"], maximize="span")
    assert found == pytest.approx(scores(*sets, maximize=[False, True]))


def test_unnamed_runs_go_by_their_numbers(res):
    recorded = solved(callback=ArchiveCallback())
    sets = res.pop.get("F")[:, [2, 0]], recorded.algorithm.callback.archive.F[:, [2, 0]]
    for objectives in (["f3", "f1"], [2, 0]):
        assert scores(res.pop, recorded, objectives=objectives) == pytest.approx(scores(*sets))


def test_shared_rows_settle_the_order_beside_a_plain_table(res, archive):
    order, true_F = ["c", "b", "a"], res.pop.get("F") * SIGNS
    right = expected(res, archive, order)
    assert scores(res.pop, "r.csv", objectives=order, maximize="b") == right
    for array in (true_F, true_F[:, ::-1]):
        assert scores(array, "r.npz", objectives=order) == right
    backwards = framed(archive.F)[order]
    right = expected(res, archive, NAMES)
    assert scores(res.pop, backwards, objectives=NAMES, maximize="b") == right
    stranger = solved(seed=2)
    with pytest.warns(GuessWarning):
        found = scores(stranger.pop, backwards, objectives=NAMES, maximize="b")
    assert found == expected(stranger, archive, NAMES)


def test_objectives_are_never_ignored(res, archive):
    for source in (res, archive, res.pop, solved(), select(res, 3)):
        with pytest.raises(ReadError):
            score([source], objectives=["a", "nothing"])
    with pytest.raises(ValueError, match="objectives="):
        score([archive.F], objectives=[0, 1])


def test_numbers_count_the_columns_of_the_table(archive):
    frame = framed(archive.F).assign(id=0)[["id", *NAMES]]
    options = {"objectives": [1, 2, 3], "maximize": "b"}
    subset = select(frame, 3, **options)
    right = scores(subset.F, archive.F, maximize=FLAGS)
    assert scores(subset, frame, **options) == pytest.approx(right)


def picks(source, **options):
    return sorted(select(source, 4, objectives=NAMES, **options).F.tolist())


def test_a_frame_keeps_its_directions(res, archive):
    frame, right = archive.to_frame(), picks(archive)
    for same in (frame, frame.sort_values("c").reset_index(drop=True), frame.assign(note="x")):
        assert picks(same) == right
    part = frame[frame.a > frame.a.median()]
    assert picks(part) == picks(framed(part[NAMES].to_numpy()), maximize="b")
    assert (
        picks(select(archive, 4).to_frame()) == picks(select(frame, 4, objectives=NAMES)) == right
    )
    assert scores(res.pop, frame, objectives=NAMES) == expected(res, archive, NAMES)
    renamed = select(frame.rename(columns={"b": "d"}), 4, objectives=["a", "d", "c"])
    assert sorted(renamed.F.tolist()) == right
    assert select(frame, 2, objectives=["a", "c"]).maximize is None
    assert not any(select(frame, 2, objectives=NAMES, maximize=False).maximize)


def test_an_edited_frame_is_not_trusted(archive):
    frame, right = archive.to_frame(), picks(archive)
    assert sorted((np.array(picks(frame.assign(b=-frame.b))) * SIGNS).tolist()) == right
    other = UnboundedArchive.from_result(solved(seed=2), names=NAMES, maximize="b").to_frame()
    frame.to_parquet("r.parquet")
    assert b"pymoo_lazyss" not in pickle.dumps(frame)
    for edited in (
        frame.assign(b=2 * frame.b),
        pd.concat([frame, other]),
        pickle.loads(pickle.dumps(frame)),
        pd.read_parquet("r.parquet"),
    ):
        with pytest.warns(GuessWarning):
            assert select(edited, 2, objectives=NAMES).maximize == tuple(FLAGS)
        assert select(edited, 2, objectives=NAMES, maximize="b").maximize == tuple(FLAGS)
    with pytest.warns(GuessWarning):
        select(frame.rename(columns={"b": "d"})[1:], 2, objectives=["a", "d", "c"])


def test_mirrored_values_are_not_taken_for_the_same():
    (archive := UnboundedArchive(names=["a", "b"], maximize="b")).add([[0, 0], [1, 1], [2, 2]])
    frame = archive.to_frame()
    with pytest.warns(GuessWarning):
        select(frame.assign(b=2 - frame.b), 1, objectives=["a", "b"])
