import matplotlib
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import ArchiveCallback

matplotlib.use("agg")


@pytest.fixture(scope="session")
def run():
    """A small recorded run. Tests must not change it."""
    callback = ArchiveCallback()
    return minimize(get_problem("dtlz2"), NSGA2(20), ("n_gen", 40), seed=1, callback=callback)
