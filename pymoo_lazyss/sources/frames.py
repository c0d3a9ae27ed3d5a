"""pandas, Polars and Arrow frames, and records."""

import sys
from typing import Any

import numpy as np

from pymoo_lazyss.files.formats.frames import arrow_table, frame_table
from pymoo_lazyss.files.formats.json_tables import records_table
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.files.size_limits import MAX_BYTES
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.views import View


def from_frame(source: Any, request: Request) -> Table | Solutions | None:
    if isinstance(source, View):  # which would look for each attribute among its columns
        return None
    if "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame):
        return frame_table(source)
    if hasattr(type(source), "collect_schema") and hasattr(type(source), "sink_csv"):
        raise TypeError("a LazyFrame holds no rows yet: pass frame.collect()")
    if hasattr(source, "__arrow_c_stream__") and hasattr(source, "schema"):
        import pyarrow as pa

        return arrow_table(pa.table(source), request)
    if isinstance(source, np.ndarray) and source.dtype.names and source.ndim == 1:
        return Table([Column(name, source[name].copy()) for name in source.dtype.names])
    if isinstance(source, list) and source and all(type(row) is dict for row in source):
        return records_table(source, MAX_BYTES)
    return None
