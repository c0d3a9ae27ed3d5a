"""Hypervolume's coordinates, engines and units."""

import math
from functools import partial

import numpy as np

from pymoo_lazyss.arrays import Floats, column_range, power_of_two_above
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.covering.task import Bound, Report
from pymoo_lazyss.errors import OffScale, ScaleWarning
from pymoo_lazyss.indicators.engines import choose_engine, expected_evaluations
from pymoo_lazyss.indicators.hypervolume.bound import upper_bound
from pymoo_lazyss.indicators.hypervolume.boxes import BoxGains
from pymoo_lazyss.indicators.hypervolume.on_moocore import MAX_OBJECTIVES, MoocoreGains
from pymoo_lazyss.indicators.hypervolume.weighting import Weighting
from pymoo_lazyss.indicators.hypervolume.wfg import WfgGains
from pymoo_lazyss.indicators.protocol import (
    Claim,
    Gains,
    Indicator,
    Kind,
    Measure,
    Step,
    Submodular,
)
from pymoo_lazyss.kernels.loading import Kernel
from pymoo_lazyss.notices import warn
from pymoo_lazyss.options import Options

_COMPILED_MAX_OBJECTIVES = 64  # the kernel keeps one bit per objective
KERNEL = Kernel("indicators.hypervolume.measure_kernel", "measure", 4.5)
# A gain found by subtraction is rounded at 1e-16 of the first gain. From this `remoteness` on,
# later gains would keep too few digits, so they are summed from free boxes instead.
_FAR = 1e5
_TOO_FAR_FOR_OPTIMAL = 1e9  # the same for the dynamic program, which cannot avoid subtracting


class Volume(Submodular):
    advice: str | None = "indicator='hv-approx' takes seconds"

    def __init__(self, engine_name: str, weighting: Weighting, lowest: Floats) -> None:
        super().__init__(engine_name)
        self.weighting, self.ref_point = weighting, weighting.ref_point
        self._sides = power_of_two_above(np.maximum(weighting.top - weighting.moved(lowest), 0.0))
        self.unit = math.prod(self._sides.tolist())

    def place(self, F: Floats) -> Floats:
        """The reference point becomes the origin, and what lies beyond it is moved onto it."""
        top = self.weighting.top
        return (np.minimum(self.weighting.moved(F), top) - top) / self._sides

    def added_by(self, F: Floats, step: Step, n_threads: int) -> Floats:
        return self.reported(self.trace(self.place(F), n_threads, step))

    def engine(self, points: Floats, n_threads: int) -> Gains:
        if self.engine_name == "numpy":
            return BoxGains(points)
        if not self.is_compiled:
            is_plain = self.engine_name == "wfg" or points.shape[1] > MAX_OBJECTIVES
            return (WfgGains if is_plain else MoocoreGains)(points)
        from pymoo_lazyss.indicators.hypervolume.compiled import CompiledVolumeGains

        return CompiledVolumeGains(points, n_threads)

    def bound(self, claim: Claim, report: Report) -> Bound:
        engine = self.engine(claim.points, claim.options.n_threads)
        return Bound(upper_bound(engine, claim, report) * self.unit)

    def compile_rest(self, F: Floats) -> None:
        if type(self) is Volume:
            from pymoo_lazyss.indicators.hypervolume.compiled import CompiledVolumeGains

            CompiledVolumeGains(F - 1, 1).compile_single_sweep()

    def shortcut(self, points: Floats, k: int) -> tuple[list[int], list[float]] | None:
        from pymoo_lazyss.indicators.hypervolume.staircase import staircase_picks

        is_fit = type(self) is Volume and self.engine_name == "numpy" and points.shape[1] == 2
        return staircase_picks(points, k) if is_fit else None

    def optimal_rows(self, pool: Pool, points: Floats, k: int) -> list[int]:
        from pymoo_lazyss.indicators.hypervolume.optimal import optimal_rows

        return optimal_rows(points, k, pool.kept, self.is_compiled)


class FarVolume(Volume):
    own_ties = True

    def place(self, F: Floats) -> Floats:
        return np.minimum(self.weighting.moved(F), self.weighting.top) / self._sides

    def engine(self, points: Floats, n_threads: int) -> Gains:
        from pymoo_lazyss.indicators.hypervolume.far import CompiledFarGains, FarGains

        top = self.weighting.top / self._sides
        return (
            CompiledFarGains(points, top, n_threads) if self.is_compiled else FarGains(points, top)
        )

    def optimal_rows(self, pool: Pool, points: Floats, k: int) -> list[int]:
        return super().optimal_rows(pool, super().place(pool.F), k)


def remoteness(ref_point: Floats, low: Floats, high: Floats) -> float:
    """About how much the reference point's distance shrinks later gains beside the first.

    Past a few objectives, the gains of any usual number of picks still reach out along the rest.
    """
    varying = (high > low) & (ref_point > high)
    with np.errstate(over="ignore"):
        return float(np.sort((ref_point - low)[varying] / (high - low)[varying])[-4:].prod())


def checked_reference(pool: Pool, options: Options) -> tuple[Weighting, Floats, float, str]:
    """The weighting, the best values, `remoteness`, and the words for no gain left."""
    ref_point = pool.scale.reference(options.ref_point)
    low, high = column_range(pool.F)
    shown, best, worst = pool.scale.in_true_signs(np.array([ref_point, low, high])).tolist()
    if not (high < ref_point).all() and not (ref_point > pool.F).all(axis=1).any():
        raise OffScale(
            f"no solution is better than the reference point {shown} in every objective: the best "
            f"values are {best} and the worst {worst}. "
            "Give ref_point in these units, or omit it"
        )
    if np.abs(ref_point).max() > np.finfo(float).max / 2:
        raise ValueError(f"the reference point {shown} is too large to compute with")
    weighting = Weighting.of(pool.scale, ref_point)
    if (remote := remoteness(weighting.top, weighting.moved(low), weighting.moved(high))) > _FAR:
        return (
            weighting,
            low,
            remote,
            f"no gain can be told from 0 under the far reference point {shown}"
            if weighting.weights is None
            else f"no gain can be told from 0 under these weights and the reference point {shown}",
        )
    return weighting, low, remote, f"no other row adds volume within the reference point {shown}"


def volume_engine(options: Options, shape: tuple[int, ...], slowdown: float = 1.0) -> str:
    n_rows, n_obj = shape
    k = options.likely_k(n_rows)
    growth = 2e-7 * (k / 4) ** min(12, max(1, n_obj / 2 - 0.8))
    seconds = expected_evaluations(options, n_rows) * (2.2e-5 + growth)
    if options.method == "optimal":
        seconds = n_rows * k * 2e-6
    plain, seconds = ("moocore", seconds) if n_obj <= MAX_OBJECTIVES else ("wfg", math.inf)
    if options.engine == "auto" and options.method != "optimal" and slowdown == 1:
        if n_obj == 2 and _is_one_pass(options):
            return "numpy"  # its staircase beats the kernel too
        if (by_boxes := _box_seconds(options, n_rows, n_obj)) < seconds:
            plain, seconds = "numpy", by_boxes
    engine = choose_engine(options, plain, seconds * slowdown, KERNEL, n_obj + -n_obj % 4)
    most = {"moocore": MAX_OBJECTIVES, "compiled": _COMPILED_MAX_OBJECTIVES}.get(engine, n_obj)
    if n_obj > most:
        raise ValueError(
            f"exact hypervolume on the {engine} engine stops at {most} objectives, and there are "
            f"{n_obj}: use indicator='hv-approx'"
        )
    return engine


def _is_one_pass(options: Options) -> bool:
    return (
        options.method == "lazy"
        and options.keep is None
        and options.within is None
        and not options.refine
    )


def _box_seconds(options: Options, n_rows: int, n_obj: int) -> float:
    """The time of the NumPy engine, fitted to DTLZ2."""
    if n_obj > 6:
        return math.inf
    k = options.likely_k(n_rows)
    boxes_per_pick = 5 * (1 + k / 4) ** (0.62 * max(0, n_obj - 3))
    per_pick = 1e-4 + boxes_per_pick * (2e-5 + n_rows * 3e-9)
    if options.method != "lazy":
        per_pick += n_rows * k * boxes_per_pick * n_obj * 1e-9
    return float(k * per_pick * (30 if options.refine else 1))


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
    weighting, lowest, remote, exhausted = checked_reference(pool, options)
    kind, slowdown = (FarVolume, 20.0) if remote > _FAR else (Volume, 1.0)
    volume = kind(volume_engine(options, pool.F.shape, slowdown), weighting, lowest)
    volume.exhausted = exhausted
    if options.method == "optimal":
        _check_optimal(pool)
        if remote > _TOO_FAR_FOR_OPTIMAL:
            warn(
                ScaleWarning,
                "rounding limits method='optimal' under so far a ref_point: give a nearer one",
            )
    return volume, volume.place(pool.F)


def _scorer(F: Floats, weighting: Weighting, options: Options) -> Measure:
    # As many gains as picks: the same work as for a pool no larger than k.
    volume = Volume(volume_engine(options, F[: options.k].shape), weighting, F.min(axis=0))
    return partial(volume.added_by, n_threads=options.n_threads)


HV = Kind(
    name="hv",
    label="hypervolume",
    rewards="good trade-offs",
    build=_build,
    higher_is_better=True,
    engines=("compiled", "numpy", "moocore", "wfg"),
    methods=("lazy", "greedy", "update", "optimal"),
    refines=True,
    has_bound=True,
    scorer=_scorer,
)
