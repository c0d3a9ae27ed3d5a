"""Approximate hypervolume gains along a fixed set of rays from the reference point.

A region that every ray leaves once has the volume `V * mean(length**m)`, if the rays' directions
follow the cone measure of a unit ball of volume `V`. With the rays fixed, the estimate is a sum of
maxima over the picks, and so it is exactly submodular.
"""

import math

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows, slices
from pymoo_lazyss.indicators.protocol import Gains
from pymoo_lazyss.kernels.team import Team, claim_size
from pymoo_lazyss.kernels.tiles import TILE, aligned, as_tiles, kd_order

# The norms to fit, from a flat front through a sphere to nearly a cube. Any norm gives a fair
# estimate, and a closer fit gives less noise, so a coarse choice will do.
_NORMS = (1, 2, 3, 4, 6, 10, 30)
# About so many candidates choose the norm. A judgement, for the same reason.
_FIT_SAMPLE = 2000
# Keeps the logarithm finite if all sampled boxes are empty.
_LEAST_NORM = 1e-300
# Keeps uniform numbers off 0 and 1, where a gamma variate is 0 or infinite.
_EDGE = 1e-9
# The least component of a direction, so that its inverse stays finite in single precision.
_LEAST_COMPONENT = 1e-12
# The kernel's time for one row and one ray on one axis. A rough guess, which only decides how the
# threads are used.
_SECONDS_PER_PRODUCT = 3e-11


def draw_rays(points: Floats, n_rays: int, seed: int) -> tuple[Array, float]:
    """The rays' inverse directions, and the volume that each ray's `length**m` stands for.

    The ball is the smallest `p`-norm ball around the candidates' boxes, so that few rays are spent
    where there is no volume.
    """
    from scipy.special import gammaincinv
    from scipy.stats import qmc

    n_obj: int = points.shape[1]
    extent = -points.min(axis=0)
    sides = -points[:: max(1, len(points) // _FIT_SAMPLE)] / extent

    def log_ball(p: float) -> float:
        return n_obj * math.lgamma(1 + 1 / p) - math.lgamma(1 + n_obj / p)

    def log_enclosure(p: float) -> float:
        return log_ball(p) + n_obj / p * math.log(max((sides**p).sum(axis=1).max(), _LEAST_NORM))

    p = min(_NORMS, key=log_enclosure)
    sobol = qmc.Sobol(n_obj, seed=np.random.default_rng(seed))
    uniform = sobol.random_base2((n_rays - 1).bit_length())[:n_rays]
    # Gamma(1 / p) variates, divided by their sum, are the p-th powers of such directions.
    variates = gammaincinv(1 / p, np.clip(uniform, _EDGE, 1 - _EDGE))
    directions = (variates / variates.sum(axis=1, keepdims=True)) ** (1 / p)
    directions = directions.take(kd_order(directions), axis=0)
    inverse = (1 / (np.maximum(directions, _LEAST_COMPONENT) * extent)).astype(np.float32)
    return inverse, math.exp(log_ball(p)) * float(extent.prod()) / n_rays


class RayGains(Gains):
    """In NumPy. Lengths are single-precision products, which every engine rounds alike."""

    batch_size = 4

    def __init__(self, points: Floats, inverse: Array) -> None:
        self._sides = (-points).astype(np.float32)
        self._inverse = np.ascontiguousarray(inverse.T)
        # How far the picks reach along each ray, filled up to whole tiles, and that to the power m.
        self._lengths = np.zeros(len(inverse) + -len(inverse) % TILE, np.float32)
        self._powers = np.zeros(len(self._lengths))
        self.bounds = np.full(len(points), np.inf)

    def gains(self, rows: Rows, floor: float) -> Floats:
        gains, powers = np.empty(len(rows)), self._powers[: self._inverse.shape[1]]
        for run in slices(len(rows), self._inverse.size):
            reached = self._power(self._reach(self._sides[rows[run]]))
            gains[run] = np.maximum(reached - powers, 0.0).sum(axis=1)
        return gains

    def commit(self, point: Floats) -> None:
        reach = self._reach((-point[None]).astype(np.float32))[0]
        np.maximum(self._lengths[: len(reach)], reach, out=self._lengths[: len(reach)])
        self._powers = self._power(self._lengths)

    def _reach(self, sides: Array) -> Array:
        """How far each ray runs in each box: it leaves through the first side that it meets."""
        return np.asarray((sides[:, :, None] * self._inverse).min(axis=1))

    def _power(self, lengths: Array) -> Floats:
        """`lengths**m` by repeated squaring, which rounds just as the kernel does."""
        square, power, exponent = lengths.astype(float), np.ones(lengths.shape), len(self._inverse)
        while exponent:
            if exponent & 1:
                power *= square
            square *= square
            exponent >>= 1
        return power


class CompiledRayGains(RayGains):
    batch_size = 4096

    def __init__(self, points: Floats, inverse: Array, n_threads: int) -> None:
        super().__init__(points, inverse)
        self._tiles = as_tiles(inverse, fill=0.0)
        self._lengths = aligned(self._lengths, np.float32)
        self._team = Team(n_threads)

    def gains(self, rows: Rows, floor: float) -> Floats:
        from pymoo_lazyss.indicators.approximate.rays_kernel import sum_ray_gains

        gains, step = np.zeros(len(rows)), claim_size(len(rows))
        task = (self._sides[rows], self._tiles, self._lengths, self._powers, step, gains)
        seconds = len(rows) * self._tiles.size * _SECONDS_PER_PRODUCT
        self._team.run(sum_ray_gains, *task, (0,) * len(self._inverse), seconds=seconds)
        return gains
