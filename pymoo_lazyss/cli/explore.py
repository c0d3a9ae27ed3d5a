"""`lazyss explore`."""

from collections.abc import Sequence
from typing import Any

import click

from pymoo_lazyss.cli.arguments import (
    FILE,
    library_options,
    reader,
    reading_options,
    reference_file,
    selection_options,
    size_options,
)
from pymoo_lazyss.files.joining import joined
from pymoo_lazyss.selecting import select
from pymoo_lazyss.subset import page_server

_FIRST_K = 5


@click.command("explore")
@click.argument("files", nargs=-1, required=True, type=FILE)
@size_options
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="Default: a free one.")
@click.option("--browser/--no-browser", default=True, help="Whether to open the page.")
@reading_options
@selection_options
def command(files: Sequence[str], port: int, browser: bool, **options: Any) -> None:
    """Serve a page on this machine: set limits, weights and pins, and see the new picks.

    \b
    Example:
      lazyss explore run.npz -k 5
    """
    if options["k"] is None and options["within"] is None:
        options["k"] = _FIRST_K
    table = joined(list(map(reader(options), files)), files)
    with library_options(options, table) as settings:
        subset = select(table, **settings)
    page_server(subset, port, reference_file(options)).show(browser, wait=True)
