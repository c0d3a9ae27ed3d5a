import naive
import numpy as np
import pandas as pd
import pytest
from pymoo.decomposition.asf import ASF
from scipy.optimize import LinearConstraint, milp

from pymoo_lazyss import SelectionWarning, compare, select
from pymoo_lazyss.covering import swaps
from pymoo_lazyss.covering.nearest import Nearest
from pymoo_lazyss.covering.task import Task
from pymoo_lazyss.problems import sample_front


def candidates(kind, n_obj, seed, n):
    F = naive.front(kind, n_obj, seed, n).astype(float)
    return F[naive.nondominated_rows(F)][:n]


def fewest_by_milp(covers, kept=()):
    ones, least = np.ones(covers.shape[1]), np.isin(np.arange(covers.shape[1]), kept)
    found = milp(ones, constraints=LinearConstraint(covers, 1), integrality=ones, bounds=(least, 1))
    return round(found.fun)


@pytest.mark.parametrize("n_obj", [2, 3, 4, 5])
@pytest.mark.parametrize("kind", naive.KINDS)
def test_a_small_set_gets_the_optimum(kind, n_obj):
    F = candidates(kind, n_obj, n_obj, 13)
    units = np.ptp(F, axis=0)
    for k, kept in ((1, []), (2, []), (4, []), (2, [3]), (4, [5, 1])):
        subset = select(F, k, "epsilon", keep=kept, trim_outliers=False)
        best = -naive.optimum(lambda rows: -naive.epsilon(F[rows], F, units), len(F), k, kept)
        assert subset.value == subset.shortfall == naive.epsilon(subset.F, F, units) == best
        assert subset.indices[: len(kept)].tolist() == kept
        assert len(set(subset.indices)) == k


@pytest.mark.parametrize(("n_obj", "n"), [(2, 300), (3, 60), (5, 40)])
@pytest.mark.parametrize("kind", ["sphere", "integers", "negative"])
def test_within_gets_the_fewest_rows(kind, n_obj, n):
    F = candidates(kind, n_obj, 1, n)
    gaps = naive.gaps(F, F, np.ptp(F, axis=0))
    for within, kept in ((0.0, []), (0.011 * n_obj**2, []), (0.3, [7, 2]), (1.0, [])):
        subset = select(F, indicator="epsilon", within=within, keep=kept, trim_outliers=False)
        assert subset.shortfall <= within
        assert len(subset) == fewest_by_milp(gaps <= within, kept)
        assert subset.certificate().least_size <= len(subset)


def test_two_objectives_are_exact_at_any_size():
    F = sample_front("dtlz7", 400, 2)
    gaps = naive.gaps(F, F, np.ptp(F, axis=0))
    for k, kept in ((7, []), (40, [0, 100, 200])):
        subset = select(F, k, "epsilon", keep=kept)
        assert fewest_by_milp(gaps < subset.value, kept) > k
        assert subset.certificate().ratio == pytest.approx(1, abs=1e-9)
        assert select(F[:, ::-1], k, "epsilon", keep=kept).indices.tolist() == list(subset.indices)


def test_amounts_hold_to_the_last_digit_and_may_be_zero_or_infinite():
    F = candidates("integers", 4, 0, 50)
    for amounts in ([3, 4, 5, 2], [0, 6, np.inf, 6], [0, 0, np.inf, np.inf]):
        within = dict(zip(["f1", "f2", "f3", "f4"], amounts, strict=True))
        subset = select(F, indicator="epsilon", within=within)
        covers = (F[None] - F[:, None] <= amounts).all(axis=2)
        assert covers[:, subset.indices].any(axis=1).all()
        assert subset.certificate().least_size <= len(subset) == fewest_by_milp(covers)


@pytest.mark.parametrize("n_obj", [2, 3])
def test_a_cap_gives_the_best_rows_of_that_size_and_warns(n_obj):
    F = sample_front("dtlz2", 40, n_obj)
    with pytest.warns(SelectionWarning, match="cap of k=3"):
        capped = select(F, 3, "epsilon", within=0.001)
    best = select(F, 3, "epsilon")
    assert capped.shortfall == best.shortfall
    assert capped.certificate().least_size > 3
    assert len(select(F, 3, "epsilon", within=best.guarantee)) == 3
    assert len(select(F, 30, "epsilon", within=best.shortfall)) == 3


def test_a_kept_row_that_is_dominated_serves_but_need_not_be_served():
    F = sample_front("dtlz2", 12, 3)
    table = np.vstack([F, F[4] + 0.01, [9, 9, 9]])
    subset = select(table, 4, "epsilon", keep=[13, 12])
    units = np.ptp(F, axis=0)
    best = -naive.optimum(lambda rows: -naive.epsilon(table[rows], F, units), 14, 4, [13, 12])
    assert subset.value == best >= subset.certificate().lower_bound


def test_rows_are_listed_in_greedy_order():
    F = sample_front("dtlz1", 150, 4)
    subset, units = select(F, 12, "epsilon", keep=[9]), np.ptp(F, axis=0)
    rows, waiting, values = [9], sorted(set(subset.indices) - {9}), []
    while waiting:
        rows.append(min(waiting, key=lambda row: naive.epsilon(F[[*rows, row]], F, units)))
        waiting.remove(rows[-1])
    values = [naive.epsilon(F[rows[: size + 1]], F, units) for size in range(12)]
    assert subset.indices.tolist() == rows
    assert subset.gains.tolist() == [values[0], *-np.diff(values)]


def test_one_pick_is_pymoos_compromise():
    for seed in range(10):
        F = naive.front("negative", 2 + seed % 4, seed, 200)
        weights = np.random.default_rng(seed).uniform(0.2, 5, F.shape[1])
        choice = ASF().do(naive.unit(F), 1 / weights).argmin()
        assert select(F, 1, "epsilon", weights=weights).indices.tolist() == [choice]


def test_the_seed_alone_decides_and_a_shortlist_still_covers_all(monkeypatch):
    F = sample_front("dtlz2", 600, 3)
    whole = select(F, 6, "epsilon", n_jobs=1)
    assert select(F, 6, "epsilon", n_jobs=2).indices.tolist() == whole.indices.tolist()
    assert whole.value < 0.85 * select(F, 6).shortfall
    monkeypatch.setattr(swaps, "_SHORTLIST", 100)
    short = select(F, 6, "epsilon")
    assert short.value == naive.epsilon(short.F, F, np.ptp(F, axis=0)) < 1.05 * whole.value


def test_nearest_follows_changing_picks():
    rng = np.random.default_rng(0)
    F, units = sample_front("dtlz2", 2500, 4), np.array([1, 2, 0.5, 3])
    nearest = Nearest(Task(F, units, np.ones(len(F), bool), []))
    for size in (5, 9, 2, 7):
        nearest.move_to(picks := rng.choice(15, size, replace=False))
        gaps = naive.gaps(F[picks], F, units)
        np.testing.assert_array_equal(nearest.gaps, gaps.min(axis=1))
        np.testing.assert_array_equal(nearest.pick_of, picks[gaps.argmin(axis=1)])


def test_all_rows_and_a_single_objective():
    assert select(sample_front("dtlz2", 5, 3), 9, "epsilon").value == 0
    assert select([[3], [1], [2]], indicator="epsilon", within=0.1).indices.tolist() == [1]


@pytest.mark.parametrize(
    "option",
    [
        {"refine": True},
        {"method": "greedy"},
        {"ref_point": 2},
        {"ref_set": 5},
        {"normalize": False},
        {"n_directions": 64},
    ],
    ids=str,
)
def test_an_option_that_makes_no_sense_is_refused_but_a_comparison_keeps_it_for_the_others(option):
    F = sample_front("dtlz2", 30, 3)
    with pytest.raises(ValueError, match=f"'epsilon' takes no {next(iter(option))}: "):
        select(F, 3, "epsilon", **option)
    both = compare(F[:5], 3, archive=F, indicators=["epsilon", "hv"], **option)
    alone = compare(F[:5], 3, archive=F, indicators=["hv"], **option)
    assert both.subsets["epsilon"].value == select(F, 3, "epsilon").value
    assert both.scores["hv"].items() >= alone.scores["hv"].items()


def test_a_comparison_scores_by_epsilon_too(run):
    comparison = compare(run, 6, indicators=["igd", "epsilon"], weights={"f2": 2})
    subset = comparison.subsets["epsilon"]
    assert comparison.scores["epsilon"]["epsilon"] == pytest.approx(subset.value)
    assert comparison.scores["igd"]["epsilon"] > subset.value
    assert "epsilon (lower is better)" in repr(comparison)
    assert comparison.plot().axes and subset.plot().axes


def test_the_command_finds_the_fewest_and_proves_it(lazyss, capsys):
    F = sample_front("dtlz2", 60, 3)
    pd.DataFrame(F, columns=["f1", "f2", "f3"]).to_csv("front.csv", index=False)
    flags = "--indicator", "epsilon", "--within", "30%", "--certificate", "--progress"
    out, err = lazyss("select", "front.csv", *flags)
    size = fewest_by_milp(naive.gaps(F, F, np.ptp(F, axis=0)) <= 0.3)
    assert len(out.splitlines()) == 1 + size
    assert "the tolerance takes at least" in err
    assert "100/100" in err
    assert "fewer rows may do" not in err
    assert "fewer rows may do" in lazyss("select", "front.csv", "--within", "30%")[1]


@pytest.mark.parametrize("start", [0, 20, 12_345])
@pytest.mark.parametrize("within", [0.1, {"f1": 0.1, "f2": 0.1}], ids=["share", "amounts"])
def test_decimals_count_as_they_are_written(start, within):
    steps = np.round(start + np.arange(11) / 10, 1)
    F = np.c_[steps, steps[::-1]]
    subset = select(F, indicator="epsilon", within=within)
    assert len(subset) == len(select(F, 4, "epsilon", within=within)) == 4
    assert subset.certificate().least_size == select(F, within=within).certificate().least_size == 4
    assert "f1 at most 0.1 higher" in repr(subset)


def test_the_summary_states_the_amounts_that_were_asked_for_if_they_are_met():
    F, within = sample_front("dtlz2", 50, 3) * 100, {"f1": 10, "f2": 0, "f3": np.inf}
    subset = select(F, indicator="epsilon", within=within)
    assert "has f1 at most 10 higher, f2 no higher and any f3" in " ".join(repr(subset).split())
    with pytest.warns(SelectionWarning, match=r"As it is, .* f3 at most [\d.]+ higher"):
        assert "any f3" not in repr(select(F, 1, "epsilon", within=within))


def test_a_shortfall_over_one_is_a_tolerance_too():
    F = sample_front("dtlz2", 50, 3)
    subset = select(F, 2, "epsilon", nadir=0.2)
    assert subset.shortfall > 1
    assert len(select(F, indicator="epsilon", nadir=0.2, within=subset.shortfall)) == 2
