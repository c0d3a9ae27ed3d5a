import naive
import numpy as np
import pytest

from pymoo_lazyss import (
    select,
)
from pymoo_lazyss.problems import sample_front

PLANE = np.vstack([sample_front("dtlz1", 400, 3), 0.5 * np.eye(3)]) + 1e-6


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


@pytest.mark.parametrize("engine", ["compiled", "moocore"])
def test_the_bound_is_the_least_prefix_plus_its_k_largest_gains(engine):
    F = sample_front("dtlz1", 30, 3)
    subset = select(F, 6, engine=engine)
    quality, bounds = naive.quality_of("hv", F, subset.ref_point), []
    for size in range(7):
        prefix = subset.indices[:size].tolist()
        gains = sorted(quality([*prefix, row]) - quality(prefix) for row in range(30))
        bounds.append(quality(prefix) + sum(gains[-6:]))
    assert subset.certificate().upper_bound == pytest.approx(min(bounds), rel=1e-10)
