"""Every engine, thread count and method against a greedy written from the definition."""

import moocore
import naive
import numpy as np
import pytest

from pymoo_lazyss import select
from pymoo_lazyss.problems import sample_front

K = 6
ENGINES = {
    "hv": ("compiled", "moocore", "wfg"),
    "igd": ("compiled", "numpy"),
    "igd+": ("compiled", "numpy"),
}


@pytest.mark.parametrize("indicator", ENGINES)
@pytest.mark.parametrize("n_obj", range(2, 11))
@pytest.mark.parametrize("kind", naive.KINDS)
def test_all_ways_pick_the_naive_rows(kind, n_obj, indicator):
    minimised = naive.front(kind, n_obj, seed=n_obj).astype(float)
    maximize = np.random.default_rng(n_obj).random(n_obj) < 0.4
    F = np.where(maximize, -minimised, minimised)
    rows = naive.nondominated_rows(minimised)
    unit = naive.unit(minimised[rows])
    picks = naive.greedy(naive.quality_of(indicator, unit, np.full(n_obj, 1.1)), len(rows), K)
    for engine in ENGINES[indicator]:
        for method in ("lazy", "greedy", "update")[: 3 if indicator == "hv" else 2]:
            subset = select(F, K, indicator, engine=engine, method=method, maximize=maximize)
            assert subset.indices.tolist() == rows[picks].tolist(), (engine, method)
            if indicator == "hv":
                value = moocore.hypervolume(subset.F, ref=subset.ref_point, maximise=maximize)
            else:
                value = (moocore.igd if indicator == "igd" else moocore.igd_plus)(unit[picks], unit)
            assert subset.value == pytest.approx(value, rel=1e-11)


@pytest.mark.parametrize(
    ("indicator", "front", "n_obj", "n", "k"),
    [
        ("hv", "dtlz7", 3, 1500, 60),
        ("hv", "dtlz1", 6, 300, 60),
        ("hv", "dtlz2", 8, 200, 30),
        ("igd", "dtlz2", 2, 7000, 12),
        ("igd+", "dtlz7", 3, 4000, 20),
        ("igd", "idtlz2", 10, 1500, 30),
        ("igd+", "dtlz1", 5, 1500, 30),
        ("hv-approx", "dtlz2", 5, 300, 20),
        ("distance", "dtlz2", 4, 3000, 50),
    ],
)
def test_larger_jobs_agree_across_engines_and_threads(indicator, front, n_obj, n, k):
    F = sample_front(front, n, n_obj)
    plain = select(F, k, indicator, engine="moocore" if indicator == "hv" else "numpy")
    for n_jobs in (1, 2, 5):
        compiled = select(F, k, indicator, engine="compiled", n_jobs=n_jobs)
        assert compiled.indices.tolist() == plain.indices.tolist()
        np.testing.assert_allclose(compiled.gains, plain.gains, atol=1e-13 * plain.gains[0], rtol=0)


@pytest.mark.parametrize("front", ["dtlz1", "dtlz2", "idtlz2", "lattice"])
def test_screening_at_ten_objectives_changes_no_pick(front):
    F = naive.front(front, 10, 0) if front == "lattice" else sample_front(front, 120, 10)
    lazy, greedy = (select(F, 50, engine="compiled", method=m) for m in ("lazy", "greedy"))
    assert lazy.indices.tolist() == greedy.indices.tolist()
    assert lazy.n_evals.sum() < greedy.n_evals.sum() / 2
    assert greedy.n_evals.tolist() == list(range(len(F), len(F) - 50, -1))


@pytest.mark.parametrize("indicator", ENGINES)
@pytest.mark.parametrize("factor", [2.0**-300, 2.0**300])
def test_extreme_magnitudes_change_no_pick(indicator, factor):
    F = sample_front("dtlz2", 200, 3)
    picks = [select(G, 9, indicator, normalize=False, engine="compiled") for G in (F, F * factor)]
    assert picks[0].indices.tolist() == picks[1].indices.tolist()


@pytest.mark.parametrize("plus", [False, True])
@pytest.mark.parametrize("engine", ["numpy", "compiled"])
def test_a_separate_reference_set(plus, engine):
    F, refs = sample_front("dtlz2", 60, 3) * 1.1, sample_front("dtlz2", 333, 3, seed=1)
    expected = naive.greedy(lambda rows: -naive.igd(F[rows], refs, plus), len(F), 8)
    name = "igd+" if plus else "igd"
    subset = select(-F, 8, name, ref_set=-refs, maximize=True, normalize=False, engine=engine)
    assert subset.indices.tolist() == expected
    assert subset.value == pytest.approx(naive.igd(F[expected], refs, plus), rel=1e-12)


@pytest.mark.parametrize("engine", ENGINES["hv"])
@pytest.mark.parametrize(("lead", "winner"), [(1e-12, 1), (1e-14, 0)])
def test_only_rounding_makes_a_tie(engine, lead, winner):
    F = [[-1, -2], [-2 * (1 + lead), -1], [-3, -0.1]]
    assert select(F, 1, ref_point=0, engine=engine).indices.tolist() == [winner]
