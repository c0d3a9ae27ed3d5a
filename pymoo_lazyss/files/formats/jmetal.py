"""jMetal's pair of files: objectives in `FUN...`, and variables in `VAR...` beside it."""

import os
import re
from collections.abc import Callable

from pymoo_lazyss.errors import GuessWarning, ReadError, SetAsideWarning
from pymoo_lazyss.files.decoding import plain_text
from pymoo_lazyss.files.formats.blocks import block_table, name_columns, numbered
from pymoo_lazyss.files.tables.column import Column
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.notices import warn

_NAME = re.compile(r"(FUN|VAR)(?![A-Za-z])")


def partner_of(path: str) -> str | None:
    """The path of the other file of the pair, if this is named like one."""
    folder, name = os.path.split(path)
    if (found := _NAME.match(name)) is None:
        return None
    return os.path.join(folder, ("VAR" if found[1] == "FUN" else "FUN") + name[3:])


def with_variables(table: Table, path: str, read: Callable[[str], bytes | None]) -> Table:
    """`read` gives the content of another file, or None if there is none."""
    partner = partner_of(path)
    if partner is None or table.has_header or (data := read(partner)) is None:
        return table
    if os.path.basename(path).startswith("VAR"):
        warn(
            GuessWarning,
            "{path} holds jMetal's variables, and not the objectives. Read {partner} instead, "
            "and the variables are read with it",
            path=path,
            partner=partner,
        )
        return table
    try:
        data = plain_text(data, None)[0]
        variables = block_table(data, ("#",), "," if table.separator == "," else None)
        if len(variables) != len(table):
            raise ReadError(f"it has {len(variables)} rows, not {len(table)}")
    except ReadError as error:
        warn(
            SetAsideWarning,
            "the variables in {partner} were left out: {error}",
            partner=partner,
            error=str(error),
        )
        return table
    n_obj = len(table.columns)
    cells = table.verbatim() if table.verbatim else [column.cells for column in table.columns]
    table.columns, table.verbatim = [*(Column("", c) for c in cells), *variables.columns], None
    name_columns(table, 0, numbered("f", n_obj), "objective", "a column of jMetal's FUN file")
    names = numbered("x", len(variables.columns))
    name_columns(table, n_obj, names, "variable", "a column of jMetal's VAR file")
    return table
