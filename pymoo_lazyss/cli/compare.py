"""`lazyss compare`."""

from collections.abc import Sequence
from typing import Any

import click

from pymoo_lazyss.cli.arguments import (
    FILE,
    check_targets,
    comparing_options,
    library_options,
    output_options,
    read_points,
    reader,
    reading_options,
    selection_options,
)
from pymoo_lazyss.cli.output import plot_saver, print_json, print_result
from pymoo_lazyss.comparing.compare import compare
from pymoo_lazyss.comparing.over_time import compare_over_time
from pymoo_lazyss.directions import described
from pymoo_lazyss.views import solutions_of


@click.command("compare")
@click.argument("run", type=FILE)
@click.argument("archive", type=FILE, required=False)
@comparing_options
@click.option("--pf", type=FILE, help="A file with the true Pareto front, to score against.")
@click.option(
    "--over-time",
    is_flag=True,
    help="Score generations along the run. It must be recorded with history=True.",
)
@click.option(
    "--n-points", default=20, show_default=True, help="How many generations --over-time scores."
)
@reading_options
@selection_options
@output_options
def command(
    run: str,
    archive: str | None,
    indicators: Sequence[str],
    pf: str | None,
    over_time: bool,
    n_points: int,
    plot: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Score a final population beside subsets of its archive.

    RUN is a file that ArchiveCallback saved. With two files, the first is the population and the
    second is the archive.

    \b
    Examples:
      lazyss compare run.npz --plot comparison.png
      lazyss compare population.csv archive.csv --pf front.txt
    """
    check_targets([plot], [run, archive, pf, options["ref_set"]], options.pop("force"))
    save_plot = plot_saver(plot)
    if over_time and archive is not None:
        raise click.UsageError("--over-time takes one recorded run. For many, use compare-runs")
    objectives = options["objectives"]
    read = reader(options)
    first, second = read(run), None if archive is None else read(archive)
    if second is None and first.population is None:
        raise ValueError(f"{run} holds no population: use lazyss compare POPULATION ARCHIVE")
    table = first if second is None else second
    if indicators:
        options["indicators"] = indicators
    with library_options(options, table) as settings:
        front = None if pf is None else read_points(pf, table)
        if over_time:
            convergence = compare_over_time(
                run, n_points=n_points, pf=front, objectives=objectives, **settings
            )
            save_plot(convergence.plot)
            print_result(convergence, as_json)
            return
        comparison = compare(first, archive=second, pf=front, **settings)
    save_plot(comparison.plot)
    used = solutions_of(next(iter(comparison.subsets.values())))
    click.echo(f"objectives: {described(used.names, used.maximize)}", err=True)
    if as_json:
        names = ("scores", "sizes", "n_dominated", "ideal", "nadir", "ref_point")
        indices = {name: subset.indices for name, subset in comparison.subsets.items()}
        print_json({**{name: getattr(comparison, name) for name in names}, "indices": indices})
    else:
        click.echo(comparison)
