"""Saving during a run."""

import errno
import os
import pickle
import subprocess
import sys
import time

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import ArchiveCallback, LazyssWarning, UnboundedArchive
from pymoo_lazyss.files.atomic import replacing
from pymoo_lazyss.solutions import object_column


def short_run(callback, problem="dtlz2", n_gen=8, seed=1):
    return minimize(get_problem(problem), NSGA2(12), ("n_gen", n_gen), seed=seed, callback=callback)


def test_the_file_is_whole_at_the_end_and_never_replaced_by_accident(tmp_path):
    path = tmp_path / "run.npz"
    callback, late = ArchiveCallback(path=path, resume=True), ArchiveCallback(path=path)
    res = short_run(callback)
    saved, before = UnboundedArchive.load(path), path.read_bytes()
    np.testing.assert_array_equal(saved.X, callback.archive.X)
    np.testing.assert_array_equal(saved.population.F, res.pop.get("F"))
    for attempt in (lambda: ArchiveCallback(path=path), lambda: short_run(late)):
        with pytest.raises(FileExistsError, match="resume=True"):
            attempt()
    with pytest.raises(ValueError, match="3 objectives"):
        short_run(ArchiveCallback(path=path, resume=True), "zdt1")
    with pytest.raises(FileNotFoundError, match="folder"):
        ArchiveCallback(path=tmp_path / "absent" / "run.npz")
    assert path.read_bytes() == before
    short_run(ArchiveCallback(path=path, resume=True), seed=2)
    assert set(UnboundedArchive.load(path).run) == {0, 1}


def test_a_file_without_designs_resumes(tmp_path):
    for seed in (1, 2):
        short_run(ArchiveCallback(path=tmp_path / "run.npz", resume=True, omit=["X"]), seed=seed)
    archive = UnboundedArchive.load(tmp_path / "run.npz")
    assert (archive.X, set(archive.run)) == (None, {0, 1})


def test_other_constraints_are_another_problem():
    callback = ArchiveCallback()
    short_run(callback, "c1dtlz1", n_gen=2)
    with pytest.raises(ValueError, match="1 constraints in G, and this one 3"):
        short_run(callback, "c3dtlz1", n_gen=2)


def test_a_checkpoint_older_than_the_file_loses_nothing(tmp_path):
    callback = ArchiveCallback(path=tmp_path / "run.npz")
    algorithm = NSGA2(12).setup(
        get_problem("dtlz2"), termination=("n_gen", 3), seed=1, callback=callback
    )
    algorithm.next()
    checkpoint = pickle.dumps(algorithm)
    callback.archive.add([[-1, 9, 9]], np.zeros((1, 10)))
    callback.save()
    pickle.loads(checkpoint).run()
    assert [-1, 9, 9] in UnboundedArchive.load(tmp_path / "run.npz").F.tolist()


@pytest.mark.parametrize(("cost", "expected"), [(0.01, 100), (0.5, 11)])
def test_saving_keeps_to_its_share_of_the_time(cost, expected, tmp_path, monkeypatch):
    clock, saves = [0.0], []
    monkeypatch.setattr("pymoo_lazyss.plugin.autosave.perf_counter", lambda: clock[0])
    autosave = ArchiveCallback(path=tmp_path / "run.npz")._autosave

    def slow_save(*args, **kwargs):
        clock[0] += cost
        saves.append(generation)

    monkeypatch.setattr("pymoo_lazyss.archive.holdings.Holdings.write", slow_save)
    for generation in range(100):
        clock[0] += 1
        autosave.after_generation(last=generation == 99)
    assert (len(saves), saves[0], saves[-1]) == (expected, 0, 99)


def test_a_full_disk_keeps_the_file_and_the_run(tmp_path, monkeypatch):
    path = tmp_path / "run.npz"
    short_run(ArchiveCallback(path=path))
    before = path.read_bytes()

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.warns(LazyssWarning, match="No space left|not up to date"):
        res = short_run(ArchiveCallback(path=path, resume=True), seed=2)
    assert res.algorithm.n_gen == 9
    assert (os.listdir(tmp_path), path.read_bytes()) == (["run.npz"], before)


def test_unstorable_designs_fail_at_the_first_save(tmp_path):
    archive = UnboundedArchive()
    archive.add([[9, 9, -1]], object_column([range(3)] * 10)[None], note=[object()])
    callback = ArchiveCallback(archive, path=tmp_path / "run.npz")
    with pytest.raises(TypeError, match=r"X holds range objects.*omit=\['X'\]"):
        short_run(callback)
    assert (callback.archive.n_gen[-1], os.listdir(tmp_path)) == (1, [])
    archive.save(tmp_path / "run.npz", omit=["X", "note"])
    assert UnboundedArchive.load(tmp_path / "run.npz").X is None


ENDLESS_RUN = """
import sys
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.problems import get_problem
import pymoo_lazyss.plugin.autosave
from pymoo_lazyss import ArchiveCallback

pymoo_lazyss.plugin.autosave._TIME_SHARE = float(sys.argv[2])
callback = ArchiveCallback(path=sys.argv[1], resume=True)
algorithm = NSGA2(10).setup(get_problem("dtlz2", n_obj=5, n_var=300), callback=callback)
algorithm.next()
print(flush=True)
for _ in range(int(sys.argv[3])):
    algorithm.next()
print(len(callback.archive))
"""


def test_a_killed_run_loses_nothing_that_was_saved(tmp_path):
    path, earlier = tmp_path / "run.npz", np.empty((0, 5))
    for delay in np.random.default_rng(0).uniform(0, 0.3, 8):
        command = [sys.executable, "-c", ENDLESS_RUN, path, "2", "1000000"]  # always saving
        with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
            child.stdout.readline()
            time.sleep(delay)
            child.kill()
        assert child.returncode == -9
        F = UnboundedArchive.load(path).F
        assert all((row >= F).all(axis=1).any() for row in earlier)
        earlier = F
    assert UnboundedArchive.load(path).run.max() == 7


def test_an_unfinished_loop_is_saved_at_exit(tmp_path):
    command = [sys.executable, "-c", ENDLESS_RUN, tmp_path / "run.npz", "0", "9"]
    size = int(subprocess.run(command, capture_output=True, check=True).stdout)
    assert len(UnboundedArchive.load(tmp_path / "run.npz")) == size > 10


class Priced(Problem):
    def __init__(self, price=1.0, xu=1.0, limit=9.0):
        super().__init__(n_var=2, n_obj=2, n_ieq_constr=1, xl=0.1, xu=xu)
        self.price, self.limit = price, limit

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"], out["G"] = (
            np.c_[self.price * X[:, 0], X[:, 1] ** self.price / X[:, 0]],
            X[:, 0] - self.limit,
        )


@pytest.mark.parametrize(
    ("edit", "words"), [({"price": 2}, "now has"), ({"limit": 8}, "now has"), ({"xu": 2}, "bounds")]
)
def test_resuming_an_edited_problem_warns_once(edit, words, tmp_path):
    def resume(problem, seed):
        callback = ArchiveCallback(path=tmp_path / "run.npz", resume=True, omit=["X"])
        minimize(problem, NSGA2(12), ("n_gen", 9), seed=seed, callback=callback)

    for seed in (1, 2, 1):
        resume(Priced(), seed)
    with pytest.warns(LazyssWarning, match=f"{words}.*seems to have changed") as caught:
        resume(Priced(**edit), 1)
    assert sum(issubclass(one.category, LazyssWarning) for one in caught) == 1


def test_an_archived_design_with_other_values_is_noticed():
    callback = ArchiveCallback()
    res = minimize(Priced(), NSGA2(12), ("n_gen", 9), seed=1, callback=callback)
    with pytest.warns(LazyssWarning, match="now has"):
        minimize(Priced(2), NSGA2(12, sampling=res.X), ("n_gen", 2), seed=5, callback=callback)


def test_a_save_clears_away_what_killed_saves_left(tmp_path):
    for name in (".run.npz.0123abcd.tmp", ".other.npz.0123abcd.tmp"):
        (tmp_path / name).touch()
    with replacing(tmp_path / "run.npz") as live:
        UnboundedArchive().save(tmp_path / "run.npz")
        live.write(b"later")
    assert sorted(os.listdir(tmp_path)) == [".other.npz.0123abcd.tmp", "run.npz"]
    assert (tmp_path / "run.npz").read_bytes() == b"later"


LARGE_AT_EXIT = """
import sys
import pymoo_lazyss.plugin.autosave
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.problems import get_problem
from pymoo_lazyss import ArchiveCallback, problems

pymoo_lazyss.plugin.autosave._TIME_SHARE = 0
callback = ArchiveCallback(path=sys.argv[1])
algorithm = NSGA2(10).setup(get_problem("dtlz2", n_obj=8), callback=callback)
algorithm.next(), algorithm.next()
callback.archive.add(F := problems.sample_front("dtlz2", 150_000, 8) / 2, F[:, [0] * 10])
"""


def test_the_save_at_exit_can_filter_a_large_buffer(tmp_path):
    subprocess.run([sys.executable, "-c", LARGE_AT_EXIT, tmp_path / "run.npz"], check=True)
    assert len(UnboundedArchive.load(tmp_path / "run.npz")) >= 150_000
