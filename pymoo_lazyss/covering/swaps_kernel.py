"""A swap search for a set cover, in which the rows that are hard to cover gain weight.

Each step drops the pick that covers least weight alone, and adds the best row that covers one
uncovered need. A need that is still uncovered then gains weight, so that no hard one is put off
for ever.

A row covers a need if, on every axis, its rank is at most the need's limit. Both arrays go axis by
axis. These are plain loops that the compiler turns into vector code, and that also run uncompiled.
"""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.kernels.jit import inlined, kernel

_BLOCK = 2048  # rows whose marks stay in the first-level cache from one axis to the next


@inlined
def _rows_within(
    ranks: Array, start: int, size: int, limits: Array, need: int, marks: Array
) -> None:
    """Mark which of `size` rows from `start` on cover the need."""
    for i in range(size):
        marks[i] = 1
    for axis in range(len(ranks)):
        limit, own = limits[axis, need], ranks[axis, start:]
        for i in range(size):
            marks[i] &= own[i] <= limit


@kernel
def _count_pick(
    ranks: Array,
    row: int,
    slot: int,
    change: int,
    limits: Array,
    weights: Array,
    n_covers: Rows,
    slot_sums: Rows,
    losses: Rows,
    marks: Array,
) -> None:
    """Count `row` in as the pick in `slot`, with a `change` of 1, or out with -1.

    Where one pick alone covers a need, the sum of the covering slots is that pick's slot.
    """
    for need in range(len(weights)):
        marks[need] = 1
    for axis in range(len(ranks)):
        rank, own = ranks[axis, row], limits[axis]
        for need in range(len(weights)):
            marks[need] &= rank <= own[need]
    for need in range(len(weights)):
        if marks[need]:
            if n_covers[need] == 1:
                losses[slot_sums[need]] -= weights[need]
            n_covers[need] += change
            slot_sums[need] += change * slot
            if n_covers[need] == 1:
                losses[slot_sums[need]] += weights[need]


@kernel
def _covering_rows(ranks: Array, limits: Array, need: int, marks: Array, rivals: Rows) -> int:
    """List in `rivals` the rows that cover the need, and return how many they are."""
    count = 0
    for start in range(0, ranks.shape[1], _BLOCK):
        size = min(_BLOCK, ranks.shape[1] - start)
        _rows_within(ranks, start, size, limits, need, marks)
        for i in range(size):  # without a branch, which would seldom be foreseen
            rivals[count] = start + i
            count += marks[i]
    return count


@kernel
def _best_rival(
    ranks: Array,
    rivals: Rows,
    limits: Array,
    uncovered: Rows,
    weights: Array,
    dropped_at: Rows,
    clock: int,
    marks: Array,
    block: Array,
    gains: Array,
) -> tuple[int, int]:
    """The rival that covers most uncovered weight, and the values compared to find it.

    Of equal ones, that dropped longest ago wins. The row just dropped returns only as the last.
    """
    best, best_gain, work = rivals[0], -1, 0
    for start in range(0, len(rivals), _BLOCK):
        size = min(_BLOCK, len(rivals) - start)
        lowest = block[:, _BLOCK]  # the last column holds each axis's least rank in the block
        for axis in range(len(ranks)):
            least = ranks[axis, rivals[start]]
            for i in range(size):
                block[axis, i] = rank = ranks[axis, rivals[start + i]]
                least = min(least, rank)
            lowest[axis] = least
        for i in range(size):
            gains[i] = 0
        for need in uncovered:
            is_in_reach = True  # else no row of the block covers it, as none is below `lowest`
            for axis in range(len(ranks)):
                is_in_reach &= lowest[axis] <= limits[axis, need]
            if is_in_reach:
                _rows_within(block, 0, size, limits, need, marks)
                weight = weights[need]
                for i in range(size):
                    gains[i] += weight * marks[i]
                work += size * len(ranks)
        for i in range(size):
            if gains[i] >= best_gain:
                row = rivals[start + i]
                is_ahead = gains[i] > best_gain or dropped_at[row] < dropped_at[best]
                if is_ahead and dropped_at[row] != clock:
                    best, best_gain = row, gains[i]
    return best, work


@inlined
def _list_uncovered(n_covers: Rows, uncovered: Rows) -> int:
    count = 0
    for need in range(len(n_covers)):
        uncovered[count] = need
        count += n_covers[need] == 0
    return count


@kernel
def swap_until_covered(
    ranks: Array,
    limits: Array,
    weights: Array,
    picks: Rows,
    n_fixed: int,
    dropped_at: Rows,
    clock: int,
    draws: Floats,
    most_work: int,
) -> tuple[bool, int, int]:
    """Change `picks` after the first `n_fixed`, until they cover all needs.

    It takes a step for each of the uniform `draws` at most, and stops after comparing `most_work`
    values. `weights` grow in place. `dropped_at` holds the `clock` at which each row was last
    dropped. Returns whether all needs are covered, the steps taken, and the values compared.
    """
    n_obj, n_rows, n_needs = len(ranks), ranks.shape[1], len(weights)
    n_covers, slot_sums = np.empty(n_needs, np.intp), np.empty(n_needs, np.intp)
    uncovered, rivals = np.empty(n_needs + 1, np.intp), np.empty(n_rows + 1, np.intp)
    marks = np.empty(max(n_needs, _BLOCK), np.uint8)
    block, gains = np.empty((n_obj, _BLOCK + 1), ranks.dtype), np.empty(_BLOCK, weights.dtype)
    added_at, losses = np.empty(len(picks), np.intp), np.empty(len(picks), np.intp)
    for need in range(n_needs):
        n_covers[need] = slot_sums[need] = 0
    for slot in range(len(picks)):
        losses[slot], added_at[slot] = 0, -1
    tally = (limits, weights, n_covers, slot_sums, losses, marks)
    for slot in range(len(picks)):
        _count_pick(ranks, picks[slot], slot, 1, *tally)
    n_uncovered = _list_uncovered(n_covers, uncovered)
    step, work, newest = 0, 0, -1
    while n_uncovered and step < len(draws) and work < most_work:
        slot = -1
        for other in range(n_fixed, len(picks)):
            if other != newest and (
                slot < 0
                or losses[other] < losses[slot]
                or (losses[other] == losses[slot] and added_at[other] < added_at[slot])
            ):
                slot = other
        slot = newest if slot < 0 else slot  # it is the only free pick
        _count_pick(ranks, picks[slot], slot, -1, *tally)
        dropped_at[picks[slot]] = clock + step
        n_uncovered = _list_uncovered(n_covers, uncovered)
        need = uncovered[int(draws[step] * n_uncovered)]
        n_rivals = _covering_rows(ranks, limits, need, marks, rivals)  # the need itself is one
        picks[slot], compared = _best_rival(
            ranks,
            rivals[:n_rivals],
            limits,
            uncovered[:n_uncovered],
            weights,
            dropped_at,
            clock + step,
            marks,
            block,
            gains,
        )
        _count_pick(ranks, picks[slot], slot, 1, *tally)
        n_uncovered = _list_uncovered(n_covers, uncovered)
        for need in uncovered[:n_uncovered]:
            weights[need] += 1
        newest, added_at[slot] = slot, step
        step, work = step + 1, work + compared + (n_rows + 4 * n_needs) * (n_obj + 4)
    return n_uncovered == 0, step, work + len(picks) * n_needs * (n_obj + 4)
