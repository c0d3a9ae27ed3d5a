"""JSON and JSON lines: records, rows, or columns by name."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.files.formats.named_arrays import OBJECTIVES, from_arrays
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.size_limits import check_cells, check_columns, parsing
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.numbers import Typed
from pymoo_lazyss.files.tables.table import Table, array_table
from pymoo_lazyss.solutions import Solutions


def read_json(content: Content, request: Request) -> Table | Solutions:
    with parsing("JSON"):
        text, values, place = content.data.decode().strip(), [], 0
        decoder, space = json.JSONDecoder(), re.compile(r"\s*")
        while place < len(text):
            try:
                value, place = decoder.raw_decode(text, place)
            except json.JSONDecodeError as error:
                raise ReadError(f"it is not valid JSON, or is truncated: {error}") from None
            values.append(value)
            place = space.match(text, place).end()  # type: ignore[union-attr]
        return _table(values[0] if len(values) == 1 else values, content.packed, request)


def _table(value: Any, packed: int, request: Request) -> Table | Solutions:
    if isinstance(value, list):
        if value and all(isinstance(item, dict) for item in value):
            return records_table(value, packed)
        if value and all(isinstance(item, list) for item in value):
            named = all(isinstance(cell, str) for cell in value[0])
            return _rows_table(value[named:], value[0] if named else None)
        raise ReadError("its JSON is not a table: it must be a list of records, or a list of rows")
    if isinstance(value.get("columns"), list) and "data" in value:  # pandas' "split"
        return _rows_table(value["data"], value["columns"])
    lists = {key: item for key, item in value.items() if isinstance(item, list) and item}
    if any(key.lower() in OBJECTIVES and isinstance(v[0], list) for key, v in lists.items()):
        return from_arrays({key: _array(item) for key, item in lists.items()}, request)
    tables = [key for key, item in lists.items() if isinstance(item[0], dict | list)]
    if tables := [key for key in tables if request.sheet in (None, key)]:
        if len(tables) > 1:
            raise ReadError(
                f"it holds several tables: choose one of {tables} with sheet= in read_solutions "
                "(--sheet)"
            )
        return _table(lists[tables[0]], packed, request)
    if len(lists) > 1:
        if len(lengths := {len(item) for item in lists.values()}) > 1:
            raise ReadError(f"its columns differ in length: {sorted(lengths)}")
        return _rows_table(list(zip(*lists.values(), strict=True)), list(lists))
    if value and all(isinstance(item, dict) for item in value.values()):
        return _keyed_table(value, packed)
    return records_table([value], packed)


def _array(items: list[Any]) -> Any:
    array = np.array(items)
    return np.array(items, float) if array.dtype == object and array.ndim == 2 else array


def _keyed_table(value: dict[str, dict[str, Any]], packed: int) -> Table:
    """Columns of cells by row, as pandas writes by default, or else rows of cells by column."""
    inner = list(next(iter(value.values())))

    def is_mixed(cells: Any) -> bool:
        return len({isinstance(cell, str) for cell in cells if cell is not None}) > 1

    by_row = (
        all(map(str.isdecimal, value))
        or any(is_mixed(cells.values()) for cells in value.values())
        or len(value) > len(inner)
    ) and not all(map(str.isdecimal, inner))
    if by_row:
        return records_table([{"index": key, **cells} for key, cells in value.items()], packed)
    rows = dict.fromkeys(row for cells in value.values() for row in cells)
    check_cells(len(rows) * len(value), packed)
    labelled = not all(map(str.isdecimal, rows))
    cells = [[*[row] * labelled, *(column.get(row) for column in value.values())] for row in rows]
    return _rows_table(cells, [*["index"] * labelled, *value])


def _rows_table(rows: Sequence[Sequence[Any]], names: Sequence[Any] | None) -> Table:
    width = len(rows[0] if names is None else names)
    check_columns(width)
    for number, row in enumerate(rows):
        if len(row) != width:
            raise ReadError(f"data row {number} has {len(row)} columns, not {width}")
    if not rows:
        raise ReadError("it holds a header, but no rows")
    headings = range(width) if names is None else names
    columns = [Column(str(h), [Typed.of(row[p]) for row in rows]) for p, h in enumerate(headings)]
    table = Table(columns, has_header=names is not None)
    if names is None and all(column.is_numeric for column in columns):
        table.plan = array_table(np.empty((0, width))).plan
    return table


def records_table(records: Sequence[Mapping[Any, Any]], packed: int) -> Table:
    flat = [dict(_flattened(record, "")) for record in records]
    names = list(dict.fromkeys(name for record in flat for name in record))
    check_columns(len(names))
    check_cells(len(names) * len(flat), packed)
    return _rows_table([[record.get(name) for name in names] for record in flat], names)


def _flattened(record: Mapping[Any, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    """`{"f": [1, 2], "params": {"a": 3}}` gives `f1`, `f2` and `params_a`."""
    for key, value in record.items():
        name = f"{prefix}{key}"
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{name}_")
        elif isinstance(value, list) and all(isinstance(v, int | float | None) for v in value):
            yield from ((f"{name}{i}", item) for i, item in enumerate(value, 1))
        else:
            yield name, value
