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
_MINUTES = 90.0  # seconds from which to warn even if no estimate would be quicker
_SAMPLE = 10_000  # reference points; benchmarks/comparing.py shows what so few lose

# Processor time, fitted to samples of a sphere at 5 to 15 objectives. The archives of real runs
# are clustered, and take up to ten times less. So the message gives no exact time.
_PAIR_SECONDS = 4.5e-10  # IGD: for one candidate, reference point and objective, at `_FEW_PICKS`
_FEW_PICKS = 30
_PAIR_POWER = 0.25  # that time grows as this power of the number of picks
_VOLUME_SECONDS = 2.5e-7  # hypervolume: for one candidate and pick, while gains are cheap
# Exact gains come on top. By the number of objectives: the picks of `_PROBED_ROWS` candidates that
# take a second, and the power of the number of picks by which that time grows.
_GROWTH = {5: (6900, 1.0), 8: (325, 1.6), 10: (134, 2.6), 15: (48, 4.2)}
_PROBED_ROWS = 2000
_ROWS_POWER = 0.6  # that time grows as this power of the number of candidates
_SCORING_SHARE = 0.15  # of that time, to score a set that has as many rows as there are picks
_THREADS_POWER = 0.5  # a cautious guess at how the speed grows with the number of threads
_MOST_FOR_EXACT = 6  # objectives up to which the estimate of hypervolume saves no time
_FEW_OBJECTIVES = 3  # up to here block summaries spare most pairs, and volumes are quick


def _distance_seconds(options: Options, n_rows: int, n_obj: int) -> float:
    if options.name not in ("igd", "igd+"):
        return 0.0
    given: Any = n_rows if options.ref_set is None else options.ref_set
    n_refs = min(int(given), n_rows) if is_whole(given) else len(given)
    growth = math.pow(max(1.0, min(options.k, n_rows) / _FEW_PICKS), _PAIR_POWER)
    return n_rows * n_refs * n_obj * growth * _PAIR_SECONDS


def _gains_seconds(k: int, n_obj: int) -> float:
    picks, powers = zip(*_GROWTH.values(), strict=True)
    in_a_second = math.exp(np.interp(n_obj, list(_GROWTH), np.log(picks)))
    return math.pow(k / in_a_second, np.interp(n_obj, list(_GROWTH), powers))


def _volume_seconds(each: Sequence[Options], n_rows: int, n_obj: int, n_members: int) -> float:
    """To select by exact hypervolume, and to score the other sets by it."""
    names, k = [options.name for options in each], min(each[0].k, n_rows)
    if "hv-approx" in names and "hv" not in names:
        return 0.0
    sizes = [n_members, *(k for name in names if name != "hv")]
    seconds = _SCORING_SHARE * sum(_gains_seconds(size, n_obj) for size in sizes)
    if "hv" in names:
        seconds += n_rows * k * _VOLUME_SECONDS
        seconds += _gains_seconds(k, n_obj) * math.pow(n_rows / _PROBED_ROWS, _ROWS_POWER)
    return seconds


def warn_if_slow(
    each: Sequence[Options], n_rows: int, n_obj: int, n_members: int, n_times: float
) -> None:
    """Before selecting by `each` of the options from `n_times` archives like this one."""
    if n_obj <= _FEW_OBJECTIVES:
        return
    repeats = n_times / math.pow(each[0].n_threads, _THREADS_POWER)
    distances = repeats * sum(_distance_seconds(one, n_rows, n_obj) for one in each)
    volumes = repeats * _volume_seconds(each, n_rows, n_obj, n_members)
    if (seconds := distances + volumes) < _SLOW_SECONDS:
        return
    quicker = []
    if volumes > _SLOW_SECONDS / 2 and n_obj > _MOST_FOR_EXACT:
        names = ["hv-approx", *(one.name for one in each if one.name != "hv")]
        quicker.append(f"indicators={list(dict.fromkeys(names))}")
    if distances > _SLOW_SECONDS / 2 and each[0].ref_set is None and n_rows > 2 * _SAMPLE:
        quicker.append(f"ref_set={_SAMPLE}")
    if quicker or seconds > _MINUTES:
        warn(
            SlowWarning,
            "selecting {k} of {n_rows:,} candidates at {n_obj} objectives{repeated} and scoring "
            "the sets may take {time}. {remedy}",
            k=min(each[0].k, n_rows),
            n_rows=n_rows,
            n_obj=n_obj,
            repeated=", for each run or generation," * (n_times > 1),
            time=_roughly(seconds),
            remedy=f"For much quicker estimates, give {', '.join(quicker)}"
            if quicker
            else "A smaller k, or fewer indicators, would be quicker",
        )


def _roughly(seconds: float) -> str:
    if seconds < _MINUTES:
        return "a minute or so"
    return "several minutes" if seconds < 1800 else "an hour or more"
