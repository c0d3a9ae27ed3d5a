import naive
import numpy as np
import pytest
from pymoo.util.ref_dirs import get_reference_directions
from scipy.spatial.distance import cdist, pdist

from pymoo_lazyss import (
    select,
)
from pymoo_lazyss.problems import sample_front


def test_distance_picks_the_farthest_row():
    F = naive.unit(sample_front("dtlz7", 200, 3))
    picks = [int(cdist(F, F.mean(axis=0)[None]).argmax())]
    while len(picks) < 12:
        picks.append(int(cdist(F, F[picks]).min(axis=1).argmax()))
    subset = select(F, 12, "distance")
    assert subset.indices.tolist() == picks
    assert subset.value == pytest.approx(pdist(F[picks]).min())


def test_the_distance_from_the_centre_is_no_gap():
    assert select([[0, 1], [0.5, 0.5], [1, 0]], 2, "distance").value == pytest.approx(2**0.5)


@pytest.mark.parametrize("kind", ["lattice", "sphere"])
@pytest.mark.parametrize("keep", [None, [700, 3]])
def test_skipping_cells_changes_no_pick(kind, keep):
    lattice = get_reference_directions("das-dennis", 3, n_partitions=60)
    F = naive.unit(lattice if kind == "lattice" else sample_front("dtlz2", 1900, 3))
    from_centre = cdist(F, F.mean(axis=0)[None])[:, 0]
    tie = 1e-13 * from_centre.max()
    picks = list(keep or [np.argmax(from_centre >= from_centre.max() - tie)])
    nearest = cdist(F, F[picks]).min(axis=1)
    while len(picks) < 300:
        picks.append(np.argmax(nearest >= nearest.max() - tie))
        nearest = np.minimum(nearest, cdist(F, F[picks[-1:]])[:, 0])
    for engine in ("compiled", "numpy"):
        subset = select(F, 300, "distance", keep=keep, engine=engine)
        assert subset.indices.tolist() == picks
        assert subset.value == pytest.approx(pdist(F[picks]).min(), rel=1e-12)
