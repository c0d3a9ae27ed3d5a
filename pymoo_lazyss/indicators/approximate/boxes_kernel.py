"""The samples of a candidate's box that the picks cover. `boxes` explains the bit sets."""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.kernels.jit import kernel
from pymoo_lazyss.kernels.lanes import claim, count_bits, stopped

# Rows that a thread claims at once. A judgement: more save claims, and fewer share out better.
_STEP = 8


@kernel
def count_covered(
    control: Rows,
    rows: Rows,
    scales: Floats,
    picks: Floats,
    sets: Array,
    covered: Array,
    n_seen: Rows,
    counts: Rows,
) -> None:
    """Add to each row's `covered` samples those of the picks that it has not seen, and count.

    Parameters
    ----------
    control
        The team's counter of tasks and its stop flag. A task is one of `rows`.
    rows : (n_rows,)
        The candidates to count for, each at most once.
    scales : (n_candidates, n_obj)
        What turns a length on each axis into a level of that candidate's box.
    picks : (n_picks, n_obj)
        The sides of the picks' boxes.
    sets : (n_obj, n_levels + 1, n_words)
        For each axis and level, a bit for each sample under it. The last level has all samples.
    covered : (n_candidates, n_words)
        A bit for each sample that a pick covers. It is kept from call to call.
    n_seen : (n_candidates,)
        How many of the picks `covered` holds so far.
    counts : (n_rows,)
        Takes the number of covered samples of each row.
    """
    n_levels, n_words = sets.shape[1] - 1, sets.shape[2]
    cover = np.empty(n_words, np.uint64)  # the samples that one pick covers
    while not stopped(control):
        first = claim(control, _STEP)
        if first >= len(rows):
            break
        for place in range(first, min(first + _STEP, len(rows))):
            row = rows[place]
            for pick in range(n_seen[row], len(picks)):
                for word in range(n_words):
                    cover[word] = sets[0, n_levels, word]
                for axis in range(len(sets)):
                    reach = picks[pick, axis] * scales[row, axis]
                    if reach < n_levels:  # else the pick spans the box on this axis
                        cut = np.uint64(np.rint(reach))
                        for word in range(n_words):
                            cover[word] &= sets[axis, cut, word]
                for word in range(n_words):
                    covered[row, word] |= cover[word]
            n_seen[row], count = len(picks), 0
            for word in range(n_words):
                count += count_bits(np.int64(covered[row, word]))
            counts[place] = count
