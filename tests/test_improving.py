"""Outliers, kept rows, refinement, the optimum, the certificate and the other indicators."""

import moocore
import naive
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.archive import MultiObjectiveArchive
from pymoo.util.ref_dirs import get_reference_directions
from scipy.spatial.distance import cdist, pdist

from pymoo_lazyss import (
    ArchiveCallback,
    Gains,
    LazyssWarning,
    SubsetSurvival,
    SubsetTruncation,
    compare,
    select,
)
from pymoo_lazyss.problems import sample_front

EXACT = ("hv", "igd", "igd+")
PLANE = np.vstack([sample_front("dtlz1", 400, 3), 0.5 * np.eye(3)]) + 1e-6
RESISTANT = np.array([[0, 0, 90.0], [0, 40, 1e-7], [1e-8, 0.4, 7]])


@pytest.mark.parametrize("indicator", EXACT)
def test_outliers_neither_set_the_scale_nor_get_picked(indicator):
    subset = select(np.vstack([PLANE, RESISTANT]), 20, indicator)
    assert subset.indices.tolist() == select(PLANE, 20, indicator).indices.tolist()
    assert subset.set_aside["outlier"] == 3
    assert "3 outlier" in repr(subset)


@pytest.mark.parametrize(
    "option", [{"trim_outliers": False}, {"nadir": 1}, {"ref_point": 1}, {"normalize": False}]
)
def test_nothing_is_trimmed_on_a_given_scale(option):
    assert select(np.vstack([PLANE, RESISTANT]), 5, **option).set_aside["outlier"] == 0


def test_a_long_tail_that_buys_something_stays():
    body = np.linspace([0.3, 1], [1, 0], 500)
    tail = [[0.2, 1e4], [0.1, 1e5], [0.0, 1e6]]
    assert select(np.vstack([body, tail]), 5).set_aside["outlier"] == 0


def test_a_real_archive_is_cleaned():
    directions = get_reference_directions("das-dennis", 3, n_partitions=12)
    problem, callback = get_problem("dtlz1"), ArchiveCallback()
    res = minimize(problem, NSGA3(directions), ("n_gen", 400), seed=1, callback=callback)
    subsets = compare(res).subsets.values()
    assert max(subset.F.max() for subset in subsets) < 0.75 < callback.archive.F.max()


@pytest.mark.parametrize("indicator", EXACT)
def test_the_rest_is_picked_around_kept_rows(indicator):
    F = naive.unit(sample_front("dtlz2", 30, 3))
    quality = naive.quality_of(indicator, F, np.full(3, 1.1))
    subset = select(F, 6, indicator, keep=[7, 2])
    assert subset.indices.tolist() == naive.greedy(quality, 30, 6, start=[7, 2])
    assert subset.value == pytest.approx(abs(quality(subset.indices)))
    assert select(F, 6, indicator, keep=[7, 2], refine=True).indices[:2].tolist() == [7, 2]


def test_a_dominated_row_can_be_kept_and_sets_no_scale():
    subset = select(np.vstack([PLANE, [9, 9, 9]]), 4, keep=[len(PLANE)])
    assert subset.indices.tolist() == [len(PLANE), *select(PLANE, 3).indices]


def test_keeping_the_best_of_each_objective():
    F = sample_front("dtlz2", 99, 3)
    subset = select(F * [1, -1, 1], 5, "igd", keep="extremes", maximize=[False, True, False])
    assert subset.indices[:3].tolist() == F.argmin(axis=0).tolist()


@pytest.mark.parametrize("indicator", EXACT)
@pytest.mark.parametrize("kind", ["sphere", "lattice", "inverted"])
def test_refinement_ends_where_no_swap_helps(kind, indicator):
    F = naive.unit(naive.front(kind, 3, seed=3))
    quality = naive.quality_of(indicator, F, np.full(3, 1.1))
    plain = "moocore" if indicator == "hv" else "numpy"
    refined, again = (select(F, 5, indicator, refine=True, engine=e) for e in ("compiled", plain))
    rows = refined.indices.tolist()
    assert rows == again.indices.tolist()
    assert quality(rows) >= quality(select(F, 5, indicator).indices) - 1e-14
    assert refined.value == pytest.approx(abs(quality(rows)))
    swaps = ([*rows[:i], new, *rows[i + 1 :]] for i in range(5) for new in range(len(F)))
    assert max(map(quality, swaps)) <= quality(rows) + 1e-12


def test_refinement_gains_half_a_percent_on_a_plane():
    F = sample_front("dtlz1", 2000, 3)
    assert select(F, 10, refine=True).value >= 1.005 * select(F, 10).value


def test_refinement_at_eight_objectives_agrees_across_engines():
    F = sample_front("dtlz2", 40, 8)
    found = [select(F, 16, refine=True, engine=e).indices.tolist() for e in ("compiled", "moocore")]
    assert found[0] == found[1]


@pytest.mark.parametrize("seed", range(3))
def test_refinement_never_loses_to_the_population(seed, monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.selection.refine.MAX_PASSES", 0)  # the start must do it
    algorithm = NSGA3(get_reference_directions("das-dennis", 3, n_partitions=3))
    res = minimize(
        get_problem("dtlz2"), algorithm, ("n_gen", 150), seed=seed, callback=ArchiveCallback()
    )
    scores = compare(res, refine=True).scores
    assert scores["hv"]["hv"] >= scores["population"]["hv"] - 1e-12
    assert scores["igd+"]["igd+"] <= scores["population"]["igd+"] + 1e-12


@pytest.mark.parametrize("engine", ["compiled", "moocore"])
@pytest.mark.parametrize("kind", naive.KINDS)
def test_optimal_matches_exhaustive_search(kind, engine):
    F = naive.front(kind, 2, seed=1).astype(float)
    F = F[naive.nondominated_rows(F)][:11]
    for k, kept in ((1, ()), (2, ()), (3, ()), (5, ()), (6, ()), (4, (3,)), (5, (6, 0, 2))):
        subset = select(F, k, method="optimal", engine=engine, keep=kept)
        best = naive.optimum(naive.quality_of("hv", F, subset.ref_point), len(F), k, kept)
        assert subset.value == pytest.approx(best, rel=1e-12)
        assert len(set(subset.indices)) == k
        assert subset.indices[: len(kept)].tolist() == list(kept)


def test_optimal_beats_refinement_on_a_large_front_and_fills_a_small_box():
    F = sample_front("dtlz7", 3000, 2)
    assert select(F, 40, method="optimal").value > select(F, 40, refine=True).value
    with pytest.warns(LazyssWarning, match="farthest"):
        assert len(select([[0, 3], [1, 1], [3, 0]], 2, method="optimal", ref_point=2)) == 2


@pytest.mark.parametrize("n_obj", [2, 3, 5])
@pytest.mark.parametrize("seed", range(4))
def test_the_certificate_is_never_below_the_optimum(seed, n_obj):
    F = sample_front(("dtlz1", "idtlz2")[seed % 2], 12, n_obj, seed=seed)
    for options in ({}, {"refine": True}, {"keep": [0]}, {"engine": "moocore"}):
        subset = select(F, 4, ref_point=1.1, **options)
        best = naive.optimum(naive.quality_of("hv", F, subset.ref_point), 12, 4)
        assert subset.certificate().upper_bound >= best


def test_the_certificate_says_more_than_the_textbook():
    subset = select(sample_front("dtlz1", 3000, 3), 100)
    assert 0.95 < subset.certificate().ratio < 1
    assert str(subset.certificate()).startswith("at least 9")
    with pytest.raises(ValueError, match="only indicator='hv'"):
        select(PLANE, 3, "igd").certificate()


@pytest.mark.parametrize("front", ["dtlz1", "dtlz2", "idtlz2"])
def test_the_approximation_is_close(front):
    F = sample_front(front, 1000, 5) * [1, 10, 100, 1, 1]
    exact, approximate = select(F, 30), select(F, 30, "hv-approx")
    true_value = moocore.hypervolume(approximate.F, ref=exact.ref_point)
    assert true_value > 0.98 * exact.value
    assert approximate.value == pytest.approx(true_value, rel=0.03)
    assert (np.diff(approximate.gains) <= 0).all()


def test_the_approximation_takes_fifty_objectives():
    subset = select(
        sample_front("dtlz2", 200, 50), 10, "hv-approx", engine="numpy", n_directions=500
    )
    assert (subset.gains > 0).all()


def test_distance_picks_the_farthest_row():
    F = naive.unit(sample_front("dtlz7", 200, 3))
    picks = [int(cdist(F, F.mean(axis=0)[None]).argmax())]
    while len(picks) < 12:
        picks.append(int(cdist(F, F[picks]).min(axis=1).argmax()))
    subset = select(F, 12, "distance")
    assert subset.indices.tolist() == picks
    assert subset.value == pytest.approx(pdist(F[picks]).min())


class Coverage(Gains):
    def __init__(self, points):
        self.points, self.covered = points, np.zeros(len(points), bool)
        self.bounds = np.full(len(points), np.inf)

    def gains(self, rows, floor):
        return ((cdist(self.points[rows], self.points) < 0.3) & ~self.covered).sum(axis=1)

    def commit(self, point):
        self.covered |= cdist([point], self.points)[0] < 0.3


def test_an_indicator_of_ones_own():
    F = naive.unit(sample_front("dtlz2", 90, 3))
    expected = naive.greedy(lambda rows: (cdist(F[rows], F) < 0.3).any(axis=0).sum(), 90, 6)
    subset = select(F, 6, Coverage)
    assert (subset.indices.tolist(), subset.indicator) == (expected, "Coverage")


@pytest.mark.parametrize(("factor", "words"), [(np.nan, "finite"), (3, "submodular")])
def test_a_faulty_indicator_is_refused(factor, words):
    class Faulty(Coverage):
        def gains(self, rows, floor):
            return np.full(len(rows), factor ** self.covered.mean())

    with pytest.raises(ValueError, match=words):
        select(PLANE, 6, Faulty)


def test_the_survival_beats_crowding_at_five_objectives():
    problem, volumes = get_problem("dtlz2", n_obj=5), []
    for algorithm in (NSGA2(40), NSGA2(40, survival=SubsetSurvival())):
        res = minimize(problem, algorithm, ("n_gen", 50), seed=1)
        assert (len(res.pop), res.algorithm.evaluator.n_eval) == (40, 2000)
        volumes.append(moocore.hypervolume(res.F, ref=1.1))
    assert volumes[1] > 1.2 * volumes[0]


def test_the_survival_with_constraints_and_the_truncation():
    archive = MultiObjectiveArchive(
        max_size=15, truncate_size=10, truncation=SubsetTruncation("igd")
    )
    algorithm = NSGA2(20, survival=SubsetSurvival("igd+"), archive=archive)
    res = minimize(get_problem("tnk"), algorithm, ("n_gen", 30), seed=1)
    assert 5 <= len(res.archive) <= 15
    kept = SubsetTruncation()(res.archive, 4)
    np.testing.assert_array_equal(kept.get("F"), select(res.archive, 4).F)
    with pytest.raises(TypeError, match="refpoint"):
        SubsetSurvival(refpoint=1)
