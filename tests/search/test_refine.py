import naive
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import (
    ArchiveCallback,
    compare,
    select,
)
from pymoo_lazyss.indicators.igd import annealing, refining
from pymoo_lazyss.indicators.igd.moves import Task, moves_of
from pymoo_lazyss.problems import sample_front
from pymoo_lazyss.search.greedy import pick_greedily
from pymoo_lazyss.search.queues import LazyQueue
from pymoo_lazyss.search.swaps import swap_until_settled
from pymoo_lazyss.subset import selection_of

EXACT = ("hv", "igd", "igd+")


@pytest.mark.parametrize("indicator", EXACT)
@pytest.mark.parametrize("kind", ["sphere", "lattice", "inverted"])
def test_refinement_ends_where_no_swap_helps(kind, indicator):
    F = naive.unit(naive.front(kind, 3, seed=3))
    quality = naive.quality_of(indicator, F, np.full(3, 1.1))
    plain = "moocore" if indicator == "hv" else "numpy"
    refined, again = (select(F, 5, indicator, refine=True, engine=e) for e in ("compiled", plain))
    rows = refined.indices.tolist()
    assert rows == again.indices.tolist()
    assert quality(rows) >= quality(select(F, 5, indicator).indices) - 1e-14
    assert refined.value == pytest.approx(abs(quality(rows)))
    swaps = ([*rows[:i], new, *rows[i + 1 :]] for i in range(5) for new in range(len(F)))
    assert max(map(quality, swaps)) <= quality(rows) + 1e-12


def test_refinement_gains_half_a_percent_on_a_plane():
    F = sample_front("dtlz1", 2000, 3)
    assert select(F, 10, refine=True).value >= 1.005 * select(F, 10).value


def test_refinement_at_eight_objectives_agrees_across_engines():
    F = sample_front("dtlz2", 40, 8)
    found = [select(F, 16, refine=True, engine=e).indices.tolist() for e in ("compiled", "moocore")]
    assert found[0] == found[1]


@pytest.mark.parametrize("seed", range(3))
def test_refinement_never_loses_to_the_population(seed, monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.search.swaps.MAX_PASSES", 0)  # the start must do it
    monkeypatch.setattr("pymoo_lazyss.search.restarts.MAX_PASSES", 0)
    algorithm = NSGA3(get_reference_directions("das-dennis", 3, n_partitions=3))
    res = minimize(
        get_problem("dtlz2"), algorithm, ("n_gen", 150), seed=seed, callback=ArchiveCallback()
    )
    scores = compare(res, refine=True).scores
    assert scores["hv"]["hv"] >= scores["population"]["hv"] - 1e-12
    assert scores["igd+"]["igd+"] <= scores["population"]["igd+"] + 1e-12


@pytest.mark.parametrize("indicator", EXACT)
def test_bounds_hold_after_every_swap(indicator):
    job = selection_of(select(sample_front("dtlz1", 150, 3), 8, indicator, engine="compiled")).job
    queue = LazyQueue(engine := job.indicator.engine(job.points, 1))
    start = pick_greedily(queue, job.points, 8).rows

    def check():
        rows = np.delete(np.arange(150), queue.taken)
        assert (engine.bounds[rows] >= engine.gains(rows, -np.inf) - 1e-14).all()

    assert swap_until_settled(queue, job.points, start, 0, check) != start


def test_kicks_reach_optima_that_one_search_misses(monkeypatch):
    fronts = [sample_front("idtlz2", 45, 2, seed=seed) for seed in range(12)]

    def n_optimal():
        pairs = ((select(F, 14, refine=True), select(F, 14, method="optimal")) for F in fronts)
        return sum(found.value > best.value - 1e-12 for found, best in pairs)

    with_kicks = n_optimal()
    monkeypatch.setattr("pymoo_lazyss.search.restarts._MOST_KICKS", 0)
    assert n_optimal() < with_kicks


@pytest.mark.parametrize("indicator", ["igd", "igd+"])
def test_annealing_beats_plain_swaps(indicator, monkeypatch):
    F, options = sample_front("dtlz2", 3000, 3), {"refine": True, "keep": [7], "engine": "compiled"}
    annealed = select(F, 64, indicator, **options)
    monkeypatch.setattr(annealing.Annealing, "run", lambda self, rows, rng, mildly: rows)
    monkeypatch.setattr(refining, "_count_annealings", lambda *_: 1)
    assert (annealed.indices[0], len(set(annealed.indices))) == (7, 64)
    assert annealed.value < select(F, 64, indicator, **options).value


def test_annealing_on_a_sample_is_polished_on_all_rows(monkeypatch):
    monkeypatch.setattr(annealing, "_LEAST_SAMPLE", 1000)
    monkeypatch.setattr(annealing, "_MOST_PER_PICK", 1)
    F = sample_front("dtlz2", 3000, 3)
    start, values = select(F, 40, "igd").indices.tolist(), []
    for polish in (annealing._POLISH, ()):
        monkeypatch.setattr(annealing, "_POLISH", polish)
        search = annealing.Annealing(Task(F, F, False, 0, moves_of(True)), 40)
        rows = search.run(start, np.random.default_rng(0), mildly=False)
        values.append(naive.igd(F[rows], F, False))
    assert values[0] < values[1] < naive.igd(F[start], F, False)


@pytest.mark.parametrize("indicator", ["igd", "igd+"])
@pytest.mark.parametrize("n_refs", [None, 90, 700])
def test_refining_on_samples_ends_on_all_rows_with_any_engine(indicator, n_refs, monkeypatch):
    F = sample_front("dtlz7", 300, 3)
    ref_set = n_refs and sample_front("dtlz7", n_refs, 3, seed=1)
    options = {"keep": [7], "ref_set": ref_set, "weights": [3, 1, 1]}
    monkeypatch.setattr("pymoo_lazyss.search.restarts._MOST_KICKS", 2)
    whole = select(F, 6, indicator, refine=True, engine="compiled", **options)
    monkeypatch.setattr(refining, "_MOST_TABLE_WORK", 0)
    monkeypatch.setattr(refining, "_LEAST_LISTED", 100)
    monkeypatch.setattr(refining, "_MOST_REFS", 300)
    monkeypatch.setattr(refining, "_SAMPLED_REFS", 250)
    sampled, again = (
        select(F, 6, indicator, refine=True, engine=engine, n_jobs=n_jobs, **options)
        for engine, n_jobs in (("compiled", 2), ("numpy", 1))
    )
    assert sampled.indices.tolist() == again.indices.tolist()
    assert (sampled.indices[0], len(set(sampled.indices))) == (7, 6)
    assert sampled.value <= whole.value * 1.002
    assert sampled.value < select(F, 6, indicator, **options).value


@pytest.mark.parametrize("indicator", ["igd", "igd+"])
@pytest.mark.parametrize("k", [1, 2, 11, 12])
def test_refining_the_fewest_and_the_most_picks(indicator, k):
    F = sample_front("dtlz2", 12, 3)
    refined = select(F, k, indicator, refine=True, engine="compiled")
    assert len(set(refined.indices)) == k
    assert refined.value <= select(F, k, indicator).value + 1e-14
