"""The samples of a candidate's box that the picks cover. `boxes` explains the bit sets."""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows
from pymoo_lazyss.kernels.jit import kernel
from pymoo_lazyss.kernels.lanes import claim, count_bits, stopped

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
    """Add to each row's `covered` samples those of the picks that it has not seen, and count."""
    n_levels, n_words = sets.shape[1] - 1, sets.shape[2]
    cover = np.empty(n_words, np.uint64)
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
                    if reach < n_levels:
                        cut = np.uint64(np.rint(reach))
                        for word in range(n_words):
                            cover[word] &= sets[axis, cut, word]
                for word in range(n_words):
                    covered[row, word] |= cover[word]
            n_seen[row], count = len(picks), 0
            for word in range(n_words):
                count += count_bits(np.int64(covered[row, word]))
            counts[place] = count
