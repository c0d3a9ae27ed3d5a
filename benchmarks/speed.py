"""The whole `select` call beside its peers, with a check that all pick the same rows."""

from functools import partial
from typing import Any

import matplotlib.pyplot as plt
from harness import RESULTS, Table, Work, arguments, isolated, require, short, timed
from peers import DISTANCE_PEERS, HYPERVOLUME_PEERS, REF

from pymoo_lazyss import select
from pymoo_lazyss.problems import sample_front

K = 100
CASES = [  # indicator, front, objectives, candidates
    *(("hv", "dtlz2", m, 20_000) for m in (2, 3, 5)),
    ("hv", "dtlz2", 8, 5_000),
    ("hv", "dtlz1", 8, 5_000),
    ("hv", "idtlz2", 10, 5_000),
    ("hv", "dtlz1", 10, 5_000),
    *((i, "dtlz2", m, 20_000) for i in ("igd", "igd+") for m in (3, 5, 10)),
]
_RIVAL_SECONDS = 60.0  # once one peer has finished, the most that another gets


def peer_job(name: str, indicator: str, front: str, n_obj: int, n: int) -> Work:
    peer = {**HYPERVOLUME_PEERS, **DISTANCE_PEERS}[name]
    F = sample_front(front, n, n_obj)
    peer(F[:50], 3, indicator)  # imports and compilation are not timed
    return partial(peer, F, K, indicator)


def run_case(indicator: str, front: str, n_obj: int, n: int, cap: float) -> tuple[Any, ...]:
    options = {"ref_point": REF} if indicator == "hv" else {"normalize": False}
    ours = partial(select, sample_front(front, n, n_obj), K, indicator, progress=False, **options)
    ours(engine="compiled")  # loads the kernels, as the peers' imports are not timed either
    rows = ours().indices.tolist()
    names = list(HYPERVOLUME_PEERS if indicator == "hv" else DISTANCE_PEERS)
    times, cells, our_times = [], [], []
    for name in names[::-1] if n_obj == 2 else names:  # the likely winner first
        our_times += [timed(ours)[1] for _ in range(5)]
        limit = min(cap, _RIVAL_SECONDS, 1.2 * min(times) + 1) if times else cap
        measured = isolated(peer_job, name, indicator, front, n_obj, n, cap=limit)
        if measured is None:
            cells.append(f"{name} over {short(limit)}")
            continue
        require(measured.result == rows, f"{name} picks other rows for {indicator} on {front}")
        times.append(measured.seconds)
        cells.append(f"{name} {short(measured.seconds)}")
    return sorted(our_times)[len(our_times) // 2], min(times, default=None), ", ".join(cells)


def plot(bars: list[tuple[str, float, float]]) -> None:
    figure, axes = plt.subplots(figsize=(8, 5), layout="constrained")
    labels, ours, theirs = zip(*bars[::-1], strict=True)
    axes.hlines(labels, ours, theirs, color="#c4c4c4", zorder=1)
    axes.scatter(ours, labels, color="#1f5fa8", label="pymoo_lazyss")
    axes.scatter(theirs, labels, color="#e08214", label="fastest peer")
    for label, a, b in bars:
        axes.text((a * b) ** 0.5, label, f"{b / a:.0f}x", ha="center", va="bottom", size="small")
    axes.set(xscale="log", xlabel=f"seconds to pick {K}")
    axes.legend(loc="upper right")
    figure.savefig(RESULTS / "speed.png", dpi=110)


def main() -> None:
    options = arguments(__doc__, ["hv", "igd", "igd+"])
    header = "Indicator", "Front", "m", "n", "select (s)", "Peers (s)", "Ratio"
    table, bars = Table("speed", *header), []
    cap = min(options.cap, 10.0) if options.quick else options.cap
    for indicator, front, n_obj, n in CASES:
        if indicator in options.only:
            n = n // 5 if options.quick else n
            ours, best, peers = run_case(indicator, front, n_obj, n, cap)
            # A peer that was stopped before the best time may have been the fastest.
            shown = best and best <= _RIVAL_SECONDS
            ratio = f"{best / ours:.0f}" if shown else f"over {min(cap, _RIVAL_SECONDS) / ours:.0f}"
            table.row(indicator, front, n_obj, n, ours, peers, ratio)
            if shown:
                bars.append((f"{indicator}, {front}, m = {n_obj}", ours, best))
    plot(bars)


if __name__ == "__main__":
    main()
