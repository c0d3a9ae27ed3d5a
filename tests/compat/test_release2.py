"""What release 0.2.0 stored, by write_release2.py, opens whole and goes on working."""

import gzip
import json
import pickle
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import naive
import numpy as np
import pytest
from public_facts import facts
from pymoo.core.population import Population
from versions import reads_stored_pickles

from pymoo_lazyss import UnboundedArchive, compare, read_solutions, select
from pymoo_lazyss.views import solutions_of

STORED = Path(__file__).parent / "release2"
EXPECTED = json.loads(gzip.decompress((STORED / "expected.json.gz").read_bytes()))


def unpickled(name):
    return pickle.loads(gzip.decompress((STORED / f"{name}.pickle.gz").read_bytes()))


def assert_same(found, expected, place=""):
    """A later release may add to what an object tells, and may round a computed value otherwise."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_same(found[key], value, f"{place}/{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), place
        for ours, theirs in zip(found, expected, strict=True):
            assert_same(ours, theirs, place)
    else:
        is_float = isinstance(expected, float)
        assert found == (pytest.approx(expected, rel=1e-12) if is_float else expected), place


@pytest.fixture(autouse=True)
def among_copies_of_the_files(tmp_path, monkeypatch):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@reads_stored_pickles
@pytest.mark.parametrize("name", EXPECTED["results"])
def test_a_result_tells_what_it_told(name):
    result = unpickled("results")[name]
    for thing in (result, pickle.loads(pickle.dumps(result))):
        assert_same(facts(thing), EXPECTED["results"][name])
    assert "object at 0x" not in str(result)


@reads_stored_pickles
def test_results_go_on_working():
    stored = unpickled("results")
    for name in ("hv", "comparison", "approximate", "study", "convergence"):
        plt.close(stored[name].plot())
    assert stored["hv"].certificate() == stored["certificate"]
    assert select(stored["res"], 4).indices.tolist() == stored["hv"].indices.tolist()
    assert_same(compare(stored["res"], 4).scores["hv"], stored["comparison"].scores["hv"])
    assert len(stored["truncation"](Population.new(F=stored["hv"].F * [1, 1, -1]), 2)) == 2
    stored["limited"].save("page.html")
    assert "stiffness (max)" in Path("page.html").read_text("utf-8")
    for name, row in (("table", "008;2,50;45,5;0,2"), ("large table", "008,2.50,4.5")):
        select(stored[name], 3).save("out.csv")
        assert Path("out.csv").read_text().splitlines()[2] == row


@reads_stored_pickles
@pytest.mark.parametrize(("name", "signs"), [("nsga2", [1, 1, -1]), ("moead", 1)])
def test_a_checkpoint_resumes(name, signs):
    algorithm = unpickled(name)
    found, evaluate = list(algorithm.callback.archive.F * signs), algorithm.problem._evaluate
    n_before = len(found)

    def logged(x, out, *args, **kwargs):
        evaluate(x, out, *args, **kwargs)
        found.extend(out["F"])

    algorithm.problem._evaluate = logged
    algorithm.run()
    archive = algorithm.callback.archive
    assert (n_before > 5, len(found) - n_before) == (True, 40)
    assert (archive.F * signs).tolist() == np.array(found)[naive.nondominated_rows(found)].tolist()
    if name == "nsga2":
        saved = UnboundedArchive.load("run.npz")
        assert (saved.F.tolist(), set(saved.run)) == (archive.F.tolist(), {0})
        assert saved.at(8).F.tolist() == archive.F.tolist()
        assert_same(facts(saved.at(2)), EXPECTED["at generation 2"])


@pytest.mark.parametrize("name", EXPECTED["archives"])
def test_an_archive_opens_whole(name):
    assert_same(facts(UnboundedArchive.load(name)), EXPECTED["archives"][name])


@pytest.mark.parametrize("name", EXPECTED["tables"])
def test_a_saved_table_opens_whole(name):
    assert_same(facts(read_solutions(name)), EXPECTED["tables"][name])


def test_a_file_without_identities_gets_them_from_its_content():
    shutil.copy("constrained.npz", "copy.npz")
    UnboundedArchive.load("constrained.npz").save("again.npz")
    first, *same, other = (
        solutions_of(read_solutions(f"{name}.npz")).provenance.runs
        for name in ("constrained", "copy", "again", "run")
    )
    assert same == [first, first]
    assert first[0].identity != other[0].identity
    assert first[0].problem.differences(other[0].problem) == ["bounds"]
