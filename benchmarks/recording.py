"""What recording adds to NSGA-III on DTLZ2.

A plain and a recorded run advance in turns, so that a noisy machine slows them alike. Each pair
has a fresh process, so loading compiled code counts.
"""

from functools import partial
from typing import Any

from harness import Table, Work, arguments, isolated, require, timed
from pymoo.util.archive import MultiObjectiveArchive
from runs import algorithm_named, problem_named

from pymoo_lazyss import ArchiveCallback

PARTITIONS = {3: (12,), 8: (3, 2)}
_PEER_SECONDS = 10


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


def overhead(n_obj: int, n_gen: int, watched: bool, history: bool = False) -> Work:
    def measure() -> tuple[int, float, str]:
        callback = ArchiveCallback(history=history)
        runs, spent = [started(n_obj, n_gen), started(n_obj, n_gen, callback=callback)], [0.0, 0.0]
        for generation in range(n_gen):
            for turn in (generation % 2, 1 - generation % 2):
                spent[turn] += timed(runs[turn].next)[1]
            if watched:
                spent[1] += timed(partial(len, callback.archive))[1]
        F, seconds = timed(lambda: callback.archive.F)
        return len(F), spent[0], f"{(spent[1] + seconds) / spent[0] - 1:+.1%}"

    return measure


def whole_run(n_obj: int, n_gen: int, kind: str) -> Work:
    callback = {"callback": ArchiveCallback(history=True)} if kind == "history" else {}
    algorithm = started(n_obj, n_gen, save_history=kind == "save_history", **callback)
    return lambda: len(algorithm.run().pop)


def history(n_objs: list[int], n_gen: int) -> None:
    header = "`history=True`: time", "Its memory (MB)", "`save_history=True` (MB)"
    table = Table("history", "m", *header)
    for n_obj in n_objs:
        plain, *others = (
            isolated(whole_run, n_obj, n_gen, kind).megabytes
            for kind in ("plain", "history", "save_history")
        )
        added = isolated(overhead, n_obj, n_gen, False, True).result[2]
        table.row(n_obj, added, *(megabytes - plain for megabytes in others))


def main() -> None:
    options = arguments(__doc__, ["3", "8"])
    n_gen, peer_seconds = (200, 3) if options.quick else (1000, _PEER_SECONDS)
    header = "m", "Archive", "Plain run (s)", "Read at the end", "`len` each generation"
    table = Table("recording", *header, "pymoo's `MultiObjectiveArchive`")
    for n_obj in map(int, options.only):
        quiet, watched = (isolated(overhead, n_obj, n_gen, flag).result for flag in (False, True))
        require(quiet[0] == watched[0], "reading changed the archive")
        table.row(n_obj, *quiet, watched[2], pymoos_archive(n_obj, n_gen, peer_seconds))
    history(list(map(int, options.only)), n_gen)


if __name__ == "__main__":
    main()
