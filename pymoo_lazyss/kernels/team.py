"""Threads that share one kernel call, and stop on Ctrl-C."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar

import numpy as np

# A kernel's first argument is a control array. This entry holds the next task to claim.
NEXT_TASK = 0
# This entry is the stop flag. It lies a cache line further on, so claims do not slow its reads.
STOP = 8

# These are judgements, and change no result.

# A call that takes longer than this would delay Ctrl-C enough to be felt.
_LONG_CALL_SECONDS = 0.12
# About what it costs to wake a helper, and so the least work that is worth one.
_WAKE_SECONDS = 1e-4
# How often a waiting thread looks up, to hear Ctrl-C and to move the progress bar.
_BEAT_SECONDS = 0.2
# The most rows that a thread claims at once. They share data while it is in the cache.
_MOST_CLAIMED = 32
# Few rows are still cut into this many claims, so that several threads get some.
_LEAST_CLAIMS = 8

# Called now and then during a long call, so that a progress bar stays alive.
heartbeat: ContextVar[Callable[[], None]] = ContextVar("heartbeat", default=lambda: None)


def claim_size(n_rows: int) -> int:
    """How many of `n_rows` a thread should claim at once."""
    return max(1, min(_MOST_CLAIMED, n_rows // _LEAST_CLAIMS))


class Team:
    """Runs `nogil` kernels on `n_threads` threads.

    The pool belongs to one job, so forked processes and the caller's own threads share nothing.
    """

    def __init__(self, n_threads: int, *, long_calls: bool = False) -> None:
        self._n_threads = n_threads
        self._long_calls = long_calls
        self._pool = ThreadPoolExecutor(n_threads, thread_name_prefix="lazyss")

    def run(self, kernel: Callable[..., None], *arguments: object, seconds: float) -> None:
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
            while waits and wait(helpers, timeout=_BEAT_SECONDS).not_done:
                heartbeat.get()()  # on Windows, an endless wait ignores Ctrl-C
            for helper in helpers:
                helper.result()
        finally:
            control[STOP] = 1
        self._long_calls |= time.perf_counter() - start > _LONG_CALL_SECONDS
