"""The early word that a comparison will be slow, with a quicker call."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.checks import is_whole
from pymoo_lazyss.errors import SlowWarning
from pymoo_lazyss.notices import warn
from pymoo_lazyss.options import Options

_SLOW_SECONDS = 15.0  # a judgement: about as long as the run that is compared
_SAMPLE = 10_000  # reference points; benchmarks/comparing.py shows what so few lose

# Processor time, fitted to NSGA-III's archives of DTLZ2 at 5, 10 and 15 objectives, as recorded by
# benchmarks/comparing.py. Other fronts differ severalfold, so the message gives no exact time.
_PAIR_SECONDS = 2.5e-10  # IGD: for one candidate, reference point and objective
_VOLUME_SECONDS = 2.5e-7  # hypervolume: for one candidate and pick, at first
_CHEAP_PICKS = 18  # beyond these, that time grows as a power of the number of picks
_POWERS = {5: 0.0, 10: 0.6, 15: 2.5}  # that power, by the number of objectives
_MOST_FOR_EXACT = 6  # objectives up to which the estimate of hypervolume saves no time
_FEW_OBJECTIVES = 3  # up to here block summaries spare most pairs, and volumes are quick


def _distance_seconds(options: Options, n_rows: int, n_obj: int) -> float:
    given: Any = n_rows if options.ref_set is None else options.ref_set
    n_refs = min(int(given), n_rows) if is_whole(given) else len(given)
    return n_rows * n_refs * n_obj * _PAIR_SECONDS if options.name in ("igd", "igd+") else 0.0


def _volume_seconds(options: Options, n_rows: int, n_obj: int) -> float:
    power = float(np.interp(n_obj, list(_POWERS), list(_POWERS.values())))
    growth = math.pow(max(1.0, options.k / _CHEAP_PICKS), power)
    return n_rows * options.k * growth * _VOLUME_SECONDS if options.name == "hv" else 0.0


def warn_if_slow(each: Sequence[Options], n_rows: int, n_obj: int, n_times: float) -> None:
    """Before selecting by `each` of the options from `n_times` archives like this one."""
    if n_obj <= _FEW_OBJECTIVES or n_rows <= each[0].k:
        return
    distances, volumes = (
        sum(part(options, n_rows, n_obj) for options in each) * n_times / each[0].n_threads
        for part in (_distance_seconds, _volume_seconds)
    )
    if distances + volumes < _SLOW_SECONDS:
        return
    quicker = []
    if volumes > _SLOW_SECONDS / 2 and n_obj > _MOST_FOR_EXACT:
        names = ["hv-approx" if one.name == "hv" else one.name for one in each]
        quicker.append(f"indicators={list(dict.fromkeys(names))}")
    if distances > _SLOW_SECONDS / 2 and each[0].ref_set is None and n_rows > 2 * _SAMPLE:
        quicker.append(f"ref_set={_SAMPLE}")
    if quicker:
        warn(
            SlowWarning,
            "selecting {k} of {n_rows:,} candidates at {n_obj} objectives{repeated} may take "
            "{time}. With {quicker}, the subsets come from estimates, and far sooner",
            k=each[0].k,
            n_rows=n_rows,
            n_obj=n_obj,
            repeated=", for each run or point," * (n_times > 1),
            time=_roughly(distances + volumes),
            quicker=", ".join(quicker),
        )


def _roughly(seconds: float) -> str:
    if seconds < 90:
        return "a minute or so"
    return "several minutes" if seconds < 1800 else "an hour or more"
