"""The commands: select, compare, merge and info."""

import json
import math
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import click
import numpy as np

from pymoo_lazyss.archive.holdings import Holdings
from pymoo_lazyss.cli.arguments import (
    FILE,
    NEW_FILE,
    check_targets,
    is_among,
    library_options,
    maximized,
    read_points,
    reader,
    reading_options,
    selection_options,
)
from pymoo_lazyss.cli.facts import fact_lines, facts_of
from pymoo_lazyss.comparing.compare import compare
from pymoo_lazyss.directions import described, directed, say_doubts
from pymoo_lazyss.errors import LazyssWarning, once_each
from pymoo_lazyss.files.atomic import replacing
from pymoo_lazyss.files.encoding import as_text, own_separator
from pymoo_lazyss.files.joining import all_aligned, joined
from pymoo_lazyss.files.writing import file_kind, write_solutions
from pymoo_lazyss.indicators.table import KINDS
from pymoo_lazyss.selecting import select
from pymoo_lazyss.version import __version__
from pymoo_lazyss.views import solutions_of

_INDICATOR = click.Choice(list(KINDS), case_sensitive=False)
_REWARDS = "; ".join(f"{kind.name}: {kind.rewards}" for kind in KINDS.values()) + "."
_SETTINGS = ("indicator", "method", "engine", "ref_point", "ideal", "nadir")
_GIVEN_SETTINGS = ("normalize", "trim_outliers", "keep", "refine", "seed")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="lazyss")
def lazyss() -> None:
    """Pick the best k of many multi-objective solutions.

    \b
    Examples:
      lazyss select results.csv -k 10
      lazyss compare run.npz --plot comparison.png
      lazyss merge seed1.npz seed2.npz -o study.npz
    """


@lazyss.command("select")
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option("-k", "k", type=int, required=True, help="How many rows to pick.")
@click.option("--indicator", type=_INDICATOR, default="hv", show_default=True, help=_REWARDS)
@click.option("-o", "--output", type=NEW_FILE, help="Write the rows to this file.")
@click.option("--certificate", is_flag=True, help="Bound the distance from the optimum.")
@reading_options
@selection_options
def select_command(
    files: Sequence[str],
    output: str | None,
    certificate: bool,
    plot: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Print k rows of FILES (- is standard input), and a summary on standard error.

    \b
    Examples:
      lazyss select run.npz -k 20 --indicator igd+ -o best.csv
      lazyss select designs.xlsx -k 5 --objectives cost,mass,efficiency --maximize efficiency
      lazyss select front.txt -k 5 --ref-point 1.1,1.1,1.1 --json
    """
    check_targets([output, plot], [*files, options["ref_set"]], options.pop("force"))
    if output is not None:
        file_kind(output)
    save_plot = _plot_saver(plot)
    tables = list(map(reader(options), files))
    table, ref_set = joined(tables, files), options["ref_set"]
    with library_options(options, table) as settings:
        subset = select(table, **settings)
    report = {
        "indices": subset.indices,
        "value": subset.value if as_json else None,  # for all rows, it may take long
        "gains": subset.gains if as_json else None,
        "k": settings["k"],
        "objectives": subset.objective_names,
        **{name: getattr(subset, name) for name in _SETTINGS},
        **{name: settings[name] for name in _GIVEN_SETTINGS},
        "maximize": solutions_of(subset).maximize or [False] * len(table.names),
        "ref_set": ref_set,
        "n_candidates": subset.n_candidates,
        "set_aside": subset.set_aside,
        "files": [{"path": name, "rows": len(t)} for name, t in zip(files, tables, strict=True)],
    }
    summary = repr(subset).replace("computed on first use", "computed with --json")
    if certificate:
        bound = subset.certificate()
        report["upper_bound"], summary = bound.upper_bound, f"{summary}\n  certificate {bound}"
    if output is not None and (beside := write_solutions(output, solutions_of(subset))):
        summary += f"\n  note        {beside} says which column is what: keep it with {output}"
    save_plot(subset.plot)
    click.echo(summary, err=True)
    if as_json:
        _print_json(report)
    elif output is None:
        click.echo(as_text(solutions_of(subset), own_separator(table)).encode(), nl=False)


@lazyss.command("compare")
@click.argument("run", type=FILE)
@click.argument("archive", type=FILE, required=False)
@click.option("-k", "k", type=int, help="The size of the subsets. Default: the population's.")
@click.option("--indicator", "indicators", type=_INDICATOR, multiple=True, help="Repeatable.")
@click.option("--pf", type=FILE, help="The true front, to score against.")
@reading_options
@selection_options
def compare_command(
    run: str,
    archive: str | None,
    indicators: Sequence[str],
    pf: str | None,
    plot: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Score a final population beside subsets of its archive.

    RUN is a file that the callback saved or, with ARCHIVE, a population.

    \b
    Examples:
      lazyss compare run.npz --plot comparison.png
      lazyss compare population.csv archive.csv --pf front.txt
    """
    check_targets([plot], [run, archive, pf, options["ref_set"]], options.pop("force"))
    save_plot = _plot_saver(plot)
    read = reader(options)
    first, second = read(run), None if archive is None else read(archive)
    if second is None and first.population is None:
        raise ValueError(f"{run} holds no population: use lazyss compare POPULATION ARCHIVE")
    table = first if second is None else second
    if indicators:
        options["indicators"] = indicators
    with library_options(options, table) as settings:
        front = None if pf is None else read_points(pf, table)
        comparison = compare(first, archive=second, pf=front, **settings)
    save_plot(comparison.plot)
    used = solutions_of(next(iter(comparison.subsets.values())))
    click.echo(f"objectives: {described(used.names, used.maximize)}", err=True)
    if as_json:
        names = ("scores", "sizes", "n_dominated", "ideal", "nadir", "ref_point")
        indices = {name: subset.indices for name, subset in comparison.subsets.items()}
        _print_json({**{name: getattr(comparison, name) for name in names}, "indices": indices})
    else:
        click.echo(comparison)


@lazyss.command("merge")
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option("-o", "--output", type=NEW_FILE, required=True, help="The archive to write (.npz).")
@click.option(
    "--keep-equivalent", is_flag=True, help="Keep distinct designs with equal objectives."
)
@click.option("--force", is_flag=True, help="Replace a file that is not among FILES.")
@reading_options
def merge_command(
    files: Sequence[str], output: str, keep_equivalent: bool, force: bool, **options: Any
) -> None:
    """Write the non-dominated rows of FILES as one archive.

    \b
    Example:
      lazyss merge seed1.npz seed2.npz other.csv -o study.npz
    """
    check_targets([output], [], force=True)
    if not output.lower().endswith(".npz"):
        raise ValueError(f"merge writes an archive: end {output} in .npz")
    if os.path.exists(output) and not force and not is_among(output, files):
        raise ValueError(f"{output} exists: add it to the inputs, or pass --force to replace it")
    tables = all_aligned(list(map(reader(options), files)), files)
    for name, table in zip(files, tables, strict=True):
        # An archive may grow in place, as all that it holds goes into the merge.
        is_whole = table.is_archive and table.cells is None and not options["maximize"]
        if is_among(output, [name]) and not is_whole and not force:
            raise ValueError(
                f"{name} is also an input, and would lose rows or columns: pass --force"
            )
    with once_each():
        tables = [say_doubts(directed(t, maximized(options["maximize"], t))) for t in tables]
    merged = Holdings(keep_equivalent or any(t.keep_equivalent for t in tables))
    for name, table in zip(files, tables, strict=True):
        part = Holdings(merged.keep_equivalent)
        part.fill(table, table.population)
        try:
            merged.merge(part)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    merged.save(output, omit=())
    click.echo(
        f"{output}: {len(merged):,} non-dominated of {sum(map(len, tables)):,} rows, "
        f"by {described(tables[0].names, tables[0].maximize)}",
        err=True,
    )


@lazyss.command("info")
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object per file instead.")
@reading_options
def info_command(files: Sequence[str], as_json: bool, **options: Any) -> None:
    """Describe FILES: their rows, objectives and ranges, and the role of each column.

    \b
    Example:
      lazyss info run.npz
    """
    read = reader(options)
    for name in files:
        table = read(name)
        facts = {"file": name, **facts_of(directed(table, maximized(options["maximize"], table)))}
        if as_json:
            _print_json(facts)
        else:
            click.echo("\n".join(fact_lines(facts)))


def _plot_saver(path: str | None) -> Callable[[Callable[[], Any]], None]:
    """Checks `path` now, and draws and saves a figure when called."""
    if path is None:
        return lambda draw: None
    import matplotlib
    from matplotlib.backend_bases import FigureCanvasBase

    kind = os.path.splitext(path)[1][1:].lower()
    if kind not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"cannot tell how to draw {path}: end it in .png, .pdf or .svg")
    matplotlib.use("agg")

    def save(draw: Callable[[], Any]) -> None:
        with replacing(path) as stream:
            draw().savefig(stream, format=kind, dpi=150)

    return save


def _print_json(report: dict[str, Any]) -> None:
    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    click.echo(json.dumps(plain(report)))


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command, and turn each failure into one line and an exit status."""
    status, complaint = 1, None
    with warnings.catch_warnings():
        warnings.simplefilter("always", LazyssWarning)
        warnings.showwarning = lambda text, *_, **__: click.echo(f"warning: {text}", err=True)
        try:
            status = lazyss.main(arguments, "lazyss", standalone_mode=False) or 0
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
            status = error.exit_code
        except click.ClickException as error:
            status, complaint = error.exit_code, error.format_message()
        except click.Abort:
            status, complaint = 130, "interrupted"
        except MemoryError:
            complaint = "there is not enough memory"
        except (ValueError, TypeError, OSError, RuntimeError) as error:
            complaint = str(error)
    if complaint is not None:
        click.echo(f"error: {' '.join(complaint.split())}", err=True)
    sys.exit(status)
