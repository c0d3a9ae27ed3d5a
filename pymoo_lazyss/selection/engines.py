"""What `engine="auto"` stands for."""

import math

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.gains.volume_moocore import MAX_OBJECTIVES
from pymoo_lazyss.kernels.loading import worth_loading
from pymoo_lazyss.selection.options import ENGINES, Options

_COMPILED_MAX_OBJECTIVES = 64  # the kernel keeps one bit per objective


def choose_engine(options: Options, points: Floats, n_refs: int) -> str:
    """The engine that ends soonest, the time to load compiled code included."""
    if not isinstance(options.indicator, str):
        return "own"
    engine, (n_rows, n_obj) = options.engine, points.shape
    if engine == "auto":
        large = worth_loading(_plain_seconds(options, n_rows, n_obj, n_refs))
        beyond_moocore = options.indicator == "hv" and n_obj > MAX_OBJECTIVES
        engine = "compiled" if large or beyond_moocore else ENGINES[options.indicator][1]
    most = {"moocore": MAX_OBJECTIVES, "compiled": _COMPILED_MAX_OBJECTIVES}.get(engine, n_obj)
    if options.indicator == "hv" and n_obj > most:
        raise ValueError(
            f"exact hypervolume on the {engine} engine stops at {most} objectives, and there are "
            f"{n_obj}: use indicator='hv-approx'"
        )
    return engine


def _plain_seconds(options: Options, n: int, n_obj: int, n_refs: int) -> float:
    """The job's time on moocore or NumPy, fitted to DTLZ2 fronts by benchmarks/startup.py."""
    k = min(options.k, n)
    if options.indicator == "distance":
        return n * k * n_obj * 2e-9
    if options.method == "optimal":
        return n * k * 2e-6
    n_evals = n * (k if options.method != "lazy" else 1 + 1.5 * math.log(k))
    n_evals = n if k == n else n_evals * (k if options.refine else 1)
    if options.indicator == "hv":
        growth = 2e-7 * (k / 4) ** min(12, max(1, n_obj / 2 - 0.8))
        return float(n_evals * (2.2e-5 + growth))
    return n_evals * (3e-6 + n_refs * (n_obj + 3) * 8e-10)
