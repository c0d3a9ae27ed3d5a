"""Reading solutions from any supported file. pandas and Arrow are loaded only when needed."""

from __future__ import annotations

import io
import os
import sys
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import IO, TYPE_CHECKING

import numpy as np

from pymoo_lazyss.arrays import Array
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.archive_format import VERSION_KEY, unpack_archive
from pymoo_lazyss.files.decoding import decompressed
from pymoo_lazyss.files.limits import MAX_BYTES, check_columns, check_unpacked_size, naming, parsing
from pymoo_lazyss.files.numpy_files import read_npy, read_npz
from pymoo_lazyss.solutions import Solutions

if TYPE_CHECKING:
    from pandas import DataFrame

Objectives = Sequence[str | int] | str | None
_EQUALITY_TOLERANCE = 1e-4  # pymoo's default


def read_file(
    path: str | os.PathLike[str],
    objectives: Objectives = None,
    *,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Solutions:
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    name = os.fspath(path)
    with naming("standard input" if name == "-" else name):
        data = decompressed(_content(name))
        if not data:
            raise ReadError("it is empty")
        if data.startswith(b"\x93NUMPY"):
            return _array_solutions(read_npy(io.BytesIO(data), len(data)), objectives)
        is_zip = data.startswith((b"PK\x03\x04", b"PK\x05\x06"))
        if is_zip and not _is_workbook(data):
            return _bundle_solutions(read_npz(io.BytesIO(data)), objectives)
        from pymoo_lazyss.files import roles, text, workbooks

        if is_zip:
            table = workbooks.read_xlsx(data, sheet, decimal, header)
        elif data.startswith(b"PAR1") and b"\0" in data[:4096]:
            table = workbooks.read_parquet(data)
        else:
            table = text.read_text(data, encoding, decimal, header)
        del data
        return roles.table_solutions(table, objectives)


def read_frame(frame: DataFrame, objectives: Objectives) -> Solutions:
    from pymoo_lazyss.files.roles import table_solutions
    from pymoo_lazyss.files.table import Table

    unnamed = list(frame.columns) == list(range(frame.shape[1]))
    is_array = unnamed and all(dtype.kind in "iuf" for dtype in frame.dtypes)
    return table_solutions(Table(frame.copy(), not unnamed, is_array=is_array), objectives)


def _content(name: str) -> bytes:
    if name == "-":
        return _streamed(sys.stdin.buffer)
    with open(name, "rb") as stream:
        size = os.fstat(stream.fileno()).st_size
        check_unpacked_size(size, size)
        return stream.read() if size else _streamed(stream)  # a pipe has no size


def _streamed(stream: IO[bytes]) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 24):
        check_unpacked_size(size := size + len(chunk), MAX_BYTES)
        chunks.append(chunk)
    return b"".join(chunks)


def _is_workbook(data: bytes) -> bool:
    with parsing(".npz or .xlsx"), zipfile.ZipFile(io.BytesIO(data)) as bundle:
        return "[Content_Types].xml" in bundle.namelist()


def _array_solutions(array: Array, objectives: Objectives) -> Solutions:
    import pandas as pd

    if array.dtype.names and array.ndim == 1:
        return _bundle_solutions({name: array[name] for name in array.dtype.names}, objectives)
    if array.ndim != 2 or array.dtype.kind not in "iuf" or not array.shape[1]:
        raise ReadError(
            f"it holds {array.dtype.name} values in shape {array.shape}, "
            "not numbers with one row per solution and one column per objective"
        )
    check_columns(array.shape[1])
    return read_frame(pd.DataFrame(_native(array)), objectives)


def _native(array: Array) -> Array:
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def _bundle_solutions(arrays: dict[str, Array], objectives: Objectives) -> Solutions:
    if VERSION_KEY in arrays:
        table = unpack_archive(arrays).solutions
    elif len(arrays) == 1 and not (array := next(iter(arrays.values()))).dtype.names:
        return _array_solutions(array, objectives)
    else:
        arrays = {name: _native(values) for name, values in arrays.items()}
        tables = [name for name, values in arrays.items() if values.ndim == 2]
        named = [n for n in tables if n.lower() in ("f", "obj", "objs", "objectives", "values")]
        if len(named) != 1:
            return _column_solutions(arrays, objectives)
        table = _result_solutions(arrays, named[0])
    if objectives is None:
        return table
    chosen = read_frame(table.to_frame(), objectives)
    population = None
    if table.population is not None and set(chosen.names) <= set(table.names):
        F = table.population.F[:, [table.names.index(name) for name in chosen.names]]
        population = replace(table.population, F=F, objective_names=chosen.objective_names)
    return replace(chosen, X=table.X, feasible=table.feasible, population=population)


def _column_solutions(arrays: dict[str, Array], objectives: Objectives) -> Solutions:
    import pandas as pd

    shapes = {name: values.shape for name, values in arrays.items()}
    plain = all(values.ndim == 1 and values.dtype.kind in "biufU" for values in arrays.values())
    if len(set(shapes.values())) != 1 or not plain:
        raise ReadError(f"it holds the arrays {shapes}: save the objectives under the name F")
    check_columns(len(arrays))
    return read_frame(pd.DataFrame(arrays), objectives)


def _result_solutions(arrays: dict[str, Array], name: str) -> Solutions:
    """Arrays as `numpy.savez(path, F=res.F, X=res.X, G=res.G)` stores them."""
    F = arrays.pop(name)
    if F.dtype.kind not in "iuf" or not F.shape[1]:
        raise ReadError(f"the array {name} does not hold numbers")
    check_columns(F.shape[1])
    rows = {key: values for key, values in arrays.items() if values.shape[:1] == F.shape[:1]}
    notes = tuple(f"the array {key} has no entry per row" for key in arrays if key not in rows)
    X = next((rows.pop(key) for key in ("X", "x") if key in rows), None)
    marks = {k.lower(): v for k, v in rows.items() if v.dtype.kind in "biuf" and v.size}
    tests: dict[str, Callable[[Array], Array]] = {
        "feasible": lambda values: values != 0,
        "feas": lambda values: values != 0,
        "cv": lambda values: values <= 0,
        "g": lambda values: values <= 0,
        "h": lambda values: np.abs(values) <= _EQUALITY_TOLERANCE,
    }
    decisive = [key for key in list(tests)[:3] if key in marks][:1]
    used = decisive or [key for key in ("g", "h") if key in marks]
    passed = [tests[key](marks[key]).reshape(len(F), -1).all(axis=1) for key in used]
    feasible = np.asarray(np.all(passed, axis=0)) if passed else None
    return Solutions(np.ascontiguousarray(F, float), X, rows, feasible, notes=notes)
