"""How far a subset can be from the best one of its size."""

import math
from dataclasses import dataclass

from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.rounding import rounded_down

_EXACT = 1e-9  # a bound that is this near to the value differs from it only by its safety margin


@dataclass(frozen=True)
class Certificate(Stamped):
    """A proof of how near a subset is to the best one of its size. Print it for a sentence.

    The best value that any subset of that size can have lies between the two bounds.

    Attributes
    ----------
    value : float
        The subset's own value.
    upper_bound : float
        For hypervolume, no subset of that size has more. Otherwise it is `value`.
    lower_bound : float
        For IGD, IGD+ and epsilon, no subset of that size, with the kept rows, has less. For
        hypervolume it is `value`.
    higher_is_better : bool
        True for hypervolume.
    least_size : int or None
        With `within`: no subset with fewer rows meets it.
    is_cut_short : bool
        The proof was stopped to save time. It holds, but the subset may be far better than it says.

    Examples
    --------
    >>> from pymoo_lazyss import select
    >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
    >>> certificate = subset.certificate()
    >>> certificate.value, round(certificate.upper_bound)
    (58.0, 60)
    """

    value: float
    upper_bound: float
    lower_bound: float
    higher_is_better: bool
    least_size: int | None
    is_cut_short: bool

    @property
    def ratio(self) -> float:
        """`lower_bound / upper_bound`. At 1, the subset is the best possible."""
        return self.lower_bound / self.upper_bound if self.upper_bound else 1.0

    def __str__(self) -> str:
        percent = f"{math.floor(self.ratio * 1000) / 10:g}%"
        if self.higher_is_better:
            parts = [f"at least {percent} of the optimum"]
        elif self.ratio > 1 - _EXACT:
            parts = ["no subset of this size is better"]
        elif not self.lower_bound:
            parts = ["no bound on the best value was proved"]
        else:
            least = rounded_down(self.lower_bound, 4)
            own = f"{percent} of this subset's {self.value:.4g}"
            parts = [f"no subset of this size has a value under {least}, which is {own}"]
        if self.least_size is not None:
            rows = "row" if self.least_size == 1 else "rows"
            parts.insert(0, f"the tolerance takes at least {self.least_size:,} {rows}")
        if self.is_cut_short:
            parts.append("the proof was cut short to save time")
        return "; ".join(parts)
