"""Time and peak memory up to a million rows. Each cell is a fresh process."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import moocore
import numpy as np
from harness import Table, Work, arguments, isolated, require, short, timed
from speed import peer_job

from pymoo_lazyss import UnboundedArchive, compare, read_solutions, select
from pymoo_lazyss.problems import sample_front


def selection(indicator: str, n_obj: int, n: int, k: int) -> Work:
    F = sample_front("dtlz2", n, n_obj)
    select(F[:2000], min(k, 40), indicator, engine="compiled")  # loads the kernels
    return lambda: select(F, k, indicator, progress=False).value


def archiving(n_obj: int, n: int) -> Work:
    F, archive = sample_front("dtlz2", n, n_obj), UnboundedArchive()

    def fill() -> int:
        for start in range(0, n, 1000):
            archive.add(F[start : start + 1000])
        return len(archive.F)

    return fill


def stage(name: str, n: int, folder: str) -> Work:
    path = Path(folder) / "archive.npz"
    if name == "load":
        return lambda: len(UnboundedArchive.load(path))
    F, archive = sample_front("dtlz2", n, 3), UnboundedArchive()
    if name == "trim outliers":
        F = np.vstack([F, [[0, 0, 500], [0, 90, 0]]])
        return lambda: select(F, 1, "distance").set_aside["outlier"]
    archive.add(F, np.zeros((n, 12)))
    len(archive)
    if name == "save":
        return partial(archive.save, path)
    return lambda: compare(F[:100], archive, progress=False).scores


def reading(reader: str, path: Path) -> Work:
    import pandas as pd

    read = pd.read_csv if reader == "pandas" else read_solutions
    read(path.with_name("small.csv"))  # imports are not timed
    return lambda: len(read(path))


def cell(measured: Any) -> str:
    if measured is None:
        return "over the cap"
    return f"{short(measured.seconds)} s, {measured.megabytes:,.0f} MB"


def million(n: int, cap: float) -> None:
    header = "Indicator", "m", "select", "Lazy loop on 20,000 (s)", "Multiple"
    table = Table("million", *header)
    for indicator, n_obj in (("hv", 3), ("hv", 5), ("igd", 3), ("igd+", 3)):
        ours = isolated(selection, indicator, n_obj, n, 100)
        peer = "hvwfg" if indicator == "hv" else "numpy"
        loop = isolated(peer_job, peer, indicator, "dtlz2", n_obj, n // 50).seconds
        table.row(indicator, n_obj, cell(ours), loop, ours.seconds / loop)
    for n_obj in (8, 10):
        table.row("hv", n_obj, cell(isolated(selection, "hv", n_obj, n, 100, cap=4 * cap)), "", "")


def growth(n: int, cap: float) -> None:
    sizes = n // 100, n // 10, n
    table = Table("growth", "Job", "m", "k", *(f"n = {size:,}" for size in sizes))
    for indicator, n_obj in (("hv", 3), ("hv", 5), ("igd", 3), ("igd+", 3)):
        for k in (10, 100, 1000):
            cells = [isolated(selection, indicator, n_obj, size, k, cap=cap) for size in sizes]
            table.row(indicator, n_obj, k, *map(cell, cells))
    for n_obj in (3, 8):
        table.row("archive", n_obj, "", *(cell(isolated(archiving, n_obj, size)) for size in sizes))


def csv(n: int, cap: float) -> None:
    import pandas as pd

    table = Table("csv", "Reader", f"n = {n:,}")
    with tempfile.TemporaryDirectory() as folder:
        path, names = Path(folder) / "table.csv", [f"f{i + 1}" for i in range(10)]
        pd.DataFrame(sample_front("dtlz2", n, 10), columns=names).to_csv(path, index=False)
        path.with_name("small.csv").write_text("f1,f2\n0.5,1.5\n")
        for reader in ("pandas", "read_solutions"):
            runs = sorted(
                (isolated(reading, reader, path) for _ in range(3)), key=lambda r: r.seconds
            )
            require(runs[1].result == n, f"{reader} lost rows")
            table.row(reader, cell(runs[1]))


def stages(n: int, cap: float) -> None:
    table = Table("stages", "Stage", f"n = {n:,}")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("save", "load", "trim outliers", "compare"):
            table.row(name, cell(isolated(stage, name, n, folder, cap=cap)))


def sampling(n: int, cap: float) -> None:
    sizes = 1000, 10_000
    table = Table("sampling", "Indicator", "m", "Exact (s)", *(f"`ref_set={s}`" for s in sizes))
    for indicator, judge in (("igd", moocore.igd), ("igd+", moocore.igd_plus)):
        for n_obj in (5, 10):
            F = sample_front("dtlz2", n // 20, n_obj)
            job = partial(select, F, 100, indicator, normalize=False, progress=False)
            select(F[:2000], 5, indicator, engine="compiled")
            exact, seconds = timed(job)
            sampled = [timed(partial(job, ref_set=size)) for size in sizes]
            cells = [f"{short(t)} s, {judge(s.F, F) / exact.value - 1:+.1%}" for s, t in sampled]
            table.row(indicator, n_obj, seconds, *cells)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (million, growth, csv, stages, sampling)}
    chosen = arguments(__doc__, parts)
    for part in chosen.only:
        parts[part](200_000 if chosen.quick else 1_000_000, chosen.cap)
