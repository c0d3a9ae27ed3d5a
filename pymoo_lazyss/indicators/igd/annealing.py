"""A start for the swap search of IGD and IGD+, by simulated annealing.

Swaps settle in the first local optimum. Here each pick in turn moves to a row near it, drawn by
how good that is, and less freely with each sweep. A move is judged on the reference points that
have the pick among their nearest three, so it costs the same whatever the number of picks.
"""

from collections.abc import Sequence

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows, slices
from pymoo_lazyss.indicators.igd.gains import single_distances
from pymoo_lazyss.kernels.team import heartbeat
from pymoo_lazyss.kernels.tiles import kd_order

_N_NEAREST, _N_TRIED = 3, 24
_SWEEPS, _ROWS_OVER_SWEEPS = (3, 12), 50_000  # for each survey; fewer rows afford more
# For each survey of the neighbours: the heat, as a share of the summed distance that one pick has,
# and the rows within reach, as a share of those that one pick has.
_COOLING = tuple(zip(np.geomspace(4e-2, 1.5e-3, 9), np.geomspace(1, 0.08, 9), strict=True))
_POLISH, _POLISH_SWEEPS = ((0.0, 0.02),), 6
_UNEVEN, _EVENING_HEAT = 1.2, 6e-3
_MOST_PER_PICK, _LEAST_SAMPLE = 300, 30_000  # more rows than this are sampled


def annealed(
    points: Floats, ref_set: Floats, plus: bool, rows: list[int], n_fixed: int, seed: int
) -> list[int]:
    rng, most = np.random.default_rng(seed), max(_LEAST_SAMPLE, _MOST_PER_PICK * len(rows))
    pool, sample = (
        np.union1d(_even_sample(points, most), rows),
        ref_set[_even_sample(ref_set, most)],
    )
    picks = _cooled(points[pool], sample, plus, pool.searchsorted(rows), n_fixed, _COOLING, rng)
    picks = pool[picks]
    if max(len(points), len(ref_set)) > most:
        picks = _cooled(points, ref_set, plus, picks, n_fixed, _POLISH, rng)
    return list(map(int, picks))


def _even_sample(points: Floats, most: int) -> Rows:
    """At most `most` rows, one from each small cell. A random sample would mislead far more."""
    step = -(-len(points) // most)
    return np.arange(len(points)) if step == 1 else kd_order(points, 4)[::step]


def _cooled(
    points: Floats,
    ref_set: Floats,
    plus: bool,
    picks: Rows,
    n_fixed: int,
    schedule: Sequence[tuple[float, float]],
    rng: np.random.Generator,
) -> Rows:
    centre, k = points.mean(axis=0), len(picks)
    own, refs = (
        (points - centre).astype(np.float32),
        np.ascontiguousarray((ref_set - centre).T, np.float32),
    )
    taken = np.isin(np.arange(len(own)), picks)

    def move(place: int, row: int) -> None:
        taken[picks[place]] = False
        picks[place], taken[row] = row, True

    for heat, reach in schedule:
        lengths, served = _nearest_picks(own[picks], refs, plus)
        nearby = _nearby_rows(own, picks, min(max(_N_TRIED, int(len(own) / k * reach)), len(own)))
        if heat > _EVENING_HEAT and (uneven := _evening_move(lengths, served, n_fixed)):
            crowded, thin = uneven
            if len(free := nearby[thin][~taken[nearby[thin]]]):
                move(crowded, rng.choice(free))
                nearby[crowded] = nearby[thin]
                lengths, served = _nearest_picks(own[picks], refs, plus)
        scale = heat * float(lengths[0].sum()) / k
        for _ in range(
            np.clip(_ROWS_OVER_SWEEPS // len(ref_set), *_SWEEPS) if heat else _POLISH_SWEEPS
        ):
            draws = rng.permuted(nearby, axis=1)[:, :_N_TRIED]
            # The least of cost less Gumbel noise is a draw from the Boltzmann distribution.
            noise = rng.gumbel(size=(k, draws.shape[1] + 1)) * scale
            for place, (slots, members) in enumerate(served[n_fixed:], n_fixed):
                tried = np.append(picks[place], draws[place][~taken[draws[place]]])
                lengths[slots, members] = np.inf
                others = lengths.take(members, axis=1).min(axis=0)
                found = single_distances(own[tried], refs.take(members, axis=1), plus)
                costs = np.minimum(found, others).sum(axis=1) - noise[place, : len(tried)]
                lengths[slots, members] = found[best := costs.argmin()]
                move(place, tried[best])
            heartbeat.get()()
    return picks


def _evening_move(
    lengths: Array, served: list[tuple[Rows, Rows]], n_fixed: int
) -> tuple[int, int] | None:
    """A pick from where they crowd, and one where they are thin, which no small move can mend.

    In the best subsets, all picks have about the same summed distance.
    """
    own = [lengths[0, members[slots == 0]].sum() for slots, members in served]
    owners = np.empty(lengths.shape[1], np.intp)
    for place, (slots, members) in enumerate(served):
        owners[members[slots == 0]] = place
    loads = np.array(own)[owners]
    around = np.array([loads[members].mean() if len(members) else 0.0 for _, members in served])
    crowded, thin = n_fixed + int(around[n_fixed:].argmin()), int(around.argmax())
    return (crowded, thin) if around[thin] > _UNEVEN * around[crowded] else None


def _nearest_picks(picks: Array, refs: Array, plus: bool) -> tuple[Array, list[tuple[Rows, Rows]]]:
    """Each reference point's distances to its nearest picks, and where each pick has its own."""
    n_slots, n = min(_N_NEAREST, len(picks)), refs.shape[1]
    lengths, owners = (
        np.empty((n_slots, n), np.float32),
        np.empty((n_slots, n), np.min_scalar_type(len(picks))),
    )
    for run in slices(n, len(picks)):
        found = single_distances(picks, refs[:, run], plus).T.copy()
        each = np.arange(len(found))
        for slot in range(n_slots):
            owners[slot, run] = nearest = found.argmin(axis=1)
            lengths[slot, run], found[each, nearest] = found[each, nearest], np.inf
    order = owners.argsort(axis=None, kind="stable")
    ends = np.bincount(owners.ravel(), minlength=len(picks)).cumsum()
    return lengths, [
        np.divmod(places, n)
        for places in np.split(order.astype(np.min_scalar_type(-order.size)), ends[:-1])
    ]


def _nearby_rows(points: Array, picks: Rows, count: int) -> Rows:
    columns, nearby = np.ascontiguousarray(points.T), np.empty((len(picks), count), np.intp)
    for run in slices(len(picks), len(points)):
        found = single_distances(points[picks[run]], columns, plus=False)
        # Sorted, since the order that a partition leaves differs between processors.
        nearby[run] = np.sort(found.argpartition(count - 1, axis=1)[:, :count], axis=1)
    return nearby
