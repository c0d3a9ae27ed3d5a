"""Wilcoxon's two tests, Friedman's, Holm's correction, and the marks of a paper's table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.comparing import exact
from pymoo_lazyss.pickling import Stamped

BETTER = "+"
WORSE = "\N{MINUS SIGN}"
LEVEL = "\N{ALMOST EQUAL TO}"  # not told apart
UNTESTED = "?"  # too few runs for any outcome to be significant, or no independent ones
# Scores that differ by this share are equal. A hypervolume is a sum of thousands of terms, each
# rounded at 1e-16 of the largest, and an IGD is a mean of up to a million.
ROUNDING = 1e-11
MOST_EXACT = 250  # the values in one test up to which counting all outcomes takes under a second
N_SHUFFLES = 9999  # for Friedman's test, where there are more outcomes than this; SciPy's default
_HUGE = 1e300  # stands for the infinite IGD of an empty set, which has no differences


@dataclass
class Test(Stamped):
    """`lead` is above 0 if the first sample ranks higher. `least_p` is the best that could be."""

    p: float
    lead: float
    least_p: float
    p_holm: float = math.nan
    mark: str = UNTESTED

    def mark_at(self, p: float, least_p: float, alpha: float) -> str:
        """A test stays unmarked if no outcome at all could have been significant."""
        if p < alpha:
            return BETTER if self.lead > 0 else WORSE
        return LEVEL if least_p < alpha else UNTESTED


@dataclass(frozen=True)
class Friedman:
    """`p` is by permutation. `p_chi_squared` is the approximation that most tools print."""

    chi_squared: float
    p: float
    p_chi_squared: float
    is_exact: bool


def quantiles(values: Floats, shares: Sequence[float]) -> list[float]:
    found = np.quantile(np.minimum(values, _HUGE), shares)
    return [math.inf if value > _HUGE / 8 else float(value) for value in found]


def quartiles(values: Floats) -> tuple[float, float]:
    """The median and the interquartile range."""
    low, median, high = quantiles(values, (0.25, 0.5, 0.75))
    return median, _spread(high - low if high < math.inf else math.inf, median)


def moments(values: Floats) -> tuple[float, float]:
    """The mean and the standard deviation of a sample."""
    if not np.isfinite(values).all():
        return math.inf, math.inf
    mean = float(values.mean())
    return mean, _spread(float(values.std(ddof=1)), mean) if len(values) > 1 else math.nan


def _spread(spread: float, centre: float) -> float:
    return 0.0 if spread < ROUNDING * abs(centre) else spread


def is_tie(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=ROUNDING)


def ranks(values: Floats) -> Floats:
    """From 1 for the lowest. Values that differ only by rounding share their mean rank."""
    values = np.clip(values, -_HUGE, _HUGE)
    return _doubled_ranks(values, ROUNDING * np.abs(values)) / 2


def _doubled_ranks(values: Floats, slack: Floats) -> Rows:
    order = np.argsort(values, kind="stable")
    is_step = np.diff(values[order]) > np.maximum(slack[order][1:], slack[order][:-1])
    level = np.concatenate([[0], is_step.cumsum()])
    counts, doubled = np.bincount(level), np.empty(len(values), np.intp)
    doubled[order] = (2 * counts.cumsum() - counts + 1)[level]
    return doubled


def signed_rank(first: Floats, second: Floats) -> Test:
    """Pairs that tie are left out, as Wilcoxon had it, so they make no difference significant."""
    first, second = (np.clip(values, -_HUGE, _HUGE) for values in (first, second))
    slack = ROUNDING * np.maximum(np.abs(first), np.abs(second))
    least_p, unequal = min(1.0, 2.0 ** (1 - len(first))), np.abs(first - second) > slack
    if not unequal.any():
        return Test(1.0, 0.0, least_p)
    differences = (first - second)[unequal]
    doubled = _doubled_ranks(np.abs(differences), slack[unequal])
    if len(doubled) <= MOST_EXACT:
        ways = exact.sums_of_any(tuple(np.sort(doubled).tolist()))
        p = exact.two_sided(ways, int(doubled[differences > 0].sum()))
    else:
        from scipy import stats

        p = float(stats.wilcoxon(np.sign(differences) * doubled, correction=True).pvalue)
    return Test(p, float(np.sign(differences) @ doubled) / 2, least_p)


def rank_sum(first: Floats, second: Floats) -> Test:
    doubled = (2 * ranks(np.concatenate([first, second]))).astype(np.intp)
    ours, theirs = np.split(doubled, [len(first)])
    least_p = min(1.0, 2 / math.comb(len(doubled), len(ours)))
    if not np.ptp(doubled):
        return Test(1.0, 0.0, least_p)
    if len(doubled) <= MOST_EXACT:
        smaller = min(ours, theirs, key=len)
        ways = exact.sums_of_some(tuple(np.sort(doubled).tolist()), len(smaller))
        p = exact.two_sided(ways, int(smaller.sum()))
    else:
        from scipy import stats

        p = float(stats.mannwhitneyu(ours, theirs, method="asymptotic").pvalue)
    return Test(p, float(ours.sum() - len(ours) * (len(doubled) + 1)) / 2, least_p)


def friedman(ranked: Floats) -> Friedman:
    """`ranked` has the ranks of the algorithms, in a row for each of two or more problems."""
    from scipy import stats

    n_problems, n_algorithms = ranked.shape
    centred = ranked - (n_algorithms + 1) / 2
    is_exact = math.factorial(n_algorithms) ** n_problems <= N_SHUFFLES
    if not (scatter := float((centred**2).sum())):  # all tie on every problem
        return Friedman(0.0, 1.0, 1.0, True)

    def chi_squared(*columns: Floats, axis: int) -> Floats:
        squares = np.sum([column.sum(axis=axis) ** 2 for column in columns], axis=0)
        return np.asarray((n_algorithms - 1) * squares / scatter)

    found = stats.permutation_test(
        list(centred.T),
        chi_squared,
        permutation_type="samples",
        vectorized=True,
        n_resamples=N_SHUFFLES,
        alternative="greater",
        random_state=0,
    )
    approximate = float(stats.chi2.sf(found.statistic, n_algorithms - 1))
    return Friedman(float(found.statistic), float(found.pvalue), approximate, is_exact)


def holm(p_values: Sequence[float]) -> Floats:
    order = np.argsort(p_values, kind="stable")
    stepped = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(stepped), 1.0)
    return corrected


def mark_family(tests: Sequence[Test], alpha: float) -> None:
    found, best = holm([test.p for test in tests]), holm([test.least_p for test in tests])
    for test, corrected, least in zip(tests, found.tolist(), best.tolist(), strict=True):
        test.p_holm, test.mark = corrected, test.mark_at(corrected, least, alpha)
