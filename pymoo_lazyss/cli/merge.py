"""`lazyss merge`."""

import os
from collections.abc import Sequence
from typing import Any

import click

from pymoo_lazyss.archive.holdings import Holdings
from pymoo_lazyss.cli.arguments import (
    FILE,
    NEW_FILE,
    check_targets,
    is_among,
    maximized,
    reader,
    reading_options,
)
from pymoo_lazyss.directions import described, settled
from pymoo_lazyss.files.archive_format import has_history, is_archive_file, read_archive
from pymoo_lazyss.files.joining import all_aligned
from pymoo_lazyss.notices import once_each


@click.command("merge")
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option("-o", "--output", type=NEW_FILE, required=True, help="The archive to write (.npz).")
@click.option(
    "--keep-equivalent",
    is_flag=True,
    help="Keep all designs that have the same objective values, and not just the first.",
)
@click.option(
    "--force", is_flag=True, help="Replace the output file even if data in it would be lost."
)
@reading_options
def command(
    files: Sequence[str], output: str, keep_equivalent: bool, force: bool, **options: Any
) -> None:
    """Combine FILES into one archive.

    It keeps the non-dominated rows: those for which no other row is at least as good in every
    objective, and better in one.

    \b
    Example:
      lazyss merge seed1.npz seed2.npz other.csv -o study.npz
    """
    check_targets([output], [], force=True)
    if not output.lower().endswith(".npz"):
        raise ValueError(f"merge writes an archive, so the name {output} must end in .npz")
    if os.path.exists(output) and not force and not is_among(output, files):
        raise ValueError(f"{output} exists: add it to the inputs, or pass --force to replace it")
    tables = all_aligned(list(map(reader(options), files)), files)
    for name, table in zip(files, tables, strict=True):
        # An archive may grow in place, as all that it holds goes into the merge.
        is_whole = table.provenance.is_archive and table.cells is None and not options["maximize"]
        if is_among(output, [name]) and (not is_whole or has_history(name)) and not force:
            raise ValueError(
                f"{name} is both an input and the output, and would lose rows, columns or "
                "history: write to another file, or pass --force"
            )
    with once_each():
        tables = [settled(t, maximized(options["maximize"], t)) for t in tables]
    merged = Holdings(keep_equivalent or any(t.provenance.keep_equivalent for t in tables))
    for name, table in zip(files, tables, strict=True):
        part = Holdings(merged.keep_equivalent)
        part.fill(table, table.population)
        try:
            merged.merge(part)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    if is_among(output, files) and is_archive_file(output):  # its checkpoints still continue it
        merged.keepers.update(read_archive(output).keepers)
    merged.write(output, omit=())  # a file there is an input, or --force was given
    click.echo(
        f"{output}: {len(merged):,} non-dominated of {sum(map(len, tables)):,} rows, "
        f"by {described(tables[0].names, tables[0].maximize)}",
        err=True,
    )
