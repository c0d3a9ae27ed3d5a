"""MATLAB's `.mat`: plain matrices, and the populations that PlatEMO saves."""

import io
import math
import os
import struct
import tempfile
import warnings
import zlib
from dataclasses import replace
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Array
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.extras import extra
from pymoo_lazyss.files.formats.named_arrays import from_arrays, result_solutions
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.size_limits import check_cells, check_unpacked_size, parsing
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.solutions import Solutions, stacked

_HEADER_BYTES = 128  # before the first element of a version 5 file
_COMPRESSED = 15  # the type of an element that zlib packs, miCOMPRESSED in that format
_CHUNK = 1 << 22  # bytes to inflate at a time, so that measuring takes little memory


def is_mat(data: bytes) -> bool:
    return data[126:128] in (b"IM", b"MI")


def read_mat(content: Content, request: Request) -> Table | Solutions:
    with parsing(".mat"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="matio|scipy")  # about variables that go unused
        variables = _variables(content)
        if populations := _platemo_populations(variables.get("result")):
            return replace(stacked(populations), population=populations[-1])
        arrays = _numeric_arrays(variables)
    matrices = [name for name, values in arrays.items() if values.ndim == 2]
    if len(matrices) == 1:  # a workspace also holds settings
        n_rows = len(arrays[matrices[0]])
        arrays = {name: values for name, values in arrays.items() if len(values) == n_rows}
    return from_arrays(arrays, request)


def _variables(content: Content) -> dict[str, Any]:
    is_hdf5 = content.data[124:128] in (b"\0\2IM", b"\2\0MI")  # the version
    if not is_hdf5:
        import scipy.io

        _check_inflated_size(content)
        variables: dict[str, Any] = scipy.io.loadmat(io.BytesIO(content.data))
        if "__function_workspace__" not in variables or "result" not in variables:
            return variables
    purpose = "reading MATLAB's version 7.3" if is_hdf5 else "reading PlatEMO's objects"
    matio = extra("matio", "matlab", f"{purpose} (on Python 3.11 or later)", ReadError)
    if is_hdf5:
        _check_dataset_sizes(content)
    with tempfile.TemporaryDirectory() as folder:  # mat-io takes only a path
        with open(path := os.path.join(folder, "copy.mat"), "wb") as stream:
            stream.write(content.data)
        return dict(matio.load_from_mat(path))


def _check_inflated_size(content: Content) -> None:
    data, place, size = content.data, _HEADER_BYTES, 0
    tag = struct.Struct("<II" if data[126:128] == b"IM" else ">II")
    while place + tag.size <= len(data):
        kind, length = tag.unpack_from(data, place)
        place += tag.size + length
        if kind == _COMPRESSED:
            inflater, rest = zlib.decompressobj(), data[place - length : place]
            while chunk := inflater.decompress(rest, _CHUNK):
                check_unpacked_size(size := size + len(chunk), content.packed)
                rest = inflater.unconsumed_tail


def _check_dataset_sizes(content: Content) -> None:
    import h5py

    sizes: list[int] = []
    with h5py.File(io.BytesIO(content.data)) as file:
        file.visititems(
            lambda _, item: sizes.append(math.prod(getattr(item, "shape", None) or [0]))
        )
    check_cells(sum(sizes), content.packed)


def _platemo_populations(result: Any) -> list[Solutions]:
    """`result` has a row for each saved generation: its evaluations, and its SOLUTION objects."""
    if getattr(result, "dtype", None) != np.dtype(object) or result.shape[1:] != (2,):
        return []
    populations = []
    for n_eval, objects in result:
        members = [getattr(member, "properties", {}) for member in np.ravel(objects)]
        if members and all("obj" in member for member in members):
            arrays = {
                name: np.vstack([member[key] for member in members])
                for name, key in (("F", "obj"), ("X", "dec"), ("G", "con"))
            }
            arrays["n_eval"] = np.full(len(members), int(np.ravel(n_eval)[0]))
            populations.append(result_solutions(arrays, "F"))
    return populations


def _numeric_arrays(variables: dict[str, Any]) -> dict[str, Array]:
    """Matrices and vectors, those in a plain struct too. MATLAB has no array of one dimension."""
    arrays = {}
    for name, value in variables.items():
        if name.startswith("__") or not isinstance(value, np.ndarray):
            continue
        if value.dtype.names and value.size == 1:
            arrays.update(_numeric_arrays({key: value[key].item() for key in value.dtype.names}))
        elif value.dtype.kind in "biuf" and value.ndim == 2 and value.size > 1:
            arrays[name] = value
    if len(arrays) == 1:
        return arrays
    single_row = all(len(values) == 1 for values in arrays.values()) and "F" in arrays
    return {n: v.ravel() if 1 in v.shape and not single_row else v for n, v in arrays.items()}
