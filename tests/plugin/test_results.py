"""An archive from a finished result, and what is known of its runs."""

import pickle
from typing import ClassVar

import naive
import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.mixed import (
    MixedVariableDuplicateElimination,
    MixedVariableMating,
    MixedVariableSampling,
)
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Choice, Integer, Real
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import (
    ArchiveCallback,
    GuessWarning,
    MismatchWarning,
    SetAsideWarning,
    UnboundedArchive,
    compare,
    compare_over_time,
    compare_runs,
    score,
    select,
)
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.provenance import problem_differences
from pymoo_lazyss.sources.dispatch import as_solutions

DIRECTIONS = get_reference_directions("das-dennis", 3, n_partitions=3)
NAMED, SIGNS = {"names": ["cost", "mass", "life"], "maximize": ["life"]}, np.array([1, 1, -1])
N_GEN = 6
from_result = UnboundedArchive.from_result


class Logged(ElementwiseProblem):
    evaluations: ClassVar = []  # on the class, as a history copies the problem

    def __init__(self, mixed=False, constrained=True):
        variables = {"a": Real(bounds=(0, 1)), "b": Integer(bounds=(0, 9))}
        variables["c"] = Choice(options=["steel", "wood"])
        space = {"vars": variables} if mixed else {"n_var": 3, "xl": 0, "xu": 1}
        super().__init__(n_obj=3, n_ieq_constr=int(constrained), **space)
        self.evaluations.clear()

    def _evaluate(self, x, out, *args, **kwargs):
        a, b, c = (x["a"], x["b"] / 9, float(x["c"] == "wood")) if isinstance(x, dict) else x
        out["F"], out["size"] = [a + c / 4, b + c / 5, -(a + b) * (1 + c / 9)], a * b
        if self.n_ieq_constr:
            out["G"] = [a + b - 1.1]
        if not self.n_ieq_constr or a + b <= 1.1:
            self.evaluations.append((out["F"], x.copy(), a * b))


def solved(kind="nsga2", mixed=False, seed=1, **keywords):
    operators = {}
    if mixed:
        duplicates = MixedVariableDuplicateElimination()
        operators = {"sampling": MixedVariableSampling(), "eliminate_duplicates": duplicates}
        operators["mating"] = MixedVariableMating(eliminate_duplicates=duplicates)
    algorithm = NSGA2(10, **operators) if kind == "nsga2" else NSGA3(DIRECTIONS, **operators)
    return minimize(Logged(mixed), algorithm, ("n_gen", N_GEN), seed=seed, **keywords)


def front_of(F):
    return np.array(F)[naive.nondominated_rows(F)].tolist()


@pytest.mark.parametrize("mixed", [False, True])
@pytest.mark.parametrize("kind", ["nsga2", "nsga3"])
def test_it_is_the_front_of_every_evaluation(kind, mixed):
    res = solved(kind, mixed, save_history=True)
    F, X, size = zip(*Logged.evaluations, strict=True)
    rows, archive = naive.nondominated_rows(F), from_result(res, **NAMED)
    assert len(res.pop) < len(rows) < len(F) < res.algorithm.evaluator.n_eval
    assert archive.F.tolist() == (np.array(F)[rows] * SIGNS).tolist()
    np.testing.assert_equal(list(archive.X), [X[row] for row in rows])
    assert archive["size"].tolist() == [size[row] for row in rows]
    assert archive.population.F.tolist() == (res.pop.get("F") * SIGNS).tolist()
    solved(kind, mixed, callback=(callback := ArchiveCallback(history=True, **NAMED)))
    assert archive.to_frame().equals(callback.archive.to_frame())
    for n_gen in range(1, N_GEN + 1):
        ours, theirs = archive.at(n_gen), callback.archive.at(n_gen)
        assert ours.F.tolist() == theirs.F.tolist()
        assert ours.population.F.tolist() == theirs.population.F.tolist()


def test_it_counts_what_a_history_cannot_hold(monkeypatch):
    said = []
    monkeypatch.setattr("pymoo_lazyss.notices.give", said.append)
    res = minimize(
        Logged(constrained=False), MOEAD(DIRECTIONS, 4), ("n_gen", N_GEN), seed=1, save_history=True
    )
    archive = from_result(res)
    held = {tuple(F) for then in res.history for F in [*then.pop.get("F"), *then.opt.get("F")]}
    held |= {tuple(F) for then in res.history for F in np.atleast_2d(then.off.get("F"))}
    assert sorted(archive.F.tolist()) == sorted(front_of(list(held)))
    [notice] = said
    assert (notice.kind, notice.facts["n_eval"]) == (SetAsideWarning, len(Logged.evaluations))
    lacking = [F for F, _, _ in Logged.evaluations if tuple(F) not in held]
    assert 10 < len(lacking) <= notice.facts["n_lost"] <= len(Logged.evaluations) - len(held)


def test_a_recorded_archive_comes_first_and_the_population_last():
    recorded = solved(callback=ArchiveCallback())
    own, archive = recorded.algorithm.callback.archive, from_result(recorded, **NAMED)
    assert archive.F.tolist() == (own.F * SIGNS).tolist()
    archive.add([[-1, -1, 9]], np.zeros((1, 3)))
    assert (len(archive), len(own) > 10, own.maximize) == (1, True, None)
    plain = solved()
    assert from_result(plain).F.tolist() == front_of(plain.pop.get("F")[plain.pop.get("feas")])
    with pytest.raises(ValueError, match="history"):
        from_result(plain).at(1)


def test_each_result_of_a_list_is_a_run(tmp_path):
    results = [solved(seed=seed, save_history=True) for seed in (1, 2)]
    parts = [from_result(res).F.tolist() for res in results]
    from_result([*results, results[0]]).save(tmp_path / "both.npz")
    archive = UnboundedArchive.load(tmp_path / "both.npz")
    assert archive.F.tolist() == archive.at(2 * N_GEN).F.tolist() == front_of(parts[0] + parts[1])
    assert archive.run.tolist() == [int(row in parts[1]) for row in archive.F.tolist()]
    assert archive.at(N_GEN).F.tolist() == parts[0]


def test_select_and_score_see_the_final_population_and_say_so():
    res = solved(save_history=True)
    with pytest.warns(SetAsideWarning, match="final population.*from_result"):
        subset = select(res, 4)
    assert subset.indices.tolist() == select(res.pop, 4).indices.tolist()
    with pytest.warns(SetAsideWarning, match="from_result"):
        scores = score({"run": res})
    assert scores.equals(score({"run": res.pop}))


def test_comparisons_use_the_history():
    res = solved(save_history=True)
    archive = from_result(res)
    ours, theirs = (compare(s, indicators=["hv"]) for s in (res, archive))
    assert ours.to_frame().equals(theirs.to_frame())
    assert ours.subsets["hv"].indices.tolist() == theirs.subsets["hv"].indices.tolist()
    assert "rows of UnboundedArchive.from_result" in str(ours.subsets["hv"])
    with pytest.warns(GuessWarning, match="turned back"):
        turned = compare(res, indicators=["hv"], maximize="f3").subsets["hv"]
    assert turned.F.tolist() == (ours.subsets["hv"].F * SIGNS).tolist()
    ours, theirs = (compare_runs([s], indicators=["hv"]).to_frame() for s in (res, archive))
    assert ours.equals(theirs)
    ours, theirs = (compare_over_time(s, indicators=["hv"], n_points=2) for s in (res, archive))
    assert ours.to_frame().equals(theirs.to_frame())


@pytest.mark.parametrize(
    ("res", "error"), [("run.npz", TypeError), ([], ValueError), (np.eye(2), TypeError)]
)
def test_anything_else_is_refused(res, error):
    with pytest.raises(error):
        from_result(res)


def runs_of(source, objectives=None):
    return as_solutions(source, Request(objectives)).provenance.runs


def short_run(name="zdt1", n_var=4, **keywords):
    return minimize(get_problem(name, n_var=n_var), NSGA2(6), ("n_gen", 2), seed=1, **keywords)


def test_a_run_keeps_its_identity_wherever_it_goes(lazyss):
    res = short_run(callback=(callback := ArchiveCallback(path="a.npz")))
    [run] = runs_of(res)
    assert run.problem[:4] == ("ZDT1", 4, 2, 0)
    select(res, 2).save("subset.npz")
    lazyss("merge", "a.npz", "subset.npz", "-o", "merged.npz")
    copies = pickle.loads(pickle.dumps(res)), from_result(res), UnboundedArchive.load("a.npz")
    for source in (callback, callback.archive, "a.npz", "subset.npz", "merged.npz", *copies):
        assert runs_of(source) == runs_of(source, ["f2", "f1"]) == (run,)
    plain = short_run()
    assert (
        runs_of(plain) == runs_of(pickle.loads(pickle.dumps(plain))) == runs_of(from_result(plain))
    )
    others = [plain, short_run(), short_run(callback=ArchiveCallback())]
    assert len({run.identity, *(runs_of(other)[0].identity for other in others)}) == 4
    short_run(callback=callback)
    assert [(r.number, r == run) for r in runs_of(res)] == [(0, True), (1, False)]


@pytest.mark.parametrize("other", [{"name": "zdt2"}, {"name": "zdt4"}, {"n_var": 5}])
def test_problems_are_told_apart(other):
    assert not problem_differences(runs_of(short_run()) + runs_of(short_run()))
    assert problem_differences(runs_of(short_run()) + runs_of(short_run(**other)))


def test_another_problem_in_one_archive_warns():
    with pytest.warns(MismatchWarning):
        from_result([short_run(), short_run("zdt2")])
    short_run(callback=(callback := ArchiveCallback()))
    with pytest.warns(MismatchWarning):
        minimize(get_problem("zdt2", n_var=4), NSGA2(6), ("n_gen", 2), seed=2, callback=callback)
