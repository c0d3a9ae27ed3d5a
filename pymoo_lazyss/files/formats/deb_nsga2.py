"""The populations that Deb's NSGA-II in C writes, such as `final_pop.out`."""

import re

from pymoo_lazyss.files.formats.blocks import name_columns, numbered
from pymoo_lazyss.files.formats.text import read_text
from pymoo_lazyss.files.request import Content, Request
from pymoo_lazyss.files.tables.table import Table

_HEADER = re.compile(
    rb"# of objectives = (\d{1,4}), # of constraints = (\d{1,4}), # of real_var = (\d{1,4}), "
    rb"# of bits of bin_var = (\d{1,4}), constr_violation, rank, crowding_distance"
)
_LAST = ("constr_violation", "rank", "crowding_distance")


def is_population(data: bytes) -> bool:
    return _HEADER.search(data, 0, 4096) is not None


def read_population(content: Content, request: Request) -> Table:
    table, reason = read_text(content, request), "the header of the file says so"
    n_obj, n_con, n_real, n_bits = map(int, next(_HEADER.finditer(content.data)).groups())
    if table.has_header or len(table.columns) != n_obj + n_con + n_real + n_bits + len(_LAST):
        return table  # people change the program, and not always its header
    end = name_columns(table, 0, numbered("f", n_obj), "objective", reason).stop
    end = name_columns(table, end, numbered("c", n_con), "other", "a constraint").stop
    end = name_columns(table, end, numbered("x", n_real + n_bits), "variable", reason).stop
    name_columns(table, end, _LAST, "other", reason)
    table.plan.feasible = table.numbers(end) == 0  # it sums the constraints that are below 0
    return table
