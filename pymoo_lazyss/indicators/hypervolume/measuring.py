"""Calls `measure_kernel`, with points padded to whole vectors as it wants them."""

from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.indicators.hypervolume.measure_kernel import measure
from pymoo_lazyss.kernels.team import Team
from pymoo_lazyss.kernels.tiles import LANE_STEP, aligned

# The time for one box and one pick, to be multiplied by `2**n_obj`. It is a rough guess, and only
# decides how many threads to wake.
_SECONDS_PER_PICK = 1e-9
# The cap on that guess, which grows too fast with the objectives. It is enough to wake a hundred
# threads, and too little for the team to take the call for a long one.
_MOST_SECONDS = 0.01


class Measured(NamedTuple):
    """For each box, the volume and the three counts that `measure_kernel.measure` explains."""

    volumes: Floats
    n_unsplit: Rows
    n_free: Rows
    n_visits: Rows


def padded_width(n_obj: int) -> int:
    return n_obj + -n_obj % LANE_STEP


def padded_picks(picks: Floats, n_more: int = 0) -> Floats:
    """Every pick covers the spare axes whole. Rows for `n_more` picks follow."""
    n_picks, n_obj = picks.shape
    padded = np.full((n_picks + n_more, padded_width(n_obj)), -1.0)
    padded[:n_picks, :n_obj] = picks
    return aligned(padded, float)


def padded_boxes(corners: Floats, top: Floats | float = 0.0) -> Floats:
    """The box from each corner to `top`. Spare axes run from -1 to 0."""
    n_boxes, n_obj = corners.shape
    boxes = np.zeros((n_boxes, 2, padded_width(n_obj)))
    boxes[:, 0, :n_obj] = corners
    boxes[:, 0, n_obj:] = -1.0
    boxes[:, 1, :n_obj] = top
    return boxes


def measure_boxes(
    team: Team,
    boxes: Floats,
    picks: Floats,
    n_obj: int,
    tolerances: Floats,
    leaves: Floats | None = None,
) -> Measured:
    """Run the kernel on padded `boxes` and `picks`."""
    volumes, counts = np.empty(len(boxes)), np.empty((len(boxes), 3), np.intp)
    task = (boxes, picks, n_obj, tolerances, boxes[:0] if leaves is None else leaves)
    # One box is one task, so helpers can take only the others.
    seconds = min(_MOST_SECONDS, (len(boxes) - 1) * len(picks) * 2.0**n_obj * _SECONDS_PER_PICK)
    team.run(measure, *task, volumes, counts, (0,) * boxes.shape[2], seconds=seconds)
    return Measured(volumes, counts[:, 0], counts[:, 1], counts[:, 2])
