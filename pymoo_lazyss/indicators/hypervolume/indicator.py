"""Hypervolume's coordinates, engines and units."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from pymoo_lazyss.arrays import Floats, column_range, power_of_two_above
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.indicators.engines import choose_engine, expected_evaluations
from pymoo_lazyss.indicators.hypervolume.on_moocore import MAX_OBJECTIVES, MoocoreGains
from pymoo_lazyss.indicators.hypervolume.optimal import optimal_rows
from pymoo_lazyss.indicators.hypervolume.wfg import WfgGains
from pymoo_lazyss.indicators.protocol import Gains, Indicator, Kind
from pymoo_lazyss.options import Options

_COMPILED_MAX_OBJECTIVES = 64  # the kernel keeps one bit per objective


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
        from pymoo_lazyss.indicators.hypervolume.compiled import CompiledVolumeGains

        return CompiledVolumeGains(points, n_threads)

    def optimal_rows(self, pool: Pool, points: Floats, k: int) -> list[int]:
        return optimal_rows(points, k, pool.kept, self.engine_name == "compiled")


def checked_reference(pool: Pool, options: Options) -> tuple[Floats, Floats, str]:
    """The minimised reference point, the pool's best values, and the words for no gain left."""
    ref_point = pool.scale.reference(options.ref_point)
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
    return ref_point, low, f"no other row adds volume within the reference point {shown}"


def volume_engine(options: Options, shape: tuple[int, ...]) -> str:
    n_rows, n_obj = shape
    k = min(options.k, n_rows)
    growth = 2e-7 * (k / 4) ** min(12, max(1, n_obj / 2 - 0.8))
    seconds = expected_evaluations(options, n_rows) * (2.2e-5 + growth)
    if options.method == "optimal":
        seconds = n_rows * k * 2e-6
    engine = choose_engine(options, "moocore" if n_obj <= MAX_OBJECTIVES else "compiled", seconds)
    most = {"moocore": MAX_OBJECTIVES, "compiled": _COMPILED_MAX_OBJECTIVES}.get(engine, n_obj)
    if n_obj > most:
        raise ValueError(
            f"exact hypervolume on the {engine} engine stops at {most} objectives, and there are "
            f"{n_obj}: use indicator='hv-approx'"
        )
    return engine


def _check_optimal(pool: Pool) -> None:
    if pool.F.shape[1] != 2:
        raise ValueError(
            f"method='optimal' needs two objectives, and there are {pool.F.shape[1]}: "
            "use refine=True to improve on greedy"
        )
    if not pool.is_candidate.all():
        raise ValueError(
            "method='optimal' can keep only candidates, but keep names rows that were set "
            f"aside: {pool.rows[~pool.is_candidate].tolist()}"
        )


def _build(pool: Pool, options: Options) -> tuple[Indicator, Floats]:
    ref_point, lowest, exhausted = checked_reference(pool, options)
    volume = Volume(volume_engine(options, pool.F.shape), ref_point, lowest)
    volume.exhausted = exhausted
    if options.method == "optimal":
        _check_optimal(pool)
    return volume, volume.place(pool.F)


def _scorer(F: Floats, ref_point: Floats, options: Options) -> Callable[[Floats], float]:
    # As many gains as picks: the same work as for a pool no larger than k.
    volume = Volume(volume_engine(options, F[: options.k].shape), ref_point, F.min(axis=0))
    return partial(volume.of, n_threads=options.n_threads)


HV = Kind(
    name="hv",
    label="hypervolume",
    rewards="good trade-offs",
    build=_build,
    higher_is_better=True,
    engines=("compiled", "moocore", "wfg"),
    methods=("lazy", "greedy", "update", "optimal"),
    refines=True,
    has_bound=True,
    scorer=_scorer,
)
