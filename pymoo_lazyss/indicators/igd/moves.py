"""What the searches of IGD and IGD+ work on, and their inner loops in NumPy.

`moves_kernel.py` has the same loops compiled, and explains their arguments.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Mask, Rows, slices
from pymoo_lazyss.indicators.igd.gains import single_distances

# Beyond any distance in the whole units that annealing uses.
FAR = 2**31 - 1


class Moves(NamedTuple):
    """The inner loops of one engine."""

    add_changes: Callable[[Floats, Floats, Floats, Floats, Floats, bool], None]
    sweep: Callable[..., None]


@dataclass(frozen=True, eq=False)
class Task:
    """Picks among `points`, of which the first `n_fixed` stay, are to lie near `ref_set`."""

    points: Floats
    ref_set: Floats
    plus: bool
    n_fixed: int
    moves: Moves


class Survey(NamedTuple):
    """Which picks lie nearest to each reference point.

    Attributes
    ----------
    lengths : (n_slots, n_refs)
        The distances to the nearest picks in whole units, one pick in each slot.
    starts : (k + 1,)
        Where each pick's part of the next two begins.
    members, slots : (n_slots * n_refs,)
        Pick by pick, the reference points that have it among their nearest, and in which slot.
    """

    lengths: Array
    starts: Rows
    members: Array
    slots: Array


def moves_of(compiled: bool) -> Moves:
    if not compiled:
        return Moves(_add_changes, _sweep)
    from pymoo_lazyss.indicators.igd.moves_kernel import add_changes, sweep

    return Moves(add_changes, sweep)


def _add_changes(
    totals: Floats, columns: Floats, refs: Floats, before: Floats, after: Floats, plus: bool
) -> None:
    mirrored = -columns  # with both sides mirrored, IGD+ can be measured from the reference points
    for run in slices(len(refs), 4 * len(totals)):
        found = single_distances(-refs[run], mirrored, plus)
        changes = np.minimum(found, after[run, None])
        changes -= np.minimum(found, before[run, None], out=found)
        changes[0] += totals
        changes.sum(axis=0, out=totals)  # down the rows, NumPy adds in order, as the kernel does


def _sweep(
    picks: Rows,
    taken: Mask,
    n_fixed: int,
    points: Array,
    refs: Array,
    plus: bool,
    lengths: Array,
    starts: Rows,
    members: Array,
    slots: Array,
    draws: Rows,
    noise: Floats,
) -> None:
    columns = np.ascontiguousarray(refs.T)
    for place in range(n_fixed, len(picks)):
        part = slice(starts[place], starts[place + 1])
        served, tried = members[part], draws[place]
        # Take the pick out, to see how near the others are to the points that it served.
        lengths[slots[part], served] = FAR
        others = lengths.take(served, axis=1).min(axis=0)
        found = single_distances(points[tried], columns.take(served, axis=1), plus).astype(np.int32)
        costs = np.minimum(found, others).sum(axis=1, dtype=np.int64) - noise[place]
        costs[1:][taken[tried[1:]]] = np.inf
        best = costs.argmin()
        lengths[slots[part], served] = found[best]
        taken[picks[place]] = False
        picks[place], taken[tried[best]] = tried[best], True
