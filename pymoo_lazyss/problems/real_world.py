"""Four problems of the RE suite, from the formulas and coefficients published with it.

R. Tanabe and H. Ishibuchi, "An easy-to-use real-world multi-objective optimization problem suite",
Applied Soft Computing 89 (2020); github.com/ryojitanabe/reproblems. The suite has no constraints:
where the original problem has some, their total violation is the last objective.
"""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from pymoo_lazyss.arrays import Floats

_PANELS_THINNEST = (0.5, 0.45, 0.5, 0.5, 0.875, 0.4, 0.4)
_PANELS_THICKEST = (1.5, 1.35, 1.5, 1.5, 2.625, 1.2, 1.2)


def _violation(*values_and_limits: tuple[Floats | float, Floats | float]) -> Any:
    return sum(np.maximum(value - limit, 0.0) for value, limit in values_and_limits)


class _RealWorld(Problem):
    def __init__(self, n_obj: int, xl: tuple[float, ...], xu: tuple[float, ...]) -> None:
        super().__init__(n_var=len(xl), n_obj=n_obj, xl=np.array(xl), xu=np.array(xu), vtype=float)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(n_var={self.n_var}, n_obj={self.n_obj})"

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = np.column_stack(self._objectives(x))

    def _objectives(self, x: Floats) -> list[Floats]:
        raise NotImplementedError


class RE41(_RealWorld):
    """Car side impact: weight, pubic force, mean pillar and door velocity, and violation.

    Examples
    --------
    >>> from pymoo_lazyss.problems import RE41
    >>> RE41().n_obj
    4
    """

    def __init__(self) -> None:
        super().__init__(4, _PANELS_THINNEST, _PANELS_THICKEST)

    def _objectives(self, x: Floats) -> list[Floats]:
        a, b, c, d, e, f, g = x.T
        weight = 1.98 + x @ [4.9, 6.67, 6.98, 4.01, 1.78, 0.00001, 2.73]
        force = 4.72 - 0.5 * d - 0.19 * b * c
        pillar = 10.58 - b * (0.674 * a + 0.67275)
        door = 16.45 - 0.489 * c * g - 0.843 * e * f
        upper = 0.261 - a * (0.0159 * b + 0.06486) - 0.019 * b * g + 0.0144 * c * e + 0.0154464 * f
        middle = 0.214 + e * (0.00817 - 0.00364 * f) - 0.0587118 * a + 0.030408 * c
        violation = _violation(
            (1.16 - 0.3717 * b * d - 0.0092928 * c, 1),
            (upper, 0.32),
            (middle + b * (0.03099 * f - 0.018 * (g + b)), 0.32),
            (0.74 + b * (0.227 * b - 0.61) - 0.031296 * c - 0.031872 * g, 0.32),
            (28.98 + 3.818 * c - 4.2 * a * b + 1.27296 * f - 2.68065 * g, 32),
            (35.31728 + 2.95 * c - b * (5.057 * a + 3.795) - 3.4431 * g, 32),
            (46.36 - 9.9 * b - 4.4505 * a, 32),
            (force, 4),
            (pillar, 9.9),
            (door, 15.7),
        )
        return [weight, force, (pillar + door) / 2, violation]


class RE42(_RealWorld):
    """Conceptual marine design: cost per tonne, light ship weight, minus cargo, and violation.

    Examples
    --------
    >>> from pymoo_lazyss.problems import RE42
    >>> RE42().n_obj
    4
    """

    def __init__(self) -> None:
        super().__init__(4, (150, 20, 13, 10, 14, 0.63), (274.32, 32.31, 25, 11.71, 18, 0.75))

    def _objectives(self, x: Floats) -> list[Floats]:
        length, beam, depth, draft, knots, block = x.T
        displacement = 1.025 * length * beam * draft * block
        froude = 0.5144 * knots / np.sqrt(9.8065 * length)
        admiralty = np.polyval([4977.06, -8105.61, 4456.51], block)
        admiralty += froude * np.polyval([-10847.2, 12817, -6960.32], block)
        power = displacement ** (2 / 3) * knots**3 / admiralty
        steel = 0.034 * length**1.7 * beam**0.7 * depth**0.4 * block**0.5
        outfit = length**0.8 * beam**0.6 * depth**0.3 * block**0.1
        light_ship = steel + outfit + 0.17 * power**0.9
        deadweight = displacement - light_ship
        # The suite multiplies by the speed here, and its published fronts rest on that.
        days_at_sea = 5000 / 24 * knots
        daily_fuel = 0.19 * 24 / 1000 * power + 0.2
        cargo = deadweight - daily_fuel * (days_at_sea + 5) - 2 * np.sqrt(deadweight)
        trips = 350 / (days_at_sea + cargo / 4000 + 1)
        capital = 0.2 * 1.3 * (2000 * steel**0.85 + 3500 * outfit + 2400 * power**0.8)
        voyage = 105 * daily_fuel * days_at_sea + 6.3 * deadweight**0.8
        cost = capital + 40000 * deadweight**0.3 + voyage * trips
        metacentre = 0.53 * draft + (0.085 * block - 0.002) * beam**2 / (draft * block)
        violation = _violation(
            (6, length / beam),
            (length / depth, 15),
            (length / draft, 19),
            (draft, 0.45 * deadweight**0.31),
            (draft, 0.7 * depth + 0.7),
            (deadweight, 500_000),
            (3000, deadweight),
            (froude, 0.32),
            (0.07 * beam, metacentre - 1 - 0.52 * depth),
        )
        return [cost / (cargo * trips), light_ship, -cargo * trips, violation]


class RE61(_RealWorld):
    """Water resource planning: five costs and losses of a storm drainage system, and violation.

    Examples
    --------
    >>> from pymoo_lazyss.problems import RE61
    >>> RE61().n_obj
    6
    """

    def __init__(self) -> None:
        super().__init__(6, (0.01, 0.01, 0.01), (0.45, 0.1, 0.1))

    def _objectives(self, x: Floats) -> list[Floats]:
        storage, treatment, overflow = x.T
        capacity = storage * treatment
        violation = _violation(
            (0.00139 / capacity + 4.94 * overflow - 0.08, 1),
            (0.000306 / capacity + 1.082 * overflow - 0.0986, 1),
            (12.307 / capacity + 49408.24 * overflow + 4051.02, 50000),
            (2.098 / capacity + 8046.33 * overflow - 696.71, 16000),
            (2.138 / capacity + 7883.39 * overflow - 705.04, 10000),
            (0.417 * capacity + 1721.26 * overflow - 136.54, 2000),
            (0.164 / capacity + 631.13 * overflow - 54.48, 550),
        )
        return [
            106780.37 * (treatment + overflow) + 61704.67,
            3000 * storage,
            305700 * 2289 / (0.06 * 2289) ** 0.65 * treatment,
            250 * 2289 * np.exp(2.74 - 39.75 * treatment + 9.9 * overflow),
            25 * (1.39 / capacity + 4940 * overflow - 80),
            violation,
        ]


class RE91(_RealWorld):
    """Car cab design: weight, and eight responses as shares of their limits.

    Four of its parameters are drawn anew for each evaluation.

    Parameters
    ----------
    seed : int
        Where the generator of those parameters starts.
    noise : bool
        Whether to draw them. Without this they stay at their means.

    Examples
    --------
    >>> from pymoo_lazyss.problems import RE91
    >>> RE91().n_obj
    9
    """

    def __init__(self, seed: int = 0, *, noise: bool = True) -> None:
        super().__init__(9, _PANELS_THINNEST, _PANELS_THICKEST)
        self._random = np.random.default_rng(seed)
        self._deviations = np.array([0.006, 0.006, 10, 10]) * noise

    def _objectives(self, x: Floats) -> list[Floats]:
        a, b, c, d, e, f, g = x.T
        p, q, r, s = self._random.normal([0.345, 0.192, 0, 0], self._deviations, (len(x), 4)).T
        upper = 0.261 - a * (0.0159 * b + 0.188 * p) - 0.019 * b * g + 0.08045 * f * q
        upper += e * (0.0144 * c + 0.87570001 * r) + s * (0.00139 * p + 0.00001575 * r)
        middle = 0.214 + e * (0.00817 - 0.00364 * f) - a * (0.131 * p + 0.0704 * q)
        middle += b * (0.03099 * f - 0.018 * (g + b)) + c * (0.0208 * p + 0.121 * q)
        middle += r * (0.0007715 * e - 0.0005354 * f + 0.00184 * q) + 0.00121 * p * s
        lower = 0.74 + b * (0.227 * b - 0.61) + c * (0.001232 * r - 0.163 * p) - 0.166 * g * q
        ribs = 28.98 + 3.818 * c - 4.2 * a * b + 6.63 * f * q - 7.77 * g * p
        ribs += 33.86 + 2.95 * c - b * (5.057 * a + 11 * p) + p * (22 * q - 9.98 * g)
        ribs += 46.36 - 9.9 * b - 12.9 * a * p
        ribs += r * (0.0207 * e + 0.32 * q + 0.1792 - 0.0215 * e + 0.1107 * c)
        force = 4.72 - 0.5 * d - 0.19 * b * c + r * (0.009325 * f - 0.0122 * d) + 0.000191 * s**2
        pillar = 10.58 - b * (0.674 * a + 1.95 * p) + r * (0.02054 * c - 0.0198 * d + 0.028 * f)
        door = 16.45 - 0.489 * c * g - 0.843 * e * f + q * (0.0432 * r - 0.0556 * s)
        abdomen = 1.16 - b * (0.3717 * d + 0.00931 * r) - 0.484 * c * q + 0.01343 * f * r
        responses = abdomen, upper, middle, lower, ribs / 3, force, pillar, door - 0.000786 * s**2
        limits = 1, 0.32, 0.32, 0.32, 32, 4, 9.9, 15.7
        weight = 1.98 + x @ [4.9, 6.67, 6.98, 4.01, 1.75, 0.00001, 2.73]
        return [
            weight,
            *(np.maximum(v / limit, 0) for v, limit in zip(responses, limits, strict=True)),
        ]
