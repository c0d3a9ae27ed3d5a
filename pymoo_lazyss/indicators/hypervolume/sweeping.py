"""Calls `sweep_kernel`, with the candidates in tiles as it wants them."""

from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Mask, Rows
from pymoo_lazyss.indicators.hypervolume.sweep_kernel import sweep
from pymoo_lazyss.kernels.team import Team
from pymoo_lazyss.kernels.tiles import as_tiles, kd_order

# The time to sweep one box over one candidate. It only decides how the threads are used.
_SWEEP_SECONDS = 2e-10
# The gap between 1 and the next number in double precision.
_EPSILON = float(np.finfo(np.float64).eps)
# The same in single precision.
_SINGLE_EPSILON = float(np.finfo(np.float32).eps)


class Tiled(NamedTuple):
    """Candidates in k-d order. `sweep_kernel.sweep` explains the arrays."""

    tiles: Array
    corners: Array
    order: Rows


def tiled(points: Floats) -> Tiled:
    order = kd_order(points)
    tiles = as_tiles(points.take(order, axis=0), fill=0.0)
    return Tiled(tiles, tiles.min(axis=2), order)


def tiled_in_single(points: Floats, order: Rows, wanted: Mask) -> Tiled:
    """The `wanted` rows in single precision, rounded towards smaller boxes."""
    order = order[wanted[order]]
    inward = (points.take(order, axis=0) * (1 - _SINGLE_EPSILON)).astype(np.float32)
    tiles = as_tiles(inward, fill=0.0)
    return Tiled(tiles, tiles.min(axis=2), order)


def sweep_boxes(team: Team, candidates: Tiled, boxes: Floats, sign: int, bounds: Floats) -> None:
    """Add or subtract what each candidate shares with `boxes`, erring on the high side.

    Candidates in single precision serve only to subtract.
    """
    n_obj, is_single = candidates.tiles.shape[1], candidates.tiles.dtype == np.float32
    rounding = _SINGLE_EPSILON if is_single else _EPSILON
    # A shared volume rounds twice per axis, and once per box in the sum. No term is negative,
    # so each rounding moves it by a share of at most `rounding`.
    weight = sign + (len(boxes) + 2 * n_obj) * rounding
    inset = rounding if is_single else 0.0  # a box must not grow as it is rounded to single
    seconds = len(candidates.order) * len(boxes) * _SWEEP_SECONDS
    team.run(sweep, *candidates, boxes, inset, weight, bounds, (0,) * n_obj, seconds=seconds)
