"""Several files' rows as one table."""

from collections.abc import Sequence
from dataclasses import replace

from pymoo_lazyss.solutions import Cells, Solutions, distinct_names, stacked


def aligned_objectives(table: Solutions, first: Solutions, what: str) -> Solutions:
    """`table`, with its objectives in the order of `first`'s."""
    ours, theirs = table.names, first.names
    folded, wanted = ([name.casefold() for name in names] for names in (ours, theirs))
    if sorted(folded) == sorted(wanted) and len(set(folded)) == len(folded):
        F = table.F if folded == wanted else table.F[:, [folded.index(name) for name in wanted]]
        return replace(table, F=F, objective_names=first.objective_names)
    named = all(
        t.objective_names and (t.cells is None or t.cells.has_header) for t in (table, first)
    )
    if (len(ours) != len(theirs) or named) and len(table) and len(first):
        raise ValueError(f"{what} has the objectives {list(ours)}, which are not {list(theirs)}")
    return table


def joined(tables: Sequence[Solutions], names: Sequence[str]) -> Solutions:
    """The tables one after another, with a last column that names each row's file."""
    if len(tables) == 1:
        return tables[0]
    import pandas as pd

    tables = [aligned_objectives(t, tables[0], name) for t, name in zip(tables, names, strict=True)]
    cells = [table.cells for table in tables]
    dialects = {None if c is None else (c.separator, c.decimal) for c in cells}
    dialect = dialects.pop() if len(dialects) == 1 else None
    typed = [table.to_frame() for table in tables]
    verbatim = [
        c.verbatim.set_axis(frame.columns, axis=1) if c is not None and dialect else frame
        for c, frame in zip(cells, typed, strict=True)
    ]
    files = [name for name, table in zip(names, tables, strict=True) for _ in range(len(table))]
    whole = [pd.concat(frames, ignore_index=True) for frames in (verbatim, typed)]
    label = distinct_names([*map(str, whole[1].columns), "file"])[-1]
    return replace(
        stacked(tables),
        population=None,
        cells=Cells(*(frame.assign(**{label: files}) for frame in whole), *(dialect or ())),
    )
