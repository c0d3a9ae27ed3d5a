"""Rows to keep."""

import naive
import numpy as np
import pytest

from pymoo_lazyss import (
    select,
)
from pymoo_lazyss.problems import sample_front

EXACT = ("hv", "igd", "igd+")


PLANE = np.vstack([sample_front("dtlz1", 400, 3), 0.5 * np.eye(3)]) + 1e-6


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


@pytest.mark.parametrize(
    ("where", "keep", "words"),
    [
        (["f1 >= 0", "f2 <= 5"], [0, 1, 2], "rows 0, 1 are outside the limit f2 <= 5"),
        ([True, False, True, True], [1], "row 1 is outside the mask"),
        ("f1 >= 0", [3], "row 3 is infeasible, failed or not finite"),
    ],
)
@pytest.mark.filterwarnings("ignore::pymoo_lazyss.SetAsideWarning")
def test_a_row_that_cannot_be_kept_is_told_why(where, keep, words):
    with pytest.raises(ValueError, match=words):
        select([[1, 9], [2, 7], [3, 4], [4, np.nan]], 3, where=where, keep=keep)


def test_the_kept_rows_may_fill_the_subset():
    assert select(PLANE, 3, keep=[7, 2, 5]).indices.tolist() == [7, 2, 5]
