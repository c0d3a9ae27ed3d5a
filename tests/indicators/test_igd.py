"""Each layer against its naive twin, and each bound against the truth."""

import naive
import numpy as np
import pytest

from pymoo_lazyss.indicators.igd.compiled import CompiledDistanceGains
from pymoo_lazyss.indicators.igd.gains import DistanceGains
from pymoo_lazyss.indicators.igd.layers import BlockLayer, Layer, SingleLayer
from pymoo_lazyss.kernels.team import Team
from pymoo_lazyss.kernels.tiles import kd_order
from pymoo_lazyss.problems import sample_front


@pytest.mark.parametrize("plus", [False, True])
@pytest.mark.parametrize(("n_obj", "offset"), [(2, 0.0), (3, 1e3), (10, -5.0)])
def test_distance_layers(n_obj, offset, plus):
    refs = sample_front("dtlz2", 9001, n_obj) + offset
    refs, points = refs[kd_order(refs, 16)], sample_front("dtlz2", 70, n_obj, seed=1) + offset
    deltas = points[:, None] - refs
    distances = np.linalg.norm(np.maximum(deltas, 0) if plus else deltas, axis=2)
    nearest = distances[:5].min(axis=0)
    expected = np.maximum(nearest - distances, 0).sum(axis=1)

    def savings(layer):
        layer.set_nearest(np.arange(len(refs)), nearest)
        return layer.savings(points, Team(2))

    np.testing.assert_allclose(savings(Layer(refs, plus)), expected, atol=1e-10)
    single = savings(SingleLayer(refs, plus, points))
    assert (expected <= single).all()
    assert (single <= expected + 1e-5 * len(refs)).all()
    for block in (16, 256):
        assert (expected <= savings(BlockLayer(refs, plus, points, block))).all()


@pytest.mark.parametrize("plus", [False, True])
@pytest.mark.parametrize("compiled", [False, True])
def test_distance_bounds_hold_from_the_start_and_after_a_withdrawal(compiled, plus):
    points, rows = sample_front("dtlz7", 900, 3), np.arange(900)
    kind, extra = (CompiledDistanceGains, [2]) if compiled else (DistanceGains, [])
    engine = kind(points, points, plus, *extra)
    assert (engine.bounds >= engine.gains(rows, -np.inf)).all()
    for point in points[:6]:
        engine.commit(point)
    engine.bounds[:] = engine.gains(rows, -np.inf)
    engine.withdraw(points[2])
    others = [0, 1, 3, 4, 5]
    before = naive.igd(points[others], points, plus)
    expected = [before - naive.igd(points[[*others, row]], points, plus) for row in rows[:60]]
    np.testing.assert_allclose(engine.gains(rows[:60], -np.inf), expected, atol=1e-14)
    np.testing.assert_allclose(engine.bounds[:60], expected, atol=1e-11)
