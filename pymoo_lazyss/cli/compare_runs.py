"""`lazyss compare-runs`."""

import glob
import os
import re
from collections.abc import Sequence
from typing import Any

import click

from pymoo_lazyss.cli.arguments import (
    FILE,
    INDICATOR,
    NEW_FILE,
    check_targets,
    library_options,
    output_options,
    read_points,
    reader,
    reading_options,
    selection_options,
)
from pymoo_lazyss.cli.output import plot_saver, print_result
from pymoo_lazyss.comparing.runs import compare_runs
from pymoo_lazyss.comparing.study import suffix_of


@click.command("compare-runs")
@click.argument("groups", nargs=-1, required=True, metavar="NAME=PATTERN...")
@click.option("-k", "k", type=int, help="The size of the subsets. Default: each population's.")
@click.option("--indicator", "indicators", type=INDICATOR, multiple=True, help="Repeatable.")
@click.option("--pf", type=FILE, help="The true front. Default: the joint front of all sets.")
@click.option("--alpha", default=0.05, show_default=True, help="The level of the tests.")
@click.option(
    "-o",
    "--output",
    "outputs",
    type=NEW_FILE,
    multiple=True,
    help="Each run's scores (.csv) or the table (.tex).",
)
@reading_options
@selection_options
@output_options
def command(
    groups: Sequence[str],
    indicators: Sequence[str],
    pf: str | None,
    outputs: Sequence[str],
    plot: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Score many recorded runs on one scale, and test the differences.

    \b
    Example:
      lazyss compare-runs 'NSGA-II=nsga2_*.npz' 'NSGA-III=nsga3_*.npz' -o table.tex
    """
    runs = _files_by_name(groups)
    files = [path for paths in runs.values() for path in paths]
    check_targets([*outputs, plot], [*files, pf, options["ref_set"]], options.pop("force"))
    for output in outputs:
        suffix_of(output)
    save_plot, objectives = plot_saver(plot), options["objectives"]
    first = reader(options)(files[0])
    options |= {"indicators": indicators} if indicators else {}
    with library_options(options, first) as settings:
        front = None if pf is None else read_points(pf, first)
        del first
        study = compare_runs(runs, pf=front, objectives=objectives, **settings)
    for output in outputs:
        study.save(output)
    save_plot(study.plot)
    print_result(study, as_json)


def _files_by_name(groups: Sequence[str]) -> dict[str, list[str]]:
    runs: dict[str, list[str]] = {}
    for group in groups:
        is_named = "=" in group and not os.path.isfile(group)
        name, pattern = group.split("=", 1) if is_named else ("unnamed", group)
        matches = glob.glob(os.path.expanduser(pattern), recursive=True)
        found = [pattern] if os.path.isfile(pattern) else sorted(matches, key=_by_numbers)
        if not found:
            raise click.BadParameter(f"no file matches {pattern!r}", param_hint="NAME=PATTERN")
        # A run counted twice would make the tests too sure.
        runs[name] = list(dict.fromkeys([*runs.get(name, ()), *found]))
    return runs


def _by_numbers(path: str) -> str:
    """So that seed2 comes before seed10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path)
