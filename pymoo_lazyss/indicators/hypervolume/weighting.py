"""Hypervolume under weights, as plain hypervolume of moved rows.

Each side of a row's box, as a share of the side from the ideal to the reference point, is raised to
the power of its weight. That keeps the order along each axis, so it keeps dominance and
submodularity, and every engine works unchanged.
"""

from dataclasses import dataclass

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.candidates.scale import Scale
from pymoo_lazyss.errors import OffScale
from pymoo_lazyss.pickling import Stamped


@dataclass(frozen=True, eq=False)
class Weighting(Stamped):
    """All points are minimised. Without `weights`, nothing moves."""

    ref_point: Floats
    ideal: Floats
    weights: Floats | None

    @classmethod
    def of(cls, scale: Scale, ref_point: Floats) -> "Weighting":
        if scale.weights is not None and (ref_point <= scale.ideal).any():
            shown, ideal = scale.in_true_signs(np.array([ref_point, scale.ideal])).tolist()
            raise OffScale(
                f"with weights, the reference point {shown} must be worse than the ideal {ideal} "
                "in every objective"
            )
        return cls(ref_point, scale.ideal, scale.weights)

    @property
    def top(self) -> Floats:
        """Where the reference point is moved to."""
        return self.ref_point if self.weights is None else self.ref_point - self.ideal

    def moved(self, F: Floats) -> Floats:
        """The ideal becomes the origin, so that a far reference point costs the rows no digits."""
        if self.weights is None:
            return F
        lost = np.minimum((F - self.ideal) / self.top, 1.0)  # one less the share of the side
        with np.errstate(divide="ignore"):
            return np.asarray(-self.top * np.expm1(self.weights * np.log1p(-lost)))

    def equals(self, other: "Weighting") -> bool:
        if self.weights is None or other.weights is None:
            return self.weights is other.weights and np.array_equal(self.ref_point, other.ref_point)
        return all(map(np.array_equal, vars(self).values(), vars(other).values()))
