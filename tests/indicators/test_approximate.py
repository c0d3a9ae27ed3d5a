import moocore
import numpy as np
import pytest

from pymoo_lazyss import (
    select,
)
from pymoo_lazyss.problems import sample_front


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


def test_rays_go_where_the_volume_is():
    F = sample_front("idtlz2", 300, 10)
    exact, approximate = select(F, 15), select(F, 15, "hv-approx")
    true_value = select(approximate.F, 15, ref_point=exact.ref_point).value
    assert true_value > 0.97 * exact.value
    assert approximate.value == pytest.approx(true_value, rel=0.08)
