"""What `save` writes reads back the same."""

import os

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import ArchiveCallback, LazyssWarning, UnboundedArchive, read_solutions, select

SUFFIXES = ["csv", "tsv", "txt", "csv.gz", "xlsx", "parquet", "npz"]
AWKWARD = [
    "f3",
    "x9",
    "g1",
    "cv",
    "feasible",
    "state",
    "values_0",
    "id",
    "=cost",
    "in:a",
    "2025",
    "f1",
]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_whatever_the_columns_are_called(suffix, tmp_path):
    rng = np.random.default_rng(0)
    for _ in range(25):
        chosen = rng.choice(
            [*AWKWARD, "cost", "mass [kg]", "Total", "run"], 6, replace=False
        ).tolist()
        names = chosen[:2] if rng.random() < 0.6 else None
        archive = UnboundedArchive(names=names, maximize=[False, rng.random() < 0.5])
        a = np.arange(4) + rng.random(4).round(3)
        designs = [None, rng.random((4, 2)), rng.random((4, 2)) < 0.5, rng.integers(0, 9, (4, 1))]
        designs.append(
            [{chosen[2]: i, "kind": k, "on": i > 1} for i, k in enumerate(["007", "=a", "", "a b"])]
        )
        X = designs[rng.integers(5)]
        columns = {name: rng.normal(size=4) for name in chosen[3:]}
        limits = {"G": -rng.random((4, 2)), "H": np.zeros((4, 1))} if rng.random() < 0.5 else {}
        archive.add(np.c_[a, a if archive.maximize[1] else -a], X, **limits, **columns)
        (subset := select(archive, 4)).save(path := tmp_path / f"best.{suffix}")
        back = select(path, 4, maximize=None if archive.maximize[1] else False)
        assert (back.objective_names, back.maximize) == (subset.objective_names, subset.maximize)
        assert back.F.tolist() == subset.F.tolist()
        assert (X is None and back.X is None) or back.X.tolist() == subset.X.tolist()
        assert all(back[name].tolist() == values.tolist() for name, values in limits.items())


def test_a_description_is_written_only_where_it_is_needed(run, tmp_path):
    frame = pd.DataFrame({"width": [3.5, 1.5], "cost": [1.5, 2.5], "life": [1.5, 2.5]})
    select(frame, 2, objectives="life,cost", maximize="life").save(path := tmp_path / "best.csv")
    assert pd.read_csv(path).equals(frame)
    table = read_solutions(path)
    assert (table.objective_names, table.maximize) == (("life", "cost"), (True, False))
    path.write_text("a,b\n1.5,2.5\n")
    with pytest.warns(LazyssWarning, match="description of the columns was not used"):
        assert read_solutions(path).objective_names == ("a", "b")
    select(run, 3).save(path)
    assert os.listdir(tmp_path) == ["best.csv"]


def test_what_a_format_cannot_hold_is_said_at_once(run, tmp_path):
    with pytest.warns(LazyssWarning, match=r"cannot hold the variables: save as \.npz"):
        select(run, 3).save(tmp_path / "best.npy")
    (archive := UnboundedArchive()).add([[1, 2], [2, 1]], np.zeros((2, 2, 2)))
    archive.add([[0, 3]], np.zeros((1, 2, 2)), G=[[1e-9]])
    with pytest.warns(LazyssWarning, match="cannot hold the variables and the constraints"):
        select(archive, 3).save(tmp_path / "best.csv")


class Mixed(ElementwiseProblem):
    def __init__(self):
        variables = {"on": Binary(), "n": Integer(bounds=(0, 5)), "width": Real(bounds=(0, 1))}
        super().__init__(
            vars={**variables, "kind": Choice(options=["1", "tin"])}, n_obj=2, n_ieq_constr=1
        )

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = [x["width"] + x["n"], -x["width"] * len(x["kind"]) - x["n"] - x["on"]]
        out["G"] = [0.2 - x["width"]]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet", "npz"])
@pytest.mark.parametrize("mixed", [False, True])
def test_a_saved_subset_seeds_a_run(suffix, mixed, tmp_path):
    def algorithm(**options):
        return (
            MixedVariableGA(10, survival=RankAndCrowding(), **options)
            if mixed
            else NSGA2(10, **options)
        )

    problem = Mixed() if mixed else get_problem("tnk")
    callback = ArchiveCallback(names=["cost", "life"], maximize="life")
    select(minimize(problem, algorithm(), ("n_gen", 12), seed=1, callback=callback), 6).save(
        path := tmp_path / f"best.{suffix}"
    )
    start = select(path, 6).to_population()
    for name, values in zip("FG", problem.evaluate(start.get("X")), strict=True):
        np.testing.assert_array_equal(start.get(name), values)
    assert len(minimize(problem, algorithm(sampling=start), ("n_gen", 3), seed=2).F) > 1
