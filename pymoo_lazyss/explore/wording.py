"""A selection in the page's words: its guarantee, why each pick is there, and how it was made."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from pymoo_lazyss.candidates.where import conditions_of, in_full
from pymoo_lazyss.explore.question import weights_by_place
from pymoo_lazyss.explore.set_aside import why_no_candidate
from pymoo_lazyss.indicators.table import KINDS, kind_of
from pymoo_lazyss.options import Options
from pymoo_lazyss.rounding import rounded_up
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions

_TYPED_DIGITS = 12  # of a tolerance: all that anyone types, and none of the rounding
# For those who have not met the indicators. Any other has the words of the command's help.
_AIMS = {
    "hv": "good trade-offs",
    "epsilon": "the best guarantee",
    "igd": "an even spread",
    "igd+": "a close match for all",
    "hv-approx": "trade-offs, estimated",
    "distance": "designs far apart",
}
_SET_ASIDE = {
    "excluded": "outside the limits",
    "failed": "failed",
    "infeasible": "infeasible",
    "non_finite": "with a missing or infinite objective",
    "dominated": "dominated (another is as good in every objective, and better in one)",
    "duplicate": "with the same objectives as another",
    "outlier": "taken for outliers (slightly better in one objective, and far worse in others)",
}


def aims(first: Options) -> dict[str, str]:
    """Each indicator that can be chosen, and what it looks for."""
    found = {name: _AIMS.get(name, kind.rewards) for name, kind in KINDS.items()}
    return found if first.name in found else {**found, first.name: "your own indicator"}


def _listed(parts: Sequence[str]) -> str:
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else parts[0]


def guarantee(selection: Selection, picks: Solutions) -> list[dict[str, object]]:
    """The amounts that a subset's summary states. `value` is None where any amount will do."""
    flags, units = picks.maximize or [False] * len(picks.names), picks.units or {}
    found: list[dict[str, object]] = []
    for name, value, flag in zip(picks.names, selection.promise(picks.names), flags, strict=True):
        text = rounded_up(value, 3) if math.isfinite(value) else ""
        found.append(
            {
                "name": name,
                "value": float(text.replace(",", "")) if text else None,
                "amount": f"{text} {units.get(name, '')}".strip(),
                "direction": "lower" if flag else "higher",
            }
        )
    return found


def tolerance(selection: Selection, picks: Solutions) -> str | None:
    """Whether `within` is met."""
    if (wanted := selection.tolerance(picks.names)) is None:
        return None
    units = picks.units or {}
    if isinstance(selection.job.options.within, Mapping):
        parts = [
            f"{rounded_up(amount, _TYPED_DIGITS)} {units.get(name, '')}".strip() + f" in {name}"
            for name, amount in zip(picks.names, wanted.amounts.tolist(), strict=True)
            if math.isfinite(amount)
        ]
        asked = _listed(parts or ["any amount"])
    else:
        asked = f"{rounded_up(100 * wanted.level, _TYPED_DIGITS)}% of each range"
    if selection.meets(wanted):
        stated = zip(guarantee(selection, picks), wanted.amounts.tolist(), strict=True)
        seems_missed = isinstance(selection.job.options.within, Mapping) and any(
            isinstance(part["value"], float) and part["value"] > amount for part, amount in stated
        )
        remark = " The amounts above are rounded up." * seems_missed
        return f"That meets the tolerance of {asked}.{remark}"
    return (
        f"That misses the tolerance of {asked}, as the number of designs is capped at "
        f"{len(picks):,}. Allow more designs, or a larger tolerance."
    )


def reasons(selection: Selection, picks: Solutions, source: Solutions | None) -> list[str]:
    """What sets each pick apart from the other picks."""
    pool, rows, names = selection.job.pool, selection.picks.rows, picks.names
    F, flags = pool.F[rows], picks.maximize or [False] * len(names)
    differing = np.flatnonzero(np.ptp(F, axis=0) > 0)
    places = (F - F.min(axis=0))[:, differing] / np.ptp(F, axis=0)[differing]
    found = []
    for row, place in zip(rows, places, strict=True):
        if not pool.is_candidate[row]:
            words = f"no candidate: {why_no_candidate(selection, row, source)}"
        elif not len(differing):
            words = "the only pick" if len(rows) == 1 else "as good as the other picks"
        elif len(best := differing[place == 0]):
            words = _listed([f"{'highest' if flags[j] else 'lowest'} {names[j]}" for j in best])
        elif len(differing) == 2 and place[0] < 1:
            offsets = places[:, 0] - place[0]
            sides = (np.where(side > 0, side, np.inf).argmin() + 1 for side in (offsets, -offsets))
            words = "a compromise between picks {} and {}".format(*sorted(sides))
        elif place.min() == place.max():
            words = "a compromise"
        else:
            words = f"a compromise, strongest in {names[differing[place.argmin()]]}"
        found.append(words)
    return found


def _weights(weights: Sequence[float], names: Sequence[str]) -> str:
    """As they were given, so that they agree with the controls and the command."""
    if len(set(weights)) == 1:
        return "all equal"
    parts = [
        f"{name}: {in_full(one)}" for name, one in zip(names, weights, strict=True) if one != 1
    ]
    return "; ".join(parts + ["every other objective: 1"] * (len(parts) < len(names)))


def settings(selection: Selection, picks: Solutions, n_rows: int | None) -> dict[str, str]:
    """`n_rows` is the length of the source, if that is still known."""
    options, pool = selection.job.options, selection.job.pool
    label = kind_of(options.indicator).label
    limits = (
        condition.strip() if isinstance(condition, str) else "a mask given in Python"
        for condition in conditions_of(options.where)
    )
    n_candidates = int(np.count_nonzero(pool.is_candidate))
    n_rows = n_rows or n_candidates + sum(pool.set_aside.values())
    aside = [f"{n:,} {_SET_ASIDE.get(why, why)}" for why, n in pool.set_aside.items() if n]
    return {
        "Chosen for": f"{aims(options)[options.name]} ({label}{', refined' * options.refine})",
        "Limits": "; ".join(limits) or "none",
        "Weights": _weights(weights_by_place(options, picks.names), picks.names),
        "Candidates": f"{n_candidates:,} of {n_rows:,} designs",
        "Set aside": "; ".join(aside) or "none",
    }
