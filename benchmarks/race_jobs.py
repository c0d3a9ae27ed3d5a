"""The jobs that `racing.py` times. As a script, it runs one on whichever release is on the path.

A job takes the objectives and its own options, does what is not to be timed, and returns the work.
The work returns the rows that it chose, and their value.
"""

import json
import pickle
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import pymoo_lazyss

Work = Callable[[], tuple[list[int], float]]
_ENOUGH_SECONDS = 3.0  # work is repeated until it has taken this long in all
_MOST_REPEATS = 5


def select(F: np.ndarray, k: int, **options: Any) -> Work:
    options = {"n_jobs": 1, "progress": False, **options}
    # A small job of the same kind loads the kernels.
    small = F[:: max(1, len(F) // 2000)]
    pymoo_lazyss.select(small, min(k, 40), **{**options, "engine": "compiled"})

    def work() -> tuple[list[int], float]:
        subset = pymoo_lazyss.select(F, k, **options)
        return subset.indices.tolist(), subset.value

    return work


def add_and_len(F: np.ndarray) -> Work:
    """The archive's size after each row stands for the rows."""

    def work() -> tuple[list[int], float]:
        archive, sizes = pymoo_lazyss.UnboundedArchive(), []
        for row in F[:, None]:
            archive.add(row)
            sizes.append(len(archive))
        return sizes, float(len(archive))

    return work


def least_cpu_time(work: Callable[[], Any]) -> tuple[Any, float]:
    """The result, and the least CPU time of a few runs."""
    times: list[float] = []
    while len(times) < _MOST_REPEATS and sum(times) < _ENOUGH_SECONDS:
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return result, min(times)


if __name__ == "__main__":
    name, F, options = pickle.loads(Path(sys.argv[1]).read_bytes())
    (rows, value), seconds = least_cpu_time(globals()[name](F, **options))
    print(json.dumps([rows, value, seconds]))
