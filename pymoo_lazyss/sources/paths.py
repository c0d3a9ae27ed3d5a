"""Files, by their path."""

import os

from pymoo_lazyss.files.reading import Objectives, read_file
from pymoo_lazyss.views import SolutionsView


def read_solutions(
    path: str | os.PathLike[str],
    objectives: Objectives = None,
    *,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> SolutionsView:
    """A file's rows as they stand, with `.F`, `.X` and the other `.columns`.

    The kind of file is told from its content: a text table, `.npy`, `.npz`, `.xlsx` or Parquet,
    plain or compressed by gzip or xz. A file that cannot be read raises `ReadError`.

    Parameters
    ----------
    path
        The file, or `"-"` for standard input.
    objectives
        The objective columns, by name or 0-based number. Default: found by their usual names.
    header, decimal, encoding, sheet
        Whether there is a header row; the decimal mark; a text's encoding; a workbook's sheet.
        Each is detected by default.
    """
    options = {"decimal": decimal, "encoding": encoding, "sheet": sheet}
    return SolutionsView(read_file(path, objectives, header=header, **options))
