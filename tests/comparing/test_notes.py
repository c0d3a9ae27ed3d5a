"""What stands under a table is complete and true, and its advice works."""

import numpy as np
import pytest
from beams import archive_of, beam

from pymoo_lazyss import (
    MismatchWarning,
    OutlierWarning,
    ReadError,
    SlowWarning,
    compare,
    compare_over_time,
    compare_runs,
    score,
)
from pymoo_lazyss.comparing.cost import warn_if_slow
from pymoo_lazyss.comparing.statistics import holm
from pymoo_lazyss.comparing.true_front import checked_front
from pymoo_lazyss.notices import gathered
from pymoo_lazyss.options import Options
from pymoo_lazyss.problems import sample_front
from pymoo_lazyss.solutions import Solutions

HV = {"indicators": ["hv"], "trim_outliers": False}
PF = np.c_[np.linspace(0, 100, 30), 1 - np.linspace(0, 1, 30) ** 0.5]


@pytest.fixture(scope="module")
def runs():
    kinds = {"a": (8, 10), "b": (2, 10), "c": (3, 6)}
    return {name: [archive_of(beam(s, *kind)) for s in range(5)] for name, kind in kinds.items()}


def texts_of(runs, **options):
    """All that the four functions print."""
    study = compare_runs(runs, **HV, **options)
    texts = [repr(study), study.to_latex(), study.to_latex("hv"), study.table("hv").attrs["note"]]
    texts += [repr(compare(runs[0], **HV, **options))]
    texts += [repr(compare_over_time(r, n_points=1, **HV, **options)) for r in (runs[0], runs)]
    if "keep" not in options:
        texts.append(score(runs, trim_outliers=False, **options).attrs["note"])
    return texts


def test_a_front_in_another_order_is_warned_of_and_noted(runs):
    with pytest.warns(MismatchWarning) as said:
        texts = texts_of(runs["a"][:2], pf=PF, objectives=["mass", "cost"])
    assert len(said) == 5
    assert all("order cost, mass" in text for text in texts)
    turned = compare(runs["a"][0], pf=PF[:, ::-1], objectives=["mass", "cost"], **HV)
    assert turned.scores["hv"] == pytest.approx(compare(runs["a"][0], pf=PF, **HV).scores["hv"])


def test_the_order_that_is_named_mends_the_front():
    F = sample_front("dtlz2", 100, 4) * [1, 30, 1000, 1]
    with gathered() as said:
        checked_front(given := F[:, [1, 2, 0, 3]], Solutions(F[::2] * 1.1))
    (notice,) = said
    assert np.array_equal(given[:, notice.facts["order"]], F)
    assert notice.facts["seems"] == "f2, f3, f1, f4"


@pytest.mark.parametrize("found", [PF + np.array([0, 50]), PF * 9, PF[:3], PF[:1], PF[-5:]])
def test_an_unconverged_or_partial_set_is_no_other_order(found):
    assert checked_front(PF, Solutions(found)) == []


def test_a_negated_front_stays_under_the_table():
    F = PF + np.array([0, 4])
    with pytest.warns(MismatchWarning):
        note = score([F], pf=F * [1, -1], maximize=[False, True]).attrs["note"]
    assert "f2 negated" in note


def test_a_tables_marks_depend_on_no_other_set(runs):
    study = compare_runs(runs, pf=PF, trim_outliers=False)
    table, alone = study.table("igd+"), compare_runs(runs, pf=PF, **HV).table("igd+")
    assert table.equals(alone)
    assert table.attrs == alone.attrs
    family = study.tests().query("indicator == 'igd+' and set == 'population'")
    assert set(family["mark"]) == {"?"}  # among 12 tests, five runs are too few
    corrected = dict(
        zip(
            family["against_algorithm"] + family["algorithm"],
            holm(family["p"].tolist()),
            strict=True,
        )
    )
    assert table.attrs["p_values"] == {"unnamed": {"a": corrected["ac"], "b": corrected["bc"]}}
    assert table.loc["unnamed", "a"][-1] == ("+" if corrected["ac"] < 0.05 else "≈")
    assert "3 tests" in table.attrs["note"]
    assert "9 signed-rank tests, and separately 12 rank-sum tests" in repr(study)


@pytest.mark.filterwarnings("ignore::pymoo_lazyss.MismatchWarning")  # of row numbers in keep
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"where": ["cost != 5", "mass != 2"]}, "cost != 5 and mass != 2"),
        ({"keep": "extremes"}, "the best row in each objective"),
        ({"keep": [0, 2]}, "rows 0, 2 of the archive"),
        ({"weights": {"cost": 3}}, "cost 3, mass 1"),
    ],
)
def test_every_note_names_the_conditions(runs, options, words):
    assert all(words in text for text in texts_of(runs["a"][:2], **options))


def test_a_limit_that_empties_a_run_is_the_reason(runs):
    study = compare_runs(runs["a"][:2], pf=PF, where="cost < 0", **HV)
    assert "no feasible member inside the limits (run 0, 1)" in repr(study)
    assert "limits" not in score([PF, PF[:0]]).attrs["note"]


def test_a_population_beyond_the_limits_is_said_to_be():
    with pytest.warns(MismatchWarning):
        assert "scored whole" in repr(compare(PF[:5], archive=PF, where=PF[:, 0] < 50, **HV))


def test_the_advice_on_sizes_settles_them(runs):
    study = compare_runs(runs, pf=PF, **HV)
    note = study.table("hv").attrs["note"]
    assert "10 for a, 10 for b, 6 for c" in note
    assert 'k=6 and use the table with set="population by hv"' in note
    assert "set=" not in study.to_latex("hv")
    small = compare_runs(runs, 2, pf=PF, **HV)
    assert 'equal sizes, use the table with set="population by hv"' in repr(small)
    assert "Sizes differ" not in small.table("hv", "population by hv").attrs["note"]


def test_advice_names_the_outliers_where_they_are_the_cause():
    F = np.vstack([PF / [100, 1], [[-1e-4, 50]]])
    with pytest.warns(OutlierWarning):
        text = repr(compare(F, 40, archive=F, pf=F, indicators=["igd"]))
    assert "trim_outliers=False" in text
    assert "refine" not in text
    assert "loses" not in repr(
        compare(F, 40, archive=F, pf=F, indicators=["igd"], trim_outliers=False)
    )


def test_advice_blames_no_selection_that_took_every_candidate():
    text = repr(compare(PF, archive=PF[::5], pf=PF, **HV))
    assert "holds every candidate" in text
    assert "refine" not in text


@pytest.mark.parametrize("sign", [1, -1])
def test_a_subset_loses_by_pairs_and_not_by_medians(sign):
    def run(level, lead):
        return Solutions(
            np.array([[level - lead] * 2]), population=Solutions(np.full((1, 2), level))
        )

    leads = sign * np.array([0.01, 0.01, -0.02, 0.01, 0.01])  # the median run goes the other way
    study = compare_runs(
        list(map(run, (0.1, 0.3, 0.5, 0.7, 0.9), leads)), pf=[[0, 1], [1, 0]], **HV
    )
    medians = study.to_frame().groupby("set")["hv"].median()
    assert sign * medians["hv"] < sign * medians["population"]
    assert ("loses" in repr(study), "in 4 of 5 runs" in repr(study)) == (sign < 0, sign < 0)


def test_zeros_over_time_name_the_algorithm(runs):
    text = repr(compare_over_time({"a": runs["a"][:2]}, pf=PF / 1000 - 1, n_points=2, **HV))
    assert "the population of a in 4 of 4 scored generations" in text


def test_an_error_names_its_problem_and_keeps_its_class(runs, tmp_path):
    nested = {"p": {"a": runs["a"][:1]}, "q": {"a": runs["b"][:1]}}
    for name in ("ref_point", "nadir"):
        for wrong in ([1, 2, 3], [np.nan, 1]):
            with pytest.raises(ValueError, match=f"^q: {name}"):
                compare_runs(nested, **{name: {"p": None, "q": wrong}}, **HV)
    with pytest.raises(ValueError, match=r"^k "):
        compare_runs(nested, 0)
    (path := tmp_path / "broken.npz").write_bytes(b"PK\x03\x04")
    with pytest.raises(ReadError, match=r"^p: "):
        compare_runs({"p": {"a": [path]}})


def test_latex_keeps_its_labels_narrow(runs):
    nested = {"p": {n: runs[n][:2] for n in "ab"}, "q": {n: runs[n][2:] for n in "ab"}}
    table, notes = compare_runs(nested, **HV).to_latex("hv").split(r"\end{tabular}")
    assert "\nmean rank &" in table
    assert "Friedman's test of the ranks gives p" in notes


def test_a_condition_on_a_status_column_ends_its_warning(tmp_path):
    rows = [f"{a},{b},{'timeout' if a == 0 else 'ok'}" for a, b in PF]
    (path := tmp_path / "runs.csv").write_text("\n".join(["cost,mass,solver_status", *rows]))
    for call in (lambda **o: score([path], **o), lambda **o: compare(path, path, **HV, **o)):
        with gathered() as before:
            call()
        with gathered() as after:
            call(where="solver_status == ok")
        assert (bool(before), after) == (True, [])


@pytest.mark.parametrize("ends", [{}, {"nadir": 2}, {"ideal": 0, "nadir": 2}, {"ref_point": 3}])
@pytest.mark.parametrize("points", [{}, {"ref_set": PF / 100}, {"ref_set": 5}, {"pf": PF / 100}])
@pytest.mark.parametrize(
    "units", [{}, {"normalize": False}, {"normalize": False, "weights": [2, 1]}]
)
def test_claims_about_separate_calls_are_true(ends, points, units):
    F = PF / [100, 1] + 0.1
    options = {**HV, "indicators": ["igd"], **ends, **points, **units}
    first, second = (compare(F[5:8], archive=rows, **options) for rows in (F, F[2:20]))
    same = [
        first.scores["population"][n] == pytest.approx(second.scores["population"][n])
        for n in ("hv", "igd", "igd+")
    ]
    text = repr(first)
    everything = "separate calls" not in text
    distances = everything or "only the distances" in text
    assert same == [everything or "only hypervolume" in text, distances, distances]


@pytest.mark.parametrize(
    ("n_rows", "n_obj", "k", "n_members", "names", "is_slow"),
    [
        (20_000, 10, 300, 300, ("hv", "igd", "igd+"), True),
        (2000, 10, 600, 600, ("hv",), True),
        (2000, 15, 120, 120, ("hv",), True),
        (2000, 10, 10, 2000, ("igd",), True),  # only to score the population
        (20_000, 10, 300, 300, ("hv-approx", "igd", "igd+"), False),
        (2000, 10, 100, 100, ("hv", "igd", "igd+"), False),
        (34_000, 5, 212, 212, ("hv", "igd", "igd+"), False),
    ],
)
def test_the_forecast_covers_large_k(n_rows, n_obj, k, n_members, names, is_slow):
    each = [Options(k=k, indicator=name, n_jobs=2) for name in names]
    with gathered() as said:
        warn_if_slow(each, n_rows, n_obj, n_members, 1)
    assert [notice.kind for notice in said] == [SlowWarning] * is_slow
