"""Text for a console that is not UTF-8, as redirected output is on Windows."""

import codecs
import io
import sys

_HANDLER = "lazyss.plain"
_PLAIN = {"\N{MINUS SIGN}": "-", "\N{ALMOST EQUAL TO}": "~"}


def _plain(error: UnicodeError) -> tuple[str, int]:
    """Our own signs have plain forms. Users' letters become escapes, so names stay distinct."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    signs = "".join(_PLAIN.get(sign, sign) for sign in error.object[error.start : error.end])
    return signs.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error(_HANDLER, _plain)


def printable(report: object) -> str:
    """A `__str__`: the report's `repr`, in the characters that standard output has."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return repr(report).encode(encoding, _HANDLER).decode(encoding)


def print_anything() -> None:
    """From now on, no character makes standard output or standard error fail."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)
