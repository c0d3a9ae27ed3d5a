"""Farthest-point selection: a gain is the distance to the nearest pick."""

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.candidates.scale import length_unit
from pymoo_lazyss.indicators.engines import choose_engine
from pymoo_lazyss.indicators.igd.gains import distances
from pymoo_lazyss.indicators.protocol import Gains, Indicator, Kind, Submodular, TightGains
from pymoo_lazyss.kernels.loading import Kernel
from pymoo_lazyss.kernels.tiles import kd_order
from pymoo_lazyss.options import Options

_KERNEL = Kernel("indicators.farthest_kernel", "draw_nearer", 0.5)

# These are judgements, and change no pick.

# Candidates per cell, a power of two as k-d cells halve. Each pick tests every cell, and then
# measures all members of those that it can reach.
_CELL_SIZE = 256
# Sorting the candidates into k-d cells takes about as long as so many picks take without them.
_PICKS_BEFORE_SORTING = 40


class FarthestGains(TightGains):
    """The first pick has no other to keep away from, so it keeps away from `centre`."""

    batch_size = 1 << 16

    def __init__(self, points: Floats, centre: Floats) -> None:
        self._columns, self._any_picks = np.ascontiguousarray(points.T), False
        self.bounds = self._distances(centre)

    def gains(self, rows: Rows, floor: float) -> Floats:
        return self.bounds[rows]

    def commit(self, point: Floats) -> None:
        found = self._distances(point)
        self.bounds[:] = np.minimum(self.bounds, found) if self._any_picks else found
        self._any_picks = True

    def _distances(self, point: Floats) -> Floats:
        return np.asarray(distances(point[None], self._columns, plus=False)[0])


class CompiledFarthestGains(TightGains):
    """The same in cells, of which a pick skips those that are too far away to change."""

    batch_size = FarthestGains.batch_size

    def __init__(self, points: Floats, centre: Floats) -> None:
        from pymoo_lazyss.indicators.farthest_kernel import draw_nearer

        self._points, self._kernel, self._n_picks = points, draw_nearer, 0
        self._squares = np.empty(_CELL_SIZE)
        self.bounds = np.full(len(points), np.inf)
        self._arrange(np.arange(len(points)))
        self._draw_nearer(centre)

    def gains(self, rows: Rows, floor: float) -> Floats:
        return self.bounds[rows]

    def commit(self, point: Floats) -> None:
        if self._n_picks == 0:  # the centre is no pick
            self._nearest.reshape(-1)[: len(self._points)] = self._farthest[:] = np.inf
        elif self._n_picks == _PICKS_BEFORE_SORTING:
            self._arrange(kd_order(self._points, _CELL_SIZE))
        self._draw_nearer(point)
        self._n_picks += 1

    def top_row(self) -> int:
        cell = self._farthest.argmax()
        return int(self._rows[cell, self._nearest[cell].argmax()])

    def rows_reaching(self, floor: float) -> Rows:
        cells = (self._farthest >= floor).nonzero()[0]
        rows: Rows = self._rows.take(cells, axis=0)[self._nearest.take(cells, axis=0) >= floor]
        rows.sort()
        return rows

    def _arrange(self, order: Rows) -> None:
        """Lay out the arrays that `draw_nearer` explains. Fillers repeat the last row."""
        rows = np.pad(order, (0, -len(order) % _CELL_SIZE), mode="edge")
        self._rows = rows.reshape(-1, _CELL_SIZE)
        self._cells = np.empty((len(self._rows), self._points.shape[1], _CELL_SIZE))
        for axis, column in enumerate(self._points.T):
            self._cells[:, axis] = column[self._rows]
        self._corners = np.stack([self._cells.min(axis=2), self._cells.max(axis=2)], axis=1)
        self._nearest = self.bounds[self._rows]
        self._nearest.reshape(-1)[len(order) :] = -np.inf
        self._farthest = self._nearest.max(axis=1)

    def _draw_nearer(self, point: Floats) -> None:
        layout = self._cells, self._corners, self._rows
        found = self._nearest, self._farthest, self.bounds
        self._kernel(np.array(point), *layout, *found, self._squares)


class Spread(Submodular):
    def __init__(self, engine_name: str, centre: Floats, unit: float) -> None:
        super().__init__(engine_name)
        self._centre, self.unit = centre, unit

    def engine(self, points: Floats, n_threads: int) -> Gains:
        return (CompiledFarthestGains if self.is_compiled else FarthestGains)(points, self._centre)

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
