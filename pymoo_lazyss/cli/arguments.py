"""The options that several commands share, and their translation to those of the library."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import click

from pymoo_lazyss.extras import extra
from pymoo_lazyss.files.formats.jmetal import partner_of
from pymoo_lazyss.files.joining import aligned_objectives, has_names
from pymoo_lazyss.files.reading import read_file
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.indicators.table import ENGINES, KINDS, METHODS
from pymoo_lazyss.options import N_DIRECTIONS
from pymoo_lazyss.solutions import Solutions

Command = Callable[..., None]
FILE = click.Path(exists=True, dir_okay=False, allow_dash=True)
INDICATOR = click.Choice(list(KINDS), case_sensitive=False)
NEW_FILE = click.Path(dir_okay=False)
_READING = ("objectives", "header", "decimal", "encoding", "sheet", "study")
_EVERY = {"all": True, "none": False}
_SCHEDULER_SECONDS = 10


def _numbers(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    try:
        values = None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a list of numbers like 1.1,1.1,-0.1") from None
    return values[0] if values and len(values) == 1 else values


def _rows(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    try:
        return text if text in (None, "extremes") else [int(part) for part in str(text).split(",")]
    except ValueError:
        raise click.BadParameter(f"{text!r} is not 'extremes', or rows like 0,17") from None


def _directions(context: click.Context, option: click.Parameter, texts: Sequence[str]) -> Any:
    return ",".join(texts) or None


def _listed(context: click.Context, option: click.Parameter, texts: Sequence[str]) -> Any:
    return list(texts) or None


def _tolerance(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    try:
        if text is None or "=" not in text:
            return text and (float(text[:-1] + "e-2") if text.endswith("%") else float(text))
        pairs = (part.rpartition("=") for part in text.split(","))
        return {name.strip(): float(amount) for name, _, amount in pairs}
    except ValueError:
        raise click.BadParameter(
            f"{text!r} is not a share like 0.05, or like cost=10,mass=2"
        ) from None


def _together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _point(name: str, text: str) -> Callable[[Command], Command]:
    return click.option(name, callback=_numbers, metavar="V[,V...]", help=text)


size_options = _together(
    click.option("-k", "k", type=int, help="How many rows to pick."),
    click.option(
        "--within",
        callback=_tolerance,
        metavar="SHARE|A=V,...",
        help="Pick until every row has a pick this near to it, or better.",
    ),
    click.option(
        "--indicator",
        type=INDICATOR,
        default="hv",
        show_default=True,
        help="; ".join(f"{kind.name}: {kind.rewards}" for kind in KINDS.values()) + ".",
    ),
)
reading_options = _together(
    click.option(
        "--objectives", metavar="A,B", help="Objective columns, by name or 0-based number."
    ),
    click.option(
        "--maximize",
        multiple=True,
        callback=_directions,
        metavar="A,B",
        help="Objectives to maximise, 'all' or 'none'. Default: as the file says.",
    ),
    click.option("--header/--no-header", default=None, help="Whether there is a header row."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option("--encoding", metavar="NAME", help="The encoding of a text file."),
    click.option("--sheet", metavar="NAME", help="The sheet, array or zipped file to read."),
    click.option("--study", metavar="NAME", help="The study in an Optuna file."),
)
scale_options = _together(
    click.option(
        "--where", multiple=True, callback=_listed, metavar="'A <= 9'", help="A limit. Repeatable."
    ),
    _point("--ref-point", "Hypervolume reference, in the file's units."),
    _point("--ideal", "The best values of the unit scale."),
    _point("--nadir", "The worst values of the unit scale."),
    click.option("--normalize/--no-normalize", default=True, help="Scale before taking distances."),
    click.option(
        "--trim-outliers/--no-trim-outliers", default=True, help="Set far-off rows aside."
    ),
    click.option("--n-jobs", type=int, help="Threads. Default: all cores."),
    click.option("--progress/--no-progress", default=None, help="Default: on a terminal."),
)
selection_options = _together(
    scale_options,
    click.option("--ref-set", metavar="FILE|N", help="IGD reference points, or a sample size."),
    click.option(
        "--keep", callback=_rows, metavar="ROWS", help="Data rows to keep, or 'extremes'."
    ),
    click.option("--refine", is_flag=True, help="Improve the subset by swaps."),
    click.option("--method", type=click.Choice(METHODS), default="lazy", show_default=True),
    click.option("--engine", default="auto", metavar="NAME", help=f"One of {', '.join(ENGINES)}."),
    click.option("--n-directions", default=N_DIRECTIONS, help="How finely hv-approx samples."),
    click.option("--seed", default=0, help="For anything sampled."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)
output_options = _together(
    click.option("--plot", type=NEW_FILE, help="Save a figure, such as subset.png."),
    click.option("--force", is_flag=True, help="Replace the file of a recorded run."),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead."),
)


def reader(options: dict[str, Any]) -> Callable[[str], Solutions]:
    """Takes the reading options out of `options`."""
    reading = {name: options.pop(name) for name in _READING}
    words = options["maximize"]
    request = Request(**reading, maximize=_EVERY.get(words, words))

    def read(path: str) -> Solutions:
        table = read_file(path, request)
        for note in table.notes:
            click.echo(f"note: {path}: {note}", err=True)
        return replace(table, notes=())

    return read


def read_points(path: str, like: Solutions) -> Any:
    """The objectives in a file of reference points."""
    try:
        points = read_file(path, Request(like.objective_names if has_names(like) else None))
    except ValueError:  # its columns go by other names, or by none
        return read_file(path, Request()).F
    return aligned_objectives(replace(points, is_archive=False), like, path).F


@contextlib.contextmanager
def library_options(options: dict[str, Any], table: Solutions) -> Iterator[dict[str, Any]]:
    """The options as `select` takes them, with a connection to the cluster if one is named."""
    options = {**options, "maximize": maximized(options["maximize"], table)}
    if (ref_set := options["ref_set"]) is not None:
        options["ref_set"] = int(ref_set) if ref_set.isdecimal() else read_points(ref_set, table)
    if (address := options.pop("scheduler")) is None:
        yield options
        return
    distributed = extra("distributed", "dask", "--scheduler")
    with distributed.Client(address, timeout=_SCHEDULER_SECONDS) as client:
        yield {**options, "client": client}


def maximized(words: str | None, table: Solutions) -> Any:
    """What `--maximize` says, as `maximize` takes it."""
    return words if words in table.names else _EVERY.get(words or "", words)


def is_among(path: str, others: Sequence[str]) -> bool:
    files = [other for other in others if os.path.exists(other)]
    return os.path.exists(path) and any(os.path.samefile(path, other) for other in files)


def check_targets(paths: Sequence[str | None], inputs: Sequence[str | None], force: bool) -> None:
    """Fail before the work, and not after it."""
    read = [path for path in inputs if path is not None]
    read += [partner for path in read if (partner := partner_of(path))]
    targets = [path for path in paths if path is not None]
    if len(set(map(os.path.realpath, targets))) < len(targets):
        raise ValueError(f"{targets[0]} is named for two outputs: write one to another file")
    for path in targets:
        if is_among(path, read):
            raise ValueError(f"{path} is also an input, and would be lost: write to another file")
        if not os.path.isdir(os.path.dirname(os.path.abspath(path))):
            raise ValueError(f"the folder of {path} does not exist")
        if not force:
            from pymoo_lazyss.files.archive_format import check_not_a_run

            check_not_a_run(path, "--force")
