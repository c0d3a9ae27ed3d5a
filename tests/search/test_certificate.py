from dataclasses import replace

import naive
import numpy as np
import pytest

from pymoo_lazyss import select
from pymoo_lazyss.indicators.igd import bound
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
    with pytest.raises(ValueError, match=r"only indicator='hv', 'igd', 'igd\+' and 'epsilon'"):
        select(PLANE, 3, "distance").certificate()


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


def mistake_of(indicator, F, weights, ref_set):
    """From rows to the indicator's value, straight from its definition."""
    weights = np.ones(F.shape[1]) if weights is None else weights / weights.mean()
    points, refs = ((P - F.min(axis=0)) / np.ptp(F, axis=0) * weights for P in (F, ref_set))
    if indicator == "epsilon":
        return lambda rows: naive.epsilon(points[rows], points)
    return lambda rows: naive.igd(points[rows], refs, indicator == "igd+")


@pytest.mark.parametrize("n_obj", [2, 3, 5])
@pytest.mark.parametrize("indicator", ["igd", "igd+", "epsilon"])
def test_a_lower_bound_is_never_above_the_optimum(indicator, n_obj):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        F = naive.front(("negative", "inverted", "integers")[seed % 3], n_obj, seed, 11) * 1.0
        F = F[naive.nondominated_rows(F)]
        k, kept = int(rng.integers(2, 5)), [[], [1], [2, 0]][seed % 3]
        options = {"weights": rng.uniform(0.3, 3, n_obj) if seed % 2 else None, "keep": kept}
        if indicator != "epsilon":
            options["engine"] = ("numpy", "compiled")[seed // 4]
            options["ref_set"] = F[:7] - 0.05 * np.ptp(F, axis=0) if seed % 4 > 1 else None
        subset = select(F, k, indicator, trim_outliers=False, **options)
        refs = F if options.get("ref_set") is None else options["ref_set"]
        mistake = mistake_of(indicator, F, options["weights"], refs)
        best = -naive.optimum(lambda rows, of=mistake: -of(rows), len(F), k, kept)
        certificate = subset.certificate()
        assert certificate.value == pytest.approx(mistake(subset.indices))
        assert 0.6 * best < certificate.lower_bound <= best
        assert certificate.ratio == certificate.lower_bound / certificate.value


@pytest.mark.parametrize("indicator", ["igd", "igd+"])
def test_a_bound_from_a_working_set_is_a_proof_over_all_rows(indicator, monkeypatch):
    F = sample_front("dtlz2", 60, 3)
    best = -naive.optimum(naive.quality_of(indicator, naive.unit(F)), 60, 2)
    assert 0.97 * best < select(F, 2, indicator).certificate().lower_bound <= best
    monkeypatch.setattr(bound, "_WORKING_ROWS", 4)
    assert 0 < select(F, 2, indicator).certificate().lower_bound <= best


def test_a_proof_that_would_take_too_long_is_not_tried_and_says_so(monkeypatch):
    monkeypatch.setattr(bound, "_MOST_FOR_A_PASS", 1000)
    certificate = select(PLANE, 3, "igd").certificate()
    assert (certificate.lower_bound, certificate.ratio, certificate.is_cut_short) == (0, 0, True)
    assert str(certificate).startswith("no bound")


def test_any_subset_with_within_says_how_few_rows_could_do():
    F = sample_front("dtlz2", 100, 3)
    greedy, fewest = select(F, within=0.2), select(F, indicator="epsilon", within=0.2)
    assert len(fewest) - 1 <= greedy.certificate().least_size <= len(fewest) < len(greedy)
    assert select(F, 3).certificate().least_size is None


def test_a_certificate_never_claims_more_than_it_proves():
    certificate = select(PLANE, 3).certificate()
    assert "99.9%" in str(replace(certificate, value=0.9999, lower_bound=0.9999, upper_bound=1.0))
