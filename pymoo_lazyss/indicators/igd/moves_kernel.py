"""The inner loops of refinement for IGD and IGD+.

Each gives the same bits as its twin in `moves.py`, so that the picks do not depend on the engine.
For that they use no `Lanes`, whose products and sums the compiler may fuse.
"""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Mask, Rows
from pymoo_lazyss.kernels.jit import inlined, kernel

# Beyond any distance in whole units, as `moves.FAR` is.
_FAR = np.iinfo(np.int32).max


@kernel
def add_changes(
    totals: Floats, columns: Floats, refs: Floats, before: Floats, after: Floats, plus: bool
) -> None:
    """Add to each candidate's total the sum of `min(distance, after) - min(distance, before)`.

    Parameters
    ----------
    totals : (n_rows,)
        The sums, which are added to in place, in the order of `refs`.
    columns : (n_obj, n_rows)
        The candidates, axis by axis.
    refs : (n_refs, n_obj)
        The reference points to sum over.
    before, after : (n_refs,)
        Their old and new distances to the nearest pick.
    plus
        Whether distances count only the axes on which the candidate is worse, as in IGD+.
    """
    squares = np.empty(len(totals))
    for ref in range(len(refs)):
        _fill_squares(squares, columns, refs, ref, plus)
        old, new = before[ref], after[ref]
        for row in range(len(totals)):
            distance = np.sqrt(squares[row])
            totals[row] += min(distance, new) - min(distance, old)


@kernel
def sweep(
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
    """Move each pick in turn to the row of least cost, or leave it where it is.

    Parameters
    ----------
    picks : (k,)
        Rows of `points`, changed in place. The first `n_fixed` stay.
    taken : (n_rows,)
        Whether each row is a pick, changed in place.
    points : (n_rows, n_obj), refs : (n_refs, n_obj)
        The candidates and the reference points, in single precision.
    plus
        Whether distances count only the axes on which the candidate is worse, as in IGD+.
    lengths, starts, members, slots
        As in `moves.Survey`. `lengths` is changed in place.
    draws : (k, n_tried)
        The rows that each pick tries: first its own, then others, which are passed over if taken.
    noise : (k, n_tried)
        What is taken off the cost of each draw.
    """
    n_obj, n_tried = refs.shape[1], draws.shape[1]
    columns, squares = np.empty((n_obj, n_tried), np.float32), np.empty(n_tried, np.float32)
    totals = np.empty(n_tried, np.int64)
    for place in range(n_fixed, len(picks)):
        for tried in range(n_tried):
            totals[tried] = 0
            for axis in range(n_obj):
                columns[axis, tried] = points[draws[place, tried], axis]

        for cell in range(starts[place], starts[place + 1]):
            # Take the pick out, to see how near the others are to this point that it served.
            ref = members[cell]
            lengths[slots[cell], ref] = _FAR
            others = lengths[0, ref]
            for slot in range(1, len(lengths)):
                others = min(others, lengths[slot, ref])
            _fill_squares(squares, columns, refs, ref, plus)
            for tried in range(n_tried):
                totals[tried] += min(np.int32(np.sqrt(squares[tried])), others)

        best = 0
        for tried in range(1, n_tried):
            is_cheaper = totals[tried] - noise[place, tried] < totals[best] - noise[place, best]
            if is_cheaper and not taken[draws[place, tried]]:
                best = tried
        taken[picks[place]] = False
        picks[place], taken[draws[place, best]] = draws[place, best], True

        for cell in range(starts[place], starts[place + 1]):
            square = np.float32(0)
            for axis in range(n_obj):
                square += _square(columns[axis, best] - refs[members[cell], axis], plus)
            lengths[slots[cell], members[cell]] = np.int32(np.sqrt(square))


@inlined
def _fill_squares(squares: Array, columns: Array, refs: Array, ref: int, plus: bool) -> None:
    """The squared distance from each candidate in `columns` to one reference point."""
    target = refs[ref, 0]
    for row in range(len(squares)):
        squares[row] = _square(columns[0, row] - target, plus)
    for axis in range(1, len(columns)):
        target = refs[ref, axis]
        for row in range(len(squares)):
            squares[row] += _square(columns[axis, row] - target, plus)


@inlined
def _square(delta: float, plus: bool) -> float:
    # A plain 0 would widen single precision to double.
    return delta - delta if plus & (delta < 0) else delta * delta
