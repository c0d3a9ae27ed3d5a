"""Each kernel against its naive twin, and each bound against the truth."""

import naive
import numpy as np
import pytest

from pymoo_lazyss.archive.dominance import indexed_nondominated, nondominated
from pymoo_lazyss.gains.distance import DistanceGains
from pymoo_lazyss.gains.distance_compiled import CompiledDistanceGains
from pymoo_lazyss.gains.distance_layers import BlockLayer, Layer, SingleLayer
from pymoo_lazyss.gains.volume_compiled import CompiledVolumeGains
from pymoo_lazyss.gains.volume_moocore import MoocoreGains
from pymoo_lazyss.gains.volume_wfg import WfgGains
from pymoo_lazyss.kernels.team import Team
from pymoo_lazyss.kernels.tiles import kd_order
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


@pytest.mark.parametrize("n_obj", [2, 3, 5, 8, 10, 13])
def test_uncovered_volumes(n_obj):
    points = np.round(sample_front("dtlz2", 16, n_obj) * 12) / 12 - 1.1
    origin, picks = np.zeros(n_obj), points[:11]
    base = naive.hypervolume(picks, origin)
    expected = [naive.hypervolume([*picks, point], origin) - base for point in points]
    for engine in (CompiledVolumeGains(points, 2), MoocoreGains(points), WfgGains(points)):
        for pick in picks:
            engine.commit(pick)
        np.testing.assert_allclose(engine.uncovered(points), expected, atol=1e-14, rtol=0)


@pytest.mark.parametrize(
    ("front", "n_obj"), [("dtlz2", 2), ("dtlz7", 4), ("dtlz1", 8), ("dtlz2", 10)]
)
def test_volume_bounds_hold_through_commits_and_withdrawals(front, n_obj):
    points = naive.unit(sample_front(front, 100, n_obj)) - 1.1
    engine, rows = CompiledVolumeGains(points, 2), np.arange(100)
    for step in range(48):
        if step < 44:
            engine.commit(points[step])
        else:
            engine.withdraw(points[step - 30])
        if step % 11 == 0 or step > 44:
            exact = engine.uncovered(points)
            assert (engine.bounds >= exact - 1e-15).all()
            assert all((screen(rows, 0.0) >= exact - 1e-15).all() for screen in engine.screens())
            assert engine.gains(rows[-1:], 0.0) == pytest.approx(exact[-1], abs=1e-15)
    assert bool(engine.screens()) == (n_obj > 4)
    if n_obj <= 4:
        np.testing.assert_allclose(engine.bounds, exact, atol=1e-12)


@pytest.mark.parametrize("n_obj", [5, 6, 8])
def test_moocore_rounds_well_within_a_tie(n_obj):
    points = naive.unit(sample_front("dtlz2", 40, n_obj)) - 1.1
    compiled, plain = CompiledVolumeGains(points, 1), MoocoreGains(points)
    tolerance = 1e-14 * plain.bounds.max()
    for point in points[:20]:
        compiled.commit(point)
        plain.commit(point)
        assert np.abs(compiled.uncovered(points) - plain.uncovered(points)).max() < tolerance


def test_a_long_list_of_picks_gets_room():
    points = sample_front("dtlz1", 1500, 3) - 1.1
    compiled, plain = CompiledVolumeGains(points, 1), MoocoreGains(points)
    for point in points[:1400]:
        compiled.commit(point)
        plain.commit(point)
    corners = np.vstack([points[1400:], np.full(3, -1.1)])
    np.testing.assert_allclose(compiled.uncovered(corners), plain.uncovered(corners), atol=1e-14)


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
