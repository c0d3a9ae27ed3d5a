"""Farthest-point selection: a gain is the distance to the nearest pick."""

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.candidates.scale import length_unit
from pymoo_lazyss.indicators.engines import choose_engine
from pymoo_lazyss.indicators.igd.gains import distances
from pymoo_lazyss.indicators.protocol import Gains, Indicator, Kind, Submodular
from pymoo_lazyss.kernels.loading import Kernel
from pymoo_lazyss.options import Options

_KERNEL = Kernel("indicators.igd.kernel", "fill_distances", 0.5)


class FarthestGains(Gains):
    """The first pick has no other to keep away from, so it keeps away from `centre`."""

    batch_size = 1 << 16

    def __init__(self, points: Floats, centre: Floats, compiled: bool) -> None:
        self._columns, self._compiled = np.ascontiguousarray(points.T), compiled
        self._nearest, self._any_picks = self._distances(centre), False
        self.bounds = self._nearest.copy()

    def gains(self, rows: Rows, floor: float) -> Floats:
        return self._nearest[rows]

    def commit(self, point: Floats) -> None:
        found = self._distances(point)
        self._nearest = np.minimum(self._nearest, found) if self._any_picks else found
        self.bounds[:], self._any_picks = self._nearest, True

    def _distances(self, point: Floats) -> Floats:
        if self._compiled:
            from pymoo_lazyss.indicators.igd.compiled import distances_from

            return distances_from(point, self._columns, plus=False)
        return np.asarray(distances(point[None], self._columns, plus=False)[0])


class Spread(Submodular):
    def __init__(self, engine_name: str, centre: Floats, unit: float) -> None:
        super().__init__(engine_name)
        self._centre, self.unit = centre, unit

    def engine(self, points: Floats, n_threads: int) -> Gains:
        return FarthestGains(points, self._centre, compiled=self.is_compiled)

    def value(self, gains: Floats) -> float:
        return float(gains[1:].min(initial=np.inf)) * self.unit


def spread(pool: Pool, engine_name: str) -> tuple[Submodular, Floats]:
    points = pool.scale.place(pool.F)
    unit = length_unit(points)
    points = points / unit
    return Spread(engine_name, pool.candidates(points).mean(axis=0), unit), points


def _build(pool: Pool, options: Options) -> tuple[Indicator, Floats]:
    seconds = pool.F.size * options.likely_k(len(pool.F)) * 2e-9
    return spread(pool, choose_engine(options, "numpy", seconds, _KERNEL))


DISTANCE = Kind(
    name="distance",
    label="smallest gap",
    rewards="picks far apart",
    build=_build,
    higher_is_better=True,
)
