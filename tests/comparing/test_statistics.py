import itertools

import numpy as np
import pytest
from scipy import stats
from versions import needs

from pymoo_lazyss.comparing import statistics
from pymoo_lazyss.comparing.problem_scores import ProblemScores
from pymoo_lazyss.comparing.statistics import BETTER, WORSE, friedman, rank_sum, signed_rank

ALL = stats.PermutationMethod(n_resamples=np.inf)


@pytest.mark.parametrize("seed", range(8))
@needs("the reference, wilcoxon by permutation, came with this release", scipy="1.13")
def test_with_ties_p_is_that_of_scipys_permutation_tests(seed):
    rng = np.random.default_rng(seed)
    first, second = rng.integers(0, 4, 8) + seed % 3, rng.integers(0, 4, 8)
    expected = stats.wilcoxon(first, second, method=ALL).pvalue
    # In tenths, equal differences are no longer equal floats.
    assert signed_rank(first / 10, second / 10).p == pytest.approx(expected)
    expected = stats.mannwhitneyu(first[:6], second[:4], method=ALL).pvalue
    assert rank_sum(first[:6] / 10, second[:4] / 10).p == pytest.approx(expected)
    assert rank_sum(second[:4] / 10, first[:6] / 10).p == pytest.approx(expected)


@pytest.mark.parametrize("n", [5, 11, 30, 51])
@pytest.mark.parametrize("shift", [0, 0.7, 9])
def test_without_ties_p_is_that_of_scipys_exact_tests(n, shift):
    first, second = np.random.default_rng(n).normal([[shift], [0]], size=(2, n))
    for ours, theirs in ((signed_rank, stats.wilcoxon), (rank_sum, stats.mannwhitneyu)):
        expected = theirs(first, second, method="exact").pvalue
        assert ours(first, second).p == pytest.approx(expected, rel=1e-6)


def test_large_samples_are_approximated(monkeypatch):
    first, second = np.random.default_rng(0).integers([[1], [0]], 12, (2, 60)).astype(float)
    exact = [test(first, second).p for test in (signed_rank, rank_sum)]
    monkeypatch.setattr(statistics, "MOST_EXACT", 20)
    rough = [test(first, second).p for test in (signed_rank, rank_sum)]
    assert rough == pytest.approx(exact, rel=0.05)
    assert rough != exact


@pytest.mark.parametrize("n_ties", [0, 9, 100])
def test_ties_make_no_wins_significant(n_ties):
    second = np.ones(5 + n_ties)
    first = second + np.r_[np.arange(1, 6), np.full(n_ties, 1e-15)]
    assert signed_rank(first, second).p == 0.0625


def test_rounding_and_empty_sets_tie():
    values = np.r_[np.full(20, 0.3), np.inf]
    for test in (signed_rank, rank_sum):
        assert test(values * (1 + 1e-14), values).p == 1
        assert test(values * (1 + 1e-9), values).p < 1e-4


def test_friedmans_test_is_scipys_and_counts_all_outcomes():
    values = np.array([[1, 2, 3], [1, 1, 3], [2, 1, 3], [1, 2, 3]], float)
    found, expected = friedman(stats.rankdata(values, axis=1)), stats.friedmanchisquare(*values.T)
    assert (found.chi_squared, found.p_chi_squared) == pytest.approx(tuple(expected))
    shuffles = itertools.product(*map(itertools.permutations, stats.rankdata(values, axis=1)))
    squares = (np.array(list(shuffles)).sum(axis=1) ** 2).sum(axis=1)
    assert (found.p, found.is_exact) == (pytest.approx((squares >= squares[0]).mean()), True)
    assert friedman(np.full((4, 3), 2.0)).p == 1
    assert friedman(np.tile([1.0, 2.0], (5, 1))).p == pytest.approx(2 / 32)


def share_marked(n_seeds, lead, n_studies):
    """For each kind of test, the share of studies with any mark. Scores take only five values."""
    rng, marked = np.random.default_rng(n_seeds), []
    for _ in range(n_studies):
        levels = rng.integers(0, 3, (2, n_seeds, 1)) + rng.integers(0, 3, (2, n_seeds, 2))
        records = [
            {"algorithm": "AB"[a], "run": run, "set": ("population", "hv")[s], "size": 9}
            | {"hv": (1 + level + lead * (a + s)) / 10 * (1 + 1e-15 * (a + s))}
            for (a, run, s), level in np.ndenumerate(levels)
        ]
        scores = ProblemScores(records, ("hv",), 0.05, "", {})
        scores.run_tests()
        families = scores.paired(), scores.between()
        marked.append([any(scores.mark(*p, "hv") in (BETTER, WORSE) for p in f) for f in families])
    return np.mean(marked, axis=0)


@pytest.mark.parametrize("n_seeds", [5, 11, 30])
def test_no_difference_is_seldom_marked(n_seeds):
    """benchmarks/comparing.py has a thousand studies of each size."""
    n_studies = 120 if n_seeds < 30 else 40
    assert (
        share_marked(n_seeds, 0, n_studies).max()
        <= stats.binom.isf(0.01, n_studies, 0.05) / n_studies
    )


def test_a_true_difference_is_marked():
    assert share_marked(11, 3, 10).min() == 1
