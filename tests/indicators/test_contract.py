"""What every entry of the table of indicators promises."""

from typing import get_args

import naive
import numpy as np
import pytest

from pymoo_lazyss import select
from pymoo_lazyss.hints import Method
from pymoo_lazyss.indicators.protocol import ReversibleGains
from pymoo_lazyss.indicators.table import KINDS
from pymoo_lazyss.subset import selection_of

METHODS = get_args(Method)
FRONTS = [naive.front("lattice", 3, 0), naive.front("negative", 3, 1), naive.front("sphere", 5, 2)]
F = FRONTS[1]
GREEDY = {name: kind for name, kind in KINDS.items() if name != "epsilon"}
all_kinds = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
greedy_kinds = pytest.mark.parametrize("kind", GREEDY.values(), ids=GREEDY)


def picks(source, k, kind, **options):
    return select(source, k, kind.name, **options).indices.tolist()


@all_kinds
def test_engines_and_greedy_methods_agree(kind):
    for front in FRONTS:
        found = [
            select(front, 7, kind.name, engine=engine, method=method)
            for engine in kind.engines
            for method in kind.methods
            if method != "optimal"
        ]
        for subset in found[1:]:
            assert subset.indices.tolist() == found[0].indices.tolist()
            assert subset.value == pytest.approx(found[0].value, rel=1e-11)


@greedy_kinds
def test_greedy_picks_nest(kind):
    for front in FRONTS[:2]:
        longest = picks(front, len(front) - 1, kind)
        assert [picks(front, k, kind) for k in (1, 2, 9)] == [longest[:k] for k in (1, 2, 9)]


@greedy_kinds
def test_bounds_and_screens_never_fall_short_of_a_gain(kind):
    for name in kind.engines:
        job = selection_of(select(FRONTS[2], 5, kind.name, engine=name)).job
        engine, rows = job.indicator.engine(job.points, 2), np.arange(len(job.points))
        assert isinstance(engine, ReversibleGains) or not kind.refines
        for point in job.points[:8]:
            screens = (*engine.screens(), *engine.fine_screens())
            screened = [screen(rows, -np.inf) for screen in screens]
            gains = engine.gains(rows, -np.inf)
            for bounds in (engine.bounds, *screened):
                assert (bounds >= gains - 1e-14).all()
            engine.commit(point)


@all_kinds
def test_kept_rows_come_first_and_the_rest_goes_on_from_them(kind):
    plain = picks(F, 6, kind)
    assert picks(F, 6, kind, keep=plain[:3]) == plain or kind.name not in GREEDY
    others = [row for row in range(len(F)) if row not in plain][:-3:-1]
    kept = picks(F, 6, kind, keep=others)
    assert (kept[:2], len(set(kept))) == (others, 6)


@all_kinds
def test_the_input_is_untouched(kind):
    source, options = F.copy(), {"ref_point": F.max(axis=0) + 1, "ref_set": F[::2].copy()}
    for values in (source, *options.values()):
        values.flags.writeable = False
    options = {name: value for name, value in options.items() if name not in kind.refuses}
    for engine in kind.engines:
        subset = select(source, 5, kind.name, engine=engine, refine=kind.refines, **options)
        assert not np.shares_memory(subset.F, source)
    np.testing.assert_array_equal(source, F)


@all_kinds
def test_it_can_do_what_it_declares_and_refuses_the_rest(kind):
    line = naive.front("sphere", 2, 0)
    attempts = [(m in kind.methods, lambda m=m: picks(line, 3, kind, method=m)) for m in METHODS]
    attempts.append((kind.refines, lambda: picks(line, 3, kind, refine=True)))
    attempts.append((kind.has_bound, lambda: select(line, 3, kind.name).certificate()))
    for declared, attempt in attempts:
        if declared:
            assert attempt()
        else:
            with pytest.raises(ValueError, match=r"'hv'|takes no"):
                attempt()
