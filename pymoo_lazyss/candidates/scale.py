"""Between the caller's units and directions, and the minimised unit scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats, column_range, power_of_two_above
from pymoo_lazyss.checks import per_objective
from pymoo_lazyss.directions import place_of
from pymoo_lazyss.errors import OffScale
from pymoo_lazyss.hints import Point, Weights
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.signs import Flags, turned
from pymoo_lazyss.solutions import Solutions, as_objectives, finite_rows

_REF_MARGIN = 0.1  # beyond the nadir, as a share of the range: the paper's reference point of 1.1
_MOST_WEIGHT_RATIO = 1e12  # beyond this, an objective's part in a gain is lost in rounding


@dataclass(frozen=True, eq=False)
class Scale(Stamped):
    """The points that options give enter the package here.

    `ideal` and `nadir` are minimised. `weights` have a mean of 1, and are None if all are equal.
    """

    maximize: Flags | None
    ideal: Floats
    nadir: Floats
    normalize: bool
    weights: Floats | None

    @classmethod
    def of(cls, F: Floats, like: Solutions, options: Options) -> "Scale":
        """The range of `F`, where the options give no `ideal` or `nadir`.

        `like` has the names and directions of the objectives.
        """
        weights = _weights(options.weights, like.names)
        own = cls(like.maximize, *column_range(F), options.normalize, weights)
        low = own.ideal if options.ideal is None else own.given_point(options.ideal, "ideal")
        high = own.nadir if options.nadir is None else own.given_point(options.nadir, "nadir")
        if (low > high).any():
            raise (OffScale if options.ideal is None or options.nadir is None else ValueError)(
                f"the ideal {own.in_true_signs(low).tolist()} must be at least as good as the "
                f"nadir {own.in_true_signs(high).tolist()} in every objective: check ideal, nadir "
                "and maximize"
            )
        if max(np.abs(low).max(), np.abs(high).max()) > np.finfo(float).max / 4:
            raise ValueError(
                "the objectives' values are too large to scale. If they are penalties for failed "
                "evaluations, replace them by inf, and those rows are left out"
            )
        return replace(own, ideal=low, nadir=high)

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

    @property
    def units(self) -> Floats:
        """For each objective, the difference that counts as much as in any other."""
        return self.span if self.weights is None else self.span / self.weights

    def place(self, F: Floats) -> Floats:
        """Minimised objectives, on the scale on which distances are taken."""
        placed = (F - self.ideal) / self.span if self.normalize else F
        return placed if self.weights is None else placed * self.weights

    def check_fits(self, F: Floats) -> None:
        with np.errstate(over="ignore"):
            length_unit(np.ptp(column_range(F), axis=0) / self.units)

    def reference(self, ref_point: Point | None) -> Floats:
        """The minimised reference point for hypervolume."""
        if ref_point is None:
            return self.nadir + _REF_MARGIN * self.span
        return self.given_point(ref_point, "ref_point")


def by_name(given: Mapping[Any, float], names: Sequence[str], option: str) -> Floats:
    """An option's number for each objective, and NaN for those that it does not name."""
    values = np.full(len(names), np.nan)
    for name, value in given.items():
        if (place := place_of(names, str(name))) is None:
            raise ValueError(f"{option} names {name!r}, but the objectives are {', '.join(names)}")
        if not np.isnan(values[place]):
            raise ValueError(f"{option} names {names[place]} twice: give it once")
        values[place] = value
    return values


def _weights(given: Weights | None, names: Sequence[str]) -> Floats | None:
    if given is None:
        return None
    if isinstance(given, Mapping):
        weights = np.nan_to_num(by_name(given, names, "weights"), nan=1.0)
    elif len(weights := np.array(given, float)) != len(names):
        raise ValueError(
            f"weights has {len(weights)} numbers, but the objectives are {', '.join(names)}: "
            "give one for each, or a dict by name"
        )
    weights = weights / weights.max()
    if weights.min() * _MOST_WEIGHT_RATIO < 1:
        raise ValueError(
            f"the weight of {names[weights.argmin()]} is too small to compute with, beside that of "
            f"{names[weights.argmax()]}: keep them within a factor of {_MOST_WEIGHT_RATIO:g}, or "
            "leave that objective out"
        )
    return None if weights.min() == 1 else weights / weights.mean()


def weights_in_words(weights: Floats, names: Sequence[str]) -> str:
    """As multiples of the smallest."""
    ratios = weights / weights.min()
    return ", ".join(f"{name} {ratio:.4g}" for name, ratio in zip(names, ratios, strict=True))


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
        raise ValueError(
            "the objectives overflow when they are scaled: check that ideal and nadir are in the "
            "units of your data"
        )
    return float(power_of_two_above(longest))
