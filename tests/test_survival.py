import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.algorithms.moo.unsga3 import UNSGA3
from pymoo.core.population import Population
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.archive import MultiObjectiveArchive
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import (
    SubsetSurvival,
    SubsetTruncation,
    select,
)


def test_the_survival_beats_crowding_at_five_objectives():
    problem, volumes = get_problem("dtlz2", n_obj=5), []
    for algorithm in (NSGA2(40), NSGA2(40, survival=SubsetSurvival())):
        res = minimize(problem, algorithm, ("n_gen", 50), seed=1)
        assert (len(res.pop), res.algorithm.evaluator.n_eval) == (40, 2000)
        volumes.append(moocore.hypervolume(res.F, ref=1.1))
    assert volumes[1] > 1.2 * volumes[0]


def test_the_survival_with_constraints_and_the_truncation():
    archive = MultiObjectiveArchive(
        max_size=15, truncate_size=10, truncation=SubsetTruncation("igd")
    )
    algorithm = NSGA2(20, survival=SubsetSurvival("igd+"), archive=archive)
    res = minimize(get_problem("tnk"), algorithm, ("n_gen", 30), seed=1)
    assert 5 <= len(res.archive) <= 15
    kept = SubsetTruncation()(res.archive, 4)
    np.testing.assert_array_equal(kept.get("F"), select(res.archive, 4).F)
    with pytest.raises(TypeError, match="refpoint"):
        SubsetSurvival(refpoint=1)


@pytest.mark.parametrize(
    "options", [{"ref_point": 1.1}, {"ideal": 0, "nadir": 1}, {"nadir": 1}, {"keep": "extremes"}]
)
def test_options_that_early_fronts_cannot_meet(options):
    algorithm = NSGA2(20, survival=SubsetSurvival(**options))
    res = minimize(get_problem("zdt1", n_var=8), algorithm, ("n_gen", 60), seed=1)
    assert moocore.hypervolume(res.F, ref=1.1) > 0.7


@pytest.mark.parametrize("build", [NSGA3, UNSGA3])
def test_the_survival_in_nsga3(build):
    algorithm = build(
        get_reference_directions("das-dennis", 3, n_partitions=5), survival=SubsetSurvival()
    )
    res = minimize(get_problem("dtlz2", n_var=5), algorithm, ("n_gen", 30), seed=1)
    assert len(res.F) == 21 and moocore.hypervolume(res.F, ref=1.1) > 0.66
    assert build is NSGA3 or len(set(res.pop.get("niche"))) > 10


@pytest.mark.parametrize(
    "algorithm",
    [
        SPEA2(10, survival=SubsetSurvival()),
        NSGA2(10, survival=SubsetSurvival(ref_point=[1, 1])),
        NSGA2(10, survival=SubsetSurvival(ideal=2, nadir=1)),
        NSGA2(10, survival=SubsetSurvival(method="optimal")),
    ],
)
def test_what_cannot_work_is_refused_in_the_first_generation(algorithm):
    with pytest.raises((TypeError, ValueError), match="SubsetSurvival cannot"):
        minimize(get_problem("dtlz2"), algorithm, ("n_gen", 1), seed=1)


def test_rvea_is_refused_when_it_first_calls_the_survival():
    with pytest.raises(TypeError, match="SubsetSurvival cannot replace the survival of RVEA"):
        minimize(get_problem("dtlz2"), RVEA(np.eye(3), survival=SubsetSurvival()), ("n_gen", 2))


def test_survivors_carry_the_rank_of_their_front():
    F = np.array([[3.0, 3.0], [0, 1], [1, 2], [1, 0], [4, 4]])
    survivors = SubsetSurvival().do(get_problem("zdt1"), Population.new(F=F), n_survive=4)
    ranks = {tuple(one.F): one.get("rank") for one in survivors}
    assert ranks == {(0, 1): 0, (1, 0): 0, (1, 2): 1, (3, 3): 2}
