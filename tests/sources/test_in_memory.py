"""The objects of other libraries."""

import random

import numpy as np
import pandas as pd
import platypus
import polars as pl
import pyarrow as pa
import pytest
from deap import base, tools

from pymoo_lazyss import select


class Fitness(base.Fitness):
    weights = (-2.0, 0.5)


@pytest.mark.parametrize("genes", [list, set])
def test_deap(genes):
    kind, rng, population = type("Individual", (genes,), {}), np.random.default_rng(0), []
    for row in rng.random((30, 3)).tolist():
        population.append(individual := kind(row))
        individual.fitness = Fitness((row[0], row[0] - row[1] / 4))
    del population[3].fitness.values
    valid = [individual for individual in population if individual.fitness.valid]
    front = tools.sortNondominated(valid, 30, first_front_only=True)[0]
    subset = select(population, 30)
    assert sorted(map(sorted, subset.X)) == sorted(map(sorted, front))
    assert (subset.maximize, subset.set_aside["failed"]) == ((False, True), 1)
    assert subset.F.tolist() == [list(population[row].fitness.values) for row in subset.indices]
    (hall := tools.ParetoFront()).update(valid)
    assert select(hall, 3).F.tolist() == select(population, 3).F.tolist()


def test_platypus():
    problem = platypus.Problem(2, 2, 1, lambda x: ([x[0] + x[1] / 20, x[0]], [x[1]]))
    problem.types[:] = [platypus.Real(0, 1), platypus.Integer(0, 7)]
    problem.directions[1], problem.constraints[:] = platypus.Direction.MAXIMIZE, ">=3"
    random.seed(1)
    solutions = [platypus.RandomGenerator().generate(problem) for _ in range(40)]
    for solution in solutions[1:]:
        solution.evaluate()
    subset = select(solutions, 40)
    assert [solutions[row] for row in subset.indices] == platypus.nondominated(solutions[1:])
    assert (subset.maximize, subset.X[:, 1].min(), subset.set_aside["failed"]) == (
        (False, True),
        3,
        1,
    )


COLUMNS = {"id": ["007", "008", "009"], "x1": [3, 1, 2], "f1": [1.5, 2.5, 3.5], "f2": [3, 4, 1]}


@pytest.mark.parametrize(
    "build",
    [pl.DataFrame, pa.table, pa.record_batch, lambda c: pd.DataFrame(c).to_dict("records")],
    ids=["polars", "table", "batch", "records"],
)
def test_frames(build):
    subset = select(build(COLUMNS), 3)
    assert (subset.F.tolist(), subset.X.tolist()) == ([[1.5, 3], [3.5, 1]], [[3], [2]])
    assert subset.id.tolist() == ["007", "009"]


def test_a_lazy_frame_is_named():
    with pytest.raises(TypeError, match="collect"):
        select(pl.LazyFrame(COLUMNS), 2)


def test_a_frames_index_is_no_objective_in_parquet(tmp_path):
    frame = pd.DataFrame({"cost": [1.5, 2.5], "mass": [2.5, 1.5]}, pd.Index([70, 12], name="part"))
    frame.to_parquet(tmp_path / "t.parquet")
    assert select(tmp_path / "t.parquet", 1).objective_names == ("cost", "mass")


def test_deap_individuals_are_feasible_unless_they_violate_a_constraint():
    class Constrained(base.ConstrainedFitness):
        weights = (-1.0, -1.0)

    kind = type("Individual", (list,), {})
    population = [kind([gene]) for gene in range(3)]
    for gene, violations in enumerate([(False, False), (True, False), (False, False)]):
        population[gene].fitness = Constrained((gene, -gene), violations)
    subset = select(population, 3)
    assert (subset.indices.tolist(), subset.set_aside["infeasible"]) == ([0, 2], 1)
