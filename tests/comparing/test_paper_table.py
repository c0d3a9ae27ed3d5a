import csv
import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from beams import archive_of, beam
from scipy import stats

from pymoo_lazyss import MismatchWarning, compare_runs, score
from pymoo_lazyss.comparing.statistics import holm

HV = {"indicators": ["hv"], "trim_outliers": False}
ODD = "=ε_1 & 50%"
PF = np.c_[np.linspace(0, 100, 30), 1 - np.linspace(0, 1, 30) ** 0.5]
MINUS, LEVEL = "\N{MINUS SIGN}", "\N{ALMOST EQUAL TO}"
FRONTS = {"two": PF, "three": None}


@pytest.fixture(scope="module")
def runs():
    problems = {"two": ("cost", "mass"), "three": ("cost", "mass", "wear")}
    return {
        problem: {
            name: [archive_of(beam(seed, n_gen, 8, names)) for seed in range(6)]
            for name, n_gen in (("short", 1), ("long", 9), (ODD, 8))
        }
        for problem, names in problems.items()
    }


@pytest.fixture(scope="module")
def study(runs):
    return compare_runs(runs, pf=FRONTS, **HV)


def test_each_problem_is_its_own_study(runs, study):
    for problem, groups in runs.items():
        own = compare_runs(groups, pf=FRONTS[problem], **HV)
        for ours, theirs in ((study.to_frame(), own.to_frame()), (study.tests(), own.tests())):
            rows = ours[ours.pop("problem") == problem].reset_index(drop=True)
            pd.testing.assert_frame_equal(rows, theirs)
        assert (
            study.table("igd", "hv").loc[problem].tolist()
            == own.table("igd", "hv").iloc[0].tolist()
        )
        assert study.nadir[problem].tolist() == own.nadir.tolist()
    assert repr(pickle.loads(pickle.dumps(study))) == repr(study)
    assert [axes.get_title("left") for axes in study.plot().axes[::3]] == list(runs)
    plt.close("all")


@pytest.mark.parametrize(("name", "sign"), [("hv", 1), ("igd+", -1)])
@pytest.mark.parametrize("statistic", ["median", "mean"])
@pytest.mark.parametrize("baseline", ["short", ODD])
def test_cells_marks_ranks_and_counts(study, name, sign, statistic, baseline):
    table = study.table(name, baseline=baseline, statistic=statistic, holm=False)
    values = study.to_frame().query("set == 'population'").groupby(["problem", "algorithm"])[name]
    centres = values.agg(statistic).unstack()[table.columns]
    spreads = values.agg(stats.iqr if statistic == "median" else "std")
    marks = {algorithm: [] for algorithm in table if algorithm != baseline}
    for (problem, algorithm), ours in values:
        expected = f"{centres.loc[problem, algorithm]:#.4g} ({spreads[problem, algorithm]:.2g})"
        row = sign * centres.loc[problem]
        expected += "*" * int(row[algorithm] == row.max())
        if algorithm != baseline:
            theirs = values.get_group((problem, baseline))
            test = stats.mannwhitneyu(sign * ours, sign * theirs)
            mark = LEVEL if test.pvalue >= 0.05 else "+" if test.statistic > 18 else MINUS
            marks[algorithm].append(mark)
            expected += f" {mark}"
        assert table.loc[problem, algorithm] == expected
    for algorithm, found in marks.items():
        assert table[algorithm].iloc[-1] == "/".join(
            str(found.count(m)) for m in "+" + MINUS + LEVEL
        )
    assert any(set(found) != {LEVEL} for found in marks.values())
    assert table.attrs["mean_ranks"] == (-sign * centres).rank(axis=1).mean().to_dict()
    expected = stats.friedmanchisquare(*centres.to_numpy().T).pvalue
    assert table.attrs["friedman"]["p_chi_squared"] == pytest.approx(expected)


def test_marks_follow_the_tests_of_the_set_that_is_shown(study):
    table = study.table("hv", baseline="short")
    listed = study.tests().query("indicator == 'hv' and set == 'population'")
    for problem, family in listed.groupby("problem"):
        for test, p in zip(family.itertuples(), holm(family["p"].tolist()), strict=True):
            if test.against_algorithm == "short":
                assert table.attrs["p_values"][problem][test.algorithm] == p
                assert table.loc[problem, test.algorithm][-1] == ("+" if p < 0.05 else LEVEL)
    assert study.table("hv").equals(study.table("hv", baseline=ODD))


def test_an_algorithm_may_lack_a_problem(runs):
    some = {"two": runs["two"], "three": {"short": runs["three"]["short"][:2]}}
    table = compare_runs(some, **HV).table("hv")
    assert table.loc["three"].tolist()[1:] == ["no runs"] * 2
    assert table.attrs["friedman"] is None
    assert "over 2 to 6 runs" in table.attrs["note"]


def test_names_stay_text_in_both_files(study, tmp_path):
    latex = study.to_latex("hv", baseline="short")
    assert r"problem & short & long & =$\epsilon$\_1 \& 50\% \\" in latex
    assert (latex.count(r"\textbf"), latex.isascii()) == (2, True)
    study.save(tmp_path / "table.csv", "hv")
    head, *rows = csv.reader((tmp_path / "table.csv").read_text("utf-8").splitlines())
    assert head[-1] == "'" + ODD
    assert rows == study.table("hv").reset_index().to_numpy().tolist()


def test_mistakes_are_named(runs, study):
    for call, words in (
        (lambda: study.table("gd"), "no score 'gd': use one of 'hv'"),
        (lambda: study.table("hv", "igd"), "no set 'igd'"),
        (lambda: study.table("hv", baseline="x"), "'short', 'long'"),
        (lambda: study.to_latex(baseline="long"), "name its score"),
        (lambda: compare_runs(runs, pf=PF), "pf={problem: front}"),
        (lambda: compare_runs(runs, pf={"tow": PF}), "pf has tow"),
        (lambda: compare_runs(runs["two"], pf=FRONTS), "only by problem"),
        (lambda: compare_runs({**runs, "flat": []}), "'flat' has a list"),
        (lambda: compare_runs({"two": runs["two"]}, pf=[[1, 2, 3]], **HV), "^two: pf has shape"),
        (lambda: compare_runs({1: [], "1": []}), "same name"),
    ):
        with pytest.raises((ValueError, TypeError), match=words):
            call()


def test_a_warning_about_a_problem_names_it(runs):
    mixed = {"two": {"a": runs["two"]["long"][:1] * 2}}
    with pytest.warns(MismatchWarning, match="^two: run 0 of a on two and run 1"):
        compare_runs(mixed, **HV)


def test_points_may_be_given_by_problem(runs):
    few = {problem: {"long": groups["long"][:1]} for problem, groups in runs.items()}
    study = compare_runs(few, pf=FRONTS, ref_point={"two": [200, 3]}, **HV)
    assert study.ref_point["two"].tolist() == [200, 3]
    expected = score([few["two"]["long"][0].population], pf=PF, ref_point=[200, 3])
    assert study.to_frame()["hv"][0] == expected["hv"][0]


def test_the_command(lazyss, runs, tmp_path):
    for problem, groups in runs.items():
        for name in ("short", "long"):
            for seed, archive in enumerate(groups[name]):
                archive.save(f"{problem}_{name}{seed}.npz")
    words = ["compare-runs", "short={problem}_short*.npz", "long={problem}_long*.npz"]
    words += [
        "--problem=two",
        "--problem=three",
        "--indicator=hv",
        "--table=igd+",
        "--no-trim-outliers",
    ]
    out, _ = lazyss(*words, "--statistic=mean", "-o", "t.tex", "--json")
    two = {problem: {n: groups[n] for n in ("short", "long")} for problem, groups in runs.items()}
    study = compare_runs(two, **HV)
    assert (tmp_path / "t.tex").read_text() == study.to_latex("igd+", statistic="mean")
    assert json.loads(out)["table"][1][1:] == study.table("igd+", statistic="mean").iloc[0].tolist()
    assert "'short', 'long'" in lazyss(*words, "--baseline=x", status=1)[1]
    assert "{problem}" in lazyss(*words, "--pf=run.npz", status=2)[1]
    assert "--problem" in lazyss(*words[:3], status=2)[1]
    err = lazyss("compare-runs", "A=two_short0.npz", "B=./two_short0.npz", "--indicator=hv")[1]
    assert "counted twice" in err
