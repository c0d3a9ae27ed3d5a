import naive
import pytest

from pymoo_lazyss import (
    LazyssWarning,
    select,
)
from pymoo_lazyss.problems import sample_front


@pytest.mark.parametrize("engine", ["compiled", "moocore"])
@pytest.mark.parametrize("kind", naive.KINDS)
def test_optimal_matches_exhaustive_search(kind, engine):
    F = naive.front(kind, 2, seed=1).astype(float)
    F = F[naive.nondominated_rows(F)][:11]
    for k, kept in ((1, ()), (2, ()), (3, ()), (5, ()), (6, ()), (4, (3,)), (5, (6, 0, 2))):
        subset = select(F, k, method="optimal", engine=engine, keep=kept)
        best = naive.optimum(naive.quality_of("hv", F, subset.ref_point), len(F), k, kept)
        assert subset.value == pytest.approx(best, rel=1e-12)
        assert len(set(subset.indices)) == k
        assert subset.indices[: len(kept)].tolist() == list(kept)


def test_optimal_beats_refinement_on_a_large_front_and_fills_a_small_box():
    F = sample_front("dtlz7", 3000, 2)
    assert select(F, 40, method="optimal").value > select(F, 40, refine=True).value
    with pytest.warns(LazyssWarning, match="farthest"):
        assert len(select([[0, 3], [1, 1], [3, 0]], 2, method="optimal", ref_point=2)) == 2
