"""Fronts full of ties, on which the lazy queue keeps gains from one round to the next."""

import naive
import numpy as np
import pytest
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import select
from pymoo_lazyss.indicators.hypervolume import compiled

PARTITIONS = {2: 119, 3: 14, 4: 7, 5: 5}


def tied_front(kind, n_obj):
    lattice = get_reference_directions("das-dennis", n_obj, n_partitions=PARTITIONS[n_obj])
    lattice = np.random.default_rng(n_obj).permutation(lattice)
    if kind == "lattice":
        return lattice
    return np.rint(lattice * PARTITIONS[n_obj])[:100] ** 2  # whole numbers, with holes


@pytest.mark.parametrize("n_obj", PARTITIONS)
@pytest.mark.parametrize("kind", ["lattice", "integers"])
@pytest.mark.parametrize("options", [{}, {"keep": [5, 60]}, {"weights": {"f1": 2}}])
def test_kept_gains_pick_the_rows_that_fresh_ones_do(kind, n_obj, options):
    F = tied_front(kind, n_obj)
    fresh = select(F, 70, method="greedy", engine="compiled", **options)
    for engine in ("compiled", "numpy")[: 2 if n_obj < 5 else 1]:
        lazy = select(F, 70, engine=engine, **options)
        assert lazy.indices.tolist() == fresh.indices.tolist()
        np.testing.assert_allclose(lazy.gains, fresh.gains, atol=1e-14 * fresh.value, rtol=0)


@pytest.mark.parametrize("engine", ["compiled", "numpy"])
def test_a_tied_row_is_not_evaluated_in_every_round(engine):
    F = get_reference_directions("das-dennis", 3, n_partitions=30)
    assert select(F, 300, engine=engine).n_evals.sum() < 2 * len(F)


@pytest.mark.parametrize("n_obj", [3, 4])
def test_swaps_among_ties_agree_with_an_engine_that_keeps_no_gains(n_obj):
    F = tied_front("lattice", n_obj)[:40]
    kept, fresh = (select(F, 6, refine=True, engine=e) for e in ("compiled", "moocore"))
    assert kept.indices.tolist() == fresh.indices.tolist()


@pytest.mark.parametrize(("limit", "n_boxes"), [("_FEW_BOXES", 2), ("_MAX_LEAVES", 12)])
def test_no_gain_is_kept_once_boxes_are_left_out(limit, n_boxes, monkeypatch):
    F = tied_front("lattice", 5)
    fresh = select(F, 70, method="greedy", engine="compiled")
    monkeypatch.setattr(compiled, limit, n_boxes)
    engine = compiled.CompiledVolumeGains(naive.unit(F) - 1.1, 1)
    for row in fresh.indices:
        engine.commit(engine.points[row])
    assert not engine.is_tight
    assert select(F, 70, engine="compiled").indices.tolist() == fresh.indices.tolist()
