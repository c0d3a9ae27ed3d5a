"""The coordinates, engines and units of IGD and IGD+."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.candidates.scale import length_unit
from pymoo_lazyss.checks import is_whole, whole_number
from pymoo_lazyss.covering.task import Bound, Report
from pymoo_lazyss.errors import SlowWarning
from pymoo_lazyss.indicators.engines import choose_engine, pairwise_engine
from pymoo_lazyss.indicators.igd.bound import lower_bound, products
from pymoo_lazyss.indicators.igd.gains import DistanceGains
from pymoo_lazyss.indicators.igd.moves import Task, moves_of
from pymoo_lazyss.indicators.protocol import (
    TIE,
    Claim,
    Gains,
    Indicator,
    Kind,
    OwnSearch,
    Submodular,
)
from pymoo_lazyss.kernels.loading import Kernel
from pymoo_lazyss.notices import warn
from pymoo_lazyss.options import Options

KERNEL = Kernel("indicators.igd.kernel", "sum_savings", 2.0)
_MOVES_KERNEL = Kernel("indicators.igd.moves_kernel", "sweep", 2.0)
_NUMPY_SECONDS = 2e-9  # for one row, reference point and objective, as measured
_LONG_IGD_PRODUCTS = 1e12  # candidates times reference points times objectives: minutes of work


class MeanDistance(Submodular):
    exhausted = "every point of ref_set has its nearest row"

    def __init__(self, engine_name: str, ref_set: Floats, plus: bool, unit: float) -> None:
        super().__init__(engine_name)
        self.ref_set, self._plus, self.unit = ref_set, plus, unit

    def engine(self, points: Floats, n_threads: int) -> Gains:
        if not self.is_compiled:
            return DistanceGains(points, self.ref_set, self._plus)
        from pymoo_lazyss.indicators.igd.compiled import CompiledDistanceGains

        return CompiledDistanceGains(points, self.ref_set, self._plus, n_threads)

    def own_search(self, points: Floats, options: Options, n_fixed: int, tie: float) -> OwnSearch:
        from pymoo_lazyss.indicators.igd.refining import DistanceSearch, numpy_seconds

        # These kernels are compiled apart from those of the gains, so they must repay it apart.
        seconds = numpy_seconds(len(points), self.ref_set, options.k)
        moves = moves_of(choose_engine(options, "numpy", seconds, _MOVES_KERNEL) == "compiled")
        task = Task(points, self.ref_set, self._plus, n_fixed, moves)
        return DistanceSearch(task, options.k, tie)

    def compile_rest(self, F: Floats) -> None:
        from pymoo_lazyss.indicators.igd.refining import DistanceSearch

        search = DistanceSearch(Task(F, F, self._plus, 0, moves_of(compiled=True)), 2, TIE)
        rng = np.random.default_rng(0)
        search.annealed([0, 1], rng, 1, lambda: None)
        search.settled([0, 1], rng, 1, lambda: None)

    def bound(self, claim: Claim, report: Report) -> Bound:
        seconds = products(len(claim.points), self.ref_set) * _NUMPY_SECONDS
        engine = choose_engine(claim.options, "numpy", seconds, KERNEL, self.ref_set.shape[1])
        found = lower_bound(claim, self.ref_set, self._plus, engine == "compiled", report)
        return Bound(found.value * self.unit, found.is_cut_short)

    def reported(self, gains: Floats) -> Floats:
        return np.abs(gains) * self.unit

    def value(self, gains: Floats) -> float:
        left = -math.fsum(gains)
        return left * self.unit if left > TIE * abs(gains[0]) else 0.0


def _build(pool: Pool, options: Options, plus: bool) -> tuple[Indicator, Floats]:
    points, given = pool.scale.place(pool.F), options.ref_set
    if given is None or is_whole(given):
        unit = length_unit(points)
        points = points / unit
        ref_set = pool.candidates(points)
        if given is not None and (size := whole_number(given, "ref_set", 1)) < len(ref_set):
            sample = np.random.default_rng(options.seed).choice(len(ref_set), size, replace=False)
            ref_set = ref_set[np.sort(sample)]
    else:
        ref_set = pool.scale.place(pool.scale.given_points(given, "ref_set"))
        unit = max(length_unit(points), length_unit(ref_set))
        points, ref_set = points / unit, ref_set / unit
    engine = pairwise_engine(options, points.shape, len(ref_set), KERNEL)
    # Up to three objectives, block summaries spare most of the pairs.
    if (
        points.shape[1] > 3
        and options.likely_k(len(points)) < len(points)
        and len(points) * ref_set.size > _LONG_IGD_PRODUCTS
    ):
        warn(
            SlowWarning,
            "exact {name} over {n_rows:,} candidates and {n_refs:,} reference points may take many "
            "minutes: a sample such as ref_set=10000 is far quicker",
            name=options.name,
            n_rows=len(points),
            n_refs=len(ref_set),
        )
    return MeanDistance(engine, ref_set, plus, unit), points


IGD = Kind(
    name="igd",
    label="IGD",
    rewards="an even spread",
    build=partial(_build, plus=False),
    higher_is_better=False,
    refines=True,
    has_bound=True,
)
IGD_PLUS = replace(
    IGD,
    name="igd+",
    label="IGD+",
    rewards="a pick nearly as good as each row",
    build=partial(_build, plus=True),
)
