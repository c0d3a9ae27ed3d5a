import naive
import numpy as np
import pytest
from scipy.spatial.distance import cdist

from pymoo_lazyss import (
    Gains,
    select,
)
from pymoo_lazyss.problems import sample_front

PLANE = np.vstack([sample_front("dtlz1", 400, 3), 0.5 * np.eye(3)]) + 1e-6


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
