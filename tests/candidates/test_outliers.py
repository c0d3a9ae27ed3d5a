import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
from versions import needs

from pymoo_lazyss import (
    ArchiveCallback,
    OutlierWarning,
    compare,
    compare_over_time,
    select,
)
from pymoo_lazyss.candidates.extent import beyond_the_front
from pymoo_lazyss.notices import gathered
from pymoo_lazyss.problems import sample_front

EXACT = ("hv", "igd", "igd+")


PLANE = np.vstack([sample_front("dtlz1", 400, 3), 0.5 * np.eye(3)]) + 1e-6


RESISTANT = np.array([[0, 0, 90.0], [0, 40, 1e-7], [1e-8, 0.4, 7]])


def marks_of(F, population=None):
    return beyond_the_front(F, population, 1)


@pytest.mark.parametrize("indicator", EXACT)
def test_outliers_neither_set_the_scale_nor_get_picked(indicator):
    with pytest.warns(OutlierWarning):
        subset = select(np.vstack([PLANE, RESISTANT]), 20, indicator)
    assert subset.indices.tolist() == select(PLANE, 20, indicator).indices.tolist()
    assert subset.set_aside["outlier"] == 3
    assert "3 as outliers" in repr(subset)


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
    with pytest.warns(OutlierWarning):
        subsets = compare(res).subsets.values()
    assert max(subset.F.max() for subset in subsets) < 0.75 < callback.archive.F.max()


@pytest.mark.parametrize(("gain", "n_outliers"), [(0.03, 0), (0.0003, 1)])
def test_a_trade_off_is_void_from_a_thousand_to_one(gain, n_outliers):
    F = np.vstack([np.linspace([0, 1], [1, 0], 500), [-gain, 3]])
    assert marks_of(F).sum() == n_outliers


@needs("with earlier releases, this seed gives a run with few outliers", pymoo="0.6.2")
def test_a_young_archive_is_cleaned_with_or_without_its_population(tmp_path):
    directions = get_reference_directions("das-dennis", 3, n_partitions=12)
    problem, callback = get_problem("dtlz1"), ArchiveCallback()
    res = minimize(problem, NSGA3(directions), ("n_gen", 200), seed=1, callback=callback)
    callback.archive.save(tmp_path / "run.npz")
    F = callback.archive.F
    for source, indicator in ((res, "hv"), (tmp_path / "run.npz", "igd+"), (F, "igd")):
        with pytest.warns(OutlierWarning):
            subset = select(source, 20, indicator)
        assert subset.F.sum(axis=1).max() < 0.75
        assert subset.set_aside["outlier"] > 0.05 * len(F)
    marks = marks_of(F)
    assert F[marks].sum(axis=1).min() > 0.55  # the true front has 0.5
    np.testing.assert_array_equal(marks_of(F[:, [2, 0, 1]] * [1e6, 0.03, 7] + [0, 1, -4]), marks)
    np.testing.assert_array_equal(marks_of(F[::-1])[::-1], marks)


@needs("with earlier releases, this seed gives a run with stray rows", pymoo="0.6.2")
def test_a_run_on_a_front_with_tails_keeps_them():
    callback = ArchiveCallback()
    minimize(get_problem("truss2d"), NSGA2(50), ("n_gen", 30), seed=1, callback=callback)
    assert select(callback, 5).n_candidates == len(callback.archive)


@pytest.mark.parametrize("power", [0.25, 0.5, 1, 2, 3])
@pytest.mark.parametrize("spacing", [np.linspace, np.geomspace])
@pytest.mark.parametrize("n", [10, 100, 1000])
def test_a_tail_whose_gains_fade_gradually_stays(power, spacing, n):
    x = spacing(1e-3, 1, n)
    assert not marks_of(np.c_[x, x**-power]).any()


def test_a_surface_with_tails_keeps_them():
    X = np.random.default_rng(0).uniform(1e-3, 1, (1000, 2))
    assert not marks_of(moocore.filter_dominated(np.c_[X, 1 / X.prod(axis=1)])).any()


def test_a_flat_tail_stays_as_far_as_it_is_filled():
    body, tail = np.linspace([0, 1], [1, 0], 200), np.linspace([1.03, -1e-9], [10, -1e-6], 300)
    assert not marks_of(np.vstack([body, tail])).any()
    F = np.vstack([body, tail, [400, -1e-6 - 1e-12]])
    assert np.flatnonzero(marks_of(F)).tolist() == [500]
    assert np.flatnonzero(marks_of(F, population=F[:-1:5])).tolist() == [500]


def test_outliers_that_pile_up_are_no_tail_if_the_population_has_left_them():
    steps = np.r_[np.linspace(0.51, 3, 200), 90]
    F = np.vstack([PLANE, np.c_[1e-7 / steps, 1e-7 / steps, steps]])
    assert F[~marks_of(F)].max() == 3
    assert F[~marks_of(F, population=PLANE[::4])].max() < 0.56


def test_outliers_may_be_most_of_the_rows():
    crowd = RESISTANT[0] + 1e-9 * sample_front("dtlz1", 2000, 3)
    assert marks_of(np.vstack([PLANE, crowd])).tolist() == [False] * len(PLANE) + [True] * 2000


@pytest.mark.parametrize("front", ["dtlz1", "dtlz2", "idtlz2", "dtlz7"])
@pytest.mark.parametrize("n_obj", [2, 3, 8])
def test_just_the_outlier_goes(front, n_obj):
    F = sample_front(front, 300, n_obj)
    stray = F[F[:, 1].argmin()] - 1e-9 + 100 * np.eye(n_obj)[0]
    assert not marks_of(F).any()
    with_constant = np.c_[np.vstack([F, stray]), np.ones(len(F) + 1)]
    assert np.flatnonzero(marks_of(with_constant)).tolist() == [len(F)]


def test_values_of_any_magnitude_are_judged_without_overflow():
    rng = np.random.default_rng(0)
    for _ in range(100):
        F = moocore.filter_dominated(10.0 ** rng.uniform(-300, 300, (40, rng.integers(1, 5))))
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            assert not marks_of(F).all()


def test_the_user_is_told_how_many_rows_went_and_where_they_are_worse():
    F = np.vstack([PLANE, RESISTANT[[0, 2]]])
    with gathered() as notices:
        subset = select(np.repeat(F, 3, axis=0), 5)
    (notice,) = notices
    assert notice.kind is OutlierWarning
    assert [notice.facts[name] for name in ("n", "n_rows", "worse")] == [2, len(F), "f3"]
    assert subset.set_aside["outlier"] == 2


@pytest.mark.parametrize("indicator", [*EXACT, "epsilon", "distance"])
@pytest.mark.parametrize("worst", [90, 99999, 1e12])
def test_a_row_to_keep_is_never_set_aside(indicator, worst):
    F = np.vstack([np.linspace([1e-6, 1], [1, 0], 50), [0, worst]])
    for keep in ("extremes", [50, 49]):
        with gathered() as notices:
            subset = select(F, 5, indicator, keep=keep)
        said = [(one.kind, *map(one.facts.get, ("row", "name", "value"))) for one in notices]
        assert said == [(OutlierWarning, 50, "f2", worst)]
        assert subset.indices[:2].tolist() == [50, 49]
        assert (subset.set_aside["outlier"], subset.nadir.tolist()) == (0, [1, 1])


def test_an_extreme_is_an_outlier_only_if_no_other_row_is_as_good():
    plane = PLANE - 1e-6
    F = np.vstack([[0, -1e-7, 90], [1e-9, -1e-8, 40], plane])
    with pytest.warns(OutlierWarning):
        subset = select(F, 5, keep="extremes")
    assert subset.F.min(axis=0).tolist() == F.min(axis=0).tolist()
    assert subset.indices[0] > 1
    assert (subset.indices[1], subset.set_aside["outlier"]) == (0, 1)


@pytest.mark.parametrize("penalty", [1e12, 99999, 1.797e308, 3.7e15])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_penalty_is_set_aside_with_a_word(penalty, sign):
    F = np.vstack([np.linspace([0.3, 1], [1, 0], 50), [0, penalty]]) * [1, sign]
    with gathered() as notices:
        subset = select(F, 5, maximize=[False, sign < 0])
    assert [(one.kind, one.facts["n"], one.facts["values"]) for one in notices] == [
        (OutlierWarning, 1, f"f2 at {sign * penalty:g}")
    ]
    assert subset.nadir.tolist() == [1, sign]


def test_a_converged_lattice_in_large_units_holds_no_penalty():
    F = get_reference_directions("das-dennis", 8, n_partitions=2) * 1e4
    noise = np.random.default_rng(0).random(F.shape) * 1e-9
    assert select(F + noise, 5).n_candidates == len(F)


def test_outliers_of_earlier_generations_are_counted_too():
    class Fails(Problem):
        def _evaluate(self, X, out, *args, **kwargs):
            out["F"] = np.c_[X[:, 0], np.where(X[:, 0] < 0.2, 1e6, 1 - X[:, 0])]

    problem, callback = Fails(n_var=1, n_obj=2, xl=0, xu=1), ArchiveCallback(history=True)
    res = minimize(problem, NSGA2(20), ("n_gen", 3), seed=1, callback=callback)
    with gathered() as notices:
        compare_over_time(res, 5, indicators=["hv"], n_points=3)
    assert {(one.kind, one.facts["n"]) for one in notices} == {(OutlierWarning, 1)}
    assert notices[-1].facts["generations"] == [1, 2]
