"""Reading solutions from any supported file. Large libraries are loaded only when needed."""

import io
import os
import sys
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import IO

from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.decoding import decompressed, plain_text
from pymoo_lazyss.files.formats import jmetal
from pymoo_lazyss.files.formats.refused import refuse_by_members, refuse_by_start
from pymoo_lazyss.files.formats.signatures import BINARY, TEXTUAL, reader
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.roles.building import solutions_from
from pymoo_lazyss.files.roles.described import SUFFIX, read_described
from pymoo_lazyss.files.size_limits import (
    MAX_BYTES,
    check_unpacked_size,
    check_zip_size,
    naming,
    parsing,
)
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.hints import FilePath
from pymoo_lazyss.solutions import Solutions

Found = Table | Solutions
Neighbours = Callable[[str], bytes | None]
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")


def read_file(path: FilePath, request: Request) -> Solutions:
    name = os.fspath(path)
    with naming("standard input" if name == "-" else name):
        table = solutions_from(read_bytes(_bytes_of(name), name, request, _neighbour), request)
    return table.noting(files=(name,), flags=request.flags())


def read_bytes(data: bytes, path: str, request: Request, neighbours: Neighbours) -> Found:
    content = Content(decompressed(data), path, len(data))
    del data
    if content.data.startswith(_ZIP):
        return _read_zip(content, request, may_unpack=True)
    return _read_plain(content, request, neighbours)


def _read_plain(content: Content, request: Request, neighbours: Neighbours) -> Found:
    if not content.data:
        raise ReadError("it is empty")
    for fits, name in BINARY:
        if fits(content.data):
            return reader(name)(content, request)
    refuse_by_start(content.data, content.name)
    data, notes = plain_text(content.data, request.encoding)
    refuse_by_start(data, content.name)  # now without a byte-order mark
    read = partial(
        reader(next(n for fits, n in TEXTUAL if fits(data))), replace(content, data=data)
    )
    found = read_described(neighbours(content.path + SUFFIX), read, request, data)
    if isinstance(found, Table):
        found.notes = notes + found.notes
        return jmetal.with_variables(found, content.path, neighbours)
    return found


def _read_zip(content: Content, request: Request, may_unpack: bool) -> Found:
    with parsing(".zip, .npz or .xlsx"):
        bundle = zipfile.ZipFile(io.BytesIO(content.data))
        check_zip_size(bundle, content.packed)
    names = bundle.namelist()

    def member(name: str) -> bytes | None:
        with parsing(".zip"):
            return bundle.read(name) if name in names else None

    if b"opendocument.spreadsheet" in (member("mimetype") or b""):
        return reader("older_workbooks:read_ods")(content, request)
    refuse_by_members(names)
    if "[Content_Types].xml" in names:
        return reader("excel:read_xlsx")(content, request)
    if any(name.endswith(".npy") for name in names) or not may_unpack:
        return reader("named_arrays:read_npz_file")(content, request)
    name = _chosen_member(names, request.sheet)
    inner = Content(member(name) or b"", name, content.packed)
    request = replace(request, sheet=None) if request.sheet == name else request
    with naming(name):
        if inner.data.startswith(_ZIP):
            return _read_zip(inner, request, may_unpack=False)
        return _read_plain(inner, request, member)


def _chosen_member(names: list[str], wanted: str | None) -> str:
    if wanted in names:
        return str(wanted)
    files = [n for n in names if os.path.basename(n)[:1] not in ("", ".") and "__MACOSX" not in n]
    partners = {jmetal.partner_of(n) for n in files if os.path.basename(n).startswith("FUN")}
    files = [name for name in files if name not in partners and not name.endswith(SUFFIX)]
    if len(files) != 1:
        remedy = (
            f": choose one of {files[:20]} with sheet= in read_solutions (--sheet)" if files else ""
        )
        raise ReadError(f"the zip archive holds {len(files)} files{remedy}")
    return files[0]


def _neighbour(path: str) -> bytes | None:
    return decompressed(_bytes_of(path)) if os.path.isfile(path) else None


def _bytes_of(name: str) -> bytes:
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
