from fractions import Fraction

import numpy as np
import pytest

from pymoo_lazyss import select
from pymoo_lazyss.problems import sample_front


def exact_greedy(F, ref, k):
    """Inclusion and exclusion in rational numbers."""
    exact, picks, gains = Fraction(ref) - np.vectorize(Fraction)(F), [], []
    sides, signs = exact[:, None], np.array([1])
    for _ in range(k):
        volumes = sides.prod(axis=2) @ signs
        picks.append(row := int(np.argmax(volumes)))
        gains.append(float(volumes[row]))
        sides, signs = np.hstack([sides, np.minimum(sides, exact[row])]), np.r_[signs, -signs]
    return picks, gains


@pytest.mark.parametrize(("n_obj", "ref"), [(2, 1e4), (2, 1e9), (3, 1e6), (5, 1e4)])
def test_gains_stay_exact_under_a_far_reference_point(n_obj, ref):
    F = sample_front("idtlz2", 20, n_obj)
    picks, gains = exact_greedy(F, ref, 8)
    for options in ({"engine": "compiled"}, {"engine": "moocore"}, {"method": "update"}):
        subset = select(F, 8, ref_point=ref, **options)
        assert subset.indices.tolist() == picks
        np.testing.assert_allclose(subset.gains, gains, rtol=1e-12)
    assert select(F, 8, ref_point=ref, refine=True).value >= subset.value * (1 - 1e-15)


def test_no_gain_runs_out_under_a_far_reference_point():
    F = sample_front("dtlz2", 2000, 3)
    assert (select(F, 100, ref_point=1e5, engine="compiled").gains > 0).all()
