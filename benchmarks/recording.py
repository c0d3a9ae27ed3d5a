"""What recording adds to NSGA-III on DTLZ2.

The runs advance in turns, a generation each, so that a noisy machine slows them alike.
"""

from functools import partial
from typing import Any

from harness import Table, arguments, require, timed
from pymoo.util.archive import MultiObjectiveArchive
from runs import algorithm_named, problem_named

from pymoo_lazyss import ArchiveCallback

PARTITIONS = {3: (12,), 8: (3, 2)}
_PEER_SECONDS = 20


def started(n_obj: int, n_gen: int, **options: Any) -> Any:
    algorithm = algorithm_named("NSGA-III", n_obj, *PARTITIONS[n_obj])
    return algorithm.setup(
        problem_named("dtlz2", n_obj), termination=("n_gen", n_gen), seed=1, **options
    )


def pymoos_archive(n_obj: int, n_gen: int, seconds: float) -> str:
    unbounded = MultiObjectiveArchive(max_size=10**9, truncate_size=10**9)
    algorithm = started(n_obj, n_gen, archive=unbounded, callback=ArchiveCallback())
    spent = 0.0
    while spent < seconds and algorithm.has_next():
        spent += timed(algorithm.next)[1]
    theirs, ours = algorithm.archive.get("F"), algorithm.callback.archive.F
    require(set(map(tuple, theirs)) == set(map(tuple, ours)), "the archives differ")
    return f"generation {algorithm.n_gen - 1} after {spent:.0f} s"


def main() -> None:
    options = arguments(__doc__, ["3", "8"])
    n_gen, peer_seconds = (200, 3) if options.quick else (1000, _PEER_SECONDS)
    header = "m", "Archive", "Plain run (s)", "Read at the end", "`len` each generation"
    table = Table("recording", *header, "pymoo's `MultiObjectiveArchive`")
    for n_obj in map(int, options.only):
        quiet, watched = ArchiveCallback(), ArchiveCallback()
        runs = [
            started(n_obj, n_gen, **o) for o in ({}, {"callback": quiet}, {"callback": watched})
        ]
        spent = [0.0] * 3
        for generation in range(n_gen):
            for turn in range(generation, generation + 3):
                spent[turn % 3] += timed(runs[turn % 3].next)[1]
            spent[2] += timed(partial(len, watched.archive))[1]
        for place, callback in ((1, quiet), (2, watched)):
            spent[place] += timed(partial(getattr, callback.archive, "F"))[1]
        require((quiet.archive.F == watched.archive.F).all(), "reading changed the archive")
        added = [f"{seconds / spent[0] - 1:+.1%}" for seconds in spent[1:]]
        table.row(
            n_obj, len(quiet.archive), spent[0], *added, pymoos_archive(n_obj, n_gen, peer_seconds)
        )


if __name__ == "__main__":
    main()
