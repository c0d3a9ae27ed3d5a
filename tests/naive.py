"""Slow twins of the product's algorithms, written straight from the definitions."""

import itertools

import numpy as np
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss.problems import sample_front


def nondominated_rows(F):
    F = np.asarray(F, float)
    no_worse = (F[:, None] <= F[None]).all(axis=2)
    earlier = np.arange(len(F))[:, None] < np.arange(len(F))
    return np.flatnonzero(~(no_worse & (~no_worse.T | earlier)).any(axis=0))


def hypervolume(F, ref):
    """By inclusion and exclusion over all subsets."""
    sides, signs = np.full((1, len(ref)), np.inf), np.array([-1.0])
    for point in np.maximum(ref - np.asarray(F, np.longdouble), 0):
        sides, signs = np.vstack([sides, np.minimum(sides, point)]), np.r_[signs, -signs]
    return float(signs[1:] @ sides[1:].prod(axis=1))


def igd(F, refs, plus):
    deltas = F[:, None] - refs
    return np.linalg.norm(np.maximum(deltas, 0) if plus else deltas, axis=2).min(axis=0).mean()


def gaps(picks, F, units=1.0):
    """For each row and pick, by how much the pick is worse, at most."""
    return ((picks[None] - F[:, None]) / units).max(axis=2)


def epsilon(picks, F, units=1.0):
    return max(0.0, gaps(picks, F, units).min(axis=1).max())


def quality_of(indicator, F, ref=None):
    """A function from rows of `F` to a score that is to be maximised."""
    if indicator == "hv":
        return lambda rows: hypervolume(F[list(rows)], ref)
    if indicator == "epsilon":
        return lambda rows: -epsilon(F[list(rows)], F)
    return lambda rows: -igd(F[list(rows)], F, indicator == "igd+")


def greedy(quality, n, k, start=()):
    picks, tie = list(start), 1e-13 * abs(max(quality([row]) for row in range(n)))
    while len(picks) < k:
        scores = np.array([-np.inf if r in picks else quality([*picks, r]) for r in range(n)])
        picks.append(int(np.argmax(scores >= scores.max() - tie)))
    return picks


def optimum(quality, n, k, kept=()):
    others = [row for row in range(n) if row not in kept]
    return max(quality([*kept, *rows]) for rows in itertools.combinations(others, k - len(kept)))


def unit(F):
    return (F - F.min(axis=0)) / np.where(np.ptp(F, axis=0) > 0, np.ptp(F, axis=0), 1)


KINDS = ("sphere", "inverted", "lattice", "integers", "repeats", "negative")


def front(kind, n_obj, seed, n=40):
    rng = np.random.default_rng(seed)
    if kind == "lattice":
        partitions = {2: 24, 3: 7, 4: 4, 5: 3}.get(n_obj, 2)
        return rng.permutation(
            get_reference_directions("das-dennis", n_obj, n_partitions=partitions)
        )
    if kind == "integers":
        return rng.multinomial(120 // n_obj, np.ones(n_obj) / n_obj, n) + (rng.random((n, 1)) < 0.1)
    F = sample_front("idtlz2" if kind == "inverted" else "dtlz2", n, n_obj, seed=seed)
    if kind == "repeats":
        return np.round(np.vstack([F, F[:5]]) * 16) / 16
    return F * rng.uniform(1, 50, n_obj) - 100 if kind == "negative" else F
