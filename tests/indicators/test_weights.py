import json

import naive
import numpy as np
import pandas as pd
import pytest

from pymoo_lazyss import compare, compare_runs, score, select
from pymoo_lazyss.indicators.table import KINDS
from pymoo_lazyss.problems import sample_front

F = naive.front("negative", 3, 4, 25)
WEIGHTS = np.array([3.0, 1.0, 0.5])
MEAN_ONE = WEIGHTS / WEIGHTS.mean()


def powered(points, ideal, ref_point):
    """Minus the share of each side, to the power of its weight. The reference point is then 0."""
    return -((np.maximum(ref_point - points, 0) / (ref_point - ideal)) ** MEAN_ONE)


@pytest.mark.parametrize("engine", KINDS["hv"].engines)
@pytest.mark.parametrize("margin", [-0.2, 0.1, 300])
def test_hypervolume_equals_naive_greedy_on_powered_sides(engine, margin):
    ideal, ref_point = F.min(axis=0), F.max(axis=0) + margin * np.ptp(F, axis=0)
    quality = naive.quality_of("hv", powered(F, ideal, ref_point), np.zeros(3))
    subset = select(F, 4, weights=WEIGHTS, engine=engine, ref_point=ref_point)
    assert subset.indices.tolist() == naive.greedy(quality, len(F), 4)
    box = np.prod(ref_point - ideal)
    assert subset.value == pytest.approx(quality(subset.indices) * box, rel=1e-10)
    assert subset.certificate().upper_bound >= naive.optimum(quality, len(F), 2) * box
    np.testing.assert_array_equal(subset.ref_point, ref_point)


@pytest.mark.parametrize("engine", ["compiled", "numpy"])
@pytest.mark.parametrize("indicator", ["igd", "igd+"])
def test_distances_equal_naive_greedy_on_stretched_axes(indicator, engine):
    quality = naive.quality_of(indicator, naive.unit(F) * MEAN_ONE)
    subset = select(F, 5, indicator, weights=WEIGHTS, engine=engine)
    assert subset.indices.tolist() == naive.greedy(quality, len(F), 5)
    assert subset.value == pytest.approx(-quality(subset.indices))


@pytest.mark.parametrize("engine", ["compiled", "numpy"])
def test_the_other_indicators_equal_themselves_on_transformed_values(engine):
    spread = select(naive.unit(F) * MEAN_ONE, 6, "distance", normalize=False)
    found = select(F, 6, "distance", weights=WEIGHTS, engine=engine)
    assert found.indices.tolist() == spread.indices.tolist()
    found = select(F, 6, "hv-approx", weights=WEIGHTS, engine=engine)
    plain = select(powered(F, found.ideal, found.ref_point), 6, "hv-approx", ref_point=0)
    assert found.value / np.prod(found.ref_point - found.ideal) == pytest.approx(plain.value, 0.01)


def test_the_optimum_at_two_objectives_is_weighted_too():
    line = sample_front("dtlz2", 12, 2)
    subset = select(line, 3, method="optimal", weights=[3, 1], ideal=0, ref_point=1.1)
    quality = naive.quality_of("hv", -((1 - line / 1.1) ** [1.5, 0.5]), np.zeros(2))
    assert quality(subset.indices) == pytest.approx(naive.optimum(quality, 12, 3))


@pytest.mark.parametrize("indicator", KINDS)
def test_only_ratios_count_and_equal_weights_change_nothing(indicator):
    def picked(weights):
        subset = select(F, 5, indicator, weights=weights)
        return subset.indices.tolist(), subset.value

    assert picked(None) == picked([7, 7, 7]) == picked({}) == picked({"f2": 1})
    by_name = {"F3": 0.5, "f1": 3}
    assert picked(WEIGHTS * 2.0**600) == picked(by_name) == picked(pd.Series(by_name))


@pytest.mark.parametrize("indicator", ["hv", "igd+", "epsilon"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_weight_draws_the_picks_to_the_good_end(indicator, sign):
    front = sample_front("dtlz1", 200, 3) * [sign, 1, 1]
    subsets = (
        select(front, 4, indicator, weights={"f1": weight}, maximize=[sign < 0, False, False])
        for weight in (0.2, 1, 5)
    )
    light, even, heavy = (sign * subset.F[:, 0].mean() for subset in subsets)
    assert light > even > heavy


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"f1": 0}, "weight of f1 must be a finite number above 0"),
        ([1, -2, 1], "above 0, got -2"),
        ([1, np.nan, 1], "finite"),
        ({"f1": np.inf}, "finite"),
        ({"cost": 2}, "names 'cost', but the objectives are f1, f2, f3"),
        ({"f1": 2, "F1": 3}, "f1 twice"),
        ({"f1": 10**400}, "finite"),
        ([1, 2], "has 2 numbers"),
        ({"f1": "2"}, "must be a number"),
        ([True, 1, 1], "must be a number"),
        (3, "a dict by name"),
        ("f1=3", "a dict by name"),
        ({"f2": 1e-20}, "weight of f2 is too small"),
    ],
)
def test_a_faulty_weight_names_its_cause(weights, message):
    for k in (3, len(F)):
        with pytest.raises((ValueError, TypeError), match=message):
            select(F, k, weights=weights)


def test_an_ideal_beyond_the_reference_point_is_refused():
    with pytest.raises(ValueError, match="worse than the ideal"):
        select(sample_front("dtlz2", 30, 2), 2, weights=[2, 1], ideal=0.9, ref_point=0.85)


def test_scores_are_weighted_and_say_so():
    comparison = compare(F[:4], archive=F, weights=WEIGHTS)
    volume = naive.hypervolume(powered(F[:4], comparison.ideal, comparison.ref_point), np.zeros(3))
    points = naive.unit(F) * MEAN_ONE
    expected = [volume * 1.1**3, *(naive.igd(points[:4], points, plus) for plus in (False, True))]
    assert list(comparison.scores["population"].values()) == pytest.approx(expected)
    scores = score([F[:4], comparison.subsets["hv"].F, F], weights=WEIGHTS)
    assert scores.iloc[0, 1:].tolist() == pytest.approx(expected)
    assert scores["hv"][1] == pytest.approx(comparison.scores["hv"]["hv"])
    for text in (repr(comparison), scores.attrs["note"], repr(comparison.subsets["hv"])):
        assert "f1 6, f2 2, f3 1" in text


def test_a_study_says_its_weights(run):
    study = compare_runs({"a": [run]}, 4, indicators=["hv"], weights={"f1": 2})
    assert "weights f1 2, f2 1, f3 1" in repr(study)


def test_the_command_takes_weights_by_name_or_in_order(lazyss):
    pd.DataFrame(F, columns=["cost, net", "a=b", "loss"]).to_csv("front.csv", index=False)
    expected = select(F, 4, weights=WEIGHTS).indices.tolist()
    call = "select", "front.csv", "-k", "4", "--objectives", "0,1,2", "--weights"
    for text in ("cost, net=6,a=b=2", "3,1,0.5"):
        assert json.loads(lazyss(*call, text, "--json")[0])["indices"] == expected
    repeated = lazyss(*call, "cost, net=6", "--weights", "a=b=2", "--json")[0]
    assert json.loads(repeated)["indices"] == expected
    for text in ("loss=2,loss=3", "loss=", "loss", "=2"):
        assert "like cost=3,mass=2" in lazyss(*call, text, status=2)[1]
