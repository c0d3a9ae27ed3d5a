"""The life of archives and their files, in any order, against a model of plain lists."""

import os
import pickle
import random
import warnings
from copy import deepcopy
from dataclasses import dataclass, field

import naive
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem

from pymoo_lazyss import ArchiveCallback, SaveWarning, UnboundedArchive
from pymoo_lazyss.plugin import autosave

PATHS = ("a.npz", "b.npz")
N_STEPS = 50


class Logged(Problem):
    """Nearly a line, so that a row that is lost or foreign is seldom hidden by a better one."""

    def __init__(self, name):
        super().__init__(n_var=2, n_obj=2, xl=0, xu=1)
        self.label, self.log = name, []

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = np.c_[X[:, 0], 1 - X[:, 0] + X[:, 1] / 20] + self.label * 1e-9
        out["maker"] = np.full(len(X), self.label)
        self.log += map(tuple, out["F"].tolist())


@dataclass
class Model:
    """Of an archive or a file: the evaluations that it got, and the runs that it continues."""

    evaluations: list = field(default_factory=list)
    continues: set = field(default_factory=set)

    def take_in(self, other):
        self.evaluations += other.evaluations
        self.continues |= other.continues


@dataclass
class Run:
    name: int
    algorithm: NSGA2
    path: str
    model: Model
    is_behind: bool = False

    @property
    def callback(self):
        return self.algorithm.callback


def front(evaluations):
    rows = sorted(set(evaluations))
    return [rows[row] for row in naive.nondominated_rows(rows)]


def assert_holds(archive, model):
    assert sorted(map(tuple, archive.F.tolist())) == front(model.evaluations)
    pairs = set(zip(archive.run.tolist(), archive.maker.tolist(), strict=True))
    assert len(pairs) == len(set(archive.run)) == len(set(archive.maker))  # a number to a run


class Life:
    """A run that is not stepped again has been interrupted."""

    def __init__(self, seed, monkeypatch):
        self.random, self.monkeypatch = random.Random(seed), monkeypatch
        self.runs, self.checkpoints, self.files, self.n_started = [], [], {}, 0
        self.checked = {}

    def record(self):
        path, resume = self.random.choice(PATHS), self.random.random() < 0.6
        options = {"path": path, "resume": resume, "history": self.random.random() < 0.3}
        if path in self.files and not resume:
            with pytest.raises(FileExistsError):
                ArchiveCallback(**options)
            return
        name = self.n_started = self.n_started + 1
        algorithm = NSGA2(4, eliminate_duplicates=False).setup(
            Logged(name), termination=("n_gen", 5), seed=name, callback=ArchiveCallback(**options)
        )
        model = deepcopy(self.files.get(path, Model()))
        model.continues.add(name)
        self.runs.append(run := Run(name, algorithm, path, model))
        self.evolve(run, saves=True)
        self.files[path] = deepcopy(run.model)

    def evolve(self, run, saves):
        self.monkeypatch.setattr(autosave, "_TIME_SHARE", 1e99 if saves else -1)
        run.algorithm.next()
        run.model.evaluations += run.algorithm.problem.log
        run.algorithm.problem.log.clear()

    def step(self, run):
        if run.algorithm.has_next():
            self.evolve(run, saves := self.random.random() < 0.4)
            run.is_behind = True
            if saves or not run.algorithm.has_next():
                self.expect_save(run)

    def save_callback(self, run):
        run.callback.save()
        self.expect_save(run)

    def expect_save(self, run):
        if run.path in self.files and run.name not in self.files[run.path].continues:
            [run.path] = self.new_files()
        elif run.path in self.files:
            run.model.take_in(self.files[run.path])
        self.files[run.path], run.is_behind = deepcopy(run.model), False

    def save_archive(self, run):
        run.callback.archive.save(path := self.random.choice(PATHS))
        if (before := self.files.get(path)) is not None:
            for aside in (asides := self.new_files()):
                self.files[aside] = before
            ours = run.model.evaluations
            assert asides or front(ours + before.evaluations) == front(ours)
        self.files[path] = deepcopy(run.model)

    def merge(self, run):
        if self.files:
            path = self.random.choice(list(self.files))
            run.callback.archive.merge(UnboundedArchive.load(path))
            run.model.evaluations += self.files[path].evaluations

    def checkpoint(self, run):
        self.checkpoints.append(
            (run.name, pickle.dumps(run.algorithm), run.path, deepcopy(run.model))
        )

    def restore(self):
        if self.checkpoints:
            name, stored, path, model = self.random.choice(self.checkpoints)
            self.runs.append(Run(name, pickle.loads(stored), path, deepcopy(model)))

    def delete(self):
        if self.files.pop(path := self.random.choice(PATHS), None):
            os.remove(path)

    def exit(self):
        behind = set(autosave._behind)
        assert behind == {run.callback._autosave for run in self.runs if run.is_behind}
        for run in self.random.sample(self.runs, len(self.runs)):
            if run.is_behind:
                self.exit_of(run)
                self.check()
        self.runs = []

    def exit_of(self, run):
        """It is saved somewhere, and a file that has rows of anyone else stays as it is."""
        before, ours = self.files.get(run.path), run.model.evaluations
        content = before and os.stat(run.path)
        self.monkeypatch.setattr(autosave, "_behind", {run.callback._autosave})
        autosave._save_what_is_behind()
        if asides := self.new_files():
            assert run.path not in asides  # what the user deleted stays deleted
            self.files[asides[0]] = deepcopy(run.model)
        elif os.stat(run.path).st_ino == content.st_ino:
            assert front(before.evaluations + ours) == front(before.evaluations)
        else:
            assert front(before.evaluations + ours) == front(ours)
            self.files[run.path] = deepcopy(run.model)

    def new_files(self):
        return [name for name in os.listdir() if name not in self.files]

    def check(self):
        assert set(os.listdir()) == set(self.files)
        for path, model in self.files.items():
            with open(path, "rb") as stream:
                state = stream.read(), set(model.evaluations)
            if self.checked.get(path) != state:
                assert_holds(UnboundedArchive.load(path), model)
                self.checked[path] = state

    def anything(self):
        of_a_run = [self.step] * 6 + [self.save_callback, self.save_archive, self.merge]
        of_a_run += [self.checkpoint]
        others = [self.record, self.record, self.restore, self.delete, self.exit]
        action = self.random.choice(of_a_run + others) if self.runs else self.record
        if action in of_a_run:
            action(run := self.random.choice(self.runs))
            assert_holds(run.callback.archive, run.model)
        else:
            action()
        self.check()


@pytest.mark.parametrize("seed", range(10))
def test_nothing_saved_is_lost_and_no_foreign_row_comes_in(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(autosave, "_behind", set())
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    life = Life(seed, monkeypatch)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SaveWarning)
        for _ in range(N_STEPS):
            life.anything()
        life.exit()
