"""How each format is known by its first bytes. Its reader is imported only then."""

import pkgutil
import re
from collections.abc import Callable

from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.solutions import Solutions

Test = Callable[[bytes], object]
Reader = Callable[[Content, Request], Table | Solutions]


def reader(name: str) -> Reader:
    found: Reader = pkgutil.resolve_name(f"{__package__}.{name}")
    return found


def _starts(start: bytes | tuple[bytes, ...], then: str | None = None) -> Test:
    """A test of the first bytes, and `then` of a function in the reader's file."""
    return lambda data: (
        data.startswith(start)
        and (then is None or pkgutil.resolve_name(f"{__package__}.{then}")(data))
    )


BINARY: tuple[tuple[Test, str], ...] = (
    (_starts(b"\x93NUMPY"), "named_arrays:read_npy_file"),
    (_starts(b"PAR1", "frames:is_parquet"), "frames:read_parquet"),
    (_starts(b"\xd0\xcf\x11\xe0", "older_workbooks:is_xls"), "older_workbooks:read_xls"),
    (_starts(b"MATLAB ", "matlab:is_mat"), "matlab:read_mat"),
    (_starts(b"SQLite format 3\0"), "optuna_studies:read_database"),
)
TEXTUAL: tuple[tuple[Test, str], ...] = (
    (_starts(b'{"op_code":'), "optuna_studies:read_journal"),
    (
        re.compile(rb'\s*((//|```).*\s*)?(\{\s*["}]|\[\s*([\[\]{"]|-?\d[\d.eE+-]*\s*,))').match,
        "json_tables:read_json",
    ),
    (_starts((b"#", b"//"), "moea_framework:is_result_file"), "moea_framework:read_result_file"),
    (_starts(b"#", "deb_nsga2:is_population"), "deb_nsga2:read_population"),
    (_starts(b"%", "coco:is_adat"), "coco:read_adat"),
    (_starts(b""), "text:read_text"),
)
