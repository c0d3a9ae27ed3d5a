"""The progress bar, and the early word that a job will take very long."""

import math
import sys
import time
from typing import Any

from pymoo_lazyss.errors import warn

_QUIET_SECONDS = 2.0
_VERY_LONG_SECONDS = 600.0
_TELLING_SECONDS = 10.0  # growth measured over less than this raises false alarms
_REFRESH_SECONDS = 0.5


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    """Counts `total` steps. With `show=None`, a bar appears once someone has waited for it."""

    def __init__(
        self, total: int, show: bool | None, label: str, advice: str | None = None
    ) -> None:
        self._total, self._label, self._advice = total, label, advice
        self._start = self._refreshed = time.perf_counter()
        self._elapsed: list[float] = []
        self._delay = 0.0 if show else _QUIET_SECONDS if show is None and _is_watched() else None
        self._bar: Any = None

    def __enter__(self) -> "Progress":
        self.pulse()
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def pulse(self) -> None:
        """Show that the work goes on."""
        now = time.perf_counter()
        if self._bar is None and self._delay is not None and now - self._start >= self._delay:
            from tqdm.auto import tqdm

            self._bar = tqdm(total=self._total, initial=len(self._elapsed), desc=self._label)
        elif self._bar is not None and now - self._refreshed > _REFRESH_SECONDS:
            self._bar.refresh()
            self._refreshed = now

    def step(self) -> None:
        self._elapsed.append(time.perf_counter() - self._start)
        if self._bar is not None:
            self._bar.update()
        self.pulse()
        if self._advice and projected_seconds(self._elapsed, self._total) > _VERY_LONG_SECONDS:
            warn(
                f"{self._label}: {len(self._elapsed)} of {self._total} picks took "
                f"{self._elapsed[-1]:.0f} s, and at that growth the rest will take more than ten "
                f"minutes. {self._advice}"
            )
            self._advice = None


def projected_seconds(elapsed: list[float], total: int) -> float:
    """The time for all steps, if each doubling multiplies it as the last one did.

    The first two steps are left out, as they may include a compilation.
    """
    done = len(elapsed)
    if done < 8 or elapsed[-1] - elapsed[1] < _TELLING_SECONDS:
        return 0.0
    whole, half = elapsed[-1] - elapsed[1], max(elapsed[done // 2 - 1] - elapsed[1], 1e-9)
    return float(whole * (total / done) ** min(8.0, math.log2(whole / half)))
