"""Arrays by name, as NumPy's, MATLAB's and JSON files hold them."""

import io

import numpy as np

from pymoo_lazyss.arrays import Array, Mask
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.archive_format import VERSION_KEY, unpack_archive
from pymoo_lazyss.files.numpy_files import read_npy, read_npz
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.roles.assigning import check_orientation
from pymoo_lazyss.files.roles.marks import EQUALITY_TOLERANCE
from pymoo_lazyss.files.size_limits import check_columns
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.table import Table, array_table
from pymoo_lazyss.solutions import Solutions

# Lower-case names. MATLAB's gamultiobj returns fval, and PlatEMO's users write PopObj.
OBJECTIVES = ("f", "obj", "objs", "objectives", "values", "fval", "popobj")
_DESIGNS = ("x", "dec", "decs", "popdec", "variables")
_CONSTRAINTS = ("con", "cons", "popcon")


def read_npy_file(content: Content, request: Request) -> Table | Solutions:
    return from_array(read_npy(io.BytesIO(content.data), len(content.data)), request)


def read_npz_file(content: Content, request: Request) -> Table | Solutions:
    arrays = read_npz(io.BytesIO(content.data))
    if VERSION_KEY not in arrays:
        return from_arrays(arrays, request)
    stored = unpack_archive(arrays)
    filtered = stored.nondominated and not stored.solutions.provenance.keep_equivalent
    return stored.solutions.noting(is_archive=stored.nondominated, filtered=filtered)


def from_array(array: Array, request: Request) -> Table | Solutions:
    if array.dtype.names and array.ndim == 1:
        return from_arrays({name: array[name] for name in array.dtype.names}, request)
    if array.ndim != 2 or array.dtype.kind not in "iuf" or not array.shape[1]:
        raise ReadError(
            f"it holds {array.dtype.name} values in shape {array.shape}, "
            "not numbers with one row per solution and one column per objective"
        )
    _check_shape(array)
    return array_table(_native(array))


def _check_shape(F: Array) -> None:
    check_columns(F.shape[1])
    check_orientation(*F.shape)


def _native(array: Array) -> Array:
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def from_arrays(arrays: dict[str, Array], request: Request) -> Table | Solutions:
    if request.sheet in arrays:
        return from_array(arrays[str(request.sheet)], request)
    if len(arrays) == 1 and not (array := next(iter(arrays.values()))).dtype.names:
        return from_array(array, request)
    arrays = {name: _native(values) for name, values in arrays.items()}
    named = [n for n, values in arrays.items() if values.ndim == 2 and n.lower() in OBJECTIVES]
    if len(named) == 1:
        return result_solutions(arrays, named[0])
    shapes = {name: values.shape for name, values in arrays.items()}
    plain = all(values.ndim == 1 and values.dtype.kind in "biufU" for values in arrays.values())
    if len(set(shapes.values())) != 1 or not plain:
        raise ReadError(
            f"it holds the arrays {shapes}: save the objectives under the name F, "
            "or choose an array with sheet= in read_solutions (--sheet)"
        )
    check_columns(len(arrays))
    return Table([Column(name, values) for name, values in arrays.items()])


def result_solutions(arrays: dict[str, Array], name: str) -> Solutions:
    """Arrays as `numpy.savez(path, F=res.F, X=res.X, G=res.G)` stores them."""
    F = arrays.pop(name)
    if F.dtype.kind not in "iuf" or not F.shape[1]:
        raise ReadError(f"the array {name} does not hold numbers")
    _check_shape(F)
    rows = {key: values for key, values in arrays.items() if values.shape[:1] == F.shape[:1]}
    notes = tuple(
        f"the array {key} was left out, as it does not have one entry for each row"
        for key in arrays
        if key not in rows
    )
    by_key = {key.lower(): key for key in reversed(rows)}
    X = next((rows.pop(by_key[key]) for key in _DESIGNS if key in by_key), None)
    if "g" not in by_key and (found := [by_key[key] for key in _CONSTRAINTS if key in by_key]):
        rows["G"] = rows[found[0]]
    return Solutions(np.ascontiguousarray(F, float), X, rows, _feasible(rows)).noting(notes=notes)


def _feasible(rows: dict[str, Array]) -> Mask | None:
    marks = {
        key.lower(): values.reshape(len(values), -1).astype(float)
        for key, values in rows.items()
        if values.dtype.kind in "biuf" and values.size
    }
    passed = [~np.isnan(marks[key]) for key in ("feasible", "feas", "cv", "g", "h") if key in marks]
    if key := next((key for key in ("feasible", "feas", "cv") if key in marks), None):
        passed.append(marks[key] <= 0 if key == "cv" else marks[key] != 0)
    else:
        passed += [marks["g"] <= 0] if "g" in marks else []
        passed += [np.abs(marks["h"]) <= EQUALITY_TOLERANCE] if "h" in marks else []
    return np.asarray(np.hstack(passed).all(axis=1)) if passed else None
