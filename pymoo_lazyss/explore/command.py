"""The command or call that gives the same rows as the page shows."""

import math
import shlex
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.candidates.where import conditions_of
from pymoo_lazyss.explore.question import weights_by_place
from pymoo_lazyss.option_forms import SWITCH
from pymoo_lazyss.options import DECLARED, Options
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions

Rename = Callable[[str], str]  # what becomes of the paths in a text


class _NeedsPython(Exception):
    """No command line can say this."""


def command_for(
    source: Solutions, selection: Selection, rename: Rename, ref_file: str | None = None
) -> dict[str, str]:
    """`text` is made from the options that were really used, and `hint` says how to run it.

    `ref_file` is the file that the points of `ref_set` were read from.
    """
    options, pool = selection.job.options, selection.job.pool
    given = {n: value for n, value in options.changed().items() if DECLARED[n].changes_rows}
    given.pop("maximize", None)
    if options.maximize is not None or any(source.maximize or ()):
        flags = source.maximize or ()
        given["maximize"] = [name for name, flag in zip(source.names, flags, strict=False) if flag]
    if "where" in given:
        given["where"] = [
            rename(c) if isinstance(c, str) else c for c in conditions_of(options.where)
        ]
    if "ref_set" in given and ref_file is not None:
        name = rename(ref_file)
        given["ref_set"] = f"./{name}" if name.isdecimal() else name  # or it would be a count
    if "keep" in given and not isinstance(options.keep, str):
        given["keep"] = pool.rows[pool.kept].tolist()
    given = {
        n: v for n, v in given.items() if n == "maximize" or not (isinstance(v, list) and not v)
    }
    files = list(map(rename, source.provenance.files))
    try:
        return {"text": _as_command(source, files, given), "hint": "In a POSIX shell"}
    except _NeedsPython:
        return _as_call(source, files, given)


def _as_command(source: Solutions, files: list[str], given: dict[str, Any]) -> str:
    if not files:
        raise _NeedsPython
    reading = list(source.provenance.flags)
    if "--objectives" in reading and not all(map(_can_be_listed, source.names)):
        reading[reading.index("--objectives") + 1] = _listed(source.names, source)
    paths = [f"./{name}" if name[:1] == "-" != name else name for name in files]
    words = ["lazyss", "select", *paths, *reading]
    for name, value in given.items():
        flag = "-k" if name == "k" else "--" + name.replace("_", "-")
        if DECLARED[name].form is SWITCH:
            words.append(flag if value else f"--no-{flag[2:]}")
        else:
            words += [word for text in _written(name, value, source) for word in (flag, text)]
    return shlex.join(words)


def _can_be_listed(name: str) -> bool:
    return "," not in name and name == name.strip() and name not in ("all", "none")


def _listed(names: Sequence[str], source: Solutions) -> str:
    """A name that a list with commas cannot hold goes by the number of its column."""
    columns = list(source.cells.typed if source.cells else source.names)
    if not set(names) <= set(columns) and not all(map(_can_be_listed, names)):
        raise _NeedsPython
    return ",".join(name if _can_be_listed(name) else str(columns.index(name)) for name in names)


def _written(name: str, value: Any, source: Solutions) -> list[str]:
    form = DECLARED[name].form
    if name == "maximize":
        return [_listed(value, source) or "none"]
    if name == "where":
        if not all(isinstance(condition, str) for condition in value):
            raise _NeedsPython
        return list(value)
    if callable(value) or (name == "ref_set" and np.ndim(value) > 0):
        raise _NeedsPython
    text = form.write(value := _plain(value))
    if isinstance(value, dict) and not _reads_back(name, text, value):
        if name != "weights":
            raise _NeedsPython
        text = form.write(_plain(weights_by_place(Options(weights=value), source.names)))
    return [text]


def _reads_back(name: str, text: str, value: object) -> bool:
    try:
        return bool(DECLARED[name].form.read(text) == value)
    except ValueError:
        return False


def _plain(value: Any) -> Any:
    """In Python's own types, with 3 for 3.0."""
    if isinstance(value, Mapping):
        return {str(name): _plain(one) for name, one in value.items()}
    if np.ndim(value):
        return [_plain(one) for one in value]
    value = value.item() if isinstance(value, np.generic | np.ndarray) else value
    is_whole = isinstance(value, float) and value.is_integer() and "e" not in repr(value)
    return int(value) if is_whole else value


def _literal(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name!r}: {_literal(one)}" for name, one in value.items()) + "}"
    return "float('inf')" if isinstance(value, float) and math.isinf(value) else repr(value)


def _as_call(source: Solutions, files: list[str], given: dict[str, Any]) -> dict[str, str]:
    """What cannot be written out stands as a variable."""
    yours: list[str] = []

    def variable(name: str) -> str:
        yours.append(name)
        return name

    def mask() -> str:
        count = sum(name.startswith("mask") for name in yours)
        return variable(f"mask{count + 1}" if count else "mask")

    objectives = [f"objectives={list(source.names)!r}"] * source.provenance.objectives_given
    if len(files) == 1:
        reading = [repr(files[0]), *objectives, *_reading_keywords(source.provenance.flags)]
        if "maximize" in given:
            reading.append(f"maximize={given.pop('maximize') or False!r}")
        parts = [f"read_solutions({', '.join(reading)})"]
    else:
        parts = [variable("source"), *objectives]
    for name, value in given.items():
        if name == "where":
            text = f"[{', '.join(repr(c) if isinstance(c, str) else mask() for c in value)}]"
        elif name == "maximize":
            text = repr(value or False)
        elif name == "ref_set" and isinstance(value, str):
            text = name
            yours.append(f"{name} (the points in {value})")
        elif callable(value):
            text = variable(getattr(value, "__name__", name))
        else:
            text = variable(name) if np.ndim(value) > 1 else _literal(_plain(value))
        parts.append(f"{name}={text}")
    hint = f"In Python, with your own {' and '.join(yours)}" if yours else "In Python"
    return {"text": f"select({', '.join(parts)})", "hint": hint}


def _reading_keywords(flags: Sequence[str]) -> list[str]:
    words, found = iter(flags), []
    for flag in words:
        if flag in ("--header", "--no-header"):
            found.append(f"header={flag == '--header'}")
        elif (value := next(words)) and flag != "--objectives":
            found.append(f"{flag[2:]}={value!r}")
    return found
