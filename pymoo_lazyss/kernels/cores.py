"""How many threads a job may use."""

import contextlib
import functools
import math
import os
from pathlib import Path

from pymoo_lazyss.checks import is_whole, whole_number

_CGROUPS = Path("/sys/fs/cgroup")  # where Linux states a container's share of the processor
_OWN_GROUPS = Path("/proc/self/cgroup")  # the groups that this process is in


def thread_count(n_jobs: int | None) -> int:
    """-1 stands for the cores that this process may use. None also heeds the environment."""
    if n_jobs is None:
        wishes = (os.environ.get(f"{name}_NUM_THREADS", "") for name in ("OMP", "NUMBA"))
        counts = [wish.split(",")[0].strip() for wish in wishes]  # OpenMP lists one per level
        return min([_cores(), *(int(n) for n in counts if n.isdecimal() and int(n))])
    return _cores() if is_whole(n_jobs) and n_jobs == -1 else whole_number(n_jobs, "n_jobs", 1)


def _cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, math.ceil(min(allowed or 1, quota(_CGROUPS, _OWN_GROUPS))))


@functools.cache
def quota(root: Path, own_groups: Path) -> float:
    """The cores that a container grants: the least over our cgroups and their parents."""
    groups = {Path()}
    with contextlib.suppress(OSError):
        for line in own_groups.read_text().splitlines():
            own = Path(line.split(":", 2)[-1].lstrip("/"))
            groups |= {own, *own.parents}
    least = math.inf
    for group in groups:
        old = [root / "cpu" / group / f"cpu.cfs_{name}_us" for name in ("quota", "period")]
        for files in ([root / group / "cpu.max"], old):
            with contextlib.suppress(OSError, ValueError):  # "max" is no limit, and nor is -1
                granted, period = map(int, " ".join(file.read_text() for file in files).split())
                least = min(least, granted / period) if granted > 0 < period else least
    return least
