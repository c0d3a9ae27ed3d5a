"""Whether compiled code can be had, and is worth having for a job."""

import sys
from collections import defaultdict
from typing import NamedTuple

from pymoo_lazyss.kernels import cache

# These are estimates. They decide when a kernel is loaded, and change no pick.

# The time to import Numba and to read a kernel from its cache.
_LOAD_SECONDS = 0.6
# A compilation serves later jobs too, so one job need repay only this share of it.
_SHARE_TO_REPAY = 0.7
# A job that comes a second time is likely to come about this often.
_REPEATS = 5

# For each kernel and width, the plain engines' time over all the jobs that asked about it.
_spent: defaultdict[tuple["Kernel", int], float] = defaultdict(float)


class Kernel(NamedTuple):
    """A kernel by name, so that the cache can be asked about it without loading anything."""

    module: str
    name: str
    compile_seconds: float

    def seconds_to_compile(self, width: int) -> float:
        return 0.0 if self._is_ready(width) else _SHARE_TO_REPAY * self.compile_seconds

    def _is_ready(self, width: int) -> bool:
        loaded = getattr(sys.modules.get(f"pymoo_lazyss.{self.module}"), self.name, None)
        for signature in getattr(loaded, "signatures", ()):
            if not width or len(signature[-1]) == width:
                return True
        return cache.holds(self.module, self.name, width)


def can_compile() -> bool:
    """False under `NUMBA_DISABLE_JIT`, as the kernels' vectors exist only in compiled code."""
    try:
        import numba
    except ImportError:
        return False
    return not numba.config.DISABLE_JIT


def worth_loading(plain_seconds: float, kernel: Kernel, width: int = 0) -> bool:
    """Whether getting the kernel beats `plain_seconds` of work without it."""
    spent = _spent[kernel, width]
    _spent[kernel, width] += plain_seconds
    is_loaded = "pymoo_lazyss.kernels.jit" in sys.modules
    if not is_loaded and plain_seconds + _REPEATS * spent < _LOAD_SECONDS:
        return False
    compiling = kernel.seconds_to_compile(width)
    loading = 0.0 if is_loaded else _LOAD_SECONDS
    is_repaid = not compiling or plain_seconds + spent > compiling + loading
    return is_repaid and can_compile()
