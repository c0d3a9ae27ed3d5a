"""Tables in Excel workbooks and Parquet files."""

import io
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import pandas as pd
import pyarrow as pa

from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.layout import SAMPLE_ROWS, Row, extent, find_layout
from pymoo_lazyss.files.limits import check_columns, check_unpacked_size, check_zip_size, parsing
from pymoo_lazyss.files.numbers import is_number
from pymoo_lazyss.files.table import Table, gather_rows


def read_xlsx(data: bytes, sheet: str | None, decimal: str | None, header: bool | None) -> Table:
    import openpyxl

    with parsing(".xlsx"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not read
        check_zip_size(zipfile.ZipFile(io.BytesIO(data)), len(data))
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        page = _chosen_sheet(book.worksheets, sheet)
        sample = _sample(page)
        width = max((len(cells) for _, cells in sample), default=0)

        def padded(rows: Any) -> Iterator[Row]:
            return ((line, cells + [""] * (width - len(cells))) for line, cells in rows)

        layout = find_layout(list(padded(sample)), header)
        frame, lines = gather_rows(padded(_rows(page)), layout)
    return Table(frame, layout.header is not None, given_decimal=decimal, lines=lines)


def _chosen_sheet(pages: list[Any], sheet: str | None) -> Any:
    if sheet is None:
        tables = [p for p in pages if any(sum(map(is_number, c)) > 1 for _, c in _sample(p))]
        chosen, complaint = tables or pages[:1], "several sheets hold tables"
    else:
        chosen, complaint = [p for p in pages if p.title == sheet], f"no sheet is named {sheet!r}"
    if len(chosen) != 1:
        titles = [page.title for page in chosen or pages]
        raise ReadError(f"{complaint}: choose one of {titles} with sheet= (--sheet)")
    return chosen[0]


def _sample(page: Any) -> list[Row]:
    return list(itertools.islice(_rows(page), SAMPLE_ROWS))


def _rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # the stated ones are often wrong
    for line, values in enumerate(page.iter_rows(values_only=True), 1):
        cells = ["" if value is None else str(value) for value in values]
        if width := extent(cells):
            check_columns(width)
            yield line, cells[:width]


def read_parquet(data: bytes) -> Table:
    import pyarrow.parquet

    with parsing("Parquet"):
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
        meta = file.metadata
        check_columns(meta.num_columns)
        groups = [meta.row_group(i) for i in range(meta.num_row_groups)]
        n_values = sum(g.column(i).num_values for g in groups for i in range(g.num_columns))
        check_unpacked_size(max(8 * n_values, sum(g.total_byte_size for g in groups)), len(data))
        # Text that repeats is stored once, so only reading shows its size.
        batches, size = [], 0
        for batch in file.iter_batches(batch_size=8192):
            check_unpacked_size(size := size + batch.nbytes, len(data))
            batches.append(batch)
        table = pa.Table.from_batches(batches, file.schema_arrow)
        whole = {pa.int64(): pd.Int64Dtype(), pa.uint64(): pd.UInt64Dtype()}
        return Table(table.to_pandas(ignore_metadata=True, types_mapper=whole.get))
