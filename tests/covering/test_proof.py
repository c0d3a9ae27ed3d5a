import naive
import numpy as np
import pytest
from scipy.optimize import linprog

from pymoo_lazyss import select
from pymoo_lazyss.covering import proof
from pymoo_lazyss.covering.proof_kernel import add_loads, find_heaviest
from pymoo_lazyss.covering.task import Task
from pymoo_lazyss.problems import sample_front


def test_the_passes_equal_their_twin():
    rng = np.random.default_rng(0)
    F, weights = rng.random((2500, 3)), rng.random(20)
    corners, loads, heaviest = F[:20] + 0.1, np.zeros(len(F)), np.arange(20)
    add_loads(F.T.copy(), corners, weights, loads)
    under = (F[:, None] <= corners).all(axis=2)
    np.testing.assert_allclose(loads, under @ weights)
    find_heaviest(F.T.copy(), corners, loads, heaviest)
    np.testing.assert_array_equal(loads[heaviest], (under * loads[:, None]).max(axis=0))


@pytest.mark.parametrize("tolerance", [0.06, 0.1, 0.2])
def test_a_working_set_proves_what_the_whole_relaxation_does(tolerance):
    F = sample_front("dtlz2", 250, 3)
    covers, ones = naive.gaps(F, F) <= tolerance, np.ones(len(F))
    relaxed = linprog(ones, -1.0 * covers, -ones).fun
    task = Task(F, np.ones(3), ones > 0, [])
    found = proof.fewest_possible(task, tolerance, np.arange(3), lambda share: None)
    assert found == (np.ceil(relaxed - 1e-6), False)


def test_a_proof_that_is_cut_short_holds_and_says_so(monkeypatch):
    subset = select(sample_front("dtlz2", 250, 3), indicator="epsilon", within=0.1)
    whole = subset.certificate()
    monkeypatch.setattr(proof, "_MOST_WORK", 1e6)
    short = subset.certificate()
    assert 1 <= short.least_size < whole.least_size <= len(subset)
    assert short.lower_bound < whole.lower_bound
    assert short.is_cut_short and not whole.is_cut_short
    assert "cut short" in str(short)
