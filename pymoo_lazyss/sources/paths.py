"""Files, by their path."""

import os
from typing import Any

from pymoo_lazyss.directions import directed, say_doubts
from pymoo_lazyss.files.reading import read_file
from pymoo_lazyss.files.request import Objectives, Request
from pymoo_lazyss.views import SolutionsView


def read_solutions(
    path: str | os.PathLike[str],
    objectives: Objectives = None,
    *,
    maximize: Any = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    study: str | None = None,
) -> SolutionsView:
    """A file's rows as they stand, with `.F`, `.X` and the other `.columns`.

    The kind of file is told from its content: a text table, a workbook, JSON, Parquet, NumPy's or
    MATLAB's arrays, or the results of another optimiser. A file that cannot be read raises
    `ReadError`.

    Parameters
    ----------
    path
        The file, or `"-"` for standard input.
    objectives
        The objective columns, by name or 0-based number. Default: found by their usual names.
    maximize
        The names of the objectives to maximise, or flags. Default: as the file says.
    header, decimal, encoding
        Whether there is a header row; the decimal mark; a text's encoding. Default: detected.
    sheet, study
        Which of several sheets, arrays or zipped files to read; which of several Optuna studies.
    """
    request = Request(objectives, maximize, header, decimal, encoding, sheet, study)
    table = directed(read_file(path, request), maximize)
    # A name such as accuracy alone can wait for `select`, which may yet be given its direction.
    in_doubt = table.doubts or (table.undirected and table.maximize is None)
    return SolutionsView(say_doubts(table) if in_doubt else table)
