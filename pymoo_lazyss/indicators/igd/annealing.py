"""A start for the swap search of IGD and IGD+, by simulated annealing.

Swaps settle in the first local optimum. Here each pick in turn moves to a row near it, drawn by
how good that is, and less freely with each sweep. A move is judged on the reference points that
have the pick among their nearest three, so it costs the same whatever the number of picks.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows, slices
from pymoo_lazyss.indicators.igd.gains import single_distances
from pymoo_lazyss.kernels.team import heartbeat
from pymoo_lazyss.kernels.tiles import kd_order


class _Stage(NamedTuple):
    """Some sweeps over the picks, between two surveys of what lies near each.

    Attributes
    ----------
    heat
        How much worse a move may well be, as a share of the summed distance that one pick serves.
    reach
        How many rows a pick may move to, as a share of the rows per pick.
    """

    heat: float
    reach: float


class _Served(NamedTuple):
    """The reference points that have one pick among their nearest, and in which slot each has."""

    slots: Rows
    members: Rows


# These are judgements that trade time for the quality of the start. They change the refined picks.

# The nearest picks that each reference point keeps track of, one in each slot.
_N_NEAREST = 3
# The rows that one move draws from those within reach.
_N_TRIED = 24
# The sweeps of a stage are this over the number of reference points, as fewer points afford more.
_ROWS_OVER_SWEEPS = 50_000
# The fewest sweeps in a stage.
_LEAST_SWEEPS = 3
# The most sweeps in a stage, after which its survey is out of date.
_MOST_SWEEPS = 12
# Nine stages, over which the heat and the reach each fall by a constant factor.
_COOLING = tuple(map(_Stage, np.geomspace(4e-2, 1.5e-3, 9), np.geomspace(1, 0.08, 9)))
# After cooling on a sample: one stage on all rows, with short moves and only for the better.
_POLISH = (_Stage(heat=0.0, reach=0.02),)
# The sweeps of that stage.
_POLISH_SWEEPS = 6
# A pick jumps to another region if the picks there serve this many times the summed distance.
_UNEVEN = 1.2
# It does so only above this heat, while its new neighbours can still make room.
_EVENING_HEAT = 6e-3
# With more rows per pick than this, cooling works on a sample.
_MOST_PER_PICK = 300
# But it takes up to so many rows whole, however few the picks.
_LEAST_SAMPLE = 30_000
# The k-d order of a sample goes down to cells of so many points.
_SAMPLE_CELL = 4


def annealed(
    points: Floats, ref_set: Floats, plus: bool, rows: list[int], n_fixed: int, seed: int
) -> list[int]:
    """The picks that annealing leads to from `rows`, of which the first `n_fixed` stay."""
    rng = np.random.default_rng(seed)
    most = max(_LEAST_SAMPLE, _MOST_PER_PICK * len(rows))
    pool = np.union1d(_even_sample(points, most), rows)
    sample = ref_set[_even_sample(ref_set, most)]
    places = _cooled(points[pool], sample, plus, pool.searchsorted(rows), n_fixed, _COOLING, rng)
    picks = pool[places]
    if max(len(points), len(ref_set)) > most:
        picks = _cooled(points, ref_set, plus, picks, n_fixed, _POLISH, rng)
    return list(map(int, picks))


def _even_sample(points: Floats, most: int) -> Rows:
    """At most `most` rows, one from each small cell. A random sample would mislead far more."""
    step = -(-len(points) // most)
    return np.arange(len(points)) if step == 1 else kd_order(points, _SAMPLE_CELL)[::step]


def _cooled(
    points: Floats,
    ref_set: Floats,
    plus: bool,
    picks: Rows,
    n_fixed: int,
    schedule: Sequence[_Stage],
    rng: np.random.Generator,
) -> Rows:
    """Move `picks` in place through the stages of `schedule`, and return them."""
    centre, k = points.mean(axis=0), len(picks)  # centred, single precision loses least
    own = (points - centre).astype(np.float32)
    refs = np.ascontiguousarray((ref_set - centre).T, np.float32)
    n_sweeps = np.clip(_ROWS_OVER_SWEEPS // len(ref_set), _LEAST_SWEEPS, _MOST_SWEEPS)
    taken = np.isin(np.arange(len(own)), picks)

    def move(place: int, row: int) -> None:
        taken[picks[place]] = False
        picks[place], taken[row] = row, True

    for heat, reach in schedule:
        lengths, served = _nearest_picks(own[picks], refs, plus)
        n_nearby = max(_N_TRIED, int(len(own) / k * reach))
        nearby = _nearby_rows(own, picks, min(n_nearby, len(own)))
        if heat > _EVENING_HEAT and (uneven := _evening_move(lengths, served, n_fixed)):
            crowded, thin = uneven
            if len(free := nearby[thin][~taken[nearby[thin]]]):
                move(crowded, rng.choice(free))
                nearby[crowded] = nearby[thin]
                lengths, served = _nearest_picks(own[picks], refs, plus)
        scale = heat * float(lengths[0].sum()) / k
        for _ in range(n_sweeps if heat else _POLISH_SWEEPS):
            draws = rng.permuted(nearby, axis=1)[:, :_N_TRIED]
            # The least of cost less Gumbel noise is a draw from the Boltzmann distribution.
            noise = rng.gumbel(size=(k, draws.shape[1] + 1)) * scale
            for place, (slots, members) in enumerate(served[n_fixed:], n_fixed):
                tried = np.append(picks[place], draws[place][~taken[draws[place]]])
                # Take the pick out, to see how near the others are to the points that it served.
                lengths[slots, members] = np.inf
                others = lengths.take(members, axis=1).min(axis=0)
                found = single_distances(own[tried], refs.take(members, axis=1), plus)
                costs = np.minimum(found, others).sum(axis=1) - noise[place, : len(tried)]
                best = costs.argmin()
                lengths[slots, members] = found[best]
                move(place, tried[best])
            heartbeat.get()()
    return picks


def _evening_move(lengths: Array, served: list[_Served], n_fixed: int) -> tuple[int, int] | None:
    """A pick from where they crowd, and one where they are thin, which no small move can mend.

    In the best subsets, all picks have about the same summed distance.
    """
    sums = [lengths[0, members[slots == 0]].sum() for slots, members in served]
    owners = np.empty(lengths.shape[1], np.intp)
    for place, (slots, members) in enumerate(served):
        owners[members[slots == 0]] = place
    # Each reference point carries its nearest pick's sum, so a mean of those takes in neighbours.
    loads = np.array(sums)[owners]
    around = np.array([loads[members].mean() if len(members) else 0.0 for _, members in served])
    crowded, thin = n_fixed + int(around[n_fixed:].argmin()), int(around.argmax())
    return (crowded, thin) if around[thin] > _UNEVEN * around[crowded] else None


def _nearest_picks(picks: Array, refs: Array, plus: bool) -> tuple[Array, list[_Served]]:
    """`lengths[slot, ref]`, the distances to the nearest picks, and what each pick serves."""
    n_slots, n = min(_N_NEAREST, len(picks)), refs.shape[1]
    lengths = np.empty((n_slots, n), np.float32)
    owners = np.empty((n_slots, n), np.min_scalar_type(len(picks)))
    for run in slices(n, len(picks)):
        found = single_distances(picks, refs[:, run], plus).T.copy()
        each = np.arange(len(found))
        for slot in range(n_slots):
            owners[slot, run] = nearest = found.argmin(axis=1)
            lengths[slot, run], found[each, nearest] = found[each, nearest], np.inf
    # Group the cells of `lengths` by their pick.
    cells = owners.argsort(axis=None, kind="stable").astype(np.min_scalar_type(-owners.size))
    ends = np.bincount(owners.ravel(), minlength=len(picks)).cumsum()
    return lengths, [_Served(*np.divmod(own, n)) for own in np.split(cells, ends[:-1])]


def _nearby_rows(points: Array, picks: Rows, count: int) -> Rows:
    """For each pick, the `count` rows nearest to it."""
    columns, nearby = np.ascontiguousarray(points.T), np.empty((len(picks), count), np.intp)
    for run in slices(len(picks), len(points)):
        found = single_distances(points[picks[run]], columns, plus=False)
        # Sorted, since the order that a partition leaves differs between processors.
        nearby[run] = np.sort(found.argpartition(count - 1, axis=1)[:, :count], axis=1)
    return nearby
