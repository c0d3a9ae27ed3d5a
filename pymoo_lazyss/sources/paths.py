"""Files, by their path."""

from typing import Literal

from pymoo_lazyss.directions import directed, say_doubts
from pymoo_lazyss.files.reading import read_file
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.hints import FilePath, Maximize, Objectives
from pymoo_lazyss.views import SolutionsView


def read_solutions(
    path: FilePath,
    objectives: Objectives = None,
    *,
    maximize: Maximize | None = None,
    header: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    study: str | None = None,
) -> SolutionsView:
    r"""Read the solutions in a file, as they stand.

    The kind of file is told from its content: a text table, a workbook, JSON, Parquet, NumPy's or
    MATLAB's arrays, or the results of another optimiser.

    Parameters
    ----------
    path : str or PathLike
        The file, or `"-"` for standard input.
    objectives : list of str or int, optional
        The objective columns, by name or 0-based number. Default: found by their usual names.
    maximize : names, bool or one bool per objective, optional
        The objectives to maximise. Default: as the file says.
    header : bool, optional
        Whether the first row names the columns. Default: detected.
    decimal : {".", ","}, optional
        The decimal mark. Default: detected.
    encoding : str, optional
        The encoding of a text file. Default: detected.
    sheet : str, optional
        Which of several sheets, arrays or zipped files to read.
    study : str, optional
        Which of several Optuna studies to read.

    Returns
    -------
    SolutionsView
        The objectives `F`, the designs `X` and the other `columns`. Pass it to `select`.

    Raises
    ------
    ReadError
        If the file cannot be read as solutions. The message says where and why.
    ValueError
        If `maximize` does not fit the file.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> from pathlib import Path
    >>> from pymoo_lazyss import read_solutions
    >>> _ = Path("designs.csv").write_text("id,cost,life\nA,1.5,20\nB,2.5,45\n")
    >>> table = read_solutions("designs.csv", maximize="life")
    >>> table.objective_names, table.maximize
    (('cost', 'life'), (False, True))
    """
    request = Request(objectives, maximize, header, decimal, encoding, sheet, study)
    table = directed(read_file(path, request), maximize)
    # A name such as accuracy alone can wait for `select`, which may yet be given its direction.
    in_doubt = table.provenance.doubts or (table.provenance.undirected and table.maximize is None)
    return SolutionsView(say_doubts(table) if in_doubt else table)
