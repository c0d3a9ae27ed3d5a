"""Threads that share one kernel call, and stop on Ctrl-C."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from typing import Any

import numpy as np

# A kernel's first argument is a control array: the next task to claim, and a stop flag.
NEXT_TASK, STOP = 0, 8
_LONG_CALL_SECONDS = 0.12
_WAKE_SECONDS = 1e-4  # what it costs to wake a helper
# Called now and then during a long call, so that a progress bar stays alive.
heartbeat: ContextVar[Callable[[], None]] = ContextVar("heartbeat", default=lambda: None)


class Team:
    """Runs `nogil` kernels on `n_threads` threads.

    The pool belongs to one job, so forked processes and the caller's own threads share nothing.
    """

    def __init__(self, n_threads: int, *, long_calls: bool = False) -> None:
        self._n_threads = n_threads
        self._long_calls = long_calls
        self._pool = ThreadPoolExecutor(n_threads, thread_name_prefix="lazyss")

    def run(self, kernel: Callable[..., None], *arguments: Any, seconds: float) -> None:
        """Call `kernel(control, *arguments)`, expected to take about `seconds` on one thread."""
        control = np.zeros(STOP + 1, np.int64)
        n_threads = max(1, min(self._n_threads, int(seconds / _WAKE_SECONDS)))
        # A thread inside a kernel hears no signal. Callers let their calls grow by small factors,
        # so this thread can lend a hand until the first long one, and only waits from then on.
        waits = self._long_calls or seconds > _LONG_CALL_SECONDS
        helpers: list[Future[None]] = []
        start = time.perf_counter()
        try:
            try:
                for _ in range(n_threads if waits else n_threads - 1):
                    helpers.append(self._pool.submit(kernel, control, *arguments))
            except RuntimeError:  # Python is exiting, or can start no more threads
                self._pool.shutdown()
                waits = False
            if not waits:
                kernel(control, *arguments)
                helpers = [helper for helper in helpers if not helper.cancel()]
            while waits and wait(helpers, timeout=0.2).not_done:
                heartbeat.get()()  # on Windows, an endless wait ignores Ctrl-C
            for helper in helpers:
                helper.result()
        finally:
            control[STOP] = 1
        self._long_calls |= time.perf_counter() - start > _LONG_CALL_SECONDS
