"""Between the caller's units and directions, and the minimised unit scale."""

from dataclasses import dataclass

import numpy as np

from pymoo_lazyss.arrays import Floats, column_range, power_of_two_above
from pymoo_lazyss.checks import per_objective
from pymoo_lazyss.errors import OffScale
from pymoo_lazyss.hints import Point
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.signs import Flags, turned
from pymoo_lazyss.solutions import as_objectives, finite_rows

_REF_MARGIN = 0.1  # beyond the nadir, as a share of the range: the paper's reference point of 1.1


@dataclass(frozen=True, eq=False)
class Scale(Stamped):
    """`ideal` and `nadir` are minimised. The points that options give enter the package here."""

    maximize: Flags | None
    ideal: Floats
    nadir: Floats
    normalize: bool

    @classmethod
    def of(cls, F: Floats, maximize: Flags | None, options: Options) -> "Scale":
        """The range of `F`, where the options give no `ideal` or `nadir`."""
        own = cls(maximize, *column_range(F), options.normalize)
        low = own.ideal if options.ideal is None else own.given_point(options.ideal, "ideal")
        high = own.nadir if options.nadir is None else own.given_point(options.nadir, "nadir")
        if (low > high).any():
            raise (OffScale if options.ideal is None or options.nadir is None else ValueError)(
                f"the ideal {own.in_true_signs(low).tolist()} must be at least as good as the "
                f"nadir {own.in_true_signs(high).tolist()} in every objective: check them and "
                "maximize"
            )
        if max(np.abs(low).max(), np.abs(high).max()) > np.finfo(float).max / 4:
            raise ValueError("the objectives are too large to scale: mark penalties as infinity")
        return cls(maximize, low, high, options.normalize)

    def given_point(self, point: Point, name: str) -> Floats:
        return turned(per_objective(point, len(self.ideal), name), self.maximize)

    def given_points(self, points: object, name: str) -> Floats:
        return given_points(points, len(self.ideal), self.maximize, name)

    def in_true_signs(self, points: Floats) -> Floats:
        """Always a new array, so that a user may change it."""
        return turned(points.copy(), self.maximize)

    @property
    def span(self) -> Floats:
        # A constant objective needs some width, and one that rounding does not swallow.
        width = self.nadir - self.ideal
        least = np.abs(self.nadir) * 1e-14
        return np.where(width > least, width, np.maximum(1.0, np.abs(self.nadir)))

    def place(self, F: Floats) -> Floats:
        """Minimised objectives, on the scale on which distances are taken."""
        return (F - self.ideal) / self.span if self.normalize else F

    def reference(self, ref_point: Point | None) -> Floats:
        """The minimised reference point for hypervolume."""
        if ref_point is None:
            return self.nadir + _REF_MARGIN * self.span
        return self.given_point(ref_point, "ref_point")


def given_points(values: object, n_obj: int, maximize: Flags | None, name: str) -> Floats:
    """Points that the caller gave in their own units, such as a true front, minimised."""
    points = as_objectives(values, name)
    if not len(points) or points.shape[1] != n_obj:
        raise ValueError(
            f"{name} has shape {points.shape}: it needs at least one row of {n_obj} objectives"
        )
    if not finite_rows(points).all():
        raise ValueError(f"{name} holds NaN or infinity: remove those rows")
    return turned(points, maximize)


def length_unit(points: Floats) -> float:
    """A length in which squared distances neither overflow nor vanish."""
    longest = max(points.max(), -points.min())
    if not np.isfinite(longest):
        raise ValueError("the objectives overflow on this scale: check ideal and nadir")
    return float(power_of_two_above(longest))
