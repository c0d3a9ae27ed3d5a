"""The progress bar, and the early word that a job will take very long."""

import contextlib
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

from pymoo_lazyss.errors import SlowWarning
from pymoo_lazyss.kernels.team import heartbeat
from pymoo_lazyss.notices import warn

_QUIET_SECONDS = 2.0
_VERY_LONG_SECONDS = 600.0
ASIDE_SECONDS = 30.0  # what is very long for work that nobody asked for by name
_TELLING_SECONDS = 10.0  # growth measured over less than this raises false alarms
_REFRESH_SECONDS = 0.5
PERCENT = 100  # the steps of a bar that is told shares
Watcher = Callable[[float | None], None]  # is told the share that is done, where that is known
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextlib.contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    """Call `watcher` at every pulse of this thread's work. It may raise to end that work."""
    own, beat = _watcher.set(watcher), heartbeat.set(lambda: watcher(None))
    try:
        yield
    finally:
        heartbeat.reset(beat)
        _watcher.reset(own)


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    """Counts `total` steps. With `show=None`, a bar appears once someone has waited for it."""

    def __init__(
        self,
        total: int,
        show: bool | None,
        label: str,
        advice: str | None = None,
        patience: float = _VERY_LONG_SECONDS,
    ) -> None:
        self._total, self._label, self._advice = total, label, advice
        self._patience = patience
        self._start = self._refreshed = time.perf_counter()
        self._elapsed: list[float] = []
        self._delay = 0.0 if show else _QUIET_SECONDS if show is None and _is_watched() else None
        self._bar: Any = None
        self._watcher = _watcher.get()

    def __enter__(self) -> "Progress":
        self.pulse()
        self._token = heartbeat.set(self.pulse)
        return self

    def __exit__(self, *error: object) -> None:
        heartbeat.reset(self._token)
        if self._bar is not None:
            self._bar.close()

    def pulse(self) -> None:
        """Show that the work goes on."""
        if self._watcher is not None:
            self._watcher(len(self._elapsed) / max(1, self._total))
        now = time.perf_counter()
        if self._bar is None and self._delay is not None and now - self._start >= self._delay:
            from tqdm.auto import tqdm

            self._bar = tqdm(total=self._total, initial=len(self._elapsed), desc=self._label)
        elif self._bar is not None and now - self._refreshed > _REFRESH_SECONDS:
            self._bar.refresh()
            self._refreshed = now
        if self._advice and now - self._start > _TELLING_SECONDS:
            self._warn_if_long([*self._elapsed, now - self._start])

    def reach(self, share: float) -> None:
        """For work that knows what share of it is done, and not how many steps it has."""
        if (count := int(min(share, 1.0) * self._total) - len(self._elapsed)) > 0:
            self.step(count)
        else:
            self.pulse()

    def step(self, count: int = 1) -> None:
        self._elapsed += [time.perf_counter() - self._start] * count
        if self._bar is not None:
            self._bar.update(count)
        self.pulse()
        if self._advice:
            self._warn_if_long(self._elapsed)

    def _warn_if_long(self, elapsed: list[float]) -> None:
        """The last of the `elapsed` times may be that of a step that is still running."""
        expected = projected_seconds(elapsed, self._total)
        is_overdue = elapsed[-1] > self._patience * 2 / 3 and 2 * len(elapsed) <= self._total + 1
        if len(self._elapsed) < self._total and (expected > self._patience or is_overdue):
            advice, self._advice = self._advice, None
            done = f"{len(self._elapsed)} of {self._total} steps took {elapsed[-1]:.0f} s"
            whole = _in_words(max(expected, self._patience))
            warn(
                SlowWarning,
                "{label}: {done}, and at that growth all would take {whole}. {advice}",
                label=self._label,
                done=done,
                whole=whole,
                advice=advice,
            )


def _in_words(seconds: float) -> str:
    if seconds > 7200:
        return "hours or more"
    return f"some {seconds:.0f} s" if seconds < 120 else f"some {seconds / 60:.0f} minutes"


def projected_seconds(elapsed: list[float], total: int) -> float:
    """The time for all steps, if each doubling multiplies it as the last one did.

    The first two steps are left out, as they may include a compilation.
    """
    done = len(elapsed)
    if done < 8 or elapsed[-1] - elapsed[1] < _TELLING_SECONDS:
        return 0.0
    whole, half = elapsed[-1] - elapsed[1], max(elapsed[done // 2 - 1] - elapsed[1], 1e-9)
    return float(whole * (total / done) ** min(8.0, math.log2(whole / half)))
