"""What the page is told, and the command that it shows, without a browser."""

import json
import pickle
import re
import shlex

import numpy as np
import pandas as pd
import pytest

from pymoo_lazyss import LazyssWarning, UnboundedArchive, read_solutions, select
from pymoo_lazyss.explore.content import Page
from pymoo_lazyss.problems import sample_front
from pymoo_lazyss.selecting import pick
from pymoo_lazyss.subset import selection_of
from pymoo_lazyss.views import solutions_of

F = sample_front("dtlz2", 80, 3)
ODD = ["a=1,b", "it's $(x) <= 3", "all"]


class Opened:
    def __init__(self, subset):
        self.source = subset._source
        self.page = Page(self.source, selection_of(subset), solutions_of(subset))
        self.content = json.loads(json.dumps(self.page.live(), allow_nan=False))
        self.state = self.content["state"]

    def ask(self, **changes):
        def picked(options):
            return selection_of(subset := pick(self.source, options)), solutions_of(subset)

        return self.page.answer(self.state | changes, picked)


def limit(column, test, value):
    return {"column": column, "test": test, "value": value}


def data_of(html):
    return json.loads(re.search(r'application/json">(.*?)</script>', html)[1])


@pytest.fixture
def rows_by(lazyss):
    def run(answer, **names):
        if (text := answer["command"]["text"]).startswith("lazyss"):
            return json.loads(lazyss(*shlex.split(text)[1:], "--json")[0])["indices"]
        names |= {"select": select, "read_solutions": read_solutions}
        return eval(text, names).indices.tolist()

    return run


@pytest.fixture
def frame(lazyss):
    frame = pd.DataFrame(F * [1000, 20, -1], columns=ODD)
    frame["kind"] = np.resize(["steel", 'cast "iron"', "a <= b"], len(F))
    frame["coated"] = np.resize([True, False], len(F))
    frame["made"] = pd.date_range("2026-01-01", periods=len(F))
    frame.to_parquet("my designs.parquet")
    return frame


@pytest.mark.parametrize("kind", ["file", "frame", "subset"])
@pytest.mark.parametrize(
    "changes",
    [
        {"weights": [3, 1, 0.5], "indicator": "igd+"},
        {"weights": [1, 2, 1], "within": 0.3, "keep": [7, 2]},
        {"within": [300, None, 0.25]},
        {"limits": [limit(ODD[1], "<=", "10"), limit(ODD[0], ">", "1e2")]},
        {"limits": [limit("kind", "!=", 'cast "iron"'), limit("kind", "!=", "a <= b")]},
        {"limits": [limit("coated", "==", "True"), limit("made", "<", "2026-02-01")]},
    ],
)
def test_the_command_gives_the_same_rows_whatever_the_names(kind, changes, frame, rows_by):
    source = "my designs.parquet" if kind == "file" else frame
    subset = select(source, 70, objectives=ODD, maximize=["all"])
    source = subset if kind == "subset" else source
    opened = Opened(select(subset, 4) if kind == "subset" else subset)
    answer = opened.ask(k=4, **changes)
    assert answer["rows"] != opened.content["answer"]["rows"]
    assert answer["rows"] == rows_by(answer, source=source)


@pytest.mark.parametrize(
    ("options", "changes"),
    [
        ({"ref_point": 2}, {"indicator": "epsilon"}),
        ({"indicator": "igd", "normalize": False, "ref_set": F[:9]}, {"indicator": "epsilon"}),
        ({"refine": True}, {"within": 0.3}),
        ({"method": "update"}, {"indicator": "igd"}),
    ],
)
def test_an_option_that_is_dropped_is_named_and_the_candidates_stay(options, changes, rows_by):
    near, far = [[1e-6, 2e-6, 1], [2e-6, 1, 1e-6]], [[1e-7, 2e-7, 40], [2e-7, 25, 1e-7]]
    np.save("front.npy", np.vstack([F, near, far] if "ref_point" in options else [F]))
    subset = select("front.npy", 4, **options)
    answer = Opened(subset).ask(**changes)
    assert answer["rows"] == rows_by(answer)
    assert answer["n_candidates"] == subset.n_candidates
    assert len(answer["notes"]) == len(options.keys() - {"indicator"})


@pytest.mark.parametrize(
    ("options", "state"),
    [
        ({"within": 0.3, "weights": [2, 1, 1]}, {"within": 0.3, "weights": [2, 1, 1], "cap": None}),
        ({"k": 30, "within": {"F1": 0.3, "f2": np.inf, "f3": 0.2}}, {"within": [0.3, None, 0.2]}),
        ({"k": 4, "where": "F1<0.50"}, {"limits": [limit("f1", "<", "0.5")]}),
        ({"k": 4, "where": F[:, 0] < 0.5, "weights": {"f3": 4}}, {"weights": [1, 1, 4]}),
        ({"k": 4, "keep": "extremes"}, {"pins": F.argmin(axis=0).tolist()}),
    ],
)
def test_the_page_opens_as_the_subset_was_made(options, state, rows_by):
    opened = Opened(subset := select(F, **options))
    assert {name: opened.state[name] for name in state} == state
    again = opened.ask(**({"cap": 70} if "within" in options else {"cap": 9}))  # changes no rows
    for answer in (opened.content["answer"], again):
        assert answer["rows"] == rows_by(answer, source=F, mask=F[:, 0] < 0.5)
        assert answer["rows"] == subset.indices.tolist()


def test_mixed_variables_keep_their_kinds_and_their_limits(rows_by):
    archive = UnboundedArchive()
    archive.add(F, X=[{"coat": row % 2 == 0, "kind": "ab"[row % 3 > 0]} for row in range(len(F))])
    opened = Opened(select(archive, 4, where=["coat == true", "kind != 'a'"]))
    assert opened.state["limits"] == [limit("coat", "==", "True"), limit("kind", "!=", "a")]
    answer = opened.ask(limits=[limit("coat", "==", "False")])
    assert [values[3] for values in answer["values"]] == ["False"] * 4
    assert answer["rows"] == rows_by(answer, source=archive)


def test_the_guarantee_and_the_members_are_those_of_the_subset():
    subset = select(F, 4, weights={"f1": 3})
    answer = Opened(subset).content["answer"]
    for shown, exact in zip(answer["guarantee"], subset.guarantee.values(), strict=True):
        assert exact <= shown["value"] < 1.01 * exact
    assert np.bincount(answer["owners"]).tolist() == subset.explain()["stands_for"].tolist()
    assert np.bincount(answer["owners"]).tolist() == answer["stands_for"]


def test_a_tolerance_that_is_met_is_the_guarantee_and_one_that_is_missed_is_not():
    opened = Opened(select(F, within={"f1": 0.05, "f2": np.inf, "f3": 0.25}))
    met, missed = opened.content["answer"], opened.ask(cap=1)
    assert [part["value"] for part in met["guarantee"]] == [0.05, None, 0.25]
    assert missed["guarantee"][0]["value"] > 0.05
    assert missed["tolerance"] != met["tolerance"]


@pytest.mark.parametrize("cap", [None, 2])
@pytest.mark.parametrize("amounts", [(5.09e-5, 0.25, 0.3), (1.2345e-4, np.inf, 0.2), (1, 1, 0.01)])
@pytest.mark.filterwarnings("ignore::pymoo_lazyss.LazyssWarning")
def test_a_guarantee_in_amounts_is_that_of_the_summary(amounts, cap):
    within = dict(zip(("f1", "f2", "f3"), amounts, strict=True))
    subset = select(F * [1e-3, 1, -1], cap, within=within, maximize="f3", weights={"f2": 2})
    answer = Opened(subset).content["answer"]
    for part in answer["guarantee"]:
        stated = "any {name}" if part["value"] is None else "{name} at most {amount} {direction}"
        assert stated.format(**part) in repr(subset)
    assert "e-0" not in answer["tolerance"]


def test_a_pin_that_is_no_candidate_has_its_own_reason():
    odd = [F[3] + 1e-3, F[5], [1e-7, 2e-7, 40], [1e-7, 2e-7, 41]]
    odd += [[0, np.nan, 0], [0, 0, -np.inf], [0, 0, 0], [-1, -1, -1], [1e-6, 2e-6, 1]]
    frame = pd.DataFrame(np.vstack([F, odd]), columns=["f1", "f2", "f3"])
    frame["feasible"] = frame.index != 86
    with pytest.warns(LazyssWarning):
        opened = Opened(select(frame, 6, where="f1 > -1"))
    answer = opened.ask(keep=list(range(80, 88)))
    for words, part in zip(
        answer["reasons"], ["row 3 b", "row 5", "outlier", "row 82 b"], strict=False
    ):
        assert part in words
    left_out = dict(answer["left_out"])
    for row, part in {84: "no f2", 85: "-inf as its f3", 86: "infeasible", 87: "is -1."}.items():
        assert part in left_out[row]


def test_dates_in_text_take_a_range_and_a_pin_outside_has_its_value_in_full(lazyss, rows_by):
    frame = pd.DataFrame(1000 + F / 1000, columns=["f1", "f2", "f3"])
    frame.assign(day=pd.date_range("2026-01-01", periods=len(F))).to_csv("t.csv", index=False)
    opened = Opened(select("t.csv", 4, where="day >= 2026-02-01"))
    assert dict(opened.content["kinds"])["day"] == "date"
    assert opened.state["limits"] == [limit("day", ">=", "2026-02-01")]
    row = int(F[:, 0].argmax())
    answer = opened.ask(
        limits=[limit("f1", "<=", "1000.0005"), *opened.state["limits"]], keep=[row]
    )
    assert answer["rows"] == rows_by(answer)
    assert min(answer["rows"]) >= 31
    assert repr(float(frame["f1"][row])) in answer["left_out"][0][1]


def test_a_sheet_names_the_file_of_reference_points(lazyss, rows_by, tmp_path):
    (tmp_path / "private").mkdir()
    for path, points in {"front.npy": F, "private/ref.npy": F[:9], "ref.npy": F[:9]}.items():
        np.save(path, points)
    words = "select front.npy -k 4 --indicator igd --ref-set private/ref.npy -o sheet.html"
    lazyss(*words.split())
    html = (tmp_path / "sheet.html").read_text("utf-8")
    answer = data_of(html)["answer"]
    assert "private" not in html
    assert answer["command"]["text"].endswith("--ref-set ref.npy")
    assert answer["rows"] == rows_by(answer)


def test_a_looser_limit_brings_in_rows_to_draw_and_a_pin_waits_outside_a_tight_one():
    opened = Opened(select(F, 4, where="f1 <= 0.5"))
    outside = np.flatnonzero(F[:, 0] > 0.5).tolist()
    assert opened.ask(limits=[])["beyond_backdrop"] == {
        "rows": outside,
        "values": F[outside].tolist(),
    }
    answer = opened.ask(keep=[outside[0], 10**9])
    assert answer["rows"] == opened.content["answer"]["rows"]
    assert {row for row, _ in answer["left_out"]} == {outside[0], 10**9}
    assert opened.ask(limits=[], keep=outside[:1])["rows"][0] == outside[0]


@pytest.mark.parametrize("names", [("a/one.npy", "b/two.npy"), ("a/run.npy", "b/run.npy")])
def test_a_sheet_names_its_files_without_their_folder(
    names, lazyss, rows_by, tmp_path, monkeypatch
):
    paths = [tmp_path / "it's private" / name for name in names]
    for path, part in zip(paths, np.split(F, 2), strict=True):
        path.parent.mkdir(parents=True)
        np.save(path, part)
        np.save(path.parent.parent / path.name, part)
    lazyss("select", *map(str, paths), "-k", "4", "-o", "sheet.html")
    html = (tmp_path / "sheet.html").read_text("utf-8")
    assert "private" not in html
    assert tmp_path.name not in html
    monkeypatch.chdir(tmp_path / "it's private")
    assert data_of(html)["answer"]["rows"] == rows_by(data_of(html)["answer"])


def test_a_pickled_subset_saves_its_sheet_but_cannot_select(run, tmp_path):
    subset = select(run, 5, where=["f1 <= 0.9", "x1 >= 0.1"])
    subset.save(tmp_path / "whole.html")
    (back := pickle.loads(pickle.dumps(subset))).save(tmp_path / "back.html")
    whole, found = (data_of((tmp_path / f"{n}.html").read_text("utf-8")) for n in ("whole", "back"))
    for part in ("rows", "drawn", "owners", "settings", "guarantee"):
        assert found["answer"][part] == whole["answer"][part]
    assert found["backdrop"]["values"] == [values[:3] for values in whole["backdrop"]["values"]]
    with pytest.raises(ValueError, match="select from that again"):
        back.explore(browser=False, wait=False)
