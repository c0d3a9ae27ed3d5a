import copy
import gc
import json
import weakref

import matplotlib.pyplot as plt
import moocore
import numpy as np
import pandas as pd
import pytest
from distributed import Client
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
from scipy import stats

from pymoo_lazyss import (
    ArchiveCallback,
    LazyssWarning,
    MismatchWarning,
    compare,
    compare_runs,
    select,
)
from pymoo_lazyss.comparing.statistics import holm
from pymoo_lazyss.problems import sample_front

# Runs as short as these have outliers.
pytestmark = pytest.mark.filterwarnings("ignore::pymoo_lazyss.OutlierWarning")

PF = sample_front("dtlz2", 300, 3)
DIRECTIONS = get_reference_directions("das-dennis", 3, n_partitions=6)


def archive_of(problem, algorithm, n_gen, seed, **options):
    callback = ArchiveCallback(**options)
    minimize(problem, algorithm, ("n_gen", n_gen), seed=seed, callback=callback)
    return callback.archive


@pytest.fixture(scope="module")
def runs():
    return {
        name: [archive_of(get_problem("dtlz2"), NSGA2(12), n_gen, seed) for seed in range(8)]
        for name, n_gen in (("long", 40), ("=short_1 & 50%", 12))
    }


@pytest.fixture(scope="module")
def study(runs):
    return compare_runs(runs, pf=PF, indicators=["hv", "igd+"])


def test_scores_are_moocores(runs, study):
    frame = study.to_frame()
    assert list(frame) == ["algorithm", "run", "set", "size", "hv", "igd", "igd+"]
    assert len(frame) == 2 * 8 * 3
    for name, number, kind, _, *scores in frame.itertuples(index=False):
        archive = runs[name][number]
        F = archive.population.F if kind == "population" else select(archive, 12, kind).F
        F, refs = ((points - PF.min(axis=0)) / np.ptp(PF, axis=0) for points in (F, PF))
        expected = moocore.hypervolume(F, ref=1.1), moocore.igd(F, refs), moocore.igd_plus(F, refs)
        assert scores == pytest.approx(expected)


def test_p_values_are_scipys_and_marks_follow_them(study):
    frame, tests = study.to_frame().set_index(["algorithm", "set"]).sort_index(), study.tests()
    assert tests["test"].value_counts().to_dict() == {"signed-rank": 12, "rank-sum": 9}
    for test in tests.itertuples():
        ours = frame.loc[(test.algorithm, test.set), test.indicator].to_numpy()
        theirs = frame.loc[(test.against_algorithm, test.against_set), test.indicator].to_numpy()
        by_scipy = stats.wilcoxon if test.test == "signed-rank" else stats.mannwhitneyu
        # Equal pairs count for nothing, but make older SciPy give up the exact test.
        counted = (ours != theirs) | (test.test == "rank-sum")
        assert test.p == pytest.approx(by_scipy(ours[counted], theirs[counted]).pvalue)
        is_better = (ours.mean() > theirs.mean()) == (test.indicator == "hv")
        mark = "+" if is_better else "\N{MINUS SIGN}"
        assert test.mark == (mark if test.p_holm < 0.05 else "\N{ALMOST EQUAL TO}")
    assert set(tests["mark"]) >= {"+", "\N{MINUS SIGN}"}
    for _, family in tests.groupby(["test", "indicator"]):
        assert family["p_holm"].tolist() == holm(family["p"].tolist()).tolist()
    values = frame.loc[("long", "hv"), "hv"]
    assert f"{values.median():#.4g} ({stats.iqr(values):.2g})" in repr(study)


def test_equal_algorithms_are_not_told_apart(runs):
    with pytest.warns(LazyssWarning):  # the same runs are given twice
        tests = compare_runs({"a": runs["long"], "b": runs["long"]}, indicators=["hv"]).tests()
    assert set(tests["mark"][tests["test"] == "rank-sum"]) == {"\N{ALMOST EQUAL TO}"}


def test_holm_steps_down_and_never_falls():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.7]).tolist() == [1, 1]


def test_too_few_runs_are_said(runs, study):
    few = compare_runs({name: group[:3] for name, group in runs.items()}, indicators=["hv"])
    assert set(few.tests()["mark"]) == {"?"}
    assert "too few runs" in repr(few)
    assert "too few runs" not in repr(study)


@pytest.mark.filterwarnings("ignore::pymoo_lazyss.LazyssWarning")
def test_unconverged_runs_rank_as_against_the_true_front():
    problem = get_problem("dtlz1", n_var=5)
    runs = {
        name: [archive_of(problem, make(), 20 + 16 * seed, seed) for seed in range(11)]
        for name, make in (("II", lambda: NSGA2(40)), ("III", lambda: NSGA3(DIRECTIONS, 40)))
    }
    own, true = (
        compare_runs(runs, pf=pf, indicators=["hv"]).to_frame()
        for pf in (None, sample_front("dtlz1", 2000, 3))
    )
    for kind in ("population", "hv"):
        ours, truth = (frame["hv"][frame["set"] == kind] for frame in (own, true))
        assert 5 <= (truth > 0).sum() <= 17
        assert stats.spearmanr(ours[truth > 0], truth[truth > 0]).statistic >= 0.9
        assert ours[truth == 0].max() <= ours[truth > 0].min()


def test_a_run_with_nothing_feasible_is_counted_and_shown():
    problem = get_problem("c1dtlz1")
    good = archive_of(get_problem("dtlz2"), NSGA2(8), 9, 0)
    with pytest.warns(MismatchWarning, match="DTLZ2 and C1DTLZ1"):
        study = compare_runs([good, archive_of(problem, NSGA2(8), 2, 0)], indicators=["hv"])
    last = study.to_frame().iloc[-1]
    assert last[["run", "size", "hv", "igd"]].tolist() == [1, 0, 0, np.inf]
    assert "1 of 2 runs of unnamed ended with no feasible member (run 1)" in repr(study)
    assert "2 empty sets" in study.plot().axes[1].get_xlabel()
    plt.close("all")


def test_runs_that_do_not_match_are_named(runs):
    good = runs["long"][0]
    for other, message in (
        (archive_of(get_problem("zdt1"), NSGA2(8), 2, 0), "run 0 of b .*objectives"),
        (archive_of(get_problem("dtlz2"), NSGA2(8), 2, 0, maximize=[0, 0, 1]), "run 0 of [ab]"),
        (PF, "run 0 of b is not a recorded run"),
    ):
        with pytest.raises(ValueError, match=message):
            compare_runs({"a": [good], "b": [other]})
    with pytest.raises(ValueError, match="no runs of b"):
        compare_runs({"a": [good], "b": []})
    with pytest.raises(TypeError, match="ref_pint"):
        compare_runs([good], ref_pint=1)


def test_one_archive_is_held_at_a_time(runs, capsys):
    alive = []

    def one_by_one():
        for archive in runs["long"][:3]:
            gc.collect()
            assert not any(ref() is not None for ref in alive)
            twin = [copy.deepcopy(archive)]
            alive.append(weakref.ref(twin[0].F))
            yield twin.pop()

    assert len(compare_runs(one_by_one(), indicators=["hv"], progress=True).to_frame()) == 6
    assert "runs" in capsys.readouterr().err


def test_a_cluster_gives_the_same_table(runs, study, tmp_path):
    runs["long"][0].save(tmp_path / "run.npz")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    mixed = {**runs, "long": [tmp_path / "run.npz", *runs["long"][1:]]}
    with Client(n_workers=2, processes=False, protocol="tcp://", **local) as client:
        spread = compare_runs(mixed, pf=PF, indicators=["hv", "igd+"], client=client)
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(done.values()) == 16
    pd.testing.assert_frame_equal(spread.to_frame(), study.to_frame())


def test_names_stay_text_in_latex_and_csv(study, tmp_path):
    latex = study.to_latex()
    assert r"=short\_1 \& 50\% & population" in latex
    assert latex.isascii()
    study.save(tmp_path / "scores.csv")
    saved = pd.read_csv(tmp_path / "scores.csv")
    assert not saved["algorithm"].str.startswith("=").any()
    np.testing.assert_allclose(saved["hv"], study.to_frame()["hv"], rtol=1e-12)


def test_the_command(lazyss, runs, study, tmp_path):
    for prefix, group in zip("ab", runs.values(), strict=True):
        for seed, archive in enumerate(group, 5):
            archive.save(f"{prefix}{seed}.npz")
    np.savetxt("front.txt", PF)
    words = ["compare-runs", "A=a*.npz", "B=b*.npz", "--pf=front.txt", "--indicator=hv"]
    out, _ = lazyss(*words, "--indicator=igd+", "--json", "-o", "table.tex", "--plot", "boxes.png")
    assert [row["hv"] for row in json.loads(out)["scores"]] == study.to_frame()["hv"].tolist()
    assert "B against A" in (tmp_path / "table.tex").read_text()
    assert "no file matches" in lazyss("compare-runs", "A=c*.npz", status=2)[1]
    assert "compare-runs" in lazyss("compare", "a5.npz", "a6.npz")[1]


def test_compare_on_two_runs_names_the_right_call(runs):
    first, second = runs["long"][:2]
    with pytest.warns(LazyssWarning, match="compare_runs"):
        compare(first, second)
    assert "give each call the same pf" in repr(compare(first, first))
    assert "separate calls" not in repr(compare(first, pf=PF))
    assert "only hypervolume can be compared" in repr(compare(first, ideal=0, nadir=1))
    assert "only the distances can" in repr(compare(first, ref_set=PF, normalize=False))
    assert "separate calls" not in repr(compare(first, ideal=0, nadir=1, ref_set=PF))
