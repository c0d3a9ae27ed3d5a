import numpy as np
import pytest
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import (
    ArchiveCallback,
    LazyssWarning,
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


@pytest.mark.parametrize(("gain", "n_outliers"), [(0.03, 0), (0.0003, 1)])
def test_a_trade_off_is_void_from_a_thousand_to_one(gain, n_outliers):
    F = np.vstack([np.linspace([0, 1], [1, 0], 500), [-gain, 3]])
    assert select(F, 5).set_aside["outlier"] == n_outliers


def test_a_population_vouches_for_trimming_many_rows(tmp_path):
    directions = get_reference_directions("das-dennis", 3, n_partitions=12)
    problem, callback = get_problem("dtlz1"), ArchiveCallback()
    res = minimize(problem, NSGA3(directions), ("n_gen", 200), seed=1, callback=callback)
    callback.archive.save(tmp_path / "run.npz")
    assert (res.pop.get("F").sum(axis=1) < 0.75).mean() > 0.85
    for source, indicator in ((res, "hv"), (tmp_path / "run.npz", "igd+")):
        subset = select(source, 20, indicator)
        assert subset.F.sum(axis=1).max() < 0.75
    assert subset.set_aside["outlier"] > 0.05 * len(callback.archive)
    with pytest.warns(LazyssWarning, match="may be outliers.*nadir="):
        assert select(callback.archive.F, 20).set_aside["outlier"] == 0


def test_a_tail_that_the_population_covers_stays():
    steps = np.geomspace(2, 1e4, 60)
    tail = np.c_[1e-7 / steps, 1e-7 / steps, steps]
    F = np.vstack([PLANE, tail])
    few, many = np.vstack([PLANE[:30], tail[:2]]), np.vstack([PLANE[:30], tail[::3]])
    trimmed = [
        compare(pop, F, indicators="igd").subsets["igd"].set_aside["outlier"] for pop in (few, many)
    ]
    assert trimmed == [60, 0]


@pytest.mark.parametrize("penalty", [1e12, 99999, 1.797e308, 3.7e15])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_penalty_is_set_aside_with_a_word(penalty, sign):
    F = np.vstack([np.linspace([0.3, 1], [1, 0], 50), [0, penalty]]) * [1, sign]
    with pytest.warns(LazyssWarning, match="1 of 51 rows seem to hold a penalty"):
        subset = select(F, 5, maximize=[False, sign < 0])
    assert subset.nadir.tolist() == [1, sign]


def test_a_converged_lattice_in_large_units_holds_no_penalty():
    F = get_reference_directions("das-dennis", 8, n_partitions=2) * 1e4
    noise = np.random.default_rng(0).random(F.shape) * 1e-9
    assert select(F + noise, 5).n_candidates == len(F)
