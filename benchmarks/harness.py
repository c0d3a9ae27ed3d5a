"""What the benchmarks share: fresh processes, time caps and tables."""

import argparse
import multiprocessing
import platform
import re
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from importlib.metadata import version
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from pymoo_lazyss.kernels.cores import thread_count

RESULTS = Path(__file__).parent.parent / "results"
Work = Callable[[], Any]


class Measured(NamedTuple):
    result: Any
    seconds: float
    megabytes: float


def arguments(description: str | None, parts: Iterable[str], flag: str = "--quick") -> Any:
    """Parse `flag` and an optional list of parts, and print what the figures were measured on."""
    parts = list(parts)
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(flag, action="store_true")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--cap", type=float, default=900, help="seconds for any one peer or cell")
    parsed = parser.parse_args()
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "numba", "moocore", "pymoo")
    )
    print(f"{model[1] if model else platform.processor()}, {thread_count(None)} cores, {packages}")
    return parsed


def timed(work: Work, repeats: int = 1) -> tuple[Any, float]:
    """The result, and the median time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, statistics.median(times)


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")  # getrusage would count the parent's peak too
    if status.exists():
        return int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _child(pipe: Connection, prepare: Callable[..., Work], inputs: tuple[Any, ...]) -> None:
    work = prepare(*inputs)
    pipe.send("ready")
    pipe.send(Measured(*timed(work), _peak_megabytes()))


def isolated(prepare: Callable[..., Work], *inputs: Any, cap: float | None = None) -> Any:
    """Time what `prepare(*inputs)` returns in a fresh process. None if it passes `cap` seconds."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_child, args=(theirs, prepare, inputs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(cap) else None
    finally:
        process.kill()
        process.join()


def short(value: Any) -> str:
    if isinstance(value, float):
        return (
            f"{value:,.0f}"
            if abs(value) >= 100
            else f"{value:.3g}"
            if abs(value) >= 1
            else f"{value:.2g}"
        )
    return f"{value:,}" if isinstance(value, int) else "" if value is None else str(value)


class Table:
    """A Markdown table that is printed, and saved under results/, row by row."""

    def __init__(self, name: str, *header: str) -> None:
        RESULTS.mkdir(exist_ok=True)
        self._path = RESULTS / f"{name}.md"
        self._path.write_text("")
        print(f"\n{name}")
        self.row(*header)
        self.row(*["---"] * len(header))

    def row(self, *cells: Any) -> None:
        line = f"| {' | '.join(map(short, cells))} |"
        print(line, flush=True)
        with self._path.open("a") as file:
            print(line, file=file)


def require(condition: bool, complaint: str) -> None:
    if not condition:
        sys.exit(f"wrong answer: {complaint}")
