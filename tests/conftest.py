import matplotlib
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import ArchiveCallback, read_solutions
from pymoo_lazyss.cli import main

matplotlib.use("agg")


@pytest.fixture(scope="session")
def run():
    """A small recorded run. Tests must not change it."""
    callback = ArchiveCallback()
    return minimize(get_problem("dtlz2"), NSGA2(20), ("n_gen", 40), seed=1, callback=callback)


@pytest.fixture
def read(tmp_path):
    def from_content(content, *args, **options):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_solutions(tmp_path / "file", *args, **options)

    return from_content


@pytest.fixture
def lazyss(tmp_path, monkeypatch, capsys, run):
    """Runs the command in a folder that holds run.npz, and returns its output and errors."""
    monkeypatch.chdir(tmp_path)
    run.algorithm.callback.archive.save("run.npz")

    def call(*arguments, status=0):
        with pytest.raises(SystemExit) as exit_:
            main(list(arguments))
        out, err = capsys.readouterr()
        assert exit_.value.code == status, err
        return out, err

    return call
