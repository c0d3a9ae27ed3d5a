"""`lazyss score`."""

from collections.abc import Sequence
from typing import Any

import click

from pymoo_lazyss.cli.arguments import (
    FILE,
    maximized,
    read_points,
    reader,
    reading_options,
    scale_options,
)
from pymoo_lazyss.cli.output import print_json
from pymoo_lazyss.comparing.judge import heading_of
from pymoo_lazyss.comparing.scoring import score
from pymoo_lazyss.report.tables import aligned


@click.command("score")
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option(
    "--pf", type=FILE, help="A file with the true Pareto front. Default: the joint front of FILES."
)
@click.option(
    "--approximate",
    is_flag=True,
    help="Estimate the hypervolume, which is quicker at many objectives.",
)
@click.option(
    "--json",
    "as_json",
    is_flag=True,
    help="Print the result as one JSON object, for other programs.",
)
@reading_options
@scale_options
def command(files: Sequence[str], pf: str | None, as_json: bool, **options: Any) -> None:
    """Score each file as one set of solutions, all on one scale.

    \b
    Example:
      lazyss score ours.csv theirs.csv --pf front.txt
    """
    read = reader(options)
    tables = {name: read(name) for name in files}
    options["maximize"] = maximized(options["maximize"], tables[files[0]])
    front = None if pf is None else read_points(pf, tables[files[0]])
    frame = score(tables, pf=front, **options)
    if as_json:
        print_json({"scores": frame.to_dict("index"), **frame.attrs})
        return
    rows = [
        [name, str(size), *(f"{v:.5g}" for v in rest)] for name, size, *rest in frame.itertuples()
    ]
    lines = aligned([["set", "size", *map(heading_of, frame.columns[1:])], *rows])
    click.echo("\n".join([*lines, frame.attrs["note"]]))
