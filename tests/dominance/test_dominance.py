"""The filters against their naive twin."""

import naive
import numpy as np
import pytest

from pymoo_lazyss.dominance.filtering import indexed_nondominated, nondominated, repeats_of
from pymoo_lazyss.problems import sample_front


@pytest.mark.parametrize("n_obj", [1, 2, 3, 4, 7, 12])
@pytest.mark.parametrize("n", [1, 31, 33, 1500])
def test_dominance_filters(n, n_obj):
    rng = np.random.default_rng(n + n_obj)
    for F in (rng.normal(size=(n, n_obj)), rng.integers(-2, 3, (n, n_obj)) * rng.choice([-1.0, 1])):
        for marks in (
            indexed_nondominated(F, 2),
            nondominated(F),
            indexed_nondominated(F * 4e307, 1),
        ):
            assert np.flatnonzero(marks).tolist() == naive.nondominated_rows(F).tolist()


def test_the_dominance_tree_beyond_one_branch():
    F = np.round(sample_front("dtlz1", 70_000, 3), 3)
    assert (indexed_nondominated(F, 2) == nondominated(F)).all()


def test_minus_zero_repeats_zero():
    F = np.array([[1.0, 0.0], [1.0, -0.0], [1.0, 2.0]])
    assert repeats_of(F, nondominated(F)).tolist() == [False, True, False]
