"""The guarantee of a subset, in words."""

import math
from collections.abc import Sequence

from pymoo_lazyss.rounding import rounded_up
from pymoo_lazyss.solutions import Solutions


def guarantee_in_words(
    amounts: Sequence[float], picks: Solutions, n_candidates: int, gap: str = " "
) -> str:
    """`amounts` are by how much a pick may be worse, in each objective of `picks`.

    `gap` stands before each objective.
    """
    if len(picks) >= n_candidates and not any(amounts):
        return "every candidate is picked"
    units, flags, parts = picks.units or {}, picks.maximize or [False] * len(amounts), []
    for name, amount, is_maximised in zip(picks.names, amounts, flags, strict=True):
        if math.isinf(amount):
            parts.append(f"any {name}")
            continue
        size = f"at most {rounded_up(amount, 3)} {units.get(name, '')}".strip() if amount else "no"
        parts.append(f"{name} {size} {'lower' if is_maximised else 'higher'}")
    *others, last = (gap + part for part in parts)
    listed = f"{','.join(others)} and{last}" if others else last
    who = "this one" if len(picks) == 1 else f"one of these {len(picks):,}"
    return f"whichever of the {n_candidates:,} candidates you prefer, {who} has{listed}"
