"""The options of `select`, checked."""

import numbers
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats

N_DIRECTIONS = 8192


@dataclass(frozen=True, eq=False)
class Options:
    """What decides the picks. Options that depend on the data are checked where they meet it."""

    k: int
    indicator: str | Callable[[Floats], Any]
    method: str
    engine: str
    ref_point: Any
    ref_set: Any
    normalize: bool
    ideal: Any
    nadir: Any
    trim_outliers: bool
    maximize: Any
    keep: Any
    refine: bool
    n_threads: int
    seed: int
    n_directions: int
    where: Any = None
    within: Any = None

    def __post_init__(self) -> None:
        for name, least in (("k", 1), ("seed", 0), ("n_directions", 1)):
            object.__setattr__(self, name, whole_number(getattr(self, name), name, least))
        for name in ("normalize", "trim_outliers", "refine"):
            check_flag(getattr(self, name), name)

        if self.within is not None and (self.refine or self.method == "optimal"):
            raise ValueError(
                "within counts the first greedy picks, which refine=True and method='optimal' "
                "would change: find k with within, then select that many"
            )

    def likely_k(self, n_rows: int) -> int:
        """For estimates of time. With `within`, `k` is only a cap."""
        return min(self.k, n_rows, self.k if self.within is None else 100)

    @property
    def name(self) -> str:
        return indicator_name(self.indicator)


def scoring_options(k: int, given: dict[str, Any], n_threads: int) -> Options:
    """The defaults of `select`, with those of the `given` options that bear on scores."""
    usual: dict[str, Any] = dict.fromkeys(
        ("ref_point", "ref_set", "ideal", "nadir", "maximize", "keep")
    )
    usual |= {"normalize": True, "trim_outliers": True, "seed": 0, "n_directions": N_DIRECTIONS}
    usual |= {name: given[name] for name in usual if name in given}
    return Options(max(1, k), "hv", "lazy", "auto", refine=False, n_threads=n_threads, **usual)


def indicator_name(indicator: Any) -> str:
    if isinstance(indicator, str):
        return indicator
    return str(getattr(indicator, "__name__", type(indicator).__name__))


def check_choice(value: Any, choices: Collection[str], complaint: str) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{complaint} {value!r}: use one of {', '.join(map(repr, choices))}")


def check_flag(value: Any, name: str) -> None:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {value!r}")


def is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def whole_number(value: Any, name: str, least: int) -> int:
    if not is_whole(value):
        raise TypeError(f"{name} must be an integer of at least {least}, got {value!r:.60}")
    if value < least:
        raise ValueError(f"{name} must be at least {least}, got {value}")
    return int(value)


def per_objective(value: Any, n_obj: int, name: str) -> Floats:
    """A scalar, or one finite number per objective, as a vector."""
    try:
        vector = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number or {n_obj} numbers, got {value!r:.60}") from None
    if vector.shape not in ((), (n_obj,)):
        raise ValueError(
            f"{name} has {vector.size} values in shape {vector.shape}, but there are {n_obj} "
            "objectives: give a single number, or one per objective"
        )
    if not np.isfinite(vector).all():
        raise ValueError(f"{name} must be finite, got {vector.tolist()}: omit it for the default")
    return np.broadcast_to(vector, n_obj).copy()
