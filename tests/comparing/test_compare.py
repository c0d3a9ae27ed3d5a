import io
import re

import matplotlib.pyplot as plt
import moocore
import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import SetAsideWarning, compare, score, select
from pymoo_lazyss.problems import sample_front


@pytest.mark.parametrize("pf", [None, sample_front("dtlz2", 300, 3)], ids=["archive", "front"])
def test_scores_are_moocores_on_one_scale(run, pf):
    comparison, archive = compare(run, pf=pf), run.algorithm.callback.archive.F
    front = archive if pf is None else pf
    sets = {"population": run.pop.get("F"), **{n: s.F for n, s in comparison.subsets.items()}}
    assert list(comparison.scores) == ["population", "hv", "igd", "igd+"]
    for name, F in sets.items():
        F, refs = ((points - front.min(axis=0)) / np.ptp(front, axis=0) for points in (F, front))
        expected = moocore.hypervolume(F, ref=1.1), moocore.igd(F, refs), moocore.igd_plus(F, refs)
        assert list(comparison.scores[name].values()) == pytest.approx(expected)
        assert comparison.sizes[name] == 20
    beaten = [
        ((archive <= f).all(axis=1) & (archive < f).any(axis=1)).any() for f in sets["population"]
    ]
    assert comparison.n_dominated == sum(beaten) > 0


def test_a_loss_is_as_plain_as_a_win(run):
    assert "worse" not in str(compare(run, 200)).splitlines()[1]
    assert str(compare(run, 200)).splitlines()[2].count("% better") >= 1
    assert str(compare(run, 2)).splitlines()[2].count("% worse") == 3


def test_separate_sets_and_directions(run):
    population, archive = run.pop.get("F"), run.algorithm.callback.archive
    expected = compare(run).scores
    for comparison in (
        compare(run.pop, archive),
        compare(archive, engine="moocore"),
        compare(-population, archive=-archive.F, maximize=True),
    ):
        for name, scores in comparison.scores.items():
            assert scores == pytest.approx(expected[name])


def test_approximate_scores_go_by_their_name(run):
    scores = compare(run, indicators=["hv-approx"]).scores["population"]
    assert scores["hv-approx"] == pytest.approx(compare(run).scores["population"]["hv"], rel=0.01)


def test_what_is_missing_is_named(run):
    with pytest.raises(ValueError, match="ArchiveCallback"):
        compare(minimize(get_problem("zdt1"), NSGA2(5), ("n_gen", 1)))
    with pytest.raises(ValueError, match="no population"):
        compare(run.F)
    with pytest.raises(ValueError, match="objectives"):
        compare(run.F[:, :2], archive=run)


@pytest.mark.parametrize("n_obj", [2, 3, 6])
def test_plots_show_names_as_text(n_obj):
    names = ["cost in $ or $\\oops{", *(f"loss {i}" for i in range(1, n_obj))]
    frame = pd.DataFrame(sample_front("dtlz2", 200, n_obj), columns=names)
    subset = select(frame, 7, objectives=names)
    comparison = compare(frame[:7], frame, indicators=["hv"], objectives=names)
    curves = subset.gains.cumsum(), subset.gains.cumsum() / np.ptp(frame.to_numpy(), axis=0).prod()
    for figure, curve in zip((subset.plot(), comparison.plot()), curves, strict=True):
        with plt.rc_context({"svg.fonttype": "none"}):
            figure.savefig(svg := io.StringIO(), format="svg")
        lines = re.findall(r">([^<]*)</text>", svg.getvalue())  # long names are wrapped
        assert all(name in " ".join(lines) for name in names)
        np.testing.assert_allclose(figure.axes[1].lines[0].get_ydata(), curve)
        plt.close(figure)


def test_approximate_picks_are_not_scored_on_their_own_samples(run):
    comparison = compare(run, indicators=["hv-approx"], normalize=False, n_directions=64)
    own = comparison.subsets["hv-approx"].value
    assert comparison.scores["hv-approx"]["hv-approx"] != pytest.approx(own, rel=1e-6)


def test_a_smaller_subset_meets_as_many_of_the_population(run):
    comparison, members = compare(run, 5), run.pop.get("F")
    archive = run.algorithm.callback.archive.F
    scale = {"ideal": comparison.ideal, "nadir": comparison.nadir}
    for name in comparison.subsets:
        best = select(members, 5, name, ref_set=archive, **scale).F
        expected = score([best], pf=archive).iloc[0, 1:].to_dict()
        assert comparison.scores[f"population by {name}"] == pytest.approx(expected)
        assert comparison.sizes[f"population by {name}"] == 5


def test_the_population_is_picked_on_the_scale_of_the_archive():
    archive = np.array([[0, 100], [1, 4], [2, 2.5], [6, 1], [7, 0]])
    members = archive[1:4]
    comparison = compare(members, 1, archive=archive, indicators=["igd+"], trim_outliers=False)
    # The first objective counts for more on the archive's ranges than on the members' own.
    best, on_own_scale = (
        select(members, 1, "igd+", ref_set=archive, ideal=0, nadir=nadir).F
        for nadir in ([7, 100], None)
    )
    assert best.tolist() != on_own_scale.tolist()
    expected = score([best], pf=archive).iloc[0, 1:].to_dict()
    assert comparison.scores["population by igd+"] == pytest.approx(expected)


def test_the_population_keeps_its_extremes_as_the_subset_does(run):
    comparison = compare(run, 4, indicators=["igd"], keep="extremes")
    archive = run.algorithm.callback.archive.F
    alike = {"ref_set": archive, "ideal": comparison.ideal, "nadir": comparison.nadir}
    kept, free = (
        score([select(run.pop, 4, "igd", keep=keep, **alike).F], pf=archive)["igd"].item()
        for keep in ("extremes", None)
    )
    assert comparison.scores["population by igd"]["igd"] == pytest.approx(kept)
    assert kept != pytest.approx(free)


def test_a_warning_comes_once_for_all_indicators():
    F = np.array([[0, 2], [1, 1], [2, 0], [np.nan, 1]])
    with pytest.warns(SetAsideWarning) as caught:
        compare(F[:2], archive=F)
    assert [one.category for one in caught].count(SetAsideWarning) == 1
