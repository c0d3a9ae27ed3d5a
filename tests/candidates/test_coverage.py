import re
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from naive import gaps

from pymoo_lazyss import LazyssWarning, select
from pymoo_lazyss.candidates import coverage
from pymoo_lazyss.indicators.table import KINDS
from pymoo_lazyss.problems import sample_front


def front(n_obj, n=300, seed=0):
    return sample_front("dtlz2", n, n_obj, seed=seed) * 10.0 ** np.arange(n_obj) + 3


@pytest.mark.parametrize("n_obj", [2, 3, 6])
@pytest.mark.parametrize("indicator", KINDS)
def test_shortfall_and_stands_for_match_brute_force(indicator, n_obj, monkeypatch):
    monkeypatch.setattr(coverage, "_SAMPLE_SIZE", 10)  # so that the pruning pass has work
    monkeypatch.setattr(coverage, "_ROWS_AT_ONCE", 64)
    F = front(n_obj)
    signs = np.where(np.arange(n_obj) == 1, -1, 1)
    subset = select(F * signs, 15, indicator, maximize=(signs < 0).tolist())
    table = gaps(F[subset.indices], F, np.ptp(F, axis=0))
    assert subset.shortfall == pytest.approx(table.min(axis=1).max(), rel=1e-12)
    reasons = subset.explain()
    assert reasons["stands_for"].tolist() == np.bincount(table.argmin(axis=1), None, 15).tolist()
    assert reasons["stands_for"].sum() == subset.n_candidates == 300
    assert reasons.index.tolist() == subset.indices.tolist()
    for column, name in enumerate(subset.objective_names):
        best = reasons["best_at"].str.contains(name)
        assert np.flatnonzero(best).tolist() == [F[subset.indices, column].argmin()]
        assert reasons[name].tolist() == subset.F[:, column].tolist()


@pytest.mark.parametrize("within", [0.02, 0.1, 0.3, 1])
@pytest.mark.parametrize("indicator", [name for name in KINDS if name != "epsilon"])
def test_within_takes_the_shortest_run_of_first_picks(indicator, within):
    F = front(3, 120)
    subset = select(F, indicator=indicator, within=within)
    order = select(F, len(subset), indicator).indices
    assert subset.indices.tolist() == order.tolist()
    met = np.minimum.accumulate(gaps(F[order], F, np.ptp(F, axis=0)), axis=1).max(axis=0) <= within
    assert met.tolist() == [False] * (len(order) - 1) + [True]
    assert subset.shortfall <= within


def test_a_subset_meets_its_own_shortfall():
    for seed in range(20):
        subset = select(F := front(3, 80, seed), 6)
        assert len(select(F, within=subset.shortfall)) <= 6
        assert len(select(F, within=subset.shortfall * (1 - 1e-9))) > 6


def test_amounts_go_by_name_in_the_objectives_own_units():
    F = front(3)
    frame = pd.DataFrame(F * [1, -1, 1], columns=["cost", "gain", "mass"])
    options = {"objectives": list(frame), "maximize": "gain"}
    subset = select(frame, within={"mass": 20, "cost": 0.1, "gain": np.inf}, **options)
    worse = F[subset.indices][None] - F[:, None]
    serves = (worse[..., 0] <= 0.1) & (worse[..., 2] <= 20)
    assert serves.any(axis=1).all()
    assert not serves[:, :-1].any(axis=1).all()


def test_k_is_a_cap_that_warns():
    with pytest.warns(LazyssWarning, match="cap of k=4"):
        assert len(select(front(3), 4, within=0.01)) == 4
    assert len(select(front(3), 200, within=0.3)) == len(select(front(3), within=0.3))


def test_kept_rows_and_refinement_still_meet_the_tolerance():
    kept = select(front(3), within=0.9, keep="extremes")
    assert set(front(3).argmin(axis=0)) <= set(kept.indices)
    assert select(front(3), within=0, indicator="igd").shortfall == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "unless within"),
        ({"within": 5}, "5% is 0.05"),
        ({"within": -1}, "at least 0"),
        ({"within": np.nan}, "at least 0"),
        ({"within": "5%"}, "must be a number"),
        ({"within": {"f1": 1}}, "lacks f2"),
        ({"within": {"cost": 1}}, "the objectives are f1, f2"),
        ({"within": 0.1, "refine": True}, "within"),
        ({"within": 0.1, "method": "optimal"}, "within"),
    ],
)
def test_a_faulty_tolerance_names_its_cause(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        select(front(2), **options)


@pytest.mark.parametrize("weights", [None, [4, 1, 2]])
@pytest.mark.parametrize("k", [1, 4, 40])
def test_the_guarantee_holds_and_is_the_least_in_its_proportions(k, weights):
    F = front(3)
    options = {"maximize": "f2", "weights": weights}
    subset = select(F * [1, -1, 1], k, **options)
    amounts = np.array(list(subset.guarantee.values()))
    worse = F[subset.indices][None] - F[:, None]
    assert (worse <= amounts).all(axis=2).any(axis=1).all()
    assert not (worse <= amounts * (1 - 1e-12)).all(axis=2).any(axis=1).all()
    shares = amounts / np.ptp(F, axis=0) * (weights or 1)
    np.testing.assert_allclose(shares, shares[0])
    assert subset.shortfall == pytest.approx(gaps(F[subset.indices], F, np.ptp(F, 0)).min(1).max())
    assert len(select(F * [1, -1, 1], within=subset.guarantee, **options)) <= k
    words = r"f1 at most (.*) higher, f2 at most (.*) lower and f3 at most (.*) higher"
    stated = np.array(re.search(words, " ".join(repr(subset).split())).groups(), float)
    assert ((amounts <= stated) & (stated <= 1.01 * amounts)).all()
    percent = float(re.search(r"at most ([\d.]+)% of each range", repr(subset))[1])
    assert subset.shortfall <= percent / 100 <= 1.1 * subset.shortfall


def test_the_guarantee_reads_in_round_numbers_and_a_constant_objective_costs_nothing():
    subset = select([[0.1, 40_000, 7], [0.4, 10_000, 7]], 1)
    assert subset.guarantee == pytest.approx({"f1": 0.3, "f2": 30_000, "f3": 0})
    assert "has f1 at most 0.3 higher, f2 at most 30,000 higher and f3 no higher" in " ".join(
        repr(subset).split()
    )
    assert select([[0, 1], [1, 0]], 2).guarantee == {"f1": 0, "f2": 0}


@pytest.mark.parametrize(("n_obj", "within"), [(2, 0.01), (3, 0.1), (5, 0.1), (6, 0.01)])
def test_the_engine_is_chosen_for_about_the_picks_that_within_needs(n_obj, within):
    F = front(n_obj, 500)
    tolerance = coverage.Tolerance.given(within, F, np.ptp(F, axis=0), [])
    needed = len(select(F, indicator="igd+", within=within))
    assert needed / 3 <= tolerance.likely_count(F) <= needed * 4


def test_memory_is_linear_in_the_rows():
    F = front(3, 100_000)
    subset = select(F, 400, "distance")
    tracemalloc.start()
    assert subset.explain()["stands_for"].sum() == len(F)
    assert subset.shortfall > 0
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * len(F) * 400 / 10


def test_a_column_wins_over_the_new_attributes_and_stays_text():
    table = pd.DataFrame({"<b>cost": [1, 2, 3], "stands_for": [3, 2, 1], "shortfall": [7, 8, 9]})
    subset = select(table.assign(guarantee=5), 2, objectives=["<b>cost", "stands_for"])
    assert subset.guarantee.tolist() == [5, 5]
    assert subset.shortfall.tolist() == table["shortfall"][subset.indices].tolist()
    assert subset.explain().shape == (2, 5)
    html = subset._repr_html_()
    assert "<table" in html
    assert "<b>" not in html
