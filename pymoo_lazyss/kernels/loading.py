"""Whether compiled code is worth loading for a job."""

import sys

_LOAD_SECONDS = 0.6  # importing Numba and reading a kernel from its cache


def worth_loading(plain_seconds: float) -> bool:
    """Whether loading the kernels beats `plain_seconds` of work without them."""
    return "pymoo_lazyss.kernels.jit" in sys.modules or plain_seconds > _LOAD_SECONDS
