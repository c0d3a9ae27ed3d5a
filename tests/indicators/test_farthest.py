import naive
import pytest
from scipy.spatial.distance import cdist, pdist

from pymoo_lazyss import (
    select,
)
from pymoo_lazyss.problems import sample_front


def test_distance_picks_the_farthest_row():
    F = naive.unit(sample_front("dtlz7", 200, 3))
    picks = [int(cdist(F, F.mean(axis=0)[None]).argmax())]
    while len(picks) < 12:
        picks.append(int(cdist(F, F[picks]).min(axis=1).argmax()))
    subset = select(F, 12, "distance")
    assert subset.indices.tolist() == picks
    assert subset.value == pytest.approx(pdist(F[picks]).min())


def test_the_distance_from_the_centre_is_no_gap():
    assert select([[0, 1], [0.5, 0.5], [1, 0]], 2, "distance").value == pytest.approx(2**0.5)
