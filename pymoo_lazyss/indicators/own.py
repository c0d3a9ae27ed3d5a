"""An indicator that the user wrote, as a subclass of `Gains`."""

from collections.abc import Callable

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.hints import NumPyArray
from pymoo_lazyss.indicators.protocol import Gains, Kind, Submodular

OwnIndicator = Callable[[NumPyArray], Gains]


class Own(Submodular):
    def __init__(self, build: OwnIndicator) -> None:
        super().__init__("own")
        self._build = build

    def engine(self, points: Floats, n_threads: int) -> Gains:
        return _CheckedGains(self._build(points.copy()), len(points))


class _CheckedGains(Gains):
    """A user's engine, with its answers checked before the loop relies on them."""

    def __init__(self, engine: Gains, n_rows: int) -> None:
        if not isinstance(engine, Gains):
            raise TypeError(f"an indicator must build a Gains, got {type(engine).__name__}")
        bounds = np.asarray(getattr(engine, "bounds", np.nan), dtype=float)
        if bounds.shape != (n_rows,) or np.isnan(bounds).any():
            raise ValueError("an indicator must set `bounds` to one number per row; inf will do")
        self._engine, self.batch_size = engine, engine.batch_size
        self.bounds = engine.bounds = bounds.copy()
        self._largest = 0.0

    def gains(self, rows: Rows, floor: float) -> Floats:
        gains = np.asarray(self._engine.gains(rows, floor), dtype=float)
        if gains.shape != rows.shape or not np.isfinite(gains).all():
            raise ValueError("an indicator's `gains` must return one finite number per row")
        self._largest = max(self._largest, np.abs(gains).max())
        if ((gains > self.bounds[rows] + 1e-9 * self._largest) & (gains >= floor)).any():
            raise ValueError("a gain passed its bound: the indicator must be submodular")
        return gains

    def commit(self, point: Floats) -> None:
        self._engine.commit(point)


def own_kind(build: OwnIndicator, name: str) -> Kind:
    return Kind(
        name=name,
        label=name,
        rewards="what its author wants",
        build=lambda pool, options: (Own(build), pool.scale.place(pool.F)),
        higher_is_better=True,
        engines=(),
        on_cluster=False,
    )
