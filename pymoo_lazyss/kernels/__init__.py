"""What all kernels share. Only `jit` and `lanes` import Numba."""
