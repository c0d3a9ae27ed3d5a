"""Earlier releases, taken from git, and fresh processes that run on one of them."""

import io
import math
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from functools import cache
from pathlib import Path

from harness import require

ROOT = Path(__file__).resolve().parent.parent
COMMITS = {"0.1.0": "53bb2d8", "0.2.0": "f5f5cc6"}
_unpacked = tempfile.TemporaryDirectory()  # removed when Python exits


@cache
def tree_of(release: str | None) -> Path:
    """The folder that holds the package of a release, or for None that of this checkout."""
    tree = ROOT
    if release is not None:
        tree = Path(_unpacked.name, release)
        command = ["git", "archive", COMMITS[release]]
        packed = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
        with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as bundle:
            bundle.extractall(tree, filter="data")
    python(ROOT, "-m", "compileall", "-q", str(tree / "pymoo_lazyss"))  # as pip leaves a package
    return tree


def python(
    tree: Path, *words: str, cold: bool = False, cap: float | None = None
) -> tuple[str, float]:
    """The output and the time of a fresh process on the package in `tree`.

    One that passes `cap` seconds is stopped, and its time is infinite.
    """
    with tempfile.TemporaryDirectory() as empty:
        environment = {**os.environ, "PYTHONPATH": str(tree)}
        if cold:
            environment["NUMBA_CACHE_DIR"] = empty
        start = time.perf_counter()
        try:
            done = subprocess.run(
                [sys.executable, *words],
                cwd=tree,
                env=environment,
                capture_output=True,
                timeout=cap,
            )
        except subprocess.TimeoutExpired as stopped:
            return (stopped.stdout or b"").decode(), math.inf
        require(done.returncode == 0, done.stderr.decode())
        return done.stdout.decode(), time.perf_counter() - start
