"""Runs are separate, sets are picked alike, and a table says where they are not."""

import copy
import inspect
import pydoc
import subprocess
import sys
import typing
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from beams import archive_of, beam
from pymoo.util.ref_dirs import get_reference_directions

import pymoo_lazyss
from pymoo_lazyss import (
    ArchiveCallback,
    MismatchWarning,
    SlowWarning,
    compare,
    compare_over_time,
    compare_runs,
    score,
)
from pymoo_lazyss.comparing import judge, sets
from pymoo_lazyss.problems import sample_front
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.views import solutions_of

# Runs as short as these have outliers.
pytestmark = pytest.mark.filterwarnings("ignore::pymoo_lazyss.OutlierWarning")

HV = {"indicators": ["hv"]}
PF = np.c_[np.linspace(0, 100, 30), 1 - np.linspace(0, 1, 30) ** 0.5]


@pytest.fixture(scope="module")
def runs():
    return [beam(seed) for seed in range(7)]


@pytest.mark.parametrize("has_identities", [True, False])
def test_runs_that_share_a_callback_get_no_mark(has_identities):
    callback = ArchiveCallback()
    shared = []
    for seed in range(7):
        beam(seed, 3, callback=callback)
        shared.append(solutions_of(callback.archive))
    shared = [replace(shared[-1], population=one.population) for one in shared]
    if not has_identities:
        shared = [one.noting(runs=()) for one in shared]
    with pytest.warns(MismatchWarning, match="and 5 more.* share rows"):
        study = compare_runs(shared, pf=PF, **HV)
    assert (study.tests()["p"] < 0.05).all()
    assert set(study.tests()["mark"]) == {"?"}
    assert "share rows" in study.to_latex()


def test_a_copy_a_seed_and_a_problem_that_come_twice_are_named(runs, tmp_path):
    archive_of(runs[0]).save(path := tmp_path / "copy.npz")
    with pytest.warns(MismatchWarning, match=r"run 0 of a and run 0 of b \(.*copy.npz\) share"):
        compare_runs({"a": runs[:2], "b": [path]}, **HV)
    with pytest.warns(MismatchWarning, match="same seed"):
        compare_runs([runs[0], beam(0)], **HV)
    with pytest.warns(MismatchWarning, match="under two problems"):
        compare_runs({"p": {"a": runs[:1]}, "q": {"a": [path]}}, **HV)
    assert "Warning" not in repr(compare_runs({"a": runs[:1], "b": [beam(0)]}, **HV))


def test_a_merged_archive_is_one_run_and_said_to_be_merged(runs):
    merged = copy.deepcopy(archive_of(runs[0])).merge(archive_of(runs[1]))
    assert "resumed or merged" in repr(compare_runs([merged, runs[2]], **HV))


@pytest.mark.parametrize("options", [{"k": 4}, {"within": 0.2}, {"k": 4, "weights": [3, 1]}])
def test_a_small_subset_is_tested_against_as_many_members(runs, options):
    study = compare_runs(runs, pf=PF, **HV, **options)
    assert set(study.tests()["against_set"]) == {"population by hv"}
    assert "Sizes differ" not in repr(study)
    rows = study.to_frame().query("run == 3").iloc[:, 2:].reset_index(drop=True)
    pd.testing.assert_frame_equal(rows, compare(runs[3], pf=PF, **HV, **options).to_frame())


def test_sizes_that_must_differ_are_said(runs):
    study = compare_runs({"small": runs[:2], "large": [beam(8, size=14)]}, **HV)
    assert "population is 10 for small, 14 for large" in repr(study)
    assert "Sizes differ" in study.table("hv").attrs["note"]
    even = compare_runs({"small": runs[:2], "large": [beam(8, size=14)]}, 10, **HV)
    assert "Sizes differ" not in even.table("hv", "hv").attrs["note"]


def test_the_default_size_counts_the_members_inside_the_limits(runs):
    n_inside = int((runs[0].pop.get("F")[:, 0] < 40).sum())
    sizes = compare(runs[0], where="cost < 40", **HV).sizes
    assert sizes == {"population": n_inside, "hv": n_inside}
    assert n_inside < 10


@pytest.mark.parametrize(
    "options", [{"keep": [0, 5]}, {"keep": "extremes"}, {"ref_set": 4}, {"weights": [5, 1, 1]}]
)
def test_from_the_same_rows_subset_and_peer_are_the_same(options):
    F = sample_front("dtlz2", 30, 3)
    comparison = compare(F, 4, archive=F, **options)
    for name in comparison.subsets:
        assert comparison.scores[f"population by {name}"] == comparison.scores[name]


def test_kept_rows_join_the_peer():
    members, kept = [[1, 9], [4, 6], [9, 1]], [3, 3]
    comparison = compare(members, 1, archive=[kept, *members], keep=[0], **HV)
    assert comparison.scores["population by hv"] == comparison.scores["hv"]
    assert "begins with the kept rows" in repr(comparison)


@pytest.mark.parametrize("function", [compare_runs, compare_over_time])
@pytest.mark.parametrize(
    "options",
    [
        {"ref_point": [110, 1.1]},
        {"ideal": [-5, -1], "nadir": [100, 2]},
        {"weights": [6, 1]},
        {"pf": PF},
        {"pf": pd.DataFrame(PF[:, ::-1], columns=["mass", "cost"])},
        {"ref_set": PF, "indicators": ["igd"]},
    ],
)
def test_options_follow_the_names_into_every_run(function, options):
    both = {"a": [beam(n_gen=3)], "b": [beam(n_gen=3, names=("mass", "cost"))]}
    frame = function(both, 3, **{**HV, **options}).to_frame()
    first, second = (rows[["hv", "igd"]].to_numpy() for _, rows in frame.groupby("algorithm"))
    np.testing.assert_allclose(first, second)
    assert first[-1, 0] > 0.1


def test_an_order_that_no_run_settles_is_refused():
    runs = [beam(callback=ArchiveCallback()), beam(2), beam(3, names=("mass", "cost"))]
    with pytest.raises(ValueError, match="different orders"):
        compare_runs(runs, ref_point=[110, 2], **HV)


def test_no_hypervolume_comes_with_its_reason(runs):
    far = PF / 1000 - 1
    texts = (
        score({"run": runs[0]}, pf=far).attrs["note"],
        repr(compare(runs[0], pf=far)),
        repr(compare_over_time(runs[0], pf=far, n_points=2)),
        repr(study := compare_runs(runs[:2], pf=far, **HV)),
        study.table("hv").attrs["note"],
    )
    assert all("Hypervolume is 0" in text and "reference point" in text for text in texts)
    assert "population of unnamed in 2 of 2 runs" in repr(study)
    assert "Hypervolume is 0" not in repr(compare(runs[0], pf=PF))


def test_a_losing_subset_gets_advice_that_helps():
    lattice = get_reference_directions("das-dennis", 3, n_partitions=6)
    noise = np.random.default_rng(0).normal(0, 0.02, (12 * len(lattice), 3))
    around = np.abs(np.repeat(lattice, 12, axis=0) + noise)
    archive = np.vstack([lattice, around / around.sum(axis=1, keepdims=True)])
    greedy, refined = (
        compare(lattice, archive=archive, indicators=["igd"], refine=on) for on in (False, True)
    )
    assert "loses on IGD to the population" in repr(greedy)
    assert "refine=True" in repr(greedy)
    assert "loses" not in repr(refined)


@pytest.mark.parametrize("function", [compare, compare_runs])
def test_a_slow_comparison_says_so_before_it_starts(function, monkeypatch):
    F = sample_front("dtlz2", 60_000, 10)
    table = Solutions(F, population=Solutions(F[:200])).noting(filtered=True)
    monkeypatch.setattr("pymoo_lazyss.comparing.sets.pick", pytest.fail)
    with pytest.raises(SlowWarning, match=r"indicators=\['hv-approx', 'igd', 'igd\+'\], ref_set="):
        function(table if function is compare else [table], n_jobs=1, trim_outliers=False)


def test_candidates_and_scores_are_computed_once(run, monkeypatch):
    calls = []
    for owner, name in ((sets, "gather"), (judge.moocore, "igd")):
        real = getattr(owner, name)
        monkeypatch.setattr(
            owner, name, lambda *a, f=real, n=name, **k: calls.append(n) or f(*a, **k)
        )
    compare(run, 10_000)  # all three subsets are the whole archive
    assert calls == ["gather", "igd", "igd"]


@pytest.mark.parametrize("name", ["score", "compare", "compare_runs", "compare_over_time"])
def test_signatures_show_real_types(name):
    function = getattr(pymoo_lazyss, name)
    assert set(typing.get_type_hints(function)) == {
        *inspect.signature(function).parameters,
        "return",
    }
    signature = pydoc.plain(pydoc.render_doc(function)).splitlines()[2]
    assert not [word for word in ("Points", "Source", "| object |") if word in signature]


def test_their_modules_load_no_pandas():
    code = "from pymoo_lazyss import score, compare_runs, compare_over_time; import sys"
    subprocess.run(
        [sys.executable, "-c", f"{code}; assert 'pandas' not in sys.modules"], check=True
    )


def test_the_commands_take_within(lazyss):
    assert "population by hv" in lazyss("compare", "run.npz", "--within=0.3", "--indicator=hv")[0]
    assert "population by hv" in lazyss("compare-runs", "run.npz", "--within=0.3")[0]
