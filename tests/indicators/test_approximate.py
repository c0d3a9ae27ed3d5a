import moocore
import naive
import numpy as np
import pytest

from pymoo_lazyss import (
    select,
)
from pymoo_lazyss.indicators.approximate.boxes import (
    N_LEVELS,
    CompiledSampledGains,
    SampledGains,
    sample_levels,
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


@pytest.mark.parametrize("n_obj", [12, 30, 50])
@pytest.mark.parametrize("front", ["dtlz1", "dtlz2", "idtlz2", "dtlz7"])
def test_many_objectives(front, n_obj):
    F = naive.unit(sample_front(front, 40, n_obj))
    quality = naive.quality_of("hv", F, np.full(n_obj, 1.1))
    subset = select(F, 7, "hv-approx", engine="numpy")
    assert quality(subset.indices) > 0.99 * quality(naive.greedy(quality, len(F), 7))
    assert subset.value == pytest.approx(quality(subset.indices), rel=0.01)


def test_sampled_gains_against_their_naive_twin():
    points, levels = naive.unit(sample_front("idtlz2", 30, 11)) - 1.1, sample_levels(11, 1024, (0,))
    engines = SampledGains(points, levels), CompiledSampledGains(points, levels, 2)
    samples, rng = (levels.T + 0.5) / N_LEVELS * points[:, None], np.random.default_rng(0)
    for n_picks in range(8):
        rows = rng.permutation(30)[:12]
        covered = (points[:n_picks, None, None] <= samples[rows]).all(axis=3).any(axis=0)
        for engine in engines:
            expected = (-points[rows]).prod(axis=1) * (1 - covered.mean(axis=1))
            np.testing.assert_allclose(engine.gains(rows, 0.0), expected, rtol=1e-13)
            engine.commit(points[n_picks])
