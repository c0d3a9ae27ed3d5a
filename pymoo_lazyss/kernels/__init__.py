"""Numba kernels and their support. Only `loading`, `team` and `tiles` avoid importing Numba."""
