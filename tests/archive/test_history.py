import copy
import pickle
import signal
import subprocess
import sys

import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import ArchiveCallback, UnboundedArchive, compare_over_time

DIRECTIONS = get_reference_directions("das-dennis", 3, n_partitions=4)
ALGORITHMS = {
    "nsga2": lambda: NSGA2(15),
    "nsga3": lambda: NSGA3(DIRECTIONS),
    "moead": lambda: MOEAD(DIRECTIONS, n_neighbors=5),
}


class Logged(Problem):
    """DTLZ2, perhaps with a constraint that no early design meets. It notes all evaluations."""

    def __init__(self, constrained=False):
        super().__init__(n_var=7, n_obj=3, n_ieq_constr=int(constrained), xl=0.0, xu=1.0)
        self.seen = []

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = get_problem("dtlz2", n_var=7).evaluate(X)
        G = np.linalg.norm(out["F"], axis=1) - 1.08
        if self.n_ieq_constr:
            out["G"] = G
        self.seen += zip(out["F"], X.copy(), (G <= 0) | (not self.n_ieq_constr), strict=True)


def as_set(*parts):
    return set(map(tuple, np.hstack(parts))) if len(parts[0]) else set()


def stepped(problem, algorithm, n_gen, callback, seed=1):
    """The evaluations so far and the population, after each generation."""
    algorithm.setup(problem, termination=("n_gen", n_gen), seed=seed, callback=callback)
    marks = []
    while algorithm.has_next():
        generation = algorithm.n_gen or 1
        algorithm.next()
        if algorithm.n_gen > generation:
            marks.append((len(problem.seen), algorithm.pop.get("F")))
    return marks


def same_history(first, second, generations):
    for g in generations:
        ours, theirs = first.at(g), second.at(g)
        assert as_set(ours.F, ours.X) == as_set(theirs.F, theirs.X)
        np.testing.assert_array_equal(ours.population.F, theirs.population.F)


@pytest.mark.parametrize(
    ("name", "constrained"),
    [*((name, False) for name in ALGORITHMS), ("nsga2", True), ("nsga3", True)],
)
def test_at_is_the_front_of_all_evaluations_until_then(name, constrained, tmp_path):
    problem = Logged(constrained)
    callback = ArchiveCallback(history=True, path=tmp_path / "run.npz", maximize=[0, 1, 0])
    marks, signs = stepped(problem, ALGORITHMS[name](), 15, callback), [1, -1, 1]
    assert len(marks) == 15
    for archive in (callback.archive, UnboundedArchive.load(tmp_path / "run.npz")):
        for g, (n_eval, population) in enumerate(marks, 1):
            F, X, feasible = map(np.array, zip(*problem.seen[:n_eval], strict=True))
            F, X, then = F[feasible], X[feasible], archive.at(g)
            best = moocore.is_nondominated(F) if len(F) else []
            assert len(then) == sum(best)
            assert as_set(then.F, then.X) == as_set(F[best] * signs, X[best])
            np.testing.assert_array_equal(then.population.F, population * signs)
        assert as_set(archive.at(15).F) == as_set(archive.F) != as_set(archive.at(12).F)
        frame = compare_over_time(archive, n_points=99, trim_outliers=False).to_frame()
        assert frame["n_eval"].unique().tolist() == [n_eval for n_eval, _ in marks]


def recorded(n_gen=12, seed=1, **options):
    callback = ArchiveCallback(**{"history": True, **options})
    minimize(Logged(), NSGA2(10), ("n_gen", n_gen), seed=seed, callback=callback)
    return callback.archive


@pytest.mark.parametrize("history", [True, False])
def test_a_resumed_file_keeps_its_history_and_counts_on(tmp_path, history):
    first = recorded(path=tmp_path / "run.npz")
    recorded(5, 2, path=tmp_path / "run.npz", resume=True, history=history)
    whole = UnboundedArchive.load(tmp_path / "run.npz")
    same_history(whole, first, range(1, 13))
    assert as_set(whole.at(15).F) == as_set(copy.deepcopy(first).merge(recorded(3, 2)).F)
    assert compare_over_time(whole).to_frame()["n_eval"].max() == 170


@pytest.mark.parametrize("with_file", [False, True])
def test_a_checkpoint_goes_on_with_the_same_history(tmp_path, with_file):
    callback = ArchiveCallback(history=True, path=tmp_path / "run.npz" if with_file else None)
    algorithm = NSGA2(10).setup(Logged(), termination=("n_gen", 12), seed=1, callback=callback)
    for _ in range(5):
        algorithm.next()
    checkpoint, random_state = pickle.dumps(algorithm), np.random.get_state()
    for _ in range(3):  # the file runs ahead of the checkpoint
        algorithm.next()
    if with_file:
        callback.save()
    resumed = pickle.loads(checkpoint)
    np.random.set_state(random_state)  # before 0.6.1.6, pymoo draws from NumPy's global generator
    resumed.run()
    same_history(resumed.callback.archive, recorded(), range(1, 13))


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_history_survives_a_kill(tmp_path):
    script = f"""
import os, signal, time
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.problems import get_problem
from pymoo_lazyss import ArchiveCallback
callback = ArchiveCallback(history=True, path={str(tmp_path / "run.npz")!r})
problem = get_problem("dtlz2", n_var=7)
algorithm = NSGA2(10).setup(problem, termination=("n_gen", 999), seed=1, callback=callback)
for _ in range(6):
    time.sleep(0.2)  # slow evaluations leave time for saves
    algorithm.next()
os.kill(os.getpid(), signal.SIGKILL)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == -signal.SIGKILL
    archive = UnboundedArchive.load(tmp_path / "run.npz")
    last = compare_over_time(archive).to_frame()["n_gen"].max()
    same_history(archive, recorded(), range(1, last + 1))
    assert as_set(archive.at(last).F) == as_set(archive.F)


def test_what_is_missing_is_said(run, tmp_path):
    archive = run.algorithm.callback.archive
    archive.save(tmp_path / "run.npz")
    with pytest.raises(ValueError, match=r"ArchiveCallback\(history=True\)"):
        archive.at(3)
    for source in (run, archive, tmp_path / "run.npz", run.F):
        with pytest.raises(ValueError, match=r"ArchiveCallback\(history=True\)"):
            compare_over_time(source)
    with pytest.raises(ValueError, match="generations 1 to 12"):
        recorded().at(13)


def test_rows_added_later_are_not_in_the_past():
    archive = recorded()
    before = as_set(archive.at(12).F)
    archive.add([[0, 0, 0]], X=np.zeros((1, 7)))
    assert len(archive) == 1
    assert as_set(archive.at(12).F) == before
