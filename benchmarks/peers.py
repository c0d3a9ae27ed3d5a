"""Other ways to make the same selection, each written to be as fast as its tools allow."""

import heapq
from collections.abc import Callable

import moocore
import numpy as np
from scipy.spatial.distance import cdist

from pymoo_lazyss.arrays import Floats

REF = 1.1


def _lazy_loop(
    bounds: Floats, gain: Callable[[int], float], commit: Callable[[int], None], k: int
) -> list[int]:
    heap = [(-bound, row) for row, bound in enumerate(bounds.tolist())]
    heapq.heapify(heap)
    picks: list[int] = []
    row = heapq.heappop(heap)[1]
    while len(picks) < k:
        top = heapq.heappushpop(heap, (-gain(row), row))[1]
        if top == row:
            picks.append(row)
            commit(row)
            top = heapq.heappop(heap)[1]
        row = top
    return picks


def _hypervolume_loop(
    F: Floats, k: int, volume: Callable[[Floats, Floats], float], filtered: bool
) -> list[int]:
    ref = np.full(F.shape[1], REF)
    boxes = (ref - F).prod(axis=1)
    picked = F[:0]

    def gain(row: int) -> float:
        if not len(picked):
            return boxes[row]
        limited = np.maximum(picked, F[row])
        if filtered:
            limited = limited[moocore.is_nondominated(limited)]
        return boxes[row] - volume(limited, ref)

    def commit(row: int) -> None:
        nonlocal picked
        picked = np.vstack([picked, F[row]])

    return _lazy_loop(boxes, gain, commit, k)


def hvwfg_loop(F: Floats, k: int, indicator: str) -> list[int]:
    import hvwfg

    # At three and four objectives the filter costs more than it saves. At two, hvwfg needs it.
    return _hypervolume_loop(F, k, hvwfg.wfg, filtered=F.shape[1] not in (3, 4))


def moocore_loop(F: Floats, k: int, indicator: str) -> list[int]:
    return _hypervolume_loop(
        F, k, lambda points, ref: moocore.hypervolume(points, ref=ref), filtered=F.shape[1] > 4
    )


def optuna_hssp(F: Floats, k: int, indicator: str) -> list[int]:
    from optuna._hypervolume.hssp import _solve_hssp

    return _solve_hssp(F, np.arange(len(F)), k, np.full(F.shape[1], REF)).tolist()


def _distance_rows(F: Floats, indicator: str) -> Callable[[int], Floats]:
    """One candidate's distances to all points, from contiguous columns and reused buffers."""
    columns = np.ascontiguousarray(F.T)
    deltas, distances = np.empty_like(columns), np.empty(len(F))
    zeros = np.zeros(len(F))  # NumPy's maximum is quicker against an array than a scalar

    def row_of(row: int) -> Floats:
        np.subtract(F[row, :, None], columns, out=deltas)
        if indicator == "igd+":
            np.maximum(deltas, zeros, out=deltas)
        np.einsum("ij,ij->j", deltas, deltas, out=distances)
        return np.sqrt(distances, out=distances)

    return row_of


def numpy_loop(F: Floats, k: int, indicator: str) -> list[int]:
    row_of = _distance_rows(F, indicator)
    first = int(np.argmin([row_of(row).sum() for row in range(len(F))]))
    nearest = row_of(first).copy()
    total = nearest.sum()

    def gain(row: int) -> float:
        distances = row_of(row)
        return total - np.minimum(distances, nearest, out=distances).sum()

    def commit(row: int) -> None:
        nonlocal total
        total = np.minimum(nearest, row_of(row), out=nearest).sum()

    return [first, *_lazy_loop(np.full(len(F), np.inf), gain, commit, k - 1)]


def apricot_facility_location(F: Floats, k: int, indicator: str) -> list[int]:
    from apricot import FacilityLocationSelection

    if indicator == "igd":
        matrix = cdist(F, F)
    else:
        row_of, matrix = _distance_rows(F, indicator), np.empty((len(F), len(F)))
        for row in range(len(F)):
            matrix[row] = row_of(row)
    np.subtract(matrix.max(), matrix, out=matrix)
    selector = FacilityLocationSelection(k, metric="precomputed", optimizer="lazy")
    return selector.fit(matrix).ranking.tolist()


def fpsample_buckets(F: Floats, k: int) -> list[int]:
    """Farthest-point sampling in single precision, from the first row."""
    import fpsample

    return fpsample.bucket_fps_kdline_sampling(F, k, h=9, start_idx=0).tolist()


def moarchiving_adds(F: Floats) -> list[int]:
    """The size of the archive after each row."""
    from moarchiving import get_mo_archive

    archive, sizes = get_mo_archive(n_obj=F.shape[1]), []
    for row in F.tolist():
        archive.add(row)
        sizes.append(len(archive))
    return sizes


HYPERVOLUME_PEERS = {"hvwfg": hvwfg_loop, "moocore": moocore_loop, "optuna": optuna_hssp}
DISTANCE_PEERS = {"apricot": apricot_facility_location, "numpy": numpy_loop}
