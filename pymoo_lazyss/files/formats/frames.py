"""Tables with typed columns: pandas, Arrow and Parquet."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pymoo_lazyss.arrays import Array
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.roles.described import read_described
from pymoo_lazyss.files.size_limits import check_columns, check_unpacked_size, parsing
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.table import Table, array_table
from pymoo_lazyss.solutions import Solutions

if TYPE_CHECKING:
    from pandas import DataFrame

DESCRIPTION_KEY = b"lazyss"


def frame_table(frame: DataFrame) -> Table:
    unnamed = list(frame.columns) == list(range(frame.shape[1]))
    columns = [Column(_heading(name), _values(column)) for name, column in frame.items()]
    table = Table(columns, has_header=not unnamed, labels=frame.index)
    if unnamed and all(dtype.kind in "iuf" for dtype in frame.dtypes):
        table.plan = array_table(np.empty((0, len(columns)))).plan
    return table


def _heading(name: Any) -> str:
    levels = map(str, name) if isinstance(name, tuple) else [str(name)]
    return "_".join(level for level in levels if level)  # as Optuna joins its two levels


def _values(column: Any) -> Array:
    exact = column.dtype.kind in "iub" and column.hasnans
    return np.array(column.to_numpy(dtype=object if exact else None))


def arrow_table(arrow: Any, request: Request) -> Table | Solutions:
    """The index of a pandas DataFrame, which Arrow stores as columns, stays a label."""
    import pandas as pd
    import pyarrow as pa

    whole = {pa.int64(): pd.Int64Dtype(), pa.uint64(): pd.UInt64Dtype()}
    table = frame_table(arrow.to_pandas(ignore_metadata=True, types_mapper=whole.get))
    index = (arrow.schema.pandas_metadata or {}).get("index_columns", ())
    places = [place for place, name in enumerate(arrow.column_names) if name in index]
    table.plan.claim(places, "other", "the index of a DataFrame")
    stored = (arrow.schema.metadata or {}).get(DESCRIPTION_KEY)
    return read_described(stored, lambda _: table, request)


def is_parquet(data: bytes) -> bool:
    return b"\0" in data[:4096]


def read_parquet(content: Content, request: Request) -> Table | Solutions:
    import pyarrow as pa
    import pyarrow.parquet

    with parsing("Parquet"):
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(content.data))
        meta = file.metadata
        check_columns(meta.num_columns)
        groups = [meta.row_group(i) for i in range(meta.num_row_groups)]
        n_values = sum(g.column(i).num_values for g in groups for i in range(g.num_columns))
        stated = max(8 * n_values, sum(g.total_byte_size for g in groups))
        check_unpacked_size(stated, content.packed)
        # Text that repeats is stored once, so only reading shows its size.
        batches, size = [], 0
        for batch in file.iter_batches(batch_size=8192):
            check_unpacked_size(size := size + batch.nbytes, content.packed)
            batches.append(batch)
        return arrow_table(pa.Table.from_batches(batches, file.schema_arrow), request)
