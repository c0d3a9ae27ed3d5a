"""An archive's rows as a table for other programs. It holds no population and no history."""

import contextlib
import hashlib
import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from pymoo_lazyss.archive.equivalents import design_keys, rows_not_in
from pymoo_lazyss.archive.holdings import Holdings
from pymoo_lazyss.archive.ownership import is_vacant, keeping_aside
from pymoo_lazyss.arrays import Array
from pymoo_lazyss.directions import say_doubts
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.joining import has_names
from pymoo_lazyss.files.reading import read_file
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.files.writing import write_solutions
from pymoo_lazyss.hints import FilePath
from pymoo_lazyss.notices import gathered
from pymoo_lazyss.solutions import Solutions


def save_table(holdings: Holdings, path: FilePath, omit: Collection[str]) -> None:
    """Write the rows to `path`. A file there that holds anything else is kept beside it."""
    with holdings.saving:
        rows = holdings.rows()
        columns = {name: values for name, values in rows.columns.items() if name not in omit}
        rows = replace(rows, X=None if "X" in omit else rows.X, columns=columns)
        is_safe = is_vacant(path) or _is_superseded(path, rows, holdings)
        with contextlib.nullcontext() if is_safe else keeping_aside(path):
            write_solutions(path, rows)
        holdings.note_file(path, _digest(path))


def load_table(path: FilePath) -> Holdings:
    table = read_file(path, Request())
    if table.provenance.doubts or table.provenance.undirected:  # as in a table from elsewhere
        say_doubts(table)
    # Variables and constraints are in X, G and H already.
    held_twice = {name for name, role, _ in table.provenance.roles if role != "other"}
    rows = replace(
        table,
        columns={name: v for name, v in table.columns.items() if name not in held_twice},
        objective_names=table.objective_names if has_names(table) else None,
        cells=None,
    )
    holdings = Holdings(keep_equivalent=len(set(design_keys(rows.F))) < len(rows))
    holdings.fill(rows, None)
    if len(holdings) == len(rows):
        holdings.note_file(path, _digest(path))
    return holdings


def _is_superseded(path: FilePath, rows: Solutions, holdings: Holdings) -> bool:
    """Whether the file is a table with no column that `rows` lack, and no row that is unknown."""
    try:
        with gathered():
            old = read_file(path, Request())
    except ReadError:
        return False
    if not len(old):
        return old.population is None
    if old.cells is None or set(old.cells.typed) - {name for name, _, _ in rows.scalar_columns()}:
        return False
    if holdings.has_seen(_digest(path)):
        return True
    is_workbook = ".xlsx" in os.fspath(path).lower()
    theirs, ours = (_as_written(table, is_workbook) for table in (old, rows))
    return not len(rows_not_in(theirs, ours))


def _as_written(table: Solutions, is_workbook: bool) -> Solutions:
    def rounded(values: Array) -> Array:
        is_cut = is_workbook and values.dtype.kind == "f"  # openpyxl writes 16 digits
        return np.char.mod("%.16g", values).astype(float) if is_cut else values

    return Solutions(rounded(table.true_F), None if table.X is None else rounded(table.X))


def _digest(path: FilePath) -> str:
    if not os.path.isfile(path):  # a pipe must not be read
        return ""
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()
