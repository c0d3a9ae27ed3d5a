"""Names and directions travel with the data."""

import json
import pickle

import matplotlib.pyplot as plt
import naive
import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import ArchiveCallback, LazyssWarning, UnboundedArchive, compare, select

NAMES, SIGNS = ("cost", "mass", "stiffness"), np.array([1, 1, -1])
NAMED = {"names": NAMES, "maximize": ["stiffness"]}


def recorded(seed=1, n_gen=40, **options):
    callback = ArchiveCallback(**options)
    return minimize(get_problem("dtlz2"), NSGA2(20), ("n_gen", n_gen), seed=seed, callback=callback)


def test_a_named_run_is_the_plain_one_with_true_signs(run):
    res = recorded(**NAMED)
    archive, plain = res.algorithm.callback.archive, run.algorithm.callback.archive
    assert (archive.objective_names, archive.maximize) == (NAMES, (False, False, True))
    assert (plain.objective_names, plain.maximize, select(run, 2).maximize) == (None, None, None)
    assert archive.to_frame().stiffness.tolist() == (-plain.F[:, 2]).tolist()
    assert archive.population.F.tolist() == (res.pop.get("F") * SIGNS).tolist()
    subset, expected = select(res, 5, ref_point=2 * SIGNS), select(run, 5, ref_point=2)
    assert (subset.indices.tolist(), subset.value) == (expected.indices.tolist(), expected.value)
    assert subset.to_population().get("F").tolist() == expected.F.tolist()
    scores = compare(run, pf=plain.F).scores
    for sources in ((res,), (pickle.loads(pickle.dumps(archive)),), (res.pop, archive)):
        assert compare(*sources, pf=archive.F).scores == scores
    for options in ({"pf": plain.F}, {"archive": archive}):
        with pytest.warns(LazyssWarning, match="stiffness negated"):
            compare(res if "pf" in options else res.F, indicators=["igd"], **options)


def test_they_survive_saving_loading_and_merging(lazyss):
    runs = [recorded(seed, path=f"{seed}.npz", **NAMED) for seed in (1, 2)]
    found = np.vstack([res.algorithm.callback.archive.F for res in runs])
    lazyss("merge", "1.npz", "2.npz", "-o", "all.npz")
    for merged in (
        UnboundedArchive.load("all.npz"),
        UnboundedArchive.load("1.npz").merge(UnboundedArchive.load("2.npz")),
    ):
        assert merged.F.tolist() == found[naive.nondominated_rows(found * SIGNS)].tolist()
    assert "stiffness (max)" in lazyss("select", "all.npz", "-k", "4", "-o", "best.csv")[1]
    subset = select("all.npz", 4)
    np.testing.assert_allclose(pd.read_csv("best.csv").stiffness, subset.F[:, 2])
    axes = (figure := subset.plot()).axes[0]
    assert axes.get_zlabel() == "stiffness (max)" and axes.lines[0].get_data_3d()[2].max() <= 0
    plt.close(figure)
    assert "stiffness (max)" in lazyss("compare", "all.npz")[1]
    assert json.loads(lazyss("info", "all.npz", "--json")[0])["maximize"] == [False, False, True]
    assert (
        "leave maximize out"
        in lazyss("select", "all.npz", "-k", "2", "--maximize", "cost", status=1)[1]
    )
    assert "stores no directions" in lazyss("merge", "run.npz", "1.npz", "-o", "x.npz", status=1)[1]


def test_tables_merge_in_their_directions(lazyss, tmp_path):
    (tmp_path / "a.csv").write_text("cost,life\n1.5,0.2\n3.5,0.6\n")
    (tmp_path / "b.csv").write_text("life,cost\n0.4,2.5\n0.1,6.5\n")
    lazyss("merge", "a.csv", "b.csv", "--maximize", "life", "-o", "m.npz")
    assert UnboundedArchive.load("m.npz").F.tolist() == [[1.5, 0.2], [3.5, 0.6], [2.5, 0.4]]
    assert (
        json.loads(lazyss("select", "b.csv", "m.npz", "-k", "9", "--json")[0])["n_candidates"] == 3
    )


def test_merging_matches_names_and_refuses_other_directions():
    def archive(rows, **options):
        (built := UnboundedArchive(**options)).add(rows)
        return built

    ours = archive([[1, 2]], names=["a", "b"], maximize="b")
    ours.merge(archive([[5, 3], [1, 2]], names=["b", "a"], maximize="b"))
    ours.merge(archive([[4, 6]], maximize=[False, True]))
    ours.add(pd.DataFrame({"b": [9], "a": [7]}))
    for other, words in (
        (archive([[0, 0]], names=["a", "c"]), "which are not"),
        (archive([[0, 0]], maximize=True), r"f1 \(max\)"),
        (archive([[0, 0]]), "stores no directions"),
    ):
        with pytest.raises(ValueError, match=r"are not|\(max\)|stores no directions"):
            UnboundedArchive(names=["a", "b"], maximize="b").merge(other)
        with pytest.raises(ValueError, match=words):
            ours.merge(other)
    assert ours.F.tolist() == [[1, 2], [3, 5], [4, 6], [7, 9]]
    assert UnboundedArchive().merge(ours).maximize == (False, True)


def test_resuming_keeps_or_adds_the_directions(tmp_path):
    options = {"path": tmp_path / "run.npz", "resume": True, "n_gen": 3}
    recorded(1, **options)
    with pytest.warns(LazyssWarning, match="turned back"):
        recorded(2, **NAMED, **options)
    archive = recorded(3, **options).algorithm.callback.archive
    np.testing.assert_allclose(archive.F * SIGNS, get_problem("dtlz2").evaluate(archive.X))
    assert (archive.objective_names, set(archive.run)) == (NAMES, {0, 1, 2})
    with pytest.raises(ValueError, match="the archive stores"):
        recorded(names=NAMES, maximize="cost", **options)


@pytest.mark.filterwarnings("ignore::pymoo_lazyss.OutlierWarning")
def test_maximize_on_an_undirected_run_warns(run, lazyss):
    for source in (run, "run.npz"):
        with pytest.warns(LazyssWarning, match="kept what is best when minimising"):
            subset = select(source, 2, maximize="f2")
        assert subset.to_population().get("F").tolist() == subset.F.tolist()


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"names": "cost"}, TypeError, "a list"),
        ({"names": ["a", "a", "b"]}, ValueError, "differ"),
        ({"names": ["a", "b"]}, ValueError, "3 objectives, but 2 names"),
        ({"names": NAMES, "maximize": "life"}, ValueError, "objectives are cost, mass"),
        ({"maximize": "life"}, ValueError, "names="),
        ({"maximize": [True, False]}, ValueError, "3 objectives, but 2 flags"),
    ],
)
def test_faulty_declarations(options, error, words):
    with pytest.raises(error, match=words):
        recorded(n_gen=1, **options)


def test_a_column_wins_over_a_newer_attribute():
    (archive := UnboundedArchive(maximize=True)).add(
        [[1, 2]], maximize=7, to_frame=8, objective_names=9
    )
    assert [archive.maximize[0], archive.to_frame[0], archive.objective_names[0]] == [7, 8, 9]
    assert select(archive, 1).maximize.tolist() == [7]


def test_a_maximised_zero_is_never_shown_as_minus_zero():
    (archive := UnboundedArchive(maximize=True)).add([[0, 2], [2, 0]])
    subset = select(archive, 2)
    assert subset.nadir.tolist() == [0, 0]
    assert not np.signbit([*subset.nadir, *subset.F.ravel()]).any()
