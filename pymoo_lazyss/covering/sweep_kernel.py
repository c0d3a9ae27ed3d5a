"""The sweep of `sweep.py`."""

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.kernels.jit import kernel


@kernel
def sweep(line: Floats, units: Floats, kept_gaps: Floats, tolerance: float, picks: Rows) -> int:
    """List in `picks` the fewest places that cover all, and return how many they are.

    `line` holds the rising objective and the falling one. `kept_gaps` are the rows' gaps from the
    kept rows, which cover some of them already.
    """
    rising, falling, count, place = line[0], line[1], 0, 0
    while place < len(rising):
        if kept_gaps[place] <= tolerance:
            place += 1
            continue
        pick = place
        while pick + 1 < len(rising) and (rising[pick + 1] - rising[place]) / units[0] <= tolerance:
            pick += 1
        picks[count], count, place = pick, count + 1, pick + 1
        while place < len(rising) and (falling[pick] - falling[place]) / units[1] <= tolerance:
            place += 1
    return count
