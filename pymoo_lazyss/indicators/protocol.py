"""What the search asks of an indicator and of its engines."""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.kernels.loading import can_compile
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import Stamped

Evaluate = Callable[[Rows, float], Floats]
Step = Callable[[], None]
TIE = 1e-13  # gains this close, as a share of the first, differ only by rounding
ANY_GAIN = sys.float_info.min  # the floor that only a gain of nothing falls under
Measure = Callable[[Floats, Step], Floats]  # what each row of a minimised set adds, in that order


class Gains(ABC):
    """The base class for an indicator of your own: what each candidate would add to the picks.

    `select` calls your subclass with the candidates, minimised and scaled. The indicator must be
    submodular, which means that a row's gain never grows as picks are added.

    Attributes
    ----------
    bounds : ndarray
        An upper bound on each row's gain, set by the constructor; `inf` will do. The search lowers
        the entries as it learns, and `commit` may lower them too.
    batch_size : int
        The most rows to ask for at once.

    Examples
    --------
    >>> import numpy as np
    >>> from pymoo_lazyss import Gains, select
    >>> class Neighbours(Gains):
    ...     "The number of candidates near a pick."
    ...     def __init__(self, points):
    ...         self.points, self.waiting = points, points
    ...         self.bounds = np.full(len(points), np.inf)
    ...     def gains(self, rows, floor):
    ...         gaps = np.abs(self.points[rows, None] - self.waiting).max(axis=2)
    ...         return (gaps < 0.15).sum(axis=1)
    ...     def commit(self, point):
    ...         self.waiting = self.waiting[np.abs(self.waiting - point).max(axis=1) >= 0.15]
    >>> select([[0, 10], [4, 6], [5, 5], [6, 4], [10, 0]], 1, Neighbours).indices.tolist()
    [2]
    """

    bounds: Floats
    batch_size = 1

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(getattr(self, 'bounds', ()))} candidates)"

    @abstractmethod
    def gains(self, rows: Rows, floor: float) -> Floats:
        """Say what each row would add to the picks so far.

        Parameters
        ----------
        rows : ndarray
            Places among the candidates.
        floor : float
            For a gain under this, any upper bound that is also under it will do.

        Returns
        -------
        ndarray
            A finite gain for each row.
        """

    @abstractmethod
    def commit(self, point: Floats) -> None:
        """Add a candidate to the picks.

        Parameters
        ----------
        point : ndarray
            Its coordinates.
        """

    def screens(self) -> Sequence[Evaluate]:
        """Cheap stand-ins for `gains` that never fall short of it, the roughest first."""
        return ()

    def fine_screens(self) -> Sequence[Evaluate]:
        """Costlier stand-ins, used only once `screens` have led to a gain near the best."""
        return ()


class ReversibleGains(Gains):
    """An engine that can take a pick back, as refinement needs."""

    @abstractmethod
    def withdraw(self, point: Floats) -> None:
        """Remove a pick, and raise `bounds` so that they hold without it."""


class OverlapGains(Gains):
    """An engine that can tell what a pick would take from each row, as `method="update"` needs."""

    @abstractmethod
    def overlaps(self, rows: Rows, point: Floats) -> Floats:
        """How much each row's gain would fall if `point` were committed."""


class Indicator(Stamped, ABC):
    """Builds engines over any of the pool's points. It can be sent to another process."""

    unit = 1.0  # one of the engines' gains, in the units reported
    ref_point: Floats | None = None  # minimised
    exhausted = "no other row adds anything"
    advice: str | None = None  # for a job that is going to take very long
    own_ties = False  # whether a tie is a share of the best gain now, and not of the first
    is_sampled = False  # whether the picks' gains need a fresh measure, as the picks are the lucky

    def __init__(self, engine_name: str) -> None:
        self.engine_name = engine_name

    @property
    def is_compiled(self) -> bool:
        """Asked where the engine is built, which may be a worker with other settings."""
        return self.engine_name == "compiled" and can_compile()

    @abstractmethod
    def engine(self, points: Floats, n_threads: int) -> Gains: ...

    def reported(self, gains: Floats) -> Floats:
        return gains * self.unit

    def value(self, gains: Floats) -> float:
        """The indicator of a whole set, from the engine's gains in any order of picking."""
        return math.fsum(gains) * self.unit

    def trace(self, points: Floats, n_threads: int, step: Step = lambda: None) -> Floats:
        """The engine's gains when `points` are picked in the order given."""
        gains = np.empty(len(points))
        if len(points):
            engine = self.engine(points, n_threads)
            for row, point in enumerate(points):
                gains[row] = engine.gains(np.array([row]), -np.inf)[0]
                engine.commit(point)
                step()
        return gains

    def compile_rest(self, F: Floats) -> None:
        """Compile the kernels that a small job on the points `F` does not reach."""

    def shortcut(self, points: Floats, k: int) -> tuple[list[int], list[float]] | None:
        """The rows and gains of the lazy loop, if there is a quicker way to them."""
        return None

    def better_start(
        self, points: Floats, rows: list[int], n_fixed: int, seed: int
    ) -> list[int] | None:
        """Rows to swap from in place of the greedy ones. They must not depend on the engine."""
        return None

    def optimal_rows(self, pool: Pool, points: Floats, k: int) -> list[int]:
        """The best `k` rows with the pool's kept ones, for a kind that has `method="optimal"`."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Kind:
    """What an indicator is called and what it can do: one entry of the table.

    Attributes
    ----------
    label, rewards
        Its name in a plot, and what it rewards in the help of the command.
    build
        Gives the indicator for a job, and the pool in that indicator's coordinates.
    engines
        The choices of `engine` besides `"auto"`.
    refines, has_bound, on_cluster
        Whether it takes `refine=True`, has a certificate, and takes a `client`.
    estimates
        The indicator that it approximates, if it does.
    scorer
        For a volume: from minimised points and a reference, the measure of any set among them.
    """

    name: str
    label: str
    rewards: str
    build: Callable[[Pool, Options], tuple[Indicator, Floats]]
    higher_is_better: bool
    engines: tuple[str, ...] = ("compiled", "numpy")
    methods: tuple[str, ...] = ("lazy", "greedy")
    refines: bool = False
    has_bound: bool = False
    on_cluster: bool = True
    estimates: str | None = None
    scorer: Callable[[Floats, Floats, Options], Measure] | None = None
