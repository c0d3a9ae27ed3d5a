"""From a file's bytes to its content: decompression, and text as UTF-8 with plain line ends."""

import codecs
import gzip
import io
import lzma
import re
from collections.abc import Callable
from typing import Any

from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.size_limits import ANY_RATIO_BYTES, check_unpacked_size, parsing

_OPENERS: dict[bytes, Callable[[Any], Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\x00": lzma.open}
# UTF-32 comes first, as its little-endian mark starts like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_STRAY = re.compile("[\udc80-\udcff]")
_CHUNK = 1 << 22


def decompressed(data: bytes) -> bytes:
    opener = next((found for magic, found in _OPENERS.items() if data.startswith(magic)), None)
    if opener is None:
        return data
    with parsing("compressed"):
        # A large content is measured before it is held, so refusing it takes little memory.
        size, chunks = 0, []
        with opener(io.BytesIO(data)) as stream:
            while chunk := stream.read(_CHUNK):
                check_unpacked_size(size := size + len(chunk), len(data))
                chunks.append(chunk if size <= ANY_RATIO_BYTES // 4 else b"")
        if size <= ANY_RATIO_BYTES // 4:
            return b"".join(chunks)
        with opener(io.BytesIO(data)) as stream:
            return bytes(stream.read(size))


def plain_text(data: bytes, encoding: str | None) -> tuple[bytes, tuple[str, ...]]:
    """UTF-8 with `\\n` line ends, and a note if the encoding is a guess."""
    notes: tuple[str, ...] = ()
    encoding = encoding or _wide_encoding(data)
    if encoding is None and not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            notes = (
                "some text is not UTF-8, and was read as Windows-1252. If letters look wrong, "
                "give encoding= to read_solutions (--encoding)",
            )
            data = _mended(data).encode()
    elif encoding is not None:
        try:
            data = data.decode(encoding).encode()
        except (UnicodeError, LookupError) as error:
            raise ReadError(
                f"it cannot be read as {encoding} text ({error}): give the right encoding= to "
                "read_solutions (--encoding)"
            ) from None
    if b"\0" in data or _CONTROL.search(data, 0, 4096):
        line = data.count(b"\n", 0, next(_CONTROL.finditer(data)).start()) + 1
        raise ReadError(
            f"line {line} holds a control character: it is neither a text table "
            "nor a workbook or a NumPy, MATLAB, Parquet or Optuna file"
        )
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, notes


def _mended(data: bytes) -> str:
    """Windows-1252 text, or UTF-8 with a few such bytes in it."""
    text = data.decode("utf-8", "surrogateescape")
    if len(data) - len(text) < len(_STRAY.findall(text)):
        text = data.decode("cp1252", "surrogateescape")  # five bytes have no character there

    def character(stray: re.Match[str]) -> str:
        byte = ord(stray[0]) & 0xFF
        return bytes([byte]).decode("cp1252", "ignore") or chr(byte)

    return _STRAY.sub(character, text)


def _wide_encoding(data: bytes) -> str | None:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if marked is None and max(even, odd) > min(len(data), 400) / 4 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return marked
