"""Wilcoxon's two tests, Holm's correction, and the marks of a paper's table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.pickling import Stamped

BETTER = "+"
WORSE = "\N{MINUS SIGN}"
LEVEL = "\N{ALMOST EQUAL TO}"  # not told apart
UNTESTED = "?"  # too few runs for any outcome to be significant
_HUGE = 1e300  # stands for the infinite IGD of an empty set, which has no differences


@dataclass
class Test(Stamped):
    """`lead` is above 0 if the first sample ranks higher. `least_p` is the best that could be."""

    p: float
    lead: float
    least_p: float
    p_holm: float = math.nan
    mark: str = UNTESTED


def quartiles(values: Floats) -> tuple[float, float]:
    """The median and the interquartile range."""
    low, median, high = np.quantile(np.minimum(values, _HUGE), (0.25, 0.5, 0.75))
    median, spread = (math.inf if v > _HUGE / 8 else float(v) for v in (median, high - low))
    return median, spread


def signed_rank(first: Floats, second: Floats) -> Test:
    from scipy import stats

    differences = np.clip(first, -_HUGE, _HUGE) - np.clip(second, -_HUGE, _HUGE)
    least_p, unequal = min(1.0, 2.0 ** (1 - len(first))), differences[differences != 0]
    if not len(unequal):
        return Test(1.0, 0.0, least_p)
    lead = float(np.sign(unequal) @ stats.rankdata(np.abs(unequal)))
    return Test(float(stats.wilcoxon(differences).pvalue), lead, least_p)


def rank_sum(first: Floats, second: Floats) -> Test:
    from scipy import stats

    found = stats.mannwhitneyu(np.clip(first, -_HUGE, _HUGE), np.clip(second, -_HUGE, _HUGE))
    least_p = min(1.0, 2 / math.comb(len(first) + len(second), len(first)))
    p = 1.0 if math.isnan(found.pvalue) else float(found.pvalue)  # if all values are equal
    return Test(p, float(found.statistic) - len(first) * len(second) / 2, least_p)


def holm(p_values: Sequence[float]) -> Floats:
    order = np.argsort(p_values, kind="stable")
    stepped = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(stepped), 1.0)
    return corrected


def mark_family(tests: Sequence[Test], alpha: float) -> None:
    """A test stays unmarked if no outcome at all could have been significant."""
    found, best = holm([test.p for test in tests]), holm([test.least_p for test in tests])
    for test, corrected, least in zip(tests, found.tolist(), best, strict=True):
        test.p_holm = corrected
        if corrected < alpha:
            test.mark = BETTER if test.lead > 0 else WORSE
        elif least < alpha:
            test.mark = LEVEL
