"""`lazyss info`."""

from collections.abc import Sequence
from typing import Any

import click

from pymoo_lazyss.cli.arguments import (
    FILE,
    maximized,
    reader,
    reading_options,
)
from pymoo_lazyss.cli.facts import fact_lines, facts_of
from pymoo_lazyss.cli.output import print_json
from pymoo_lazyss.directions import directed


@click.command("info")
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option(
    "--json",
    "as_json",
    is_flag=True,
    help="Print one JSON object for each file, for other programs.",
)
@reading_options
def command(files: Sequence[str], as_json: bool, **options: Any) -> None:
    """Show how FILES are read.

    It lists the objectives and their ranges, the role of each column, and what is left out.

    \b
    Example:
      lazyss info run.npz
    """
    read = reader(options)
    for name in files:
        table = read(name)
        facts = {"file": name, **facts_of(directed(table, maximized(options["maximize"], table)))}
        if as_json:
            print_json(facts)
        else:
            click.echo("\n".join(fact_lines(facts)))
