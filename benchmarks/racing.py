"""Races against an earlier release and against peers, in CPU time on one thread."""

import json
import pickle
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import race_jobs
from harness import Table, arguments, require, short
from threadpoolctl import threadpool_limits
from trees import python, tree_of

from pymoo_lazyss.arrays import Floats


@dataclass(frozen=True)
class Race:
    """One row of the table.

    Attributes
    ----------
    F, options, job
        `job` names a function of `race_jobs.py`, which gets `F` and `options`.
    release
        The release to compare with. Unless `options` has `refine`, it must choose the same rows.
    peers
        By name, other ways to do the job. They run in this process.
    """

    name: str
    F: Floats
    options: Mapping[str, Any] = field(default_factory=dict)
    job: str = "select"
    release: str = "0.2.0"
    peers: Mapping[str, Callable[[], Any]] = field(default_factory=dict)


class Outcome(NamedTuple):
    rows: list[int]
    value: float
    seconds: float


def outcome(race: Race, release: str | None) -> Outcome:
    """Run the job in a fresh process, on a release or for None on this checkout."""
    with tempfile.TemporaryDirectory() as folder:
        task = Path(folder, "task.pickle")
        task.write_bytes(pickle.dumps((race.job, race.F, dict(race.options))))
        return Outcome(*json.loads(python(tree_of(release), race_jobs.__file__, str(task))[0]))


def run(race: Race, table: Table) -> None:
    old, new = outcome(race, race.release), outcome(race, None)
    if race.options.get("refine"):
        change = f"{new.value / old.value - 1:+.2%}"
    else:
        require(old.rows == new.rows, f"{race.name}: other rows than {race.release}")
        change = "same rows"
    peers = []
    for name, peer in race.peers.items():
        with threadpool_limits(1):
            seconds = race_jobs.least_cpu_time(peer)[1]
        peers.append(f"{name} {short(seconds)} ({short(seconds / new.seconds)} times ours)")
    times = old.seconds, new.seconds, old.seconds / new.seconds
    table.row(race.name, race.release, *times, change, ", ".join(peers))


def main(title: str, description: str | None, *parts: Callable[[bool], Iterable[Race]]) -> None:
    """Each part takes the flag `--quick` and yields races. `--only` takes the parts' names."""
    by_name = {part.__name__: part for part in parts}
    chosen = arguments(description, by_name)
    header = "Job", "Release", "Then (s)", "Now (s)", "Times faster", "Value", "Peers (s)"
    table = Table(title, *header)
    for name in chosen.only:
        for race in by_name[name](chosen.quick):
            run(race, table)
