"""The archives (`.adat`) of COCO's bi-objective logger."""

import re

from pymoo_lazyss.errors import MismatchWarning, ReadError
from pymoo_lazyss.files.formats.blocks import block_table, name_columns, numbered
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.tables.table import Table
from pymoo_lazyss.notices import warn

_HEADER = re.compile(rb"^% function eval\w* \| (\d{1,4}) objectives", re.M)
_N_OBJ = 2  # of every suite whose archives COCO's own scripts merge, which drops the header


def is_adat(data: bytes) -> bool:
    head = data[:4096]
    is_merged = head.startswith(b"% instance") and b"% function eval" not in head
    return is_merged or _HEADER.search(head) is not None


def read_adat(content: Content, request: Request) -> Table:
    header, reason = _HEADER.search(content.data, 0, 4096), "as in an archive of COCO"
    n_obj = int(header[1]) if header else _N_OBJ
    table = block_table(content.data, ("%",), short=1 + n_obj)  # the extremes have no variables
    if (n_var := len(table.columns) - 1 - n_obj) < 0:
        raise ReadError(f"its rows have too few columns for {n_obj} objectives")
    name_columns(table, 0, ["n_eval"], "other", "the number of the evaluation")
    places = name_columns(table, 1, numbered("f", n_obj), "objective", reason)
    name_columns(table, 1 + n_obj, numbered("x", n_var), "variable", reason)
    table.plan.maximize = dict.fromkeys(places, False)
    if len(set(re.findall(rb"^% instance = (\d+)", content.data, re.M))) > 1:
        warn(
            MismatchWarning,
            "the file holds several COCO instances, which are different problems. Choose one by "
            "its number in the column run, as in where='run == 0' (--where)",
        )
    return table
