"""Giving the sources of one call the same objectives, though some have no names or directions."""

import enum
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from pymoo_lazyss.archive.equivalents import design_keys
from pymoo_lazyss.directions import directed
from pymoo_lazyss.errors import GuessWarning
from pymoo_lazyss.files.joining import has_names
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.files.roles.building import solutions_from
from pymoo_lazyss.notices import warn
from pymoo_lazyss.signs import Flags
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.sources.pymoo_runs import warn_of_turning


class Form(enum.Enum):
    READ = "a file or a frame, whose reader has chosen the objectives"
    HELD = "an object with objectives of its own, such as an archive"
    PYMOO = "a population or an unrecorded result: minimised, and in the problem's order"
    ARRAY = "bare values with true signs"


class Given(NamedTuple):
    table: Solutions
    form: Form


def matched(sources: Sequence[Given], request: Request) -> list[Solutions]:
    """Each table with the objectives that were asked for. pymoo's get their directions too."""
    if request.objectives is not None:
        sources = _with_objectives(sources, request)
    tables = [table for table, form in sources if form in (Form.READ, Form.HELD) and len(table)]
    model = max(tables, key=_authority, default=None)
    if model is None:
        is_alone = all(form is Form.PYMOO for _, form in sources)
        return [
            _turned_back(table, request, is_alone) if form is Form.PYMOO else table
            for table, form in sources
        ]
    flags = model.maximize
    # An archive without directions has pymoo's signs too, and `maximize` does not turn it back.
    if flags is None and not model.provenance.is_archive:
        has_pymoos = any(form is Form.PYMOO for _, form in sources)
        flags = directed(model, request.maximize).maximize if has_pymoos else None
    return [_like(model, flags, source) for source in sources]


def _authority(table: Solutions) -> tuple[bool, ...]:
    """The table that says most about the problem is the model for the others."""
    is_chosen_anew = table.provenance.stored_objectives is not None
    return bool(table.maximize), has_names(table), is_chosen_anew, table.provenance.is_archive


def _with_objectives(sources: Sequence[Given], request: Request) -> list[Given]:
    """Apply `objectives` to what is held in memory, unless it must first be named by another."""
    if all(form is Form.ARRAY for _, form in sources):
        raise ValueError(
            "objectives= applies only to a run, a path or a DataFrame: leave it out, or take "
            "columns of the array as in F[:, [0, 2]]"
        )
    # Numbers count the columns of a file, so the others go by the names that it found.
    read = next((table for table, form in sources if form is Form.READ), None)
    request = request if read is None else replace(request, objectives=read.names)
    can_be_named = read is not None or any(has_names(table) for table, _ in sources)

    def knows_them(table: Solutions) -> bool:
        has_them = read is not None and set(read.names) <= set(table.objective_names or ())
        return has_them or has_names(table) or not can_be_named

    return [
        Given(_chosen(table, request) if form is Form.HELD and knows_them(table) else table, form)
        for table, form in sources
    ]


def _chosen(table: Solutions, request: Request) -> Solutions:
    if request.objectives is None or not table.F.shape[1]:
        return table
    is_same = not isinstance(request.objectives, str) and tuple(request.objectives) == table.names
    return table if is_same else solutions_from(table, request)


def _turned_back(table: Solutions, request: Request, is_alone: bool) -> Solutions:
    """pymoo's rows where no other source names the objectives."""
    model = directed(_chosen(table, request), request.maximize)
    if not any(model.maximize or ()):
        return _chosen(table, request)
    turned = _named(table, table.names, _flags_by_name(table.names, model.names, model.maximize))
    if is_alone:
        warn_of_turning(list(compress(turned.names, turned.maximize or ())))
    return _chosen(turned, request)


def _like(model: Solutions, flags: Flags | None, source: Given) -> Solutions:
    """A source without names, with the objectives of `model`."""
    table, form = source
    if form is Form.READ or table.objective_names is not None or not len(table):
        return table
    names = _names_beside(model, source)
    if names is None or (names == model.names and form is not Form.PYMOO):
        return table
    own = _flags_by_name(names, model.names, flags) if form is Form.PYMOO else table.maximize
    return _chosen(_named(table, names, own), Request(model.names, flags))


def _names_beside(model: Solutions, source: Given) -> tuple[str, ...] | None:
    """What the source's columns are called in `model`, or None if the two do not fit."""
    table, known = source.table, model.provenance
    n_obj, stored = table.F.shape[1], known.stored_objectives
    if source.form is not Form.ARRAY and stored and n_obj == len(stored):
        return stored  # a run has its objectives in the order of its problem
    fits = n_obj == len(model.names)
    if set(model.names) <= set(table.names):  # f1, f2 and so on say which they are
        return table.names if fits or known.objectives_given else None
    if not fits or not known.objectives_given:
        return model.names if fits else None
    # `objectives` may have put a table's columns into the source's order, or out of it.
    before = tuple(
        n for n in stored or (model.cells and model.cells.typed) or () if n in model.names
    )
    if before == model.names or len(before) != n_obj:
        return model.names
    sharing = [order for order in (model.names, before) if _share_rows(table, order, model)]
    if len(sharing) == 1:
        return sharing[0]
    if source.form is not Form.ARRAY or stored:
        warn(
            GuessWarning,
            "one source has no names for its objectives. Their order was taken to be {taken}, "
            "though the other source stores them as {before}. To be sure, name them: use a "
            "DataFrame, or UnboundedArchive.from_result(res, names=...)",
            taken=", ".join(model.names),
            before=", ".join(before),
        )
    return model.names


def _share_rows(table: Solutions, names: Sequence[str], model: Solutions) -> bool:
    """Whether under these names a row is also in `model`, but for its signs and last digits."""
    columns = [names.index(name) for name in model.names]
    with np.errstate(over="ignore"):
        ours, theirs = (np.abs(F).astype(np.float32) for F in (table.F[:, columns], model.F))
    return not set(design_keys(ours)).isdisjoint(design_keys(theirs))


def _flags_by_name(names: Sequence[str], known: Sequence[str], flags: Flags | None) -> Flags | None:
    maximized = set(compress(known, flags or ()))
    return flags and tuple(name in maximized for name in names)


def _named(table: Solutions, names: tuple[str, ...], maximize: Flags | None) -> Solutions:
    """The same minimised values under these names and directions."""
    own = None if names == table.names and table.objective_names is None else names
    return table.named_like(Solutions(table.F[:0], objective_names=own, maximize=maximize))
