"""Saving chosen rows so that they read back the same, or saying what will not."""

import contextlib
import gzip
import io
import json
import lzma
import os
from pathlib import Path
from typing import Any

import numpy as np

from pymoo_lazyss.cells import python_values
from pymoo_lazyss.errors import ReadError, SaveWarning
from pymoo_lazyss.files.archive_format import Stored, write_archive
from pymoo_lazyss.files.atomic import replace_pair, replacing
from pymoo_lazyss.files.decoding import plain_text
from pymoo_lazyss.files.joining import has_names, roles_of
from pymoo_lazyss.files.reading import read_bytes
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.files.roles.building import solutions_from
from pymoo_lazyss.files.roles.described import SUFFIX, Description, digest_of
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.files.writers import as_parquet, as_text, as_xlsx, own_separator, written_columns
from pymoo_lazyss.hints import FilePath
from pymoo_lazyss.notices import gathered, warn
from pymoo_lazyss.solutions import Solutions

_COMPRESSORS = {".gz": gzip.compress, ".xz": lzma.compress}
_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".parquet", ".npy", ".npz")


def file_kind(path: FilePath) -> tuple[str, str]:
    """The suffix that names the format, and the one that names a compression, or `""`."""
    name = Path(Path(path).name.lower())
    packing = name.suffix if name.suffix in _COMPRESSORS else ""
    suffix = Path(name.stem).suffix if packing else name.suffix
    if suffix not in _SUFFIXES or (packing and suffix == ".npz"):
        raise ValueError(
            f"the name {path} does not say which format to write: end it in "
            f"{', '.join(_SUFFIXES)} or .html"
        )
    return suffix, packing


def write_solutions(path: FilePath, table: Solutions) -> str | None:
    """Returns the path of the description, if one had to be written beside a text file."""
    suffix, packing = file_kind(path)
    if suffix == ".npz":
        write_archive(path, Stored(table))
        return None
    data, description = _encoded(table, suffix, None), None
    lost, is_in_doubt = _read_back(table, data, None)
    is_text, is_file = suffix in _SUFFIXES[:4], os.path.isfile(path) or not os.path.exists(path)
    if (lost or is_in_doubt) and suffix != ".npy" and (is_file or not is_text):
        description = _description(table, data, is_text)
        data = data if is_text else _encoded(table, suffix, description)
        lost, _ = _read_back(table, data, description if is_text else None)
    data = _COMPRESSORS[packing](data) if packing else data  # type: ignore[operator]
    beside = os.fspath(path) + SUFFIX
    if has_sidecar := description is not None and is_text:
        replace_pair(path, data, beside, json.dumps(description, indent=1).encode() + b"\n")
    else:
        with replacing(path) as stream:
            stream.write(data)
        with contextlib.suppress(FileNotFoundError):
            os.remove(beside)  # it described the file that was replaced
    if lost:
        warn(
            SaveWarning,
            "{path} cannot hold the {lost}: save as .npz to keep everything",
            path=path,
            lost=" and the ".join(lost),
        )
    return beside if has_sidecar else None


def _encoded(table: Solutions, suffix: str, description: Description | None) -> bytes:
    if suffix == ".npy":
        np.save(buffer := io.BytesIO(), table.true_F)
        return buffer.getvalue()
    if suffix in (".xlsx", ".parquet"):
        stored = description and json.dumps(description)
        return (as_xlsx if suffix == ".xlsx" else as_parquet)(table, stored or None)
    own = own_separator(table)
    spaced = own == " " or table.cells is None
    usual = {".csv": own if own == ";" else ",", ".tsv": "\t"}
    text = as_text(table, separator := usual.get(suffix, " " if spaced else "\t"))
    # Excel, the source of semicolons, takes UTF-8 for a code page unless it is marked.
    return text.encode("utf-8-sig" if separator == ";" and not text.isascii() else "utf-8")


def _read_back(table: Solutions, data: bytes, beside: Description | None) -> tuple[list[str], bool]:
    """What differs when `data` is read back, and whether settled objectives become a guess."""
    stored = None if beside is None else json.dumps(beside).encode()
    try:
        with gathered():
            back = solutions_from(read_bytes(data, "", Request(), lambda _: stored), Request())
    except ReadError:
        return ["objectives"], True
    same = {
        "objectives": np.array_equal(back.true_F, table.true_F, equal_nan=True),
        "names": back.names == table.names or not has_names(table),
        "directions": back.maximize == table.maximize or not any(table.maximize or ()),
        "variables": _plain(back.X) == _plain(table.X),
        "constraints": back.usable().all()
        and all(_plain(_flat(back, name)) == _plain(_flat(table, name)) for name in "GH"),
    }
    is_in_doubt = bool(back.provenance.doubts) and not table.provenance.doubts
    return [what for what, kept in same.items() if not kept], is_in_doubt


def _flat(table: Solutions, name: str) -> Any:
    return np.ravel(table.columns.get(name, []))


def _plain(values: Any) -> Any:
    """Nested lists and dicts that compare by value. An entry without a value counts as absent."""
    if isinstance(values, np.ndarray):
        values = list(values) if values.ndim > 1 else python_values(values)
    if isinstance(values, dict):
        pairs = zip(values, python_values(list(values.values())), strict=True)
        return {str(key): _plain(value) for key, value in pairs if value is not None}
    return list(map(_plain, values)) if isinstance(values, list) else values


def _description(table: Solutions, data: bytes, is_text: bool) -> Description | None:
    cells = table.cells
    header = cells is None or cells.has_header
    decimal = cells.decimal if cells is not None and is_text else "."
    try:
        with gathered():
            found = read_bytes(data, "", Request(header=header, decimal=decimal), lambda _: None)
    except ReadError:
        return None
    columns, roles = written_columns(table, verbatim=False), roles_of(table)
    if not isinstance(found, Table) or len(found.names) != len(columns):
        return None
    keys = _variable_keys(table, [role.name for role in roles if role.role == "variable"])
    n_labels = len(columns) - len(roles)
    entries = [{"heading": heading, "role": "other"} for heading in found.names[:n_labels]]
    parts = zip(found.names[n_labels:], roles, columns[n_labels:], strict=True)
    for heading, (name, role, _), (_, values) in parts:
        entry: dict[str, Any] = {"heading": heading, "role": role}
        entry |= {"name": name} if name != heading else {}
        if role == "objective" and table.maximize is not None:
            entry["maximize"] = table.maximize[table.names.index(name)]
        if role == "variable":
            entry |= {"key": keys[name]} if name in keys else {}
            if not (types := set(map(type, values))) <= {int, float}:
                entry["type"] = "text" if types == {str} else "literal"
        entries.append(entry)
    # The objectives come first, in their own order.
    rank = {name: place for place, name in enumerate(table.names)}
    entries.sort(key=lambda entry: rank.get(entry.get("name", entry["heading"]), len(rank)))
    digest = digest_of(plain_text(data, None)[0] if is_text else found)
    return {"digest": digest, "header": header, "decimal": decimal, "columns": entries}


def _variable_keys(table: Solutions, names: list[str]) -> dict[str, str]:
    """For mixed variables, the key in each design of the column of that name."""
    if table.X is None or not all(isinstance(design, dict) for design in table.X):
        return {}
    keys = list(dict.fromkeys(str(key) for design in table.X for key in design))
    if table.cells is None:
        return dict(zip(names, keys, strict=True))
    ends = {name: [key for key in keys if name.endswith(key)] for name in names}
    return {name: max(found, key=len, default=name) for name, found in ends.items()}
