"""The additive epsilon indicator: the largest gap from a candidate to its nearest pick.

The search and the proofs are in `covering/`, which is loaded on first use.
"""

from functools import partial

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.candidates.coverage import Tolerance, running_shortfall
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.covering.task import Bound, Report, Task
from pymoo_lazyss.errors import SlowWarning
from pymoo_lazyss.indicators.protocol import Claim, Indicator, Kind, SelfSearching, Step
from pymoo_lazyss.kernels.loading import can_compile
from pymoo_lazyss.notices import warn
from pymoo_lazyss.options import Options

_ROUNDING = 1e-14  # of a gap on the unit scale, however it is computed


class Epsilon(SelfSearching):
    """What it gives as each pick's gain is the largest gap that is left after that pick."""

    def __init__(self, candidates: Floats, units: Floats) -> None:
        super().__init__("compiled")
        self._candidates, self._units = candidates, units

    def search(
        self, pool: Pool, options: Options, tolerance: Tolerance | None, report: Report
    ) -> tuple[list[int], list[float]]:
        from pymoo_lazyss.covering.order import in_greedy_order
        from pymoo_lazyss.covering.search import fewest, least_gap

        if not can_compile():
            warn(
                SlowWarning,
                "indicator='epsilon' runs without compiled code here, which may take hours: "
                "unset NUMBA_DISABLE_JIT",
            )
        task = pool.as_cover(self._units)
        if tolerance is None:
            picks = least_gap(task, options.k, options.seed, report)
        else:
            wanted = pool.as_cover(tolerance.forgiving(pool.F).units)
            picks = fewest(wanted, tolerance.level, options.k, options.seed, report)
        return in_greedy_order(task, picks, partial(report, 0.0))

    def trace(self, points: Floats, n_threads: int, step: Step = lambda: None) -> Floats:
        return running_shortfall(points, self._candidates, self._units, step)

    def reported(self, gains: Floats) -> Floats:
        return np.concatenate([gains[:1], gains[:-1] - gains[1:]])

    def value(self, gains: Floats) -> float:
        return float(gains[-1])

    def bound(self, claim: Claim, report: Report) -> Bound:
        from pymoo_lazyss.covering.proof import least_possible_gap

        found = least_possible_gap(claim.pool.as_cover(self._units), np.array(claim.rows), report)
        return Bound(max(0.0, found.value - _ROUNDING * (1 + found.value)), found.is_cut_short)

    def compile_rest(self, F: Floats) -> None:
        from pymoo_lazyss.covering.proof import least_possible_gap

        task = Task(F, self._units, np.ones(len(F), bool), [])
        least_possible_gap(task, np.arange(2), lambda share: None)


def _build(pool: Pool, options: Options) -> tuple[Indicator, Floats]:
    pool.scale.check_fits(pool.F)
    return Epsilon(pool.candidates(pool.F), pool.scale.units), pool.F


def _against_front(points: Floats, front: Floats) -> Floats:
    return running_shortfall(points, front, np.ones(front.shape[1]), lambda: None)


EPSILON = Kind(
    name="epsilon",
    label="epsilon",
    rewards="the best guarantee, or with --within the fewest rows",
    build=_build,
    higher_is_better=False,
    engines=("compiled",),
    methods=("lazy",),
    has_bound=True,
    on_cluster=False,
    refuses={
        "method": "it has a search of its own, which is exact at two objectives",
        "refine": "its search swaps rows already",
        "ref_point": "that is the corner from which hypervolume is measured",
        "ref_set": "its guarantee is about all candidates, which where= can narrow",
        "normalize": "it is a share of each range. For your own units, give ideal=0 and nadir=1",
        "n_directions": "that is how finely 'hv-approx' samples",
    },
    against_front=_against_front,
)
