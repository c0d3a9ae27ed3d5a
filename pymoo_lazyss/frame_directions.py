"""The directions that `to_frame` leaves in a DataFrame's `attrs`, and whether they still hold.

pandas hands `attrs` on through any edit, also one that negates a column. So each direction is
tied to the values that its column had.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.errors import GuessWarning
from pymoo_lazyss.notices import warn
from pymoo_lazyss.signs import Flags

if TYPE_CHECKING:
    from pandas import DataFrame

_KEY = "lazyss_maximize"


class _Maximized(str):
    """A column's name, with its values. As text, it passes through `concat` and `to_parquet`."""

    values: Floats

    def __deepcopy__(self, memo: object) -> _Maximized:
        return self  # pandas copies `attrs` in every operation

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)  # a pickled frame must open without this package


def mark_directions(
    frame: DataFrame, names: Sequence[str], true_F: Floats, maximize: Flags | None
) -> None:
    for place in np.flatnonzero(maximize or ()).tolist():
        mark = _Maximized(names[place])
        mark.values = true_F[:, place].copy()
        frame.attrs.setdefault(_KEY, []).append(mark)


def marked_directions(source: object, names: Sequence[str], true_F: Floats) -> Flags | None:
    """The directions of these objectives of a frame, or None if it tells of no maximised one."""
    attrs = getattr(source, "attrs", None)
    columns, maximized = dict(zip(names, true_F.T, strict=True)), set()
    for mark in attrs.get(_KEY, ()) if isinstance(attrs, dict) else ():
        before = getattr(mark, "values", np.empty(0))
        if mark in columns:
            maximized |= {mark} if _still_holds(mark, before, columns[mark]) else set()
        elif mark in getattr(source, "columns", ()):
            continue  # it is no objective now
        elif renamed := [name for name, now in columns.items() if np.array_equal(now, before)]:
            maximized.add(renamed[0])
        else:
            warn(
                GuessWarning,
                "{name} was maximised when this frame was made, and is no column now. If it was "
                "renamed, it is minimised: settle it with maximize= (False to minimise all)",
                name=str(mark),
            )
    return tuple(name in maximized for name in names) if maximized else None


def _still_holds(name: str, before: Floats, now: Floats) -> bool:
    if np.array_equal(before, now, equal_nan=True):
        return True
    before, now = before[np.isfinite(before)], now[np.isfinite(now)]
    is_kept, is_negated = np.isin(now, before).all(), np.isin(-now, before).all()
    if is_negated and not is_kept:
        return False
    # Of whole numbers from 0 to 10, 10 - x leaves the same values as a change of order does.
    may_be_mirrored = len(before) and np.isin(before.min() + before.max() - now, before).all()
    if not is_kept or is_negated or may_be_mirrored:
        warn(
            GuessWarning,
            "{name} is maximised, as it was when this frame was made, though its values may have "
            "changed since. Settle it with maximize= (False to minimise all)",
            name=str(name),
        )
    return True
