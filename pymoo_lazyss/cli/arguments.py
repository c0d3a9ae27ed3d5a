"""The options that several commands share, and their translation to those of the library."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import click

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.errors import ReadError
from pymoo_lazyss.extras import extra
from pymoo_lazyss.files.formats.jmetal import partner_of
from pymoo_lazyss.files.joining import aligned_objectives, has_names
from pymoo_lazyss.files.reading import read_file
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.hints import Maximize
from pymoo_lazyss.indicators.table import KINDS
from pymoo_lazyss.option_forms import SWITCH
from pymoo_lazyss.options import DECLARED, NO_CAP, Group, Options
from pymoo_lazyss.solutions import Solutions

Command = Callable[..., None]
FILE = click.Path(exists=True, dir_okay=False, allow_dash=True)
INDICATOR = click.Choice(list(KINDS), case_sensitive=False)
NEW_FILE = click.Path(dir_okay=False)
_READING = ("objectives", "header", "decimal", "encoding", "sheet", "study")
_EVERY = {"all": True, "none": False}
_SCHEDULER_SECONDS = 10


def _together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _flag(name: str) -> Callable[[Command], Command]:
    """The flag of an option of `select`, as that is declared."""
    form, text, default = DECLARED[name].form, DECLARED[name].help, getattr(Options, name)
    flag = "-k" if name == "k" else "--" + name.replace("_", "-")
    if name == "indicator":
        text += " " + "; ".join(f"{one}: {KINDS[one].rewards}" for one in KINDS) + "."
    if form is SWITCH:
        return click.option(
            f"{flag}/--no-{flag[2:]}", default=default, help=text, show_default=True
        )
    if form.choices:
        choice = click.Choice(form.choices, case_sensitive=False)
        return click.option(flag, type=choice, default=default, help=text, show_default=True)

    def value_of(context: click.Context, option: click.Parameter, given: Any) -> Any:
        if form.repeatable:
            return list(map(form.read, given)) or None
        if form.by_name:  # a=1 and b=2 add up; otherwise the last counts, as for any flag
            named = ",".join(given) if all("=" in part for part in given) else given[-1]
            given = named if given else None
        try:
            return None if given is None else form.read(given)
        except ValueError:
            raise click.BadParameter(f"{given!r} is not {form.example}") from None

    return click.option(
        flag,
        name,
        multiple=form.repeatable or form.by_name,
        default=None if default in (None, NO_CAP) else form.write(default),
        callback=value_of,
        metavar=form.placeholder,
        help=text,
        show_default=True,
    )


def _flags(group: Group) -> Callable[[Command], Command]:
    return _together(*(_flag(name) for name, one in DECLARED.items() if one.group == group))


size_options = _flags("size")
reading_options = _together(
    click.option(
        "--objectives",
        metavar="A,B",
        help="The columns that are objectives, by name or by number from 0. Default: found from "
        "the headings.",
    ),
    _flags("reading"),
    click.option(
        "--header/--no-header",
        default=None,
        help="Whether the first row names the columns. Default: detected.",
    ),
    click.option(
        "--decimal",
        type=click.Choice([".", ","]),
        help="The decimal mark: . as in 1.5, or , as in 1,5. Default: detected.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The character encoding of a text file, such as cp1251. Default: detected.",
    ),
    click.option(
        "--sheet",
        metavar="NAME",
        help="Which sheet, array or zipped file to read, if the file holds several.",
    ),
    click.option(
        "--study", metavar="NAME", help="Which study to read, if an Optuna file holds several."
    ),
)
comparing_options = _together(
    click.option("-k", "k", type=int, help="The size of the subsets. Default: the population's."),
    _flag("within"),
    click.option(
        "--indicator",
        "indicators",
        type=INDICATOR,
        multiple=True,
        help="What to select a subset by. May be given several times. Default: hv, igd and igd+.",
    ),
)
scale_options = _flags("scale")
selection_options = _together(
    scale_options,
    _flags("picking"),
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Compute on the Dask cluster at this address, such as tcp://host:8786.",
    ),
)
output_options = _together(
    click.option("--plot", type=NEW_FILE, help="Save a plot to this file: .png, .pdf or .svg."),
    click.option(
        "--force",
        is_flag=True,
        help="Replace an output file even if it holds a recorded run or another archive.",
    ),
    click.option(
        "--json",
        "as_json",
        is_flag=True,
        help="Print the result as one JSON object, for other programs.",
    ),
)


def reader(options: dict[str, Any]) -> Callable[[str], Solutions]:
    """Takes the reading options out of `options`."""
    reading = {name: options.pop(name) for name in _READING}
    options["maximize"] = words = options["maximize"] and ",".join(options["maximize"])
    request = Request(**reading, maximize=_EVERY.get(words, words), where=options.get("where"))

    def read(path: str) -> Solutions:
        table = read_file(path, request)
        for note in table.provenance.notes:
            click.echo(f"note: {path}: {note}", err=True)
        return table.noting(notes=())

    return read


def read_points(path: str, like: Solutions) -> Floats:
    """The objectives in a file of reference points."""
    try:
        points = read_file(path, Request(like.objective_names if has_names(like) else None))
    except ValueError:  # its columns go by other names, or by none
        try:
            return read_file(path, Request()).true_F
        except ReadError as error:
            raise ReadError(
                f"{error}. Flags such as --objectives and --decimal do not apply to a file of "
                "reference points. Store those as plain numbers, with a decimal point and one "
                "column for each objective"
            ) from None
    return aligned_objectives(points.noting(is_archive=False), like, path).true_F


def reference_file(options: dict[str, Any]) -> str | None:
    """The file that `--ref-set` names, unless it gives a count."""
    given: str | None = options["ref_set"]
    return None if given is None or given.isdecimal() else given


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


def maximized(words: str | None, table: Solutions) -> Maximize | None:
    """What `--maximize` says, as `maximize` takes it."""
    return words if words in table.names else _EVERY.get(words or "", words)


def is_among(path: str, others: Sequence[str]) -> bool:
    files = [other for other in others if os.path.exists(other)]
    return os.path.exists(path) and any(os.path.samefile(path, other) for other in files)


def _is_standard_input(path: str) -> bool:
    try:
        return os.path.isfile(path) and os.path.samestat(
            os.stat(path), os.fstat(sys.stdin.fileno())
        )
    except (OSError, ValueError):  # it is closed, or no file of the system
        return False


def check_targets(paths: Sequence[str | None], inputs: Sequence[str | None], force: bool) -> None:
    """Fail before the work, and not after it."""
    read = [path for path in inputs if path is not None]
    read += [partner for path in read if (partner := partner_of(path))]
    targets = [path for path in paths if path is not None]
    if len(set(map(os.path.realpath, targets))) < len(targets):
        raise ValueError(f"{targets[0]} is named for two outputs: write one to another file")
    for path in targets:
        if is_among(path, read) or ("-" in read and _is_standard_input(path)):
            raise ValueError(f"{path} is also an input, and would be lost: write to another file")
        if not os.path.isdir(os.path.dirname(os.path.abspath(path))):
            raise ValueError(f"the folder of {path} does not exist: create it first")
        if not force:
            from pymoo_lazyss.files.archive_format import check_not_a_run

            check_not_a_run(path, "--force")
