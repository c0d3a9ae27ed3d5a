"""Formats that are not read, so that an error can name them."""

import os
import re
from collections.abc import Collection

from pymoo_lazyss.errors import ReadError

_UNPACK = "unpack it first"
_EXPORT = "export its table as CSV, .xlsx or Parquet"
_STARTS = (
    (rb"\x80[\x02-\x05]", "a Python pickle, which could run code", "load it in Python yourself"),
    (rb"%PDF-", "a PDF document", _EXPORT),
    (rb"\x89HDF", "an HDF5 file", _EXPORT),
    (rb"CDF[\x01\x02\x05]", "a NetCDF file", _EXPORT),
    (rb"ARROW1\0|FEA1\0|\xff\xff\xff\xff", "a Feather (Arrow IPC) file", _EXPORT),
    (rb"Obj\x01", "an Avro file", _EXPORT),
    (rb"ORC[\x00-\x1f]", "an ORC file", _EXPORT),
    (rb"RD[AX][23]\n|X\n\0\0\0", "an R data file (RDS or RData)", _EXPORT),
    (rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0", "a Stata file", _EXPORT),
    (rb"\$FL[23]@", "an SPSS file", _EXPORT),
    (rb"\xd0\xcf\x11\xe0", "an encrypted workbook or another Office document", _EXPORT),
    (rb"\{\\rtf", "an RTF document", _EXPORT),
    (rb"\x89PNG", "a PNG image", _EXPORT),
    (rb"\xff\xd8\xff", "a JPEG image", _EXPORT),
    (rb"GIF8[79]a", "a GIF image", _EXPORT),
    (rb"BZh\d1AY", "compressed by bzip2 (.bz2)", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed by Zstandard (.zst)", _UNPACK),
    (rb"\x04\x22\x4d\x18", "compressed by LZ4", _UNPACK),
    (rb"7z\xbc\xaf", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"(?s).{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"(?i)\s*<(!doctype html|html|table|head|body|div|style|meta)\b", "an HTML page", _EXPORT),
    (rb"\s*<(\?xml|\w+( [^<>]*)?>\s*<)", "an XML document", _EXPORT),
    (rb"\\begin\{(tabular|table)", "a LaTeX table", _EXPORT),
    (rb"version https://git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"),
    (rb'\{\s*"cells": \[', "a Jupyter notebook", _EXPORT),
)
_SUFFIXES = {".yaml": "YAML", ".yml": "YAML", ".toml": "TOML"}
_MEMBERS = {
    "word/document.xml": "a Word document (.docx)",
    "ppt/presentation.xml": "a PowerPoint file (.pptx)",
    "xl/workbook.bin": "a binary workbook (.xlsb)",
    "Index/Document.iwa": "an Apple Numbers file",
    "data.pkl": "a PyTorch file, which is a pickle",
    "META-INF/manifest.xml": "an OpenDocument file other than a spreadsheet",
}


def refuse_by_start(data: bytes, name: str) -> None:
    for pattern, kind, remedy in _STARTS:
        if re.match(pattern, data[:512]):
            raise ReadError(f"it is {kind}, and is not read: {remedy}")
    if found := _SUFFIXES.get(os.path.splitext(name)[1].lower()):
        raise ReadError(f"it is a {found} file, and is not read: {_EXPORT}")


def refuse_by_members(members: Collection[str]) -> None:
    for ending, kind in _MEMBERS.items():
        if any(member.endswith(ending) for member in members):
            raise ReadError(f"it is {kind}, and is not read: {_EXPORT}")
