"""From a table to solutions."""

from dataclasses import replace

import numpy as np

from pymoo_lazyss.arrays import Array
from pymoo_lazyss.cells import Cells
from pymoo_lazyss.directions import flags_of
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.files.roles.assigning import assign_roles, check_guess
from pymoo_lazyss.files.roles.marks import feasible_rows
from pymoo_lazyss.files.roles.statuses import apply_statuses
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.summaries import drop_summaries
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.provenance import LeftOut, Provenance, Role
from pymoo_lazyss.signs import Flags
from pymoo_lazyss.solutions import Solutions, object_column


def solutions_from(found: Table | Solutions, request: Request) -> Solutions:
    if isinstance(found, Solutions):
        return found if request.objectives is None else _with_other_objectives(found, request)
    if not found.columns:
        raise ReadError("it has no columns")
    return _built(found, request)


def _built(table: Table, request: Request) -> Solutions:
    table.given_decimal = table.given_decimal or request.decimal
    is_from_a_program = table.is_as_saved or bool(table.plan.places("objective"))
    guessed = assign_roles(table, request.objectives)
    if not is_from_a_program:
        drop_summaries(table)
    if guessed:
        check_guess(table)
    apply_statuses(table, request.where)
    plan, names = table.plan, table.names
    places, variables = plan.places("objective"), sorted(plan.places("variable"))
    F = table.matrix(places, excused=plan.failed)
    objectives = dict(zip(places, F.T, strict=True))
    typed = [objectives[p] if p in objectives else table.values(p) for p in range(len(names))]
    unnamed = [place for place in variables if place not in plan.keys]
    columns = {names[p]: v for p, v in enumerate(typed) if p not in objectives and p not in unnamed}
    for name, role in (("G", "constraint"), ("H", "equality")):
        if plan.places(role):
            columns.setdefault(name, table.matrix(plan.places(role), plan.failed))
    if table.runs is not None:
        columns.setdefault("run", table.runs)
    if unnamed or not variables:
        X = _side_by_side([typed[place] for place in unnamed]) if unnamed else None
    else:
        X = _as_dicts({plan.keys[place]: typed[place] for place in variables})
    return Solutions(
        F,
        X if plan.designs is None else plan.designs,
        columns,
        feasible_rows(table),
        plan.failed,
        tuple(names[place] for place in places),
        cells=Cells(
            [column.heading for column in table.columns],
            table.verbatim or [column.cells for column in table.columns],
            dict(zip(names, typed, strict=True)),
            table.labels,
            table.separator or ",",
            table.decimal,
            table.has_header,
        ),
        units={name: unit for name, unit in zip(names, table.units, strict=False) if unit} or None,
        provenance=Provenance(
            notes=table.notes,
            roles=tuple(Role(name, *plan.claims[place]) for place, name in enumerate(names)),
            left_out=_by_reason(table.left_out),
            objectives_given=request.objectives is not None,
            doubts=tuple(plan.doubts),
            undirected=plan.undirected,
        ),
    ).maximising(_directions(table, places, request))


def _by_reason(left_out: dict[int, str]) -> tuple[LeftOut, ...]:
    lines: dict[str, list[int]] = {}
    for line in sorted(left_out):
        lines.setdefault(left_out[line], []).append(line)
    return tuple(LeftOut(reason, tuple(found)) for reason, found in lines.items())


def _directions(table: Table, places: list[int], request: Request) -> Flags | None:
    """The stored directions, completed by the caller's for objectives that have none."""
    stored = table.plan.maximize
    if not stored or not set(places) & set(stored):
        return None
    given = [False] * len(places)
    if request.maximize is not None and not set(places) <= set(stored):
        given = list(flags_of(request.maximize, [table.names[p] for p in places], table.names))
    return tuple(stored.get(place, flag) for place, flag in zip(places, given, strict=True))


def _with_flags(values: Array) -> Array:
    if values.dtype == object and all(type(v) is str and v in ("True", "False") for v in values):
        return np.asarray(values == "True")
    return values


def _side_by_side(columns: list[Array]) -> Array:
    return np.column_stack(list(map(_with_flags, columns)))


def _as_dicts(columns: dict[str, Array]) -> Array:
    """One dict per row, as pymoo has mixed variables."""
    rows = zip(*(_with_flags(values).tolist() for values in columns.values()), strict=True)
    return object_column([dict(zip(columns, row, strict=True)) for row in rows])


def _with_other_objectives(source: Solutions, request: Request) -> Solutions:
    scalars = source.scalar_columns()
    table = Table(
        [Column(n, v if isinstance(v, np.ndarray) else object_column(v)) for n, _, v in scalars]
    )
    for place, (_, role, _) in enumerate(scalars):
        table.plan.claim([place], role, "stored with the file")
    table.plan.maximize = dict(enumerate(source.maximize or ()))
    table.plan.feasible, table.plan.designs = np.ones(len(source), bool), source.X
    chosen, population = _built(table, request), source.population
    own = set(chosen.names) <= set(source.names)
    if population is not None and own:
        F = population.F[:, [source.names.index(name) for name in chosen.names]]
        population = replace(population, F=F).named_like(chosen)
    known = source.provenance
    return replace(
        chosen,
        feasible=source.feasible,
        failed=source.failed,
        population=population if own else None,
    ).noting(
        is_archive=known.is_archive and own,
        notes=known.notes,
        runs=known.runs,
        stored_objectives=known.stored_objectives or (None if source.cells else source.names),
    )
