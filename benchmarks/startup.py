"""The first compilation, the load from cache, and where `engine="auto"` switches.

Every figure is the first call in a fresh process.
"""

import os
import tempfile
from unittest import mock

from harness import Table, Work, arguments, isolated

from pymoo_lazyss import select
from pymoo_lazyss.problems import sample_front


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


def switching(quick: bool) -> None:
    header = "Indicator", "m", "n", "Cache", "`auto` takes", "It (s)", "The other (s)"
    table = Table("switching", *header)
    cases = [
        ("hv", 3, 20_000),
        ("hv", 3, 500_000),
        ("hv", 6, 2000),
        ("igd", 3, 3000),
        ("igd", 3, 9000),
    ]
    for indicator, n_obj, n in cases[:: 3 if quick else 1]:
        job = first_call, indicator, n, n_obj, 100
        with (
            tempfile.TemporaryDirectory() as empty,
            mock.patch.dict(os.environ, NUMBA_CACHE_DIR=empty),
        ):
            for cache in ("empty", "warm"):
                auto = isolated(*job, "auto")
                plain = "moocore" if indicator == "hv" and n_obj > 4 else "numpy"
                other = isolated(*job, plain if auto.result == "compiled" else "compiled")
                table.row(indicator, n_obj, n, cache, auto.result, auto.seconds, other.seconds)


if __name__ == "__main__":
    chosen = arguments(__doc__, ["compilation", "switching"])
    if "compilation" in chosen.only:
        compilation()
    if "switching" in chosen.only:
        switching(chosen.quick)
