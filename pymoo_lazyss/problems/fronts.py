"""Samples of the paper's four Pareto fronts."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.hints import NumPyArray

_Sampler = Callable[[int, int, np.random.Generator], Floats]

# Where x (1 + sin 3 pi x) exceeds all its earlier values: the optimal parts of each DTLZ7 axis.
_DTLZ7_FIRST_END = 0.2514118360  # the first part starts at 0
_DTLZ7_SECOND = (0.6316265308, 0.8594008566)


def _plane(n: int, n_obj: int, rng: np.random.Generator) -> Floats:
    return 0.5 * rng.dirichlet(np.ones(n_obj), n)


def _sphere(n: int, n_obj: int, rng: np.random.Generator) -> Floats:
    points = np.abs(rng.standard_normal((n, n_obj)))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return points


def _patches(n: int, n_obj: int, rng: np.random.Generator) -> Floats:
    start, end = _DTLZ7_SECOND
    # The surface's area element is at most this, as no slope reaches 2 + 3 pi.
    steepest = np.sqrt(1 + (n_obj - 1) * (2 + 3 * np.pi) ** 2)
    x = np.empty((0, n_obj - 1))
    while len(x) < n:
        trial = rng.uniform(0, _DTLZ7_FIRST_END + end - start, (n + 64, n_obj - 1))
        trial[trial > _DTLZ7_FIRST_END] += start - _DTLZ7_FIRST_END
        angle = 3 * np.pi * trial
        slopes = 1 + np.sin(angle) + angle * np.cos(angle)
        area = np.sqrt(1 + (slopes**2).sum(axis=1))
        x = np.vstack([x, trial[rng.uniform(0, steepest, len(trial)) < area]])[:n]
    return np.column_stack([x, 2 * n_obj - (x * (1 + np.sin(3 * np.pi * x))).sum(axis=1)])


_SAMPLERS: dict[str, _Sampler] = {
    "dtlz1": _plane,
    "dtlz2": _sphere,
    "idtlz2": lambda n, n_obj, rng: 1 - _sphere(n, n_obj, rng),
    "dtlz7": _patches,
}


def sample_front(
    name: Literal["dtlz1", "dtlz2", "idtlz2", "dtlz7"], n_points: int, n_obj: int, *, seed: int = 0
) -> NumPyArray:
    """Draw points from a Pareto front, uniformly by area.

    Parameters
    ----------
    name : {"dtlz1", "dtlz2", "idtlz2", "dtlz7"}
        The problem. `"idtlz2"` is inverted DTLZ2.
    n_points : int
        How many points to draw.
    n_obj : int
        The number of objectives.
    seed : int
        The same seed gives the same points.

    Returns
    -------
    ndarray
        A row per point, in the problem's own units.

    Raises
    ------
    ValueError
        If the name is unknown, or there are no points or fewer than two objectives.

    Examples
    --------
    >>> from pymoo_lazyss.problems import sample_front
    >>> sample_front("dtlz2", 1000, 3).shape
    (1000, 3)
    """
    if name not in _SAMPLERS:
        raise ValueError(f"unknown front {name!r}: use one of {', '.join(_SAMPLERS)}")
    if n_points < 1 or n_obj < 2:
        raise ValueError(f"need n_points >= 1 and n_obj >= 2, got {n_points} and {n_obj}")
    return _SAMPLERS[name](n_points, n_obj, np.random.default_rng(seed))
