"""The scores of many runs against evaluations, as medians and quartiles."""

import bisect
from collections.abc import Iterator, Sequence

import numpy as np

from pymoo_lazyss.comparing.problem_scores import Record
from pymoo_lazyss.comparing.statistics import quantiles

Point = dict[str, Record]  # the sets of one run after one generation, by name
PARTS = {"": 0.5, "_q1": 0.25, "_q3": 0.75}  # the ending of a column, and its quantile


def bands_of(records: Sequence[Record], names: Sequence[str]) -> list[Record]:
    """A record for each algorithm, number of evaluations and set."""
    algorithms: dict[str, dict[int, dict[int, Point]]] = {}
    for record in records:
        runs = algorithms.setdefault(record["algorithm"], {})
        runs.setdefault(record["run"], {}).setdefault(record["n_eval"], {})[record["set"]] = record
    return [
        {"algorithm": algorithm, **band}
        for algorithm, runs in algorithms.items()
        for band in _bands(list(runs.values()), names)
    ]


def _bands(runs: list[dict[int, Point]], names: Sequence[str]) -> Iterator[Record]:
    """At the points of the longest run, each run counts with the last that it had reached.

    So a run that has stopped keeps its final scores. Leaving it out would make the median jump,
    and would hide the runs that stopped because they were done.
    """
    for n_eval in max(runs, key=max):
        if any(min(run) > n_eval for run in runs):  # its first generation is not complete
            continue
        points = [run[list(run)[bisect.bisect_right(list(run), n_eval) - 1]] for run in runs]
        n_running = sum(max(run) >= n_eval for run in runs)
        for kind in points[0]:
            if not all(kind in point for point in points):  # an archive was too large to score
                continue
            sizes = [point[kind]["size"] for point in points]
            band = {"n_eval": n_eval, "set": kind, "n_runs": len(runs), "n_running": n_running}
            band["size"] = float(np.median(sizes))
            for name in names:
                values = np.array([point[kind][name] for point in points])
                found = quantiles(values, list(PARTS.values()))
                band |= {name + ending: value for ending, value in zip(PARTS, found, strict=True)}
            yield band
