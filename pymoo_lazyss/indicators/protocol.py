"""What the search asks of an indicator and of its engines."""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.candidates.coverage import Tolerance
from pymoo_lazyss.candidates.pool import Pool
from pymoo_lazyss.covering.task import Bound, Report
from pymoo_lazyss.hints import NumPyArray
from pymoo_lazyss.indicators.hypervolume.weighting import Weighting
from pymoo_lazyss.kernels.loading import can_compile
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import Stamped

Evaluate = Callable[[NumPyArray, float], NumPyArray]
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

    bounds: NumPyArray
    batch_size = 1

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(getattr(self, 'bounds', ()))} candidates)"

    @abstractmethod
    def gains(self, rows: NumPyArray, floor: float) -> NumPyArray:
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
    def commit(self, point: NumPyArray) -> None:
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


class TightGains(Gains):
    """An engine whose bounds are its gains, but for rounding, as long as `is_tight` is true.

    Until then a change of the picks moves the bound of each row whose gain it changes, and leaves
    a bound of `-inf` as it is.
    """

    is_tight = True

    def top_row(self) -> int:
        """A row with the highest bound. Where no row gains anything, any row will do."""
        return int(self.bounds.argmax())

    def rows_reaching(self, floor: float) -> Rows:
        """The rows whose bounds are at least `floor`, in ascending order."""
        return (self.bounds >= floor).nonzero()[0]


class OwnSearch(ABC):
    """An indicator's own ways to better a subset. The rows must not depend on the engine.

    Attributes
    ----------
    is_exact
        Whether `settled` tries every swap, and so never makes a subset worse. If not, it works on
        a shortlist.
    n_annealings, n_kicks
        How many calls of `annealed` the job affords, and how many more of `settled`.
    """

    is_exact: bool
    n_annealings: int
    n_kicks: int

    @abstractmethod
    def quality(self, rows: list[int]) -> float:
        """The sum of the engine's gains."""

    @abstractmethod
    def focus(self, rows: list[int]) -> None:
        """Shortlist the rows that would do well beside `rows`, before any call of `settled`."""

    @abstractmethod
    def settled(
        self, start: list[int], rng: "np.random.Generator", n_passes: int, step: Step
    ) -> list[int]:
        """`start`, completed greedily, after at most `n_passes` of swaps."""

    @abstractmethod
    def annealed(
        self, rows: list[int], rng: "np.random.Generator", n_passes: int, step: Step
    ) -> list[int]:
        """Rows near `rows` that are likely to lie in a deeper optimum. Swaps may be part of it."""

    @abstractmethod
    def crossed(self, ours: list[int], theirs: list[int]) -> list[int]:
        """`ours`, with the picks of `theirs` wherever those do better."""


class Claim(NamedTuple):
    """A finished subset that is to be proved good: its places in the pool, and their gains."""

    pool: Pool
    options: Options
    points: Floats
    rows: list[int]
    gains: Floats


class Indicator(Stamped, ABC):
    """Measures any of the pool's points. It is `Submodular`, or else `SelfSearching`."""

    unit = 1.0  # one of the engines' gains, in the units reported
    ref_point: Floats | None = None  # minimised
    advice: str | None = None  # for a job that is going to take very long

    def __init__(self, engine_name: str) -> None:
        self.engine_name = engine_name

    @property
    def is_compiled(self) -> bool:
        """Asked where the engine is built, which may be a worker with other settings."""
        return self.engine_name == "compiled" and can_compile()

    def reported(self, gains: Floats) -> Floats:
        return gains * self.unit

    def value(self, gains: Floats) -> float:
        """The indicator of a whole set, from the engine's gains in any order of picking."""
        return math.fsum(gains) * self.unit

    @abstractmethod
    def trace(self, points: Floats, n_threads: int, step: Step = lambda: None) -> Floats:
        """The engine's gains when `points` are picked in the order given."""

    def bound(self, claim: Claim, report: Report) -> Bound:
        """A value that no subset of the same size passes, for a kind that has a certificate."""
        raise NotImplementedError

    def compile_rest(self, F: Floats) -> None:
        """Compile the kernels that a small job on the points `F` does not reach."""


class SelfSearching(Indicator):
    """An indicator under which a row's gain can grow, so that lazy greedy does not apply."""

    @abstractmethod
    def search(
        self, pool: Pool, options: Options, tolerance: Tolerance | None, report: Report
    ) -> tuple[list[int], list[float]]:
        """The rows, the kept ones first, and what `trace` gives for them."""


class Submodular(Indicator):
    """Builds engines for the greedy search. It can be sent to another process."""

    exhausted = "no other row adds anything"
    own_ties = False  # whether a tie is a share of the best gain now, and not of the first
    is_sampled = False  # whether the picks' gains need a fresh measure, as the picks are the lucky

    @abstractmethod
    def engine(self, points: Floats, n_threads: int) -> Gains: ...

    def trace(self, points: Floats, n_threads: int, step: Step = lambda: None) -> Floats:
        gains = np.empty(len(points))
        if len(points):
            engine = self.engine(points, n_threads)
            for row, point in enumerate(points):
                gains[row] = engine.gains(np.array([row]), -np.inf)[0]
                engine.commit(point)
                step()
        return gains

    def shortcut(self, points: Floats, k: int) -> tuple[list[int], list[float]] | None:
        """The rows and gains of the lazy loop, if there is a quicker way to them."""
        return None

    def own_search(
        self, points: Floats, options: Options, n_fixed: int, tie: float
    ) -> OwnSearch | None:
        """Quicker ways to refine than swaps on an engine, if there are any."""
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
    refuses
        Further options that mean nothing to it, each with the reason.
    estimates
        The indicator that it approximates, if it does.
    scorer
        For a volume: from minimised points and a reference, the measure of any set among them.
    against_front
        For a score that comparisons add once it is selected by: from a set and a front on the unit
        scale, the score of the first 1, 2, ... rows of the set.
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
    refuses: Mapping[str, str] = field(default_factory=dict)
    estimates: str | None = None
    scorer: Callable[[Floats, Weighting, Options], Measure] | None = None
    against_front: Callable[[Floats, Floats], Floats] | None = None
