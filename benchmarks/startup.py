"""The first compilation, the load from cache, and where `engine="auto"` switches.

Every figure is the first call in a fresh process.
"""

import bisect
import os
import tempfile
from unittest import mock

from harness import Table, Work, arguments, isolated

from pymoo_lazyss import select
from pymoo_lazyss.indicators.engines import pairwise_engine
from pymoo_lazyss.indicators.hypervolume.indicator import volume_engine
from pymoo_lazyss.indicators.igd.indicator import KERNEL
from pymoo_lazyss.problems import sample_front
from pymoo_lazyss.subset import selection_of


def first_call(indicator: str, n: int, n_obj: int, k: int, engine: str) -> Work:
    F = sample_front("dtlz2", n, n_obj)
    return lambda: select(F, k, indicator, engine=engine, progress=False).engine


def compilation() -> None:
    table = Table("compilation", "Indicator", "m", "First ever (s)", "From cache (s)")
    for indicator, n_obj in (("hv", 3), ("hv", 8), ("igd", 3), ("igd+", 10), ("hv-approx", 20)):
        with (
            tempfile.TemporaryDirectory() as empty,
            mock.patch.dict(os.environ, NUMBA_CACHE_DIR=empty),
        ):
            job = first_call, indicator, 1000, n_obj, 20, "compiled"
            table.row(indicator, n_obj, isolated(*job).seconds, isolated(*job).seconds)


def switch_size(indicator: str, n_obj: int, k: int) -> int:
    """The fewest candidates for which the compiled engine is chosen."""
    F = sample_front("dtlz2", 50_000, n_obj)
    options = selection_of(select(F[:1], k, indicator)).job.options

    def is_compiled(n: int) -> bool:
        if indicator == "hv":
            return volume_engine(options, (n, n_obj)) == "compiled"
        return pairwise_engine(options, (n, n_obj), n, KERNEL) == "compiled"

    sizes = range(k + 1, len(F))
    return sizes[bisect.bisect(sizes, 0, key=is_compiled)]


def switching(quick: bool) -> None:
    header = "Indicator", "m", "k", "Compiled from n", "Plain there (s)", "Compiled there (s)"
    table = Table("switching", *header)
    cases = [(i, m, k) for i in ("hv", "igd") for m, k in ((3, 20), (3, 100), (5, 100), (8, 20))]
    for indicator, n_obj, k in cases[:: 4 if quick else 1]:
        n = switch_size(indicator, n_obj, k)
        job = first_call, indicator, n, n_obj, k
        isolated(*job, "compiled")  # fills the cache
        engines = "moocore" if indicator == "hv" else "numpy", "compiled"
        table.row(indicator, n_obj, k, n, *(isolated(*job, engine).seconds for engine in engines))


if __name__ == "__main__":
    chosen = arguments(__doc__, ["compilation", "switching"])
    if "compilation" in chosen.only:
        compilation()
    if "switching" in chosen.only:
        switching(chosen.quick)
