"""Ties, large k, many objectives and small calls, beside earlier releases and peers."""

from collections.abc import Iterator
from functools import partial

from peers import REF, fpsample_buckets, hvwfg_loop, moarchiving_adds
from pymoo.util.ref_dirs import get_reference_directions
from racing import Race, main

from pymoo_lazyss.problems import sample_front


def _hypervolume(k: int) -> dict[str, object]:
    return {"k": k, "indicator": "hv", "ref_point": REF}


def lattices(quick: bool) -> Iterator[Race]:
    for n_obj, n_partitions, k in ((3, 100, 2000), (4, 27, 1500)):
        F = get_reference_directions("das-dennis", n_obj, n_partitions=n_partitions)
        k = k // 5 if quick else k
        yield Race(f"hv, {k:,} of a lattice of {len(F):,}, m = {n_obj}", F, _hypervolume(k))


def large_k(quick: bool) -> Iterator[Race]:
    F = sample_front("dtlz2", 5000, 3)
    yield Race("hv, 4,500 of 5,000, dtlz2, m = 3", F, _hypervolume(4500))


def ten_objectives(quick: bool) -> Iterator[Race]:
    F, k = sample_front("idtlz2", 5000, 10), 40 if quick else 100
    peers = {"hvwfg": partial(hvwfg_loop, F, k, "hv")}
    yield Race(f"hv, {k} of 5,000, idtlz2, m = 10", F, _hypervolume(k), peers=peers)
    F, k = sample_front("dtlz2", 10_000, 10), 100 if quick else 275
    yield Race(f"hv, {k} of 10,000, dtlz2, m = 10", F, _hypervolume(k), release="0.1.0")


def distance(quick: bool) -> Iterator[Race]:
    F, k = sample_front("dtlz2", 200_000, 3), 2000
    peers = {"fpsample": partial(fpsample_buckets, F, k)}
    options = {"k": k, "indicator": "distance"}
    yield Race("distance, 2,000 of 200,000, dtlz2, m = 3", F, options, peers=peers)


def small_adds(quick: bool) -> Iterator[Race]:
    for n_obj in (2, 3):
        F = sample_front("dtlz2", 2000 if quick else 8000, n_obj)
        name = f"`add` of one row and `len`, {len(F):,} times, m = {n_obj}"
        # At three objectives moarchiving takes over a minute, so it is left out there.
        peers = {"moarchiving": partial(moarchiving_adds, F)} if n_obj == 2 else {}
        yield Race(name, F, job="add_and_len", peers=peers)


if __name__ == "__main__":
    main("races", __doc__, lattices, large_k, ten_objectives, distance, small_adds)
