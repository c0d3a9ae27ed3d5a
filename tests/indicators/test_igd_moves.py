"""The parts of refinement for IGD and IGD+, each against its naive twin."""

import itertools

import naive
import numpy as np
import pytest

from pymoo_lazyss.indicators.igd.annealing import Annealing
from pymoo_lazyss.indicators.igd.crossing import crossed
from pymoo_lazyss.indicators.igd.moves import FAR, Task, moves_of
from pymoo_lazyss.indicators.igd.shortlist import Shortlist
from pymoo_lazyss.indicators.igd.swap_table import SwapTable
from pymoo_lazyss.problems import sample_front

pytestmark = pytest.mark.parametrize("plus", [False, True])


def distances(points, refs, plus):
    deltas = points[:, None] - refs
    return np.linalg.norm(np.maximum(deltas, 0) if plus else deltas, axis=2)


@pytest.mark.parametrize("n_obj", [2, 7])
def test_changes_of_totals_have_the_same_bits_in_each_engine(n_obj, plus):
    rng = np.random.default_rng(n_obj)
    points, refs, (before, after) = (rng.random(s) for s in ((301, n_obj), (500, n_obj), (2, 500)))
    found, totals = distances(points, refs, plus), np.ones((2, 301))
    for compiled in (False, True):
        moves_of(compiled).add_changes(
            totals[+compiled], points.T.copy(), refs, before, after, plus
        )
    expected = 1 + (np.minimum(found, after) - np.minimum(found, before)).sum(axis=1)
    np.testing.assert_allclose(totals[0], expected, atol=1e-11)
    assert (totals[0] == totals[1]).all()


@pytest.mark.parametrize("compiled", [False, True])
def test_a_sweep_takes_the_cheapest_free_draw(compiled, plus):
    rng, k, n = np.random.default_rng(0), 4, 30
    points = (rng.random((n, 3)) * FAR / 4).astype(np.float32)
    found, picks = distances(points, points, plus), np.arange(k)
    draws = np.hstack([picks[:, None], rng.integers(n, size=(k, 20))])
    noise, expected = rng.random(draws.shape) * FAR / 20, list(picks)
    for place in range(1, k):
        others = found[np.delete(expected, place)].min(axis=0)
        costs = np.minimum(found[draws[place]], others).sum(axis=1) - noise[place]
        costs[1:][np.isin(draws[place, 1:], expected)] = np.inf
        expected[place] = draws[place, costs.argmin()]
    # Every reference point keeps track of every pick.
    slots, members = np.divmod(np.arange(k * n, dtype=np.uint32), n)
    lengths, taken = found[:k].astype(np.int32), np.arange(n) < k
    survey = lengths, np.arange(k + 1) * n, members, slots
    moves_of(compiled).sweep(picks, taken, 1, points, points, plus, *survey, draws, noise)
    assert list(picks) == expected != list(range(k))
    assert list(np.flatnonzero(taken)) == sorted(expected)
    np.testing.assert_allclose(lengths, found[expected], rtol=1e-6, atol=1)


@pytest.mark.parametrize("kind", ["sphere", "lattice"])
def test_annealing_is_the_same_in_each_engine(kind, plus):
    F = naive.front(kind, 4, seed=1)
    searches = (Annealing(Task(F, F, plus, 1, moves_of(c)), 9) for c in (False, True))
    found = [s.run(list(range(9)), np.random.default_rng(0), mildly=False) for s in searches]
    assert found[0] == found[1] != list(range(9))


def test_the_table_makes_the_picks_and_swaps_of_a_naive_search(plus):
    points, refs = sample_front("dtlz7", 60, 3), sample_front("dtlz7", 80, 3, seed=1)
    found = distances(points, refs, plus)

    def best_beside(rows):
        return int(np.minimum(found, found[rows].min(axis=0)).sum(axis=1).argmin())

    table, picks = (
        SwapTable(Task(points, refs, plus, 1, moves_of(True)), [5, 9, 2], 1e-13),
        [5, 9, 2],
    )
    table.complete(7)
    while len(picks) < 7:
        picks.append(best_beside(picks))
    assert list(table.picks) == picks
    table.settle(2, lambda: None)
    for place in 2 * list(range(1, 7)):
        picks[place] = best_beside(np.delete(picks, place))
    assert list(table.picks) == picks
    assert picks[1:3] != [9, 2]


def test_a_shortlist_holds_the_best_replacements_of_each_free_pick(plus):
    F, picks = sample_front("dtlz2", 400, 5), [3, 50, 200, 399]
    F[::37] *= 0.9  # a few rows have converged further
    found = distances(F, F, plus)
    listed, again = (
        Shortlist(Task(F, F, plus, 1, moves_of(c)), 30).beside(picks) for c in (False, True)
    )
    assert list(listed) == list(again)
    assert len(listed) <= 30
    for place in (1, 2, 3):
        totals = np.minimum(found, found[np.delete(picks, place)].min(axis=0)).sum(axis=1)
        assert set(totals.argsort()[:5]) <= set(listed)


@pytest.mark.parametrize("seed", range(8))
def test_crossing_takes_the_best_of_each_region_and_keeps_the_size(seed, plus):
    rng = np.random.default_rng(seed)
    x = (100 * np.arange(5)[:, None] + rng.random((5, 8))).ravel()  # five islands of eight rows
    F = np.column_stack([x, -x])

    def subset():
        counts = rng.permutation([1, 1, 2, 3, 3])
        return [list(8 * i + rng.choice(8, n, replace=False)) for i, n in enumerate(counts)]

    ours, theirs = subset(), subset()
    mixes = (np.concatenate(parts) for parts in itertools.product(*zip(ours, theirs, strict=True)))
    best = min(naive.igd(F[rows], F, plus) for rows in mixes if len(rows) == 10)
    ours, theirs = (np.concatenate(parts).tolist() for parts in (ours, theirs))
    rows = crossed(Task(F, F, plus, 0, moves_of(False)), ours, theirs)
    assert len(set(rows)) == len(rows) == 10
    assert set(ours) & set(theirs) <= set(rows) <= {*ours, *theirs}
    assert naive.igd(F[rows], F, plus) <= best + 1e-12
