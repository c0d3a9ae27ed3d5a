"""Each layer against its naive twin, and each bound against the truth."""

import naive
import numpy as np
import pytest

from pymoo_lazyss import select
from pymoo_lazyss.indicators.igd.compiled import CompiledDistanceGains
from pymoo_lazyss.indicators.igd.gains import DistanceGains
from pymoo_lazyss.indicators.igd.layers import BlockLayer, Layer, SingleLayer
from pymoo_lazyss.indicators.igd.ordering import cluster_order
from pymoo_lazyss.kernels.team import Team
from pymoo_lazyss.kernels.tiles import TILE, kd_order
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
    for block in (8, 16, 256):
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


def clusters(sizes, n_obj):
    """Tight clusters around unit vectors in a shuffled order, and each row's cluster."""
    rng = np.random.default_rng(0)
    labels = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    points = np.eye(n_obj)[labels] + rng.uniform(0, 0.05, (len(labels), n_obj))
    return points / points.sum(axis=1, keepdims=True), labels


def test_cluster_order_keeps_clusters_in_tiles_of_their_own():
    points, labels = clusters(TILE * np.array([3, 7, 2, 5, 4]), 5)
    order = cluster_order(points, 8)
    assert sorted(order) == list(range(len(points)))
    assert not np.ptp(labels[order].reshape(-1, TILE), axis=1).any()
    assert np.ptp(labels[kd_order(points)].reshape(-1, TILE), axis=1).any()


@pytest.mark.parametrize("n_rows", [1, TILE, TILE + 1, 2 * TILE + 1, 1000])
def test_cluster_order_takes_equal_points(n_rows):
    assert sorted(cluster_order(np.ones((n_rows, 4)), 8)) == list(range(n_rows))


@pytest.mark.parametrize("indicator", ["igd", "igd+"])
def test_cluster_order_changes_no_pick(indicator, monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.indicators.igd.compiled._CLUSTER_ORDER_FROM", 0)
    monkeypatch.setattr("pymoo_lazyss.indicators.igd.compiled._TIGHT", 1)
    F = clusters([150, 31, 200, 77, 243], 10)[0]
    found = [select(F, 25, indicator, engine=e).indices.tolist() for e in ("compiled", "numpy")]
    assert found[0] == found[1]
