"""The true front as the caller gave it, and whether it fits the sets that are scored."""

from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.directions import check_signs, place_of
from pymoo_lazyss.errors import MismatchWarning
from pymoo_lazyss.notices import gathered, give, warn
from pymoo_lazyss.solutions import Solutions, as_objectives

_BULK = (0.05, 0.95)  # the quantiles that bound a column's range, so that stray rows do not
# Judgements. A wrong order of objectives in different units misses by factors of ten and more.
_LEAST_FIT = 0.1  # the share of their joint range that two columns must have in common
_PLAINLY_BETTER = 5.0  # by this factor, each column must fit its new place better than its own


def front_by_names(pf: Any, like: Solutions) -> Floats | None:
    """As an array. Where a DataFrame's columns name the objectives, they are put in their order."""
    if pf is None:
        return None
    columns = list(map(str, getattr(pf, "columns", ()))) if hasattr(pf, "iloc") else []
    places = [place_of(columns, name) for name in like.names]
    return as_objectives(pf if None in places or not places else pf.iloc[:, places], "pf")


def checked_front(pf: Floats, found: Solutions) -> list[str]:
    """`pf` has true signs. What is warned of is also returned, to stay under the table."""
    with gathered() as notices:
        check_signs(pf, found, "pf")
        if len(found) and (order := _better_order(pf, found.true_F)):
            warn(
                MismatchWarning,
                "pf seems to have its columns in the order {seems}, but they are read as {names}. "
                "If so, the scores are wrong: give pf[:, {order}]",
                seems=", ".join(found.names[place] for place in np.argsort(order)),
                names=", ".join(found.names),
                order=order,
            )
    for notice in notices:
        give(notice)
    return [f"Warning: {notice}." for notice in notices]


def _better_order(pf: Floats, F: Floats) -> list[int] | None:
    """The column of `pf` for each objective, if another order than the given one plainly fits.

    An unconverged run fits no order, and objectives of like ranges fit every order alike.
    """
    low, high = np.quantile(F, _BULK, axis=0)[:, :, None]
    front_low, front_high = np.quantile(pf, _BULK, axis=0)
    common = np.minimum(high, front_high) - np.maximum(low, front_low)
    joint = np.maximum(high, front_high) - np.minimum(low, front_low)
    fit = np.divide(common, joint, out=np.zeros_like(joint), where=common > 0)
    stays = np.eye(len(fit), dtype=bool)
    least = np.maximum(_LEAST_FIT, _PLAINLY_BETTER * fit.diagonal())
    may_move = (fit >= least[:, None]) & ~stays
    if not may_move.any():
        return None
    from scipy.optimize import linear_sum_assignment

    _, order = linear_sum_assignment(np.where(may_move | stays, -fit, np.inf))
    return None if (order == np.arange(len(order))).all() else [int(place) for place in order]
