"""What `engine="auto"` stands for."""

import math

from pymoo_lazyss.kernels.loading import Kernel, can_compile, worth_loading
from pymoo_lazyss.options import Options


def choose_engine(
    options: Options, plain: str, plain_seconds: float, kernel: Kernel, width: int = 0
) -> str:
    """The engine that ends soonest, the time to load compiled code included."""
    if options.engine == "auto":
        return "compiled" if worth_loading(plain_seconds, kernel, width) else plain
    return plain if options.engine == "compiled" and not can_compile() else options.engine


def expected_evaluations(options: Options, n_rows: int) -> float:
    """The gains that a plain engine evaluates, fitted to DTLZ2 by benchmarks/startup.py."""
    k = options.likely_k(n_rows)
    if k == n_rows:
        return n_rows
    per_row = k if options.method != "lazy" else 1 + 1.5 * math.log(k)
    return n_rows * per_row * (k if options.refine else 1)


def pairwise_engine(
    options: Options, shape: tuple[int, ...], n_targets: int, kernel: Kernel
) -> str:
    """The engine for gains that pair each row with `n_targets` points or rays."""
    n_rows, n_obj = shape
    seconds = expected_evaluations(options, n_rows) * (3e-6 + n_targets * (n_obj + 3) * 8e-10)
    return choose_engine(options, "numpy", seconds, kernel, n_obj)
