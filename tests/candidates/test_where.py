import datetime

import numpy as np
import pandas as pd
import pytest

from pymoo_lazyss import LazyssWarning, UnboundedArchive, compare, select
from pymoo_lazyss.indicators.table import KINDS

NAMES = ["cost", "mass (kg)", "yield"]


@pytest.fixture(scope="module")
def frame():
    rng = np.random.default_rng(0)
    F = np.abs(rng.normal(size=(400, 3)))
    F *= rng.uniform(1, 1.2, (400, 1)) / np.linalg.norm(F, axis=1, keepdims=True)
    frame = pd.DataFrame(F * [1000, 20, -1] + [0, 0, 1], columns=NAMES)
    frame["material"] = rng.choice(["steel", "cast iron", "a <= b"], 400)
    frame["teeth"], frame["a<b"] = rng.integers(10, 20, 400), rng.random(400) < 0.5
    frame["made"] = pd.date_range("2026-01-01", periods=400)
    return frame


def pick(frame, k=5, indicator="hv", **options):
    return select(frame, k, indicator, objectives=NAMES, maximize="yield", **options)


CASES = {
    "cost <= 600": lambda t: t["cost"] <= 600,
    "mass (kg)>5.5": lambda t: t["mass (kg)"] > 5.5,
    "yield >= 40%": lambda t: t["yield"] >= 0.4,
    "cost < 1e3": lambda t: t["cost"] < 1000,
    "material == cast iron": lambda t: t["material"] == "cast iron",
    "material != 'a <= b'": lambda t: t["material"] != "a <= b",
    "teeth == 12": lambda t: t["teeth"] == 12,
    "a<b == true": lambda t: t["a<b"],
    "made < 2026-06-01": lambda t: t["made"] < datetime.datetime(2026, 6, 1),
}


@pytest.mark.parametrize("condition", CASES)
@pytest.mark.parametrize("indicator", KINDS)
def test_where_is_filtering_by_hand_first(frame, indicator, condition):
    mask = CASES[condition](frame)
    by_hand = pick(frame[mask], 5, indicator)
    for where in (condition, [condition], mask, mask.tolist()):
        subset = pick(frame, 5, indicator, where=where)
        assert frame.index[subset.indices].tolist() == by_hand.to_frame().index.tolist()
        assert subset.value == pytest.approx(by_hand.value, rel=1e-12)
        assert subset.set_aside == {**by_hand.set_aside, "excluded": (~mask).sum()}


def test_all_conditions_hold_together(frame):
    mask = (frame["cost"] <= 600) & (frame["teeth"] > 12) & frame["a<b"]
    subset = pick(frame, where=["cost <= 600", "teeth > 12", frame["a<b"]])
    assert subset.indices.tolist() == frame.index[mask][pick(frame[mask]).indices].tolist()
    assert "cost <= 600 and teeth > 12 and a mask" in repr(subset)


def test_a_limit_frees_the_rows_that_excluded_ones_dominated():
    assert select([[1, 1], [2, 3], [3, 2]], 2, where="f1 > 1").indices.tolist() == [1, 2]


def test_limits_on_an_archive_have_true_signs_and_see_its_variables():
    archive = UnboundedArchive(names=["cost", "gain"], maximize="gain")
    archive.add([[1, 1], [2, 5], [3, 6], [4, 9]], X=[[0.1], [0.9], [0.2], [0.3]])
    assert select(archive, 4, where=["gain >= 5", "x1 < 0.5"]).F.tolist() == [[3, 6], [4, 9]]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("price <= 3", "'price', but the columns are cost, mass"),
        ("cost = 3", "NAME OP VALUE"),
        ("cost <=", "NAME OP VALUE"),
        ("cost <= 600 and teeth > 3", "list"),
        ("100 < cost < 600", "list"),
        ("cost <= cheap", "not a number"),
        ("cost <= nan", "not a number"),
        ("cost < __import__('os').getpid()", "not a number"),
        ("material < steel", "== or !="),
        ("material == wood", "the values of material are .*'steel'"),
        ("teeth > 50", "the nearest teeth is 19"),
        ("teeth == 12.5", "the nearest teeth is 12 or 13"),
        (["teeth > 15", "teeth < 12"], "that meets teeth > 15 .* nearest teeth is 16"),
        ("made < soon", "not a date"),
        ([True, False], "400 rows"),
        (np.zeros(400, bool), "leaves no feasible row"),
        (np.arange(400), "mask of True and False"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_faulty_limit_names_its_cause(frame, where, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pick(frame, where=where)


def test_a_missing_value_only_differs_as_in_pandas():
    table = pd.DataFrame({"f1": [1, 2, 3], "f2": [3, 2, 1], "size": [1, None, 2]})
    table["kind"] = ["a", None, "b"]
    for where in ("size < 5", "size >= 1", "size != 1", "kind != 'a'", "kind == 'b'"):
        picks = select(table, 3, objectives="f1,f2", where=where).indices
        assert picks.tolist() == table.query(where).index.tolist()


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("day >= 2026-02-01", [1, 3]),
        ("day < '2026-02-01 00:30'", [0, 1]),
        ("day == 2026-02-01T00:00", [1]),
        ("day == 2026-03-01T00:30Z", [3]),
        ("day != 2026-02-01", [0, 2, 3]),
        ("day != NA", [0, 1, 3]),
    ],
)
def test_dates_in_a_text_file_are_dates(read, where, rows):
    days = ["2026-01-09", " 2026-02-01", "NA", "2026-02-28T23:30:00-01:00"]
    table = read("f1,f2,day\n" + "".join(f"{i},{9 - i},{day}\n" for i, day in enumerate(days)))
    assert sorted(select(table, len(rows), where=where).indices) == rows
    assert select(table, 1, where=where).n_candidates == len(rows)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("f1 >= 1444945", "nearest f1 is 1444944$"),
        ("f2 <= 1000", r"nearest f2 is 1000\.0004$"),
        ("id == 9007199254740994", "9007199254740993 or 9007199254740995$"),
        ("day > 2027-01-01", "nearest day is 2026-02-01$"),
        ("due > 2026-01-01", "text such as '2026-02-30'"),
    ],
)
def test_a_limit_that_fails_gives_the_values_in_full(where, message):
    table = pd.DataFrame({"f1": [1, 1444944], "f2": [2000, 1000.0004]})
    table["id"], table["day"] = [2**53 + 1, 2**53 + 3], ["2026-01-01", "2026-02-01"]
    table["due"] = ["2026-01-01", "2026-02-30"]
    with pytest.raises(ValueError, match=message):
        select(table, 1, objectives="f1,f2", where=where)


@pytest.mark.parametrize("third", ["TRUE", "unknown"])
def test_true_and_false_in_text_match_in_any_case(read, third):
    table = read(f"f1, f2, stable\n1, 3, False\n2, 2, True\n3, 1, {third}\n")
    assert sorted(select(table, 3, where="stable != false").indices) == [1, 2]
    assert select(table, 3, where="stable == FALSE").indices.tolist() == [0]


@pytest.mark.parametrize("where", [np.ones(2, bool), "absent < 3"])
def test_a_limit_that_does_not_fit_is_a_plain_value_error(frame, where):
    with pytest.raises(ValueError) as caught:
        pick(frame, where=where)
    assert caught.type is ValueError


def test_a_kept_row_must_meet_the_limits(frame):
    with pytest.raises(ValueError, match="outside the limit cost < 500"):
        pick(frame, where="cost < 500", keep=[int(frame["cost"].argmax())])


def test_compare_limits_the_population_too(run):
    comparison = compare(run, 4, where="f1 <= 0.5", indicators=["hv"])
    assert comparison.sizes["population"] == (run.pop.get("F")[:, 0] <= 0.5).sum() < 20
    assert comparison.subsets["hv"].F[:, 0].max() <= 0.5
    with pytest.warns(LazyssWarning, match="scored whole"):
        compare(run, 4, where="n_gen > 20", indicators=["hv"])
