"""`lazyss compare-runs`."""

import glob
import os
import re
from collections.abc import Sequence
from typing import Any, get_args

import click

from pymoo_lazyss.checks import check_choice
from pymoo_lazyss.cli.arguments import (
    NEW_FILE,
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
from pymoo_lazyss.comparing.given_runs import UNNAMED, outline_of
from pymoo_lazyss.comparing.judge import SCORES, score_names
from pymoo_lazyss.comparing.over_time import compare_over_time
from pymoo_lazyss.comparing.paper_table import Statistic
from pymoo_lazyss.comparing.runs import compare_runs
from pymoo_lazyss.comparing.sets import DEFAULT_INDICATORS, POPULATION, peer_name
from pymoo_lazyss.comparing.study import suffix_of
from pymoo_lazyss.hints import DataFrame
from pymoo_lazyss.report.tables import aligned

_PLACE = "{problem}"
_LAYOUT = ("set", "baseline", "statistic", "holm", "digits")  # the options of `Study.table`


@click.command("compare-runs")
@click.argument("groups", nargs=-1, required=True, metavar="NAME=PATTERN...")
@click.option(
    "--problem",
    "problems",
    multiple=True,
    metavar="NAME",
    help="A name to put for {problem} in each PATTERN and in --pf. May be given several times.",
)
@comparing_options
@click.option(
    "--pf",
    metavar="FILE",
    help="A file with the true Pareto front. Default: the joint front of all sets.",
)
@click.option(
    "--alpha", default=0.05, show_default=True, help="The significance level of the tests."
)
@click.option(
    "--table",
    "score",
    type=click.Choice(SCORES, case_sensitive=False),
    help="Show this score in a table of problems by algorithms.",
)
@click.option(
    "--set",
    metavar="NAME",
    help="For --table: the set to show, such as hv or 'population by hv'. Default: population.",
)
@click.option(
    "--baseline",
    metavar="NAME",
    help="For --table: the algorithm that the others are tested against. Default: the last.",
)
@click.option(
    "--statistic",
    type=click.Choice(get_args(Statistic)),
    help="For --table: what each cell shows. Default: median.",
)
@click.option(
    "--holm/--no-holm",
    default=None,
    help="For --table: apply Holm's correction for the number of tests. Default: yes.",
)
@click.option(
    "--digits",
    type=click.IntRange(1),
    help="For --table: the number of significant digits. Default: 4.",
)
@click.option(
    "--over-time",
    is_flag=True,
    help="Score generations along the runs. They must be recorded with history=True.",
)
@click.option(
    "--n-points", default=20, show_default=True, help="How many generations --over-time scores."
)
@click.option(
    "-o",
    "--output",
    "outputs",
    type=NEW_FILE,
    multiple=True,
    help="Write the table (.tex), or each run's scores (.csv). With --table, both get that table.",
)
@reading_options
@selection_options
@output_options
def command(
    groups: Sequence[str],
    problems: Sequence[str],
    indicators: Sequence[str],
    pf: str | None,
    score: str | None,
    over_time: bool,
    n_points: int,
    outputs: Sequence[str],
    plot: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Score many recorded runs on one scale, and test the differences.

    Each NAME is an algorithm, and its PATTERN matches the files of its runs.

    \b
    Examples:
      lazyss compare-runs 'NSGA-II=nsga2_*.npz' 'NSGA-III=nsga3_*.npz' -o table.tex
      lazyss compare-runs 'A={problem}/a_*.npz' 'B={problem}/b_*.npz' \\
          --problem zdt1 --problem zdt2 --pf '{problem}.pf' --table hv -o table.tex
    """
    layout = {name: value for name in _LAYOUT if (value := options.pop(name)) is not None}
    if over_time and (problems or score or outputs):
        raise click.UsageError(
            "--over-time takes no --problem, --table or -o: use --plot or --json"
        )
    names: list[str | None] = [*problems] or [None]
    runs = {problem: _files_by_name(groups, problem) for problem in names}
    fronts = _fronts(pf, list(runs))
    _check_table(score, layout, list(next(iter(runs.values()))), indicators)
    files = [path for named in runs.values() for paths in named.values() for path in paths]
    inputs = [*files, *fronts.values(), options["ref_set"]]
    check_targets([*outputs, plot], inputs, options.pop("force"))
    for output in outputs:
        suffix_of(output)
    save_plot, objectives, read = plot_saver(plot), options["objectives"], reader(options)
    # The first run of a problem says how to read its front.
    firsts = {p: outline_of(read(next(iter(named.values()))[0])) for p, named in runs.items()}
    points = {
        p: None if path is None else read_points(path, firsts[p]) for p, path in fronts.items()
    }
    options |= {"indicators": indicators} if indicators else {}
    with library_options(options, next(iter(firsts.values()))) as settings:
        settings |= {"objectives": objectives, "pf": points if problems else points[None]}
        if over_time:
            del settings["alpha"]
            convergence = compare_over_time(runs[None], n_points=n_points, **settings)
            save_plot(convergence.plot)
            print_result(convergence, as_json)
            return
        study = compare_runs(runs if problems else runs[None], **settings)
    for output in outputs:
        study.save(output, score, **layout)
    save_plot(study.plot)
    if score is None:
        print_result(study, as_json)
    else:
        _print_table(study.table(score, **layout), as_json)


def _check_table(
    score: str | None, layout: dict[str, Any], algorithms: list[str], indicators: Sequence[str]
) -> None:
    """Fail before the work, and not after it."""
    if score is None:
        if layout:
            raise click.UsageError(f"--{next(iter(layout))} needs --table, as in --table hv")
        return
    indicators = indicators or DEFAULT_INDICATORS
    check_choice(score, score_names(indicators), "the chosen indicators give no score")
    sets = [POPULATION, *indicators, *map(peer_name, indicators)]
    check_choice(layout.get("set", POPULATION), sets, "the chosen indicators give no set")
    check_choice(layout.get("baseline", algorithms[-1]), algorithms, "the baseline cannot be")


def _print_table(table: DataFrame, as_json: bool) -> None:
    rows = [["problem", *table.columns], *map(list, table.itertuples())]
    if as_json:
        print_json({"table": rows, **table.attrs})
    else:
        click.echo("\n".join([*aligned(rows), table.attrs["note"]]))


def _fronts(pattern: str | None, problems: list[str | None]) -> dict[str | None, str | None]:
    """The file of each problem's true front."""
    if pattern is None:
        return dict.fromkeys(problems)
    if len(problems) > 1 and _PLACE not in pattern:
        raise click.BadParameter(
            f"each problem has its own front: put {_PLACE} in the file name", param_hint="--pf"
        )
    paths = {problem: pattern.replace(_PLACE, problem or _PLACE) for problem in problems}
    if missing := [path for path in paths.values() if path != "-" and not os.path.exists(path)]:
        raise click.BadParameter(f"{missing[0]!r} does not exist", param_hint="--pf")
    return dict(paths)


def _files_by_name(groups: Sequence[str], problem: str | None) -> dict[str, list[str]]:
    runs: dict[str, dict[str, str]] = {}
    for group in groups:
        is_named = "=" in group and not os.path.isfile(group)
        name, pattern = group.split("=", 1) if is_named else (UNNAMED, group)
        if problem is not None:
            if _PLACE not in pattern:
                raise click.UsageError(f"with --problem, put {_PLACE} in the pattern {pattern!r}")
            pattern = pattern.replace(_PLACE, glob.escape(problem))
        matches = glob.glob(os.path.expanduser(pattern), recursive=True)
        found = [pattern] if os.path.isfile(pattern) else sorted(matches, key=_by_numbers)
        if not found:
            hint = ": name the problems with --problem" * (_PLACE in pattern)
            raise click.BadParameter(
                f"no file matches {pattern!r}{hint}", param_hint="NAME=PATTERN"
            )
        for path in found:  # a run counted twice would make the tests too sure
            runs.setdefault(name, {}).setdefault(os.path.realpath(path), path)
    return {name: list(paths.values()) for name, paths in runs.items()}


def _by_numbers(path: str) -> str:
    """So that seed2 comes before seed10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path)
