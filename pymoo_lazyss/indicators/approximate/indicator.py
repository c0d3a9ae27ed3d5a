"""Approximate hypervolume's coordinates, engines and units."""

from functools import partial

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.indicators.engines import choose_engine, pairwise_engine
from pymoo_lazyss.indicators.hypervolume.indicator import Volume, checked_reference
from pymoo_lazyss.indicators.hypervolume.weighting import Weighting
from pymoo_lazyss.indicators.protocol import Gains, Indicator, Kind, Measure, Step
from pymoo_lazyss.kernels.loading import Kernel
from pymoo_lazyss.options import Options

_RAY_KERNEL = Kernel("indicators.approximate.rays_kernel", "sum_ray_gains", 1.4)
_BOX_KERNEL = Kernel("indicators.approximate.boxes_kernel", "count_covered", 1.0)
# Rays do well where little of a box stays free, but miss most of the volume at many objectives.
_MOST_OBJECTIVES_FOR_RAYS = 10
_SAMPLES = (1024, 16384)  # the least and most for each box
_N_MEASURES = 8


class RayVolume(Volume):
    advice = None

    def aim(self, points: Floats, n_rays: int, seed: int) -> None:
        from pymoo_lazyss.indicators.approximate.rays import draw_rays

        inside = points[points.max(axis=1) < 0]
        outline = inside if len(inside) else -np.ones_like(points[:1])
        self._inverse, ray_volume = draw_rays(outline, n_rays, seed)
        self.unit *= ray_volume

    def engine(self, points: Floats, n_threads: int) -> Gains:
        from pymoo_lazyss.indicators.approximate.rays import CompiledRayGains, RayGains

        if self.is_compiled:
            return CompiledRayGains(points, self._inverse, n_threads)
        return RayGains(points, self._inverse)


class SampledVolume(Volume):
    advice, is_sampled = None, True

    def aim(self, points: Floats, n_directions: int, seed: int) -> None:
        self._n_samples, self._seed = min(max(n_directions // 2, _SAMPLES[0]), _SAMPLES[1]), seed

    def engine(self, points: Floats, n_threads: int, draw: int = 0) -> Gains:
        from pymoo_lazyss.indicators.approximate.boxes import (
            CompiledSampledGains,
            SampledGains,
            sample_levels,
        )

        levels = sample_levels(points.shape[1], self._n_samples, (self._seed, draw))
        if self.is_compiled:
            return CompiledSampledGains(points, levels, n_threads)
        return SampledGains(points, levels)

    def trace(self, points: Floats, n_threads: int, step: Step = lambda: None) -> Floats:
        """The mean over other samples than made the picks."""
        gains = np.zeros(len(points))
        for draw in range(1, 1 + _N_MEASURES if len(points) else 0):
            engine = self.engine(points, n_threads, draw)
            for row, point in enumerate(points):
                gains[row] += engine.gains(np.array([row]), -np.inf)[0] / _N_MEASURES
                engine.commit(point)
                if (draw * len(points) + row) % _N_MEASURES == 0:
                    step()
        return gains


def _aimed(F: Floats, n_rows: int, weighting: Weighting, options: Options) -> tuple[Volume, Floats]:
    """The estimator for a job on `n_rows` of the minimised `F`, and `F` in its coordinates."""
    volume: RayVolume | SampledVolume
    if (n_obj := F.shape[1]) <= _MOST_OBJECTIVES_FOR_RAYS:
        engine = pairwise_engine(options, (n_rows, n_obj), options.n_directions, _RAY_KERNEL)
        volume = RayVolume(engine, weighting, F.min(axis=0))
    else:
        seconds = n_rows * options.likely_k(n_rows) * n_obj * options.n_directions * 1e-11
        engine = choose_engine(options, "numpy", seconds, _BOX_KERNEL)
        volume = SampledVolume(engine, weighting, F.min(axis=0))
    volume.aim(points := volume.place(F), options.n_directions, options.seed)
    return volume, points


def _build(pool: Pool, options: Options) -> tuple[Indicator, Floats]:
    weighting, _, _, exhausted = checked_reference(pool, options)
    volume, points = _aimed(pool.F, len(pool.F), weighting, options)
    volume.exhausted = f"{exhausted}, as sampled with n_directions={options.n_directions}"
    return volume, points


def _scorer(F: Floats, weighting: Weighting, options: Options) -> Measure:
    volume, _ = _aimed(F, min(options.k, len(F)), weighting, options)
    return partial(volume.added_by, n_threads=options.n_threads)


HV_APPROX = Kind(
    name="hv-approx",
    label="approximate hypervolume",
    rewards="good trade-offs, estimated quickly at many objectives",
    build=_build,
    higher_is_better=True,
    estimates="hv",
    scorer=_scorer,
)
