"""The greedy loop: one pick after another, from any queue."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.indicators.protocol import ANY_GAIN, TIE
from pymoo_lazyss.pickling import Stamped


class Queue(Protocol):
    tie: float | None

    def contenders(self, least: float) -> tuple[Rows, Floats, int]: ...

    def commit(self, row: int, point: Floats) -> None: ...


@dataclass
class Picks(Stamped):
    """Rows in the order picked, with the engine's gains and the evaluations for each."""

    rows: list[int] = field(default_factory=list)
    gains: list[float] = field(default_factory=list)
    n_evals: list[int] = field(default_factory=list)

    def append(self, row: int, gain: float, n_evals: int) -> None:
        self.rows.append(row)
        self.gains.append(gain)
        self.n_evals.append(n_evals)


def pick_greedily(
    queue: Queue,
    points: Floats,
    k: int,
    start: Sequence[int] = (),
    step: Callable[[], None] = lambda: None,
    own_ties: bool = False,
    enough: Callable[[int], bool] = lambda row: False,
) -> Picks:
    """Go on from the `start` rows until there are `k` picks or the gains run out.

    `enough` is told of each pick, and may end the loop sooner.
    The gains of the `start` rows are left as NaN.
    """
    picks = Picks()
    rows, gains, n_evals = queue.contenders(-np.inf)
    queue.tie = tie = None if own_ties else TIE * abs(float(gains.max()))
    while len(picks.rows) < k:
        if len(picks.rows) < len(start):
            picks.append(start[len(picks.rows)], np.nan, 0)
        else:
            if picks.rows:
                rows, gains, n_evals = queue.contenders(ANY_GAIN)
                if not len(rows) or gains.max() <= (tie or 0.0):
                    break
            picks.append(int(rows[0]), float(gains[0]), n_evals)
        queue.commit(picks.rows[-1], points[picks.rows[-1]])
        step()
        if enough(picks.rows[-1]) and len(picks.rows) >= len(start):
            break
    return picks
