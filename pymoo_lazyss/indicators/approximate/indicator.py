"""Approximate hypervolume's coordinates, engines and units."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.indicators.approximate.rays import CompiledRayGains, RayGains, draw_rays
from pymoo_lazyss.indicators.engines import pairwise_engine
from pymoo_lazyss.indicators.hypervolume.indicator import Volume, checked_reference
from pymoo_lazyss.indicators.protocol import Gains, Indicator, Kind
from pymoo_lazyss.options import Options


class RayVolume(Volume):
    advice = None

    def aim(self, points: Floats, n_rays: int, seed: int) -> None:
        inside = points[points.max(axis=1) < 0]
        outline = inside if len(inside) else -np.ones_like(points[:1])
        self._inverse, ray_volume = draw_rays(outline, n_rays, seed)
        self.unit *= ray_volume

    def engine(self, points: Floats, n_threads: int) -> Gains:
        if self.engine_name == "compiled":
            return CompiledRayGains(points, self._inverse, n_threads)
        return RayGains(points, self._inverse)


def _build(pool: Pool, options: Options) -> tuple[Indicator, Floats]:
    ref_point, lowest, exhausted = checked_reference(pool, options)
    engine = pairwise_engine(options, pool.F.shape, options.n_directions)
    volume = RayVolume(engine, ref_point, lowest)
    volume.exhausted = f"{exhausted} on any of the n_directions={options.n_directions} rays"
    points = volume.place(pool.F)
    volume.aim(points, options.n_directions, options.seed)
    return volume, points


def _scorer(F: Floats, ref_point: Floats, options: Options) -> Callable[[Floats], float]:
    engine = pairwise_engine(options, F[: options.k].shape, options.n_directions)
    volume = RayVolume(engine, ref_point, F.min(axis=0))
    volume.aim(volume.place(F), options.n_directions, options.seed)
    return partial(volume.of, n_threads=options.n_threads)


HV_APPROX = Kind(
    name="hv-approx",
    label="approximate hypervolume",
    rewards="the same, quickly at many objectives",
    build=_build,
    higher_is_better=True,
    estimates="hv",
    scorer=_scorer,
)
