"""Between the caller's units and directions, and the minimised unit scale."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats, column_range, power_of_two_above
from pymoo_lazyss.errors import OffScale
from pymoo_lazyss.options import per_objective
from pymoo_lazyss.solutions import as_objectives, finite_rows

_REF_MARGIN = 0.1


@dataclass(frozen=True, eq=False)
class Scale:
    """`signs` turn the caller's values into minimised ones, which `ideal` and `nadir` are."""

    signs: Floats
    ideal: Floats
    nadir: Floats
    normalize: bool

    @classmethod
    def of(cls, F: Floats, signs: Floats, ideal: Any, nadir: Any, normalize: bool) -> "Scale":
        """The range of minimised `F`, where the caller gave no `ideal` or `nadir`."""
        low, high = column_range(F)
        if ideal is not None:
            low = per_objective(ideal, len(signs), "ideal") * signs
        if nadir is not None:
            high = per_objective(nadir, len(signs), "nadir") * signs
        if (low > high).any():
            raise (OffScale if ideal is None or nadir is None else ValueError)(
                f"the ideal {(low * signs).tolist()} must be at least as good as the nadir "
                f"{(high * signs).tolist()} in every objective: check them and maximize"
            )
        if max(np.abs(low).max(), np.abs(high).max()) > np.finfo(float).max / 4:
            raise ValueError("the objectives are too large to scale: mark penalties as infinity")
        return cls(signs, low, high, normalize)

    @property
    def span(self) -> Floats:
        # A constant objective needs some width, and one that rounding does not swallow.
        width = self.nadir - self.ideal
        least = np.abs(self.nadir) * 1e-14
        return np.where(width > least, width, np.maximum(1.0, np.abs(self.nadir)))

    def place(self, F: Floats) -> Floats:
        """Minimised objectives, on the scale on which distances are taken."""
        return (F - self.ideal) / self.span if self.normalize else F

    def reference(self, ref_point: Any) -> Floats:
        """The minimised reference point for hypervolume."""
        if ref_point is None:
            return self.nadir + _REF_MARGIN * self.span
        return per_objective(ref_point, len(self.signs), "ref_point") * self.signs


def minimised_points(values: Any, signs: Floats, name: str) -> Floats:
    """Points that the caller gave in their own units, such as a true front."""
    points = as_objectives(values, name)
    if not len(points) or points.shape[1] != len(signs):
        raise ValueError(
            f"{name} has shape {points.shape}: it needs at least one row of {len(signs)} objectives"
        )
    if not finite_rows(points).all():
        raise ValueError(f"{name} holds NaN or infinity: remove those rows")
    return points * signs


def length_unit(points: Floats) -> float:
    """A length in which squared distances neither overflow nor vanish."""
    longest = max(points.max(), -points.min())
    if not np.isfinite(longest):
        raise ValueError("the objectives overflow on this scale: check ideal and nadir")
    return float(power_of_two_above(longest))
