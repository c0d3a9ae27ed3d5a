"""The files of other optimisers."""

import io
import shutil
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io

from pymoo_lazyss import LazyssWarning, ReadError, read_solutions, select

EXPORTS = Path(__file__).parents[1] / "data" / "exports"


def test_deephyper_maximises_and_has_failed_jobs():
    frame = pd.read_csv(path := EXPORTS / "deephyper.csv")
    for source in (path, frame):
        subset = select(source, 12)
        assert subset.indices.tolist() == frame.index[frame.pareto_efficient].tolist()
        assert (subset.maximize, subset.set_aside["failed"]) == ((True, True), 2)
        assert subset.X[0] == {"kind": "u", "x": pytest.approx(0.5800761739789)}


def test_optunas_dashboard():
    with pytest.warns(LazyssWarning, match="does not store directions") as caught:
        select(EXPORTS / "optuna_dashboard.csv", 2)
    subset = select(EXPORTS / "optuna_dashboard.csv", 9, maximize="accuracy")
    assert (len(caught), subset.objective_names) == (1, ("latency", "accuracy"))
    assert (subset.indices.tolist(), set(subset.X[0])) == ([0, 1, 3, 4, 5], {"kind", "x"})


def test_coco(read):
    table, rows = (
        read_solutions(EXPORTS / "coco.adat"),
        np.loadtxt(EXPORTS / "coco.adat", comments="%"),
    )
    assert np.array_equal(np.c_[table.n_eval, table.F, table.X], rows)
    assert table.maximize == (False, False)
    text = (EXPORTS / "coco.adat").read_text()
    with pytest.warns(LazyssWarning, match="different problems"):
        assert set(read(text + text.replace("instance = 1", "instance = 2")).run) == {0, 1}


def test_jmetals_pair(tmp_path):
    fun, var = (shutil.copy(EXPORTS / f"{kind}.NSGAII.ZDT1", tmp_path) for kind in ("FUN", "VAR"))
    with zipfile.ZipFile(tmp_path / "pair.zip", "w") as bundle:
        for path in (var, fun):
            bundle.write(path, Path(path).name)
    for table in map(read_solutions, (fun, tmp_path / "pair.zip")):
        assert (table.F.tolist(), table.X.tolist()) == tuple(
            np.loadtxt(p).tolist() for p in (fun, var)
        )
    with pytest.warns(LazyssWarning, match="jMetal's variables"):
        read_solutions(var)
    Path(var).write_text("1 2\n")
    with pytest.warns(LazyssWarning, match="1 rows, not 6"):
        assert read_solutions(fun).X is None


MOEA = """# Version=5
# NumberOfVariables=2
# NumberOfObjectives=2
# NumberOfConstraints=2
# Objective.1.Definition=Minimize("cost")
# Objective.2.Definition=Maximize("life")
# Constraint.1.Definition=GreaterThanOrEqual("gap",2.0,1.0E-10)
# Constraint.2.Definition=Between(-1.0,1.0,1.0E-10)
//NFE=100
0.5 0110 1.0 2.0 2.0 0.5
0.6 0111 0.1 9.0 1.9 0.5
#
//NFE=200
0.7 1110 0.2 8.0 3.0 NaN
0.8 1010 3.0 4.0 3.0 -1.0
#
"""


def test_the_moea_framework(read):
    table = read(MOEA)
    assert (table.objective_names, table.maximize) == (("cost", "life"), (False, True))
    assert (table.X[0].tolist(), table.run.tolist()) == ([0.5, "0110"], [0, 0, 1, 1])
    assert select(table, 4).F.tolist() == [[1, 2], [3, 4]]
    front = read(MOEA.split("//")[0] + "1.0 2.0\n3.0 4.0\n")
    assert (front.F.tolist(), front.X) == ([[1, 2], [3, 4]], None)
    with pytest.raises(ReadError, match="2 variables, 2 objectives and 2 constraints, but"):
        read(MOEA.split("//")[0] + "1.0 2.0 3.0\n")


def test_borg(read):
    rows = "//NFE=100\n//ElapsedTime=0.1\n0.5 1.5 2.5\n#\n//NFE=200\n0.6 1.4 2.4\n#\n"
    for header in ("# Variables = 1\n# Objectives = 2\n", "# Number of objectives: 2\n"):
        table = read(header + rows)
        assert (table.X.tolist(), table.F.tolist()) == ([[0.5], [0.6]], [[1.5, 2.5], [1.4, 2.4]])
    header = "# Number of variables: 1\n# Number of objectives: 2\n# Number of constraints: 1\n"
    assert read(header + "1 2 3 0\n1 1 1 -2\n").feasible.tolist() == [True, False]
    with pytest.warns(LazyssWarning, match="variables before objectives"):
        read(rows)
    assert read(rows, [1, 2]).F.tolist() == [[1.5, 2.5], [1.4, 2.4]]


def mat(**variables):
    scipy.io.savemat(buffer := io.BytesIO(), variables, do_compression=True)
    return buffer.getvalue()


def test_matlabs_matrices(read):
    F, X = np.array([[1.5, 4], [2, 3], [3, 1]]), np.arange(9.0).reshape(3, 3)
    for content in (mat(front=F, seed=1, bounds=[0, 1]), mat(a=F[:, :1], b=F[:, 1])):
        assert read(content).F.tolist() == F.tolist()
    for content in (
        mat(fval=F, x=X, con=[0, 1, np.nan]),
        mat(run={"F": F, "X": X, "G": [0, 1, 2]}),
    ):
        table = read(content)
        assert (table.X.tolist(), table.feasible.tolist()) == (X.tolist(), [True, False, False])
    with pytest.raises(ReadError, match="sheet="):
        read(mat(one=F, two=X))
    assert read(mat(one=F, two=X), sheet="two").F.shape == (3, 3)


@pytest.mark.parametrize("version", ["v7", "v7.3"])
def test_platemo(version, tmp_path, monkeypatch):
    matio = pytest.importorskip("matio")
    from matio.utils.matclass import MatlabOpaque, MatlabOpaqueArray

    result = np.empty((2, 2), object)
    for gen in range(2):
        members = np.empty((1, 3), object)
        for i in range(3):
            values = {"dec": [i, gen, 7], "obj": [i - gen, 5 - i], "con": [i - 1]}
            members[0, i] = MatlabOpaque(
                {k: np.array([v], float) for k, v in values.items()}, "SOLUTION"
            )
        result[gen, 0], result[gen, 1] = (
            np.array([[100.0 * (gen + 1)]]),
            MatlabOpaqueArray(members, "SOLUTION"),
        )
    matio.save_to_mat(path := str(tmp_path / "run.mat"), {"result": result}, version=version)
    subset = select(path, 5)
    assert (subset.F.tolist(), subset.X.tolist()) == ([[-1, 5], [0, 4]], [[0, 1, 7], [1, 1, 7]])
    assert (subset.n_eval.tolist(), len(read_solutions(path).population)) == ([200, 200], 3)
    monkeypatch.setitem(sys.modules, "matio", None)
    with pytest.raises(ReadError, match=r'pip install ".\[matlab\]"'):
        read_solutions(path)


def test_cocos_merged_archive_has_no_header_and_bare_extremes(read):
    table = read("% instance = 2\n%\n0\t10.5\t0\n0\t0\t10.5\n863\t1.5\t8.25\t0.1\t-0.3\t\n")
    assert table.F.tolist() == [[10.5, 0], [0, 10.5], [1.5, 8.25]]
    np.testing.assert_array_equal(table.X, [[np.nan] * 2, [np.nan] * 2, [0.1, -0.3]])


def test_a_population_of_debs_nsga2(read):
    head = (
        "# This file contains the data of final population\n# of objectives = 2, # of constraints "
        "= 1, # of real_var = 1, # of bits of bin_var = 1, constr_violation, rank, "
        "crowding_distance\n"
    )
    rows = ["1.5e+00\t2.5e+00\t3.0e+00\t0.25\t1\t0.0e+00\t1", "0.5\t0.5\t-2.0\t0.75\t0\t-2.0\t2"]
    table = read(head + "".join(f"{row}\t1.0e+14\n" for row in rows))
    assert (table.F.tolist(), table.X.tolist()) == ([[1.5, 2.5], [0.5] * 2], [[0.25, 1], [0.75, 0]])
    assert table.feasible.tolist() == [True, False]
    with pytest.warns(LazyssWarning, match="objectives="):  # a changed program
        read(head + "\n".join(rows))
    with pytest.raises(ReadError, match="no rows"):
        read(head)
