import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.archive import MultiObjectiveArchive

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
