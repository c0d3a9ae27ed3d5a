"""The archives (`.adat`) of COCO's bi-objective logger."""

import re

from pymoo_lazyss.errors import MismatchWarning, ReadError
from pymoo_lazyss.files.formats.blocks import block_table, name_columns, numbered
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.notices import warn

_HEADER = re.compile(rb"^% function eval\w* \| (\d{1,4}) objectives", re.M)


def is_adat(data: bytes) -> bool:
    return _HEADER.search(data, 0, 4096) is not None


def read_adat(content: Content, request: Request) -> Table:
    table, reason = block_table(content.data, ("%",)), "COCO's header says so"
    n_obj = int(next(_HEADER.finditer(content.data))[1])
    if (n_var := len(table.columns) - 1 - n_obj) < 0:
        raise ReadError(f"its rows have too few columns for {n_obj} objectives")
    name_columns(table, 0, ["n_eval"], "other", "the number of the evaluation")
    places = name_columns(table, 1, numbered("f", n_obj), "objective", reason)
    name_columns(table, 1 + n_obj, numbered("x", n_var), "variable", reason)
    table.plan.maximize = dict.fromkeys(places, False)
    if len(set(re.findall(rb"^% instance = (\d+)", content.data, re.M))) > 1:
        warn(
            MismatchWarning,
            "it holds several instances, which are different problems: the column run parts them",
        )
    return table
