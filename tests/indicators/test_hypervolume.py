"""Each engine against its naive twin, and each bound against the truth."""

from fractions import Fraction

import naive
import numpy as np
import pytest

from pymoo_lazyss import select
from pymoo_lazyss.indicators.hypervolume.boxes import BoxGains
from pymoo_lazyss.indicators.hypervolume.compiled import CompiledVolumeGains
from pymoo_lazyss.indicators.hypervolume.on_moocore import MoocoreGains
from pymoo_lazyss.indicators.hypervolume.wfg import WfgGains
from pymoo_lazyss.problems import sample_front


@pytest.mark.parametrize("n_obj", [2, 3, 5, 8, 10, 13])
def test_uncovered_volumes(n_obj):
    points = np.round(sample_front("dtlz2", 16, n_obj) * 12) / 12 - 1.1
    origin, picks = np.zeros(n_obj), points[:11]
    base = naive.hypervolume(picks, origin)
    expected = [naive.hypervolume([*picks, point], origin) - base for point in points]
    for engine in (
        CompiledVolumeGains(points, 2),
        MoocoreGains(points),
        WfgGains(points),
        *[BoxGains(points)] * (n_obj < 9),
    ):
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
            for screen in (*engine.screens(), *engine.fine_screens()):
                assert (screen(rows, 0.0) >= exact - 1e-15).all()
            assert engine.gains(rows[-1:], 0.0) == pytest.approx(exact[-1], abs=1e-15)
    assert bool(engine.screens()) == bool(engine.fine_screens()) == (n_obj > 4)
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


@pytest.mark.parametrize(("n_slabs", "n_sweeps"), [(20_000, 1), (100, 100)])
def test_rounding_in_a_sweep_never_takes_a_bound_under_the_gain(n_slabs, n_sweeps):
    # Coordinates of few bits, so that the boxes' own volumes are exact.
    points = -np.random.default_rng(0).integers(512, 1024, (64, 3)) / 1024
    engine, slabs = CompiledVolumeGains(points, 1), np.zeros((n_slabs, 2, 4))
    edges = np.linspace(-0.4 if n_sweeps == 1 else -1e-4, 0, n_slabs + 1)
    slabs[:, 0], slabs[:, 0, 0], slabs[:, 1, 0] = -0.99, edges[:-1], edges[1:]
    for boxes in np.split(slabs, n_sweeps):
        engine._sweep(boxes, sign=-1)
    exact = np.vectorize(Fraction)
    covered = Fraction(-edges[0]) * exact(np.minimum(-points[:, 1:], 0.99)).prod(axis=1)
    assert (exact(engine.bounds) >= exact(-points).prod(axis=1) - covered).all()


def test_single_precision_sweeps_leave_the_picks_bounds_above_zero():
    points = sample_front("dtlz2", 64, 3) - 1.1
    engine = CompiledVolumeGains(points, 1)
    engine._choose_hopefuls(0.0)  # every box is subtracted from every row, in single precision
    for point in points:
        engine.commit(point)
    assert 0 <= engine.bounds.min() <= engine.bounds.max() < 1e-5


@pytest.mark.parametrize("n_obj", [2, 3, 4])
def test_the_boxes_keep_the_bounds_exact(n_obj):
    points = naive.unit(naive.front("repeats", n_obj, 0)) - 1.1
    boxes, plain = BoxGains(points), MoocoreGains(points)
    for step in range(18):
        for engine in (boxes, plain):
            engine.commit(points[step]) if step < 12 else engine.withdraw(points[step - 10])
        for found in (boxes.bounds, boxes.uncovered(points)):
            np.testing.assert_allclose(found, plain.uncovered(points), atol=1e-13, rtol=0)


@pytest.mark.filterwarnings("ignore:after .* picks")
@pytest.mark.parametrize("ref_point", [None, 0.9])
def test_the_staircase_picks_as_the_lazy_loop_does(ref_point):
    line = np.random.default_rng(0).permutation(np.linspace([0, 1], [1, 0], 700))
    for F in (line, sample_front("dtlz2", 700, 2), np.round(sample_front("idtlz2", 700, 2), 3)):
        quick, loop = (select(F, 400, ref_point=ref_point, engine=e) for e in ("numpy", "compiled"))
        assert quick.indices.tolist() == loop.indices.tolist()
        np.testing.assert_allclose(quick.gains, loop.gains, atol=1e-14)


def test_the_fine_screen_goes_on_from_the_rough_one_in_every_round():
    points = naive.unit(sample_front("dtlz2", 100, 10)) - 1.1
    engine, rows = CompiledVolumeGains(points, 1), np.arange(60, 100)
    for step, point in enumerate(points[:60]):
        engine.commit(point)
        if step >= 57:
            exact = engine.uncovered(points[rows])
            engine.bounds[rows] = rough = engine.screens()[0](rows, 0.0)
            engine.bounds[rows] = fine = engine.fine_screens()[0](rows, 0.0)
            assert (fine >= exact - 1e-15).all()
            assert (fine - exact).sum() < (rough - exact).sum()
            np.testing.assert_allclose(fine, exact, rtol=1e-3)


def test_rows_that_sweeps_pass_over_keep_true_bounds():
    points = naive.unit(sample_front("idtlz2", 300, 8)) - 1.1
    engine = CompiledVolumeGains(points, 1)
    for step in range(60):
        exact = engine.uncovered(points)
        assert (engine.bounds >= exact * (1 - 1e-12) - 1e-18).all()
        engine.commit(points[exact.argmax()]) if step < 55 else engine.withdraw(engine.picks[9])
    assert 0 < len(engine._hopefuls.order) < len(points)


def test_sweeping_no_rows_changes_nothing():
    engine = CompiledVolumeGains(sample_front("dtlz2", 40, 3) - 1.1, 1)
    before = engine.bounds.copy()
    engine._choose_hopefuls(np.inf)
    engine.commit(engine.points[0])
    np.testing.assert_array_equal(engine.bounds, before)


@pytest.mark.parametrize("n_obj", [3, 4, 6])
def test_boxes_among_many_equal_coordinates(n_obj):
    # Whole numbers: slabs abound, axes tie in their order, and unit cells can be counted.
    rng = np.random.default_rng(n_obj)
    points = -1.0 - rng.multinomial(2 * n_obj, np.ones(n_obj) / n_obj, 60).clip(max=3)
    cells = -1.0 - np.indices([4] * n_obj).reshape(n_obj, -1).T
    covers = (points[:, None] <= cells).all(axis=2)
    engine = CompiledVolumeGains(points, 1)
    for row in range(30):
        engine.commit(points[row])
        expected = (covers & ~covers[: row + 1].any(axis=0)).sum(axis=1)
        assert engine.uncovered(points).tolist() == expected.tolist()
        assert engine.gains(np.array([row + 1]), 0.0) == expected[row + 1]
