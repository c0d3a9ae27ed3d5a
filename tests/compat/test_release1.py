"""What release 0.1.0 pickled, by write_release1.py, goes on working."""

import pickle
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import naive
import numpy as np
import pytest
from pymoo.core.population import Population
from versions import reads_stored_pickles

from pymoo_lazyss import UnboundedArchive, select

STORED = Path(__file__).parent / "release1"
pytestmark = reads_stored_pickles


def unpickled(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


@pytest.fixture(autouse=True)
def beside_the_runs_file(tmp_path, monkeypatch):
    shutil.copy(STORED / "run.npz", tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["nsga2", "moead"])
def test_a_checkpoint_resumes(name):
    algorithm = unpickled(name)
    found, evaluate = list(algorithm.callback.archive.F), algorithm.problem._evaluate
    n_before = len(found)

    def logged(x, out, *args, **kwargs):
        evaluate(x, out, *args, **kwargs)
        found.extend(out["F"])

    algorithm.problem._evaluate = logged
    res, archive = algorithm.run(), algorithm.callback.archive
    assert (n_before > 5, len(found) - n_before) == (True, 40)
    np.testing.assert_array_equal(archive.F, np.array(found)[naive.nondominated_rows(found)])
    assert (set(archive.run), archive.n_gen.min() < 5, archive.n_gen.max()) == ({0}, True, 8)
    assert select(res, 3).n_candidates == len(archive)
    if name == "nsga2":
        np.testing.assert_array_equal(UnboundedArchive.load("run.npz").F, archive.F)


def test_results_open_whole():
    stored = unpickled("results")
    assert [subset.value for subset in stored["subsets"]] == stored["values"]
    assert stored["subsets"][0].certificate().ratio == pytest.approx(stored["certificate"].ratio)
    for subset in stored["subsets"]:
        assert "4 of 20" in repr(subset)
        assert subset.to_frame().shape == (4, 3)
        plt.close(subset.plot())
    assert "igd+ subset" in repr(stored["comparison"])
    plt.close(stored["comparison"].plot())
    members = Population.new(F=stored["subsets"][0].F)
    assert len(stored["truncation"](members, 2)) == 2
    assert stored["table"].id.tolist() == ["007", "008", "009"]
    for subset in (stored["from table"], select(stored["table"], 2)):
        subset.save("out.csv")
        assert Path("out.csv").read_text().splitlines()[:2] == ["id,cost,mass", "008,2.50,4.5"]
