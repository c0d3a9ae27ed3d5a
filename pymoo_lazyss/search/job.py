"""One selection: a pool and its options, and the indicator that was built for them."""

from dataclasses import dataclass

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.indicators.protocol import Indicator
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.search.greedy import Picks
from pymoo_lazyss.search.progress import ASIDE_SECONDS, Progress


@dataclass(frozen=True, eq=False)
class Job(Stamped):
    pool: Pool
    options: Options
    indicator: Indicator
    points: Floats  # the pool in the indicator's coordinates

    def complete(self, picks: Picks) -> Floats:
        """The engine's gain for every pick."""
        gains = np.array(picks.gains)
        n_unknown = int(np.count_nonzero(np.isnan(gains)))  # they come first
        if n_unknown:
            points, label = self.points[picks.rows[:n_unknown]], f"measuring {self.options.name}"
            with Progress(
                n_unknown, self.options.progress, label, self.indicator.advice, ASIDE_SECONDS
            ) as progress:
                gains[:n_unknown] = self.indicator.trace(
                    points, self.options.n_threads, progress.step
                )
        return gains
