"""Each indicator's view of the objectives: its coordinates, its engines and its units."""

import math
from abc import ABC, abstractmethod

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows, column_range, power_of_two_above
from pymoo_lazyss.errors import warn
from pymoo_lazyss.gains.distance import DistanceGains
from pymoo_lazyss.gains.farthest import FarthestGains
from pymoo_lazyss.gains.protocol import Gains
from pymoo_lazyss.gains.rays import CompiledRayGains, RayGains, draw_rays
from pymoo_lazyss.gains.volume_moocore import MoocoreGains
from pymoo_lazyss.gains.volume_wfg import WfgGains
from pymoo_lazyss.selection.candidates import Pool
from pymoo_lazyss.selection.engines import choose_engine
from pymoo_lazyss.selection.options import Options, OwnIndicator, is_whole, whole_number
from pymoo_lazyss.selection.queues import TIE
from pymoo_lazyss.selection.scale import minimised_points

_LONG_IGD_PRODUCTS = 1e12  # candidates times reference points times objectives: minutes of work


class Indicator(ABC):
    """Builds engines over any of the pool's points. It can be sent to another process."""

    unit = 1.0  # one of the engines' gains, in the units reported
    ref_point: Floats | None = None  # minimised
    exhausted = "no other row adds anything"
    advice: str | None = None  # for a job that is going to take very long

    def __init__(self, engine_name: str) -> None:
        self.engine_name = engine_name

    @abstractmethod
    def engine(self, points: Floats, n_threads: int) -> Gains: ...

    def reported(self, gains: Floats) -> Floats:
        return gains * self.unit

    def value(self, gains: Floats) -> float:
        """The indicator of a whole set, from the engine's gains in any order of picking."""
        return math.fsum(gains) * self.unit

    def trace(self, points: Floats, n_threads: int) -> Floats:
        """The engine's gains when `points` are picked in the order given."""
        gains = np.empty(len(points))
        if len(points):
            engine = self.engine(points, n_threads)
            for row, point in enumerate(points):
                gains[row] = engine.gains(np.array([row]), -np.inf)[0]
                engine.commit(point)
        return gains


class Volume(Indicator):
    advice: str | None = "indicator='hv-approx' takes seconds"

    def __init__(self, engine_name: str, ref_point: Floats, lowest: Floats) -> None:
        super().__init__(engine_name)
        self.ref_point: Floats = ref_point
        self._sides = power_of_two_above(np.maximum(ref_point - lowest, 0.0))
        self.unit = math.prod(self._sides.tolist())

    def place(self, F: Floats) -> Floats:
        """The reference point becomes the origin, and what lies beyond it is moved onto it."""
        return (np.minimum(F, self.ref_point) - self.ref_point) / self._sides

    def of(self, F: Floats, n_threads: int) -> float:
        """The volume of any minimised set."""
        # In the order of one axis, earlier points cover that axis whole, and it drops out.
        return self.value(self.trace(self.place(F[F[:, 0].argsort()]), n_threads))

    def engine(self, points: Floats, n_threads: int) -> Gains:
        if self.engine_name != "compiled":
            return (MoocoreGains if self.engine_name == "moocore" else WfgGains)(points)
        from pymoo_lazyss.gains.volume_compiled import CompiledVolumeGains

        return CompiledVolumeGains(points, n_threads)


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


class MeanDistance(Indicator):
    exhausted = "every point of ref_set has its nearest row"

    def __init__(self, engine_name: str, ref_set: Floats, plus: bool, unit: float) -> None:
        super().__init__(engine_name)
        self.ref_set, self._plus, self.unit = ref_set, plus, unit

    def engine(self, points: Floats, n_threads: int) -> Gains:
        if self.engine_name != "compiled":
            return DistanceGains(points, self.ref_set, self._plus)
        from pymoo_lazyss.gains.distance_compiled import CompiledDistanceGains

        return CompiledDistanceGains(points, self.ref_set, self._plus, n_threads)

    def reported(self, gains: Floats) -> Floats:
        return np.abs(gains) * self.unit

    def value(self, gains: Floats) -> float:
        left = -math.fsum(gains)
        return left * self.unit if left > TIE * abs(gains[0]) else 0.0


class Spread(Indicator):
    def __init__(self, engine_name: str, centre: Floats, unit: float) -> None:
        super().__init__(engine_name)
        self._centre, self.unit = centre, unit

    def engine(self, points: Floats, n_threads: int) -> Gains:
        return FarthestGains(points, self._centre, compiled=self.engine_name == "compiled")

    def value(self, gains: Floats) -> float:
        return float(gains[1:].min(initial=np.inf)) * self.unit


class Own(Indicator):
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


def build_indicator(pool: Pool, options: Options) -> tuple[Indicator, Floats]:
    """The indicator that the options ask for, and the pool in its coordinates."""
    ref_point = pool.scale.reference(options.ref_point)
    if not isinstance(options.indicator, str):
        return Own(options.indicator), pool.scale.place(pool.F)
    if options.indicator in ("hv", "hv-approx"):
        return _volume(pool, options, ref_point)
    if options.indicator == "distance":
        return spread(pool, choose_engine(options, pool.F, 1))
    return _mean_distance(pool, options)


def _volume(pool: Pool, options: Options, ref_point: Floats) -> tuple[Indicator, Floats]:
    low, high = column_range(pool.F)
    signs = pool.scale.signs
    shown = (ref_point * signs).tolist()
    if not (high < ref_point).all() and not (ref_point > pool.F).all(axis=1).any():
        raise ValueError(
            f"no solution is better than the reference point {shown} in every objective: the best "
            f"values are {(low * signs).tolist()} and the worst {(high * signs).tolist()}. "
            "Give ref_point in these units, or omit it"
        )
    if np.abs(ref_point).max() > np.finfo(float).max / 2:
        raise ValueError(f"the reference point {shown} is too large to compute with")
    engine = choose_engine(options, pool.F, options.n_directions)
    volume = (Volume if options.indicator == "hv" else RayVolume)(engine, ref_point, low)
    volume.exhausted = f"no other row adds volume within the reference point {shown}"
    points = volume.place(pool.F)
    if isinstance(volume, RayVolume):
        volume.aim(points, options.n_directions, options.seed)
        volume.exhausted += f" on any of the n_directions={options.n_directions} rays"
    return volume, points


def spread(pool: Pool, engine_name: str) -> tuple[Indicator, Floats]:
    points = pool.scale.place(pool.F)
    unit = _length_unit(points)
    points = points / unit
    return Spread(engine_name, pool.candidates(points).mean(axis=0), unit), points


def _mean_distance(pool: Pool, options: Options) -> tuple[Indicator, Floats]:
    points, given = pool.scale.place(pool.F), options.ref_set
    if given is None or is_whole(given):
        unit = _length_unit(points)
        points = points / unit
        ref_set = pool.candidates(points)
        if given is not None and whole_number(given, "ref_set", 1) < len(ref_set):
            sample = np.random.default_rng(options.seed).choice(len(ref_set), given, replace=False)
            ref_set = ref_set[np.sort(sample)]
    else:
        ref_set = pool.scale.place(minimised_points(given, pool.scale.signs, "ref_set"))
        unit = max(_length_unit(points), _length_unit(ref_set))
        points, ref_set = points / unit, ref_set / unit
    engine = choose_engine(options, points, len(ref_set))
    # Up to three objectives, block summaries spare most of the pairs.
    if (
        points.shape[1] > 3
        and options.k < len(points)
        and len(points) * ref_set.size > _LONG_IGD_PRODUCTS
    ):
        warn(
            f"exact {options.name} over {len(points):,} candidates and {len(ref_set):,} reference "
            "points may take many minutes: a sample such as ref_set=10000 is far quicker"
        )
    return MeanDistance(engine, ref_set, options.indicator == "igd+", unit), points


def _length_unit(points: Floats) -> float:
    """A length in which squared distances neither overflow nor vanish."""
    longest = max(points.max(), -points.min())
    if not np.isfinite(longest):
        raise ValueError("the objectives overflow on this scale: check ideal and nadir")
    return float(power_of_two_above(longest))
