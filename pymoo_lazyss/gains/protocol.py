"""What the greedy loops ask of an engine."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from pymoo_lazyss.arrays import Floats, Rows

Evaluate = Callable[[Rows, float], Floats]
ANY_GAIN = sys.float_info.min  # the floor that only a gain of nothing falls under


class Gains(ABC):
    """The gains of a submodular indicator over a fixed array of candidates.

    Subclass it to select by an indicator of your own: `select` calls the class with the
    candidates, minimised and scaled. A row's gain must never grow as picks are added.

    Attributes
    ----------
    bounds
        An upper bound on each row's gain, set by the constructor; `inf` will do. The loop lowers
        the entries as it learns, and `commit` may lower them too.
    batch_size
        The most rows to ask for at once.
    """

    bounds: Floats
    batch_size = 1

    @abstractmethod
    def gains(self, rows: Rows, floor: float) -> Floats:
        """What each row would add to the picks so far.

        For a gain under `floor`, any upper bound that is also under `floor` will do.
        """

    @abstractmethod
    def commit(self, point: Floats) -> None:
        """Add a candidate, given by its coordinates, to the picks."""

    def screens(self) -> Sequence[Evaluate]:
        """Cheap stand-ins for `gains` that never fall short of it, the roughest first."""
        return ()


class ReversibleGains(Gains):
    """An engine that can take a pick back, as refinement needs."""

    @abstractmethod
    def withdraw(self, point: Floats) -> None:
        """Remove a pick, and raise `bounds` so that they hold without it."""
