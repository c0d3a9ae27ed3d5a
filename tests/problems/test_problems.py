import numpy as np
import pytest
from pymoo.problems import get_problem

from pymoo_lazyss import select
from pymoo_lazyss.problems import RE41, RE42, RE61, RE91, InvertedDTLZ2, sample_front


def designs(problem):
    return np.random.default_rng(0).uniform(problem.xl, problem.xu, (50, problem.n_var))


@pytest.mark.parametrize("n_obj", [2, 3, 8])
def test_samples_lie_on_their_fronts(n_obj):
    plane, sphere, inverted, patches = (
        sample_front(name, 500, n_obj) for name in ("dtlz1", "dtlz2", "idtlz2", "dtlz7")
    )
    np.testing.assert_allclose(plane.sum(axis=1), 0.5)
    np.testing.assert_allclose(np.linalg.norm([sphere, 1 - inverted], axis=2), 1)
    X = np.column_stack([patches[:, :-1], np.zeros(500)])
    np.testing.assert_allclose(get_problem("dtlz7", n_var=n_obj, n_obj=n_obj).evaluate(X), patches)
    assert select(patches, 500).n_candidates == 500


def test_samples_are_uniform_by_area():
    # On a sphere in three dimensions, each coordinate is uniform (Archimedes).
    heights = np.sort(sample_front("dtlz2", 20_000, 3)[:, 0])
    np.testing.assert_allclose(heights, np.linspace(0, 1, 20_000), atol=0.015)
    curve = sample_front("dtlz7", 20_000, 2)
    steps = np.linalg.norm(np.diff(curve[curve[:, 0].argsort()], axis=0), axis=1)
    lengths = np.where(steps < 0.1, steps, 0).cumsum()
    np.testing.assert_allclose(lengths / lengths[-1], np.linspace(0, 1, 19_999), atol=0.015)


def test_inverted_dtlz2():
    problem = InvertedDTLZ2(n_obj=4)
    X = designs(problem)
    off_front = problem.evaluate(X)
    X[:, 3:] = 0.5
    np.testing.assert_allclose(np.linalg.norm(1 - problem.evaluate(X), axis=1), 1)
    assert (off_front > problem.evaluate(X)).all()


def test_the_suite_shares_objectives_with_pymoos_constrained_forms():
    X = designs(RE41())
    np.testing.assert_allclose(RE41().evaluate(X)[:, :3], get_problem("carside").evaluate(X)[0])
    feasible = (get_problem("carside").evaluate(X)[1] <= 0).all(axis=1)
    assert ((RE41().evaluate(X)[:, 3] == 0) == feasible).all()


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (RE42(), [-337.732048, 5973.1614, 15198.5484, 2.87840019]),
        (RE61(), [77054.3482, 96, 1505204.88, 2680244.92, 29824.9929, 0.192999716]),
        (
            RE91(noise=False),
            [
                25.0308934,
                0.856961331,
                0.767611917,
                0.674214484,
                1.14274931,
                1.00601926,
                1.03348438,
                1.003076,
                0.913073572,
            ],
        ),
    ],
)
def test_values_at_a_fixed_design(problem, expected):
    """Pins the formulas, which match the suite's own implementation to 1e-14."""
    x = problem.xl + (problem.xu - problem.xl) * np.linspace(0.05, 0.9, problem.n_var)
    np.testing.assert_allclose(problem.evaluate(x), expected, rtol=1e-7)


def test_the_car_cab_is_noisy_and_seeded():
    X = designs(RE91())
    first, again, other = (RE91(seed).evaluate(X) for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first[:, 1] != other[:, 1]).all()
