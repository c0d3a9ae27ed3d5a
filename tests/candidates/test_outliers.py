import numpy as np
import pytest
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import (
    ArchiveCallback,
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
