"""Reading `.npy` and `.npz` files without pickle, and without trusting their headers."""

import math
import os
import zipfile
from typing import IO

from numpy.lib import format as npy

from pymoo_lazyss.arrays import Array
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.size_limits import check_zip_size, parsing


def read_npy(stream: IO[bytes], size: int) -> Array:
    with parsing("NumPy"):
        first_version = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            raise ReadError(
                "it holds pickled objects, which could run code and are never loaded: "
                "save plain arrays, or use UnboundedArchive.save"
            )
        if math.prod(shape) * max(1, dtype.itemsize) > size or max(shape, default=0) > 8 * size:
            raise ReadError(f"it is truncated: an array of shape {shape} needs more bytes")
        stream.seek(0)
        array: Array = npy.read_array(stream, allow_pickle=False)
        return array


def read_npz(stream: IO[bytes]) -> dict[str, Array]:
    size = stream.seek(0, os.SEEK_END)
    arrays = {}
    with parsing(".npz"), zipfile.ZipFile(stream) as bundle:
        check_zip_size(bundle, size)
        for member in bundle.infolist():
            if member.filename.endswith(".npy"):
                with bundle.open(member) as content:
                    arrays[member.filename[:-4]] = read_npy(content, member.file_size)
    return arrays
