"""Several files' rows as one table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pymoo_lazyss.arrays import Array
from pymoo_lazyss.cells import Cells, python_values
from pymoo_lazyss.directions import bare_name, described
from pymoo_lazyss.provenance import Provenance, Role
from pymoo_lazyss.solutions import Solutions, distinct_names, object_column, stacked


def aligned_objectives(table: Solutions, first: Solutions, what: str) -> Solutions:
    """`table`, with its objectives in the order of `first`'s. Stored directions must agree."""
    ours, theirs = table.names, first.names
    folded, wanted = (list(map(bare_name, names)) for names in (ours, theirs))
    named = has_names(table) and has_names(first)
    if sorted(folded) == sorted(wanted) and len(set(folded)) == len(folded):
        table = _reordered(table, [folded.index(name) for name in wanted], first.objective_names)
    elif (len(ours) != len(theirs) or named) and len(table) and len(first):
        raise ValueError(
            f"{what} has the objectives {list(ours)}, which are not those of the other source, "
            f"{list(theirs)}: give both the same objectives"
        )
    ours_go, theirs_go = map(_fixed_directions, (table, first))
    if ours_go and theirs_go and ours_go != theirs_go:
        both = table.maximize and first.maximize
        hint = "" if both else " (an archive that stores no directions minimises)"
        raise ValueError(
            f"{what} has {described(table.names, ours_go)}, but the other has "
            f"{described(theirs, theirs_go)}{hint}: both must maximise the same objectives"
        )
    return table


def has_names(table: Solutions) -> bool:
    """Whether the objectives have names beyond their numbers."""
    return not all(re.fullmatch(r"f?\d+", name) for name in table.objective_names or ())


def _reordered(table: Solutions, order: list[int], names: tuple[str, ...] | None) -> Solutions:
    if not table.F.shape[1]:
        return table
    return replace(
        table,
        F=table.F if order == sorted(order) else table.F[:, order],
        objective_names=names or (table.objective_names and tuple(table.names[i] for i in order)),
        maximize=table.maximize and tuple(table.maximize[i] for i in order),
        population=table.population and _reordered(table.population, order, names),
    )


def _fixed_directions(table: Solutions) -> tuple[bool, ...] | None:
    if not len(table):
        return None
    return table.maximize or ((False,) * table.F.shape[1] if table.provenance.is_archive else None)


def all_aligned(tables: Sequence[Solutions], names: Sequence[str]) -> list[Solutions]:
    """The tables with their objectives in one order, and the directions that any stores."""
    aligned: list[Solutions] = []
    for table, name in zip(tables, names, strict=True):
        model = next((t for t in aligned if has_names(t)), tables[0])
        table = aligned_objectives(table, model, name)
        if fixed := next((t for t in aligned if _fixed_directions(t)), None):
            aligned_objectives(table, fixed, name)
        aligned.append(table)
    maximize = next((table.maximize for table in aligned if table.maximize), None)
    common = next((t for t in aligned if has_names(t)), aligned[0]).objective_names
    return [
        replace(t.maximising(maximize), objective_names=common) if len(t) else t for t in aligned
    ]


def joined(tables: Sequence[Solutions], names: Sequence[str]) -> Solutions:
    """The tables one after another, with a last column that names each row's file."""
    if len(tables) == 1:
        return tables[0]
    own_names, tables = [table.names for table in tables], all_aligned(tables, names)
    whole = stacked(tables)
    dialects = {None if t.cells is None else (t.cells.separator, t.cells.decimal) for t in tables}
    dialect = dialects.pop() if len(dialects) == 1 else None
    typed, written = [], []
    for table, own in zip(tables, own_names, strict=True):
        columns = table.cells.typed if table.cells else {n: v for n, _, v in table.scalar_columns()}
        common = _common_names(own if table.cells else table.names, whole.names)
        keys = distinct_names([common.get(name, name) for name in columns])
        cells = table.cells.verbatim if table.cells and dialect else list(columns.values())
        typed.append(dict(zip(keys, columns.values(), strict=True)))
        written.append(dict(zip(keys, cells, strict=True)))
    parts = [Solutions(t.F, columns=_arrays(c)) for t, c in zip(tables, typed, strict=True)]
    header = list(values := stacked(parts).columns)
    label = distinct_names([*header, "file"])[-1]
    files = object_column([n for n, t in zip(names, tables, strict=True) for _ in range(len(t))])
    verbatim = [
        [
            v
            for t, c in zip(tables, written, strict=True)
            for v in python_values(c.get(name, [None] * len(t)))
        ]
        for name in header
    ]
    roles = {role.name: role for table in reversed(tables) for role in roles_of(table)}
    roles.update({name: Role(name, "objective", "as in each file") for name in whole.names})
    return replace(
        whole,
        population=None,
        provenance=Provenance.of_union([table.provenance for table in tables]),
        cells=Cells(
            [*header, label], [*verbatim, files], {**values, label: files}, None, *(dialect or ())
        ),
    ).noting(roles=tuple(roles.get(name, Role(name, "other", "")) for name in (*header, label)))


def _common_names(own: Sequence[str], common: Sequence[str]) -> dict[str, str]:
    by_key = {bare_name(name): name for name in common}
    if set(map(bare_name, own)) == set(by_key):
        return {name: by_key[bare_name(name)] for name in own}
    return dict(zip(own, common, strict=False))


def _arrays(columns: dict[str, Any]) -> dict[str, Array]:
    return {name: object_column(v) if isinstance(v, list) else v for name, v in columns.items()}


def roles_of(table: Solutions) -> list[Role]:
    if table.cells is not None:
        return list(table.provenance.roles)
    return [Role(name, role, "stored as such") for name, role, _ in table.scalar_columns()]
