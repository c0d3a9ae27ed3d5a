"""The sets that a comparison takes from one run: its population, and its archive's subsets."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.candidates.pool import within_limits
from pymoo_lazyss.candidates.where import rows_meeting
from pymoo_lazyss.errors import MismatchWarning, OffScale
from pymoo_lazyss.indicators.table import kind_of
from pymoo_lazyss.notices import warn
from pymoo_lazyss.selecting import select
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.subset import Subset


def checked_indicators(indicators: Any, options: dict[str, Any]) -> list[Any]:
    listed = [indicators] if isinstance(indicators, str) else list(indicators)
    if not listed or "indicator" in options:
        raise ValueError("name what to select by as indicators=['hv', ...], at least one")
    return listed


def fitting(options: dict[str, Any], indicator: Any, indicators: Sequence[Any]) -> dict[str, Any]:
    """The options, less an engine or a method that is meant for another of the indicators."""
    own, kinds, kept = kind_of(indicator), list(map(kind_of, indicators)), dict(options)
    for name in ("engine", "method"):
        takers = [kind for kind in kinds if options.get(name) in getattr(kind, f"{name}s")]
        if takers and own.name not in [kind.name for kind in takers]:
            del kept[name]
    return kept


def counted_members(population: Solutions, where: Any) -> Solutions:
    """The feasible members inside the limits."""
    if (inside := within_limits(population, where)) is None:
        warn(
            MismatchWarning,
            "where does not apply to the population, which is scored whole: limit what it holds",
        )
        inside = population
    return inside.take(np.flatnonzero(inside.usable()))


def subset_if_any(
    table: Solutions, k: int, indicator: Any, options: dict[str, Any]
) -> Subset | None:
    """As `select`, for a run that may have found nothing, or not have reached the given scale."""
    usable = table.usable()
    if not usable.any() or not (usable & rows_meeting(table, options.get("where"))).any():
        return None
    try:
        return select(table, k, indicator, **options)
    except OffScale:
        own_scale: dict[str, Any] = {**options, "ref_point": None, "ideal": None, "nadir": None}
        return select(table, k, indicator, **own_scale)
