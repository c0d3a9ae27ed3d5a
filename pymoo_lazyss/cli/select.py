"""`lazyss select`."""

from collections.abc import Sequence
from typing import Any

import click

from pymoo_lazyss.cli.arguments import (
    FILE,
    NEW_FILE,
    check_targets,
    library_options,
    output_options,
    reader,
    reading_options,
    reference_file,
    selection_options,
    size_options,
)
from pymoo_lazyss.cli.output import plot_saver, print_json
from pymoo_lazyss.files.joining import joined
from pymoo_lazyss.files.writers import as_text, own_separator
from pymoo_lazyss.options import DECLARED
from pymoo_lazyss.selecting import select
from pymoo_lazyss.subset import Subset, guarantee_of, selection_of, summary_of, write_sheet
from pymoo_lazyss.views import solutions_of

_SETTLED = ("indicator", "method", "engine", "ref_point", "ideal", "nadir")
_PROVED = ("upper_bound", "lower_bound", "ratio", "least_size", "is_cut_short")


@click.command("select")
@click.argument("files", nargs=-1, required=True, type=FILE)
@size_options
@click.option(
    "-o",
    "--output",
    type=NEW_FILE,
    help="Write the picked rows to this file, such as best.csv or best.xlsx. A name that ends in "
    ".html gives a sheet for a review.",
)
@click.option(
    "--explain",
    is_flag=True,
    help="Show how many rows each pick represents, and in which objectives it is the best.",
)
@click.option(
    "--certificate", is_flag=True, help="Prove how close these picks are to the best possible ones."
)
@reading_options
@selection_options
@output_options
def command(
    files: Sequence[str],
    output: str | None,
    certificate: bool,
    explain: bool,
    plot: str | None,
    as_json: bool,
    force: bool,
    **options: Any,
) -> None:
    """Pick the best k rows of FILES, and print them.

    A summary goes to standard error. Give - as a file to read standard input.

    \b
    Examples:
      lazyss select run.npz -k 20 --indicator igd+ -o best.csv
      lazyss select designs.xlsx -k 5 --objectives cost,mass,efficiency --maximize efficiency
      lazyss select front.txt -k 5 --ref-point 1.1,1.1,1.1 --json
    """
    if options["k"] is None and options["within"] is None:
        raise click.UsageError("Missing option '-k': say how many rows to pick, or give --within")
    is_page = (output or "").lower().endswith(".html")
    check_targets([output, plot], [*files, options["ref_set"]], force)
    if output is not None:
        from pymoo_lazyss.archive.ownership import sparing_an_archive
        from pymoo_lazyss.files.writing import file_kind, write_solutions

        if not is_page:
            file_kind(output)
    save_plot = plot_saver(plot)
    tables = list(map(reader(options), files))
    table, ref_set = joined(tables, files), options["ref_set"]
    with library_options(options, table) as settings:
        subset = select(table, **settings)
    report = {
        "indices": subset.indices,
        "value": subset.value if as_json else None,  # for all rows, it may take long
        "gains": subset.gains if as_json else None,
        "objectives": subset.objective_names,
        **{name: settings[name] for name in DECLARED},
        **{name: getattr(subset, name) for name in _SETTLED},
        "maximize": solutions_of(subset).maximize or [False] * len(table.names),
        "ref_set": ref_set,
        "shortfall": selection_of(subset).shortfall if as_json else None,
        "guarantee": guarantee_of(subset) if as_json else None,
        "n_candidates": subset.n_candidates,
        "set_aside": subset.set_aside,
        "files": [{"path": name, "rows": len(t)} for name, t in zip(files, tables, strict=True)],
    }
    summary = summary_of(subset, unmeasured="computed with --json")
    if certificate:
        bound = subset.certificate()
        report |= {name: getattr(bound, name) for name in _PROVED}
        summary += f"\n  certificate {bound}"
    if explain:
        summary += f"\n{Subset.explain(subset).to_string()}"
    if output is not None and is_page:
        with sparing_an_archive(output, force):
            write_sheet(subset, output, reference_file(options))
    elif output is not None:
        with sparing_an_archive(output, force):
            beside = write_solutions(output, solutions_of(subset))
        if beside:
            summary += f"\n  note        {beside} says which column is what: keep it with {output}"
    save_plot(subset.plot)
    click.echo(summary, err=True)
    if as_json:
        print_json(report)
    elif output is None:
        click.echo(as_text(solutions_of(subset), own_separator(table)).encode(), nl=False)
