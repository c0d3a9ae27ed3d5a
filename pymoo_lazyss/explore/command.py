"""The command or call that gives the same rows as the page shows."""

import shlex
from typing import Any

import numpy as np

from pymoo_lazyss.candidates.where import conditions_of
from pymoo_lazyss.option_forms import SWITCH
from pymoo_lazyss.options import DECLARED, Options
from pymoo_lazyss.solutions import Solutions

_SET_ON_THE_PAGE = ("k", "within", "indicator", "where", "keep")


def fixed_part(source: Solutions, options: Options) -> dict[str, Any]:
    """The part that the page cannot change. Its script adds the rest."""
    given = {
        name: value
        for name, value in options.changed().items()
        if DECLARED[name].changes_rows and name not in (*_SET_ON_THE_PAGE, "maximize")
    }
    where = [limit if isinstance(limit, str) else None for limit in conditions_of(options.where)]
    maximized = [n for n, flag in zip(source.names, source.maximize or (), strict=False) if flag]
    has_arrays = None in where or np.ndim(given.get("ref_set", 0)) > 0
    if source.provenance.files and isinstance(options.indicator, str) and not has_arrays:
        if options.maximize is not None or maximized:
            given = {"maximize": maximized or "none", **given}
        return {"shell": True, "start": _as_command(source, given), "where": where}
    if options.maximize is not None:
        given["maximize"] = maximized or False
    if source.provenance.objectives_given:
        given["objectives"] = list(source.names)
    return {"shell": False, "start": _as_keywords(given), "where": where}


def _as_command(source: Solutions, given: dict[str, Any]) -> str:
    files = [f"./{name}" if name[:1] == "-" != name else name for name in source.provenance.files]
    words = ["lazyss", "select", *files, *source.provenance.flags]
    for name, value in given.items():
        flag, form = name.replace("_", "-"), DECLARED[name].form
        if form is SWITCH:
            words.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            words += [f"--{flag}", form.write(value)]
    return shlex.join(words)


def _as_keywords(given: dict[str, Any]) -> str:
    """A table of points stands as a variable of the option's name."""
    return ", ".join(
        f"{name}={name if np.ndim(value) > 1 else repr(np.asarray(value).tolist())}"
        for name, value in given.items()
    )
