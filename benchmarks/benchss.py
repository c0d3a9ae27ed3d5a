"""The protocol of BenchSS (github.com/HisaoLabSUSTC/BenchSS) on its four reproducible fronts.

Each set is a uniform sample plus the corners of its front. Each cell is a fresh process.
"""

import itertools
import time
from typing import Any

import moocore
import numpy as np
from harness import Table, Work, arguments, isolated, short

from pymoo_lazyss import select
from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.problems import sample_front

FRONTS = ("plane", "sphere", "inverted plane", "inverted sphere")
PICKS = {3: 91, 5: 210, 8: 156, 10: 275}
SIZES = (10_000, 100_000, 1_000_000)
_EXACT_UP_TO = 100_000  # beyond five objectives, exact IGD on more would take over five minutes
_SAMPLE = 10_000
_REFINED_UP_TO = 10_000


def candidates(front: str, n: int, n_obj: int) -> Floats:
    F = (
        sample_front("dtlz2", n - n_obj, n_obj)
        if "sphere" in front
        else 2 * sample_front("dtlz1", n - n_obj, n_obj)
    )
    F = np.vstack([F, np.eye(n_obj)])
    return 1 - F if "inverted" in front else F


def job(front: str, n: int, n_obj: int, indicator: str, options: dict[str, Any]) -> Work:
    F = candidates(front, n, n_obj)
    select(F[:2000], 40, indicator, engine="compiled")  # loads the kernels

    def work() -> tuple[float, float]:
        start = time.perf_counter()
        subset = select(
            F, PICKS[n_obj], indicator, ref_point=1.2, normalize=False, progress=False, **options
        )
        seconds = time.perf_counter() - start
        if "ref_set" not in options:
            return subset.value, seconds
        return float(
            (moocore.igd if indicator == "igd" else moocore.igd_plus)(subset.F, F)
        ), seconds

    return work


def is_refined(n: int, n_obj: int, indicator: str) -> bool:
    if indicator == "hv":
        return n <= _REFINED_UP_TO and n_obj <= 8
    return n <= _REFINED_UP_TO or n_obj == 3


def cell(front: str, n: int, n_obj: int, indicator: str, refine: bool, cap: float) -> str:
    sampled = indicator != "hv" and n_obj > 5 and n > _EXACT_UP_TO
    options = {"refine": refine, **({"ref_set": _SAMPLE} if sampled else {})}
    if (measured := isolated(job, front, n, n_obj, indicator, options, cap=cap)) is None:
        return f"over {cap:.0f} s"
    value, seconds = measured.result
    return f"{value:.4g}{'*' * sampled} ({short(seconds)} s, {measured.megabytes:,.0f} MB)"


def main() -> None:
    parts = [f"{indicator}:{n}" for n in SIZES for indicator in ("hv", "igd", "igd+")]
    chosen = arguments(__doc__, parts)
    print(f"* selected against a sample of {_SAMPLE:,} points, and scored against all")
    for part in chosen.only[: 3 if chosen.quick else None]:
        indicator, n = part.split(":")[0], int(part.split(":")[1])
        table = Table(f"benchss_{indicator}_{n}", "Front", "m", "Greedy", "Refined")
        for n_obj, front in itertools.product((3, 5) if chosen.quick else PICKS, FRONTS):
            refines = is_refined(n, n_obj, indicator)
            cells = [
                cell(front, n, n_obj, indicator, r, 4 * chosen.cap)
                for r in (False, True)[: 1 + refines]
            ]
            table.row(front, n_obj, *cells, *[""] * (not refines))


if __name__ == "__main__":
    main()
