"""A start for the swap search of IGD and IGD+, by simulated annealing.

Swaps settle in the first local optimum. Here each pick in turn moves to a row near it, drawn by
how good that is, and less freely with each sweep. A move is judged on the reference points that
have the pick among their nearest three, so it costs the same whatever the number of picks.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows, column_range, power_of_two_above, slices
from pymoo_lazyss.indicators.igd.gains import single_distances
from pymoo_lazyss.indicators.igd.moves import FAR, Survey, Task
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


# These are judgements that trade time for the quality of the start. They change the refined picks.

# The nearest picks that each reference point keeps track of, one in each slot.
_N_NEAREST = 3
# The rows that one move draws from those within reach. With its own, they fill whole vectors.
_N_TRIED = 31
# The sweeps of a stage are this over the number of reference points, as fewer points afford more.
_ROWS_OVER_SWEEPS = 50_000
# The fewest sweeps in a stage.
_LEAST_SWEEPS = 3
# The most sweeps in a stage, after which its survey is out of date.
_MOST_SWEEPS = 12
# Nine stages, over which the heat and the reach each fall by a constant factor.
_COOLING = tuple(map(_Stage, np.geomspace(4e-2, 1.5e-3, 9), np.geomspace(1, 0.08, 9)))
# For a start that swaps have already put in good order: the last stages alone.
_MILD_COOLING = _COOLING[4:]
# After cooling on a sample: two stages on all rows, with short moves and only for the better.
_POLISH = (_Stage(heat=0.0, reach=0.02), _Stage(heat=0.0, reach=0.01))
# The sweeps of each of those.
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


class Annealing:
    """It cools on a sample of a large task, and then polishes on all of it."""

    def __init__(self, task: Task, k: int) -> None:
        most = max(_LEAST_SAMPLE, _MOST_PER_PICK * k)
        self._task, self._is_sampled = task, max(len(task.points), len(task.ref_set)) > most
        self._rows = even_sample(task.points, most)
        self._refs = task.ref_set[even_sample(task.ref_set, most)]

    def run(self, rows: list[int], rng: np.random.Generator, *, mildly: bool) -> list[int]:
        """The picks that annealing leads to from `rows`."""
        pool = np.union1d(self._rows, rows)
        sample = replace(self._task, points=self._task.points[pool], ref_set=self._refs)
        schedule = _MILD_COOLING if mildly else _COOLING
        picks = pool[_cooled(sample, pool.searchsorted(rows), schedule, rng)]
        if self._is_sampled:
            picks = _cooled(self._task, picks, _POLISH, rng)
        return list(map(int, picks))


def even_sample(points: Floats, most: int) -> Rows:
    """At most `most` rows, one from each small cell. A random sample would mislead far more."""
    step = -(-len(points) // most)
    return np.arange(len(points)) if step == 1 else kd_order(points, _SAMPLE_CELL)[::step]


def _cooled(task: Task, picks: Rows, schedule: Sequence[_Stage], rng: np.random.Generator) -> Rows:
    """Move `picks` in place through the stages of `schedule`, and return them."""
    own, refs = _in_whole_units(task.points, task.ref_set)
    k, n_fixed, plus = len(picks), task.n_fixed, task.plus
    n_sweeps = np.clip(_ROWS_OVER_SWEEPS // len(task.ref_set), _LEAST_SWEEPS, _MOST_SWEEPS)
    taken = np.isin(np.arange(len(own)), picks)
    for heat, reach in schedule:
        survey = _survey(own[picks], refs, plus)
        n_nearby = max(_N_TRIED, int(len(own) / k * reach))
        nearby = _nearby_rows(own, picks, min(n_nearby, len(own)))
        if heat > _EVENING_HEAT and (uneven := _evening_move(survey, n_fixed)):
            crowded, thin = uneven
            if len(free := nearby[thin][~taken[nearby[thin]]]):
                taken[picks[crowded]] = False
                picks[crowded], nearby[crowded] = rng.choice(free), nearby[thin]
                taken[picks[crowded]] = True
                survey = _survey(own[picks], refs, plus)
        scale = heat * float(survey.lengths[0].sum(dtype=np.int64)) / k
        for _ in range(n_sweeps if heat else _POLISH_SWEEPS):
            draws = np.hstack([picks[:, None], _drawn(nearby, rng)])
            # The least of cost less Gumbel noise is a draw from the Boltzmann distribution.
            noise = -scale * np.log(rng.standard_exponential(draws.shape))
            task.moves.sweep(picks, taken, n_fixed, own, refs, plus, *survey, draws, noise)
            heartbeat.get()()
    return picks


def _drawn(nearby: Rows, rng: np.random.Generator) -> Rows:
    """The rows that each pick tries in one sweep."""
    return nearby if nearby.shape[1] <= _N_TRIED else rng.permuted(nearby, axis=1)[:, :_N_TRIED]


def _in_whole_units(points: Floats, ref_set: Floats) -> tuple[Array, Array]:
    """The points and the reference points in single precision.

    The unit is so small that distances can be cut to integers, whose sum is the same in any order.
    """
    low, high = column_range(np.vstack([*column_range(points), *column_range(ref_set)]))
    centre = (low + high) / 2  # centred, single precision loses least
    unit = power_of_two_above(float(np.linalg.norm(high - low))) / (FAR // 2)
    own = np.ascontiguousarray((points - centre) / unit, np.float32)
    return own, np.ascontiguousarray((ref_set - centre) / unit, np.float32)


def _evening_move(survey: Survey, n_fixed: int) -> tuple[int, int] | None:
    """A pick from where they crowd, and one where they are thin, which no small move can mend.

    In the best subsets, all picks have about the same summed distance.
    """
    counts, is_nearest = np.diff(survey.starts), survey.slots == 0
    places = np.repeat(np.arange(len(counts)), counts)
    owners = np.empty(survey.lengths.shape[1], np.intp)
    owners[survey.members[is_nearest]] = places[is_nearest]
    # Each reference point carries its nearest pick's sum, so a mean of those takes in neighbours.
    loads = np.bincount(owners, survey.lengths[0])[owners]
    around = np.bincount(places, loads[survey.members], len(counts)) / np.maximum(counts, 1)
    crowded, thin = n_fixed + int(around[n_fixed:].argmin()), int(around.argmax())
    return (crowded, thin) if around[thin] > _UNEVEN * around[crowded] else None


def _survey(picks: Array, refs: Array, plus: bool) -> Survey:
    n_slots, n = min(_N_NEAREST, len(picks)), len(refs)
    lengths = np.empty((n_slots, n), np.int32)
    owners = np.empty((n_slots, n), np.min_scalar_type(len(picks)))
    for run in slices(n, len(picks)):
        found = single_distances(picks, refs[run].T.copy(), plus).T.copy()
        each = np.arange(len(found))
        for slot in range(n_slots):
            owners[slot, run] = nearest = found.argmin(axis=1)
            lengths[slot, run], found[each, nearest] = found[each, nearest], np.inf
    # Group the cells of `lengths` by their pick.
    slots, members = np.divmod(owners.argsort(axis=None, kind="stable").astype(np.uint32), n)
    starts = np.append(0, np.bincount(owners.ravel(), minlength=len(picks)).cumsum())
    return Survey(lengths, starts, members, slots)


def _nearby_rows(points: Array, picks: Rows, count: int) -> Rows:
    """For each pick, the `count` rows nearest to it."""
    columns, nearby = np.ascontiguousarray(points.T), np.empty((len(picks), count), np.intp)
    for run in slices(len(picks), len(points)):
        found = single_distances(points[picks[run]], columns, plus=False)
        # Sorted, since the order that a partition leaves differs between processors.
        nearby[run] = np.sort(found.argpartition(count - 1, axis=1)[:, :count], axis=1)
    return nearby
