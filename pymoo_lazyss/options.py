"""The options of `select`. Each is declared here once, with its default, its check and its help.

The comparisons, the command and the page all read this table. A new option needs a field here,
a parameter of `select`, and the code that acts on it.
"""

import difflib
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple, TypeVar, get_args

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.checks import check_choice, positive_number, true_or_false, whole_number
from pymoo_lazyss.hints import (
    Engine,
    IndicatorName,
    Keep,
    Maximize,
    Method,
    Point,
    Points,
    Weights,
    Where,
    Within,
)
from pymoo_lazyss.kernels.cores import thread_count
from pymoo_lazyss.option_forms import INTEGER, POINT, ROWS, SWITCH, TOLERANCE, WEIGHTS, Form
from pymoo_lazyss.pickling import Stamped

NO_CAP = sys.maxsize  # stands for `k` where only `within` was given
Check = Callable[[Any, str], Any]  # from a value and its name to the value to use, or an error
# size: how many rows, and by what. A comparison sets these itself.
# reading: needed as soon as a file is read.
# scale: bears on scores as well as on picks, so that `score` takes it too.
# picking: bears on the picks alone.
Group = Literal["size", "reading", "scale", "picking"]
Value = TypeVar("Value")


class Declared(NamedTuple):
    """`check` is None for an option that is checked where it meets the data."""

    group: Group
    form: Form
    help: str
    check: Check | None
    changes_rows: bool


def _option(
    default: Value,
    group: Group,
    form: Form,
    help: str,
    check: Check | None = None,
    changes_rows: bool = True,
) -> Value:
    declared = Declared(group, form, help, check, changes_rows)
    return field(default=default, metadata={"declared": declared})


def _at_least(least: int) -> Check:
    return partial(whole_number, least=least)


def _or_none(check: Check) -> Check:
    return lambda value, name: None if value is None else check(value, name)


def _one_of(literal: object) -> Check:
    def check(value: object, name: str) -> object:
        check_choice(value, get_args(literal), f"unknown {name}")
        return value

    return check


def _indicator(value: object, name: str) -> object:
    return value if callable(value) else _one_of(IndicatorName)(value, name)


def _weights(value: Any, name: str) -> Any:
    """A copy, which the caller's later changes leave alone. Names are checked with the data."""
    if hasattr(value, "items"):  # a dict, or a Series by name
        return {
            str(key): positive_number(one, f"the weight of {key}") for key, one in value.items()
        }
    if isinstance(value, list | tuple) or np.ndim(value) == 1:
        return [positive_number(one, "each weight") for one in value]
    if value is not None:
        raise TypeError(
            f"{name} must be a dict by name, such as {{'cost': 3}}, or a number for each "
            f"objective, got {value!r:.60}"
        )
    return None


def _n_jobs(value: int | None, name: str) -> int | None:
    thread_count(value)
    return value


@dataclass(frozen=True, eq=False, kw_only=True)
class Options(Stamped):
    """As the caller gave them, so that points are in the caller's units and signs."""

    k: int = _option(NO_CAP, "size", INTEGER, "How many rows to pick.", _at_least(1))
    within: Within | None = _option(
        None, "size", TOLERANCE, "Pick until every row has a pick that is worse by at most this."
    )
    indicator: IndicatorName | Callable[[Floats], Any] = _option(
        "hv", "size", Form(choices=get_args(IndicatorName)), "What to reward.", _indicator
    )
    maximize: Maximize | None = _option(
        None,
        "reading",
        Form("A,B", repeatable=True),
        "Objectives to maximise, 'all' or 'none'. Default: as the file says.",
    )
    where: Where | None = _option(
        None, "scale", Form("'A <= 9'", repeatable=True), "A limit. Repeatable."
    )
    ref_point: Point | None = _option(
        None, "scale", POINT, "Hypervolume reference, in the file's units."
    )
    ideal: Point | None = _option(None, "scale", POINT, "The best values of the unit scale.")
    nadir: Point | None = _option(None, "scale", POINT, "The worst values of the unit scale.")
    weights: Weights | None = _option(
        None, "scale", WEIGHTS, "How much each objective matters. The others count 1.", _weights
    )
    normalize: bool = _option(
        True, "scale", SWITCH, "Scale before taking distances.", true_or_false
    )
    trim_outliers: bool = _option(True, "scale", SWITCH, "Set far-off rows aside.", true_or_false)
    n_jobs: int | None = _option(
        None, "scale", INTEGER, "Threads. Default: all cores.", _n_jobs, changes_rows=False
    )
    progress: bool | None = _option(
        None,
        "scale",
        SWITCH,
        "Show a bar. Default: on a terminal.",
        _or_none(true_or_false),
        changes_rows=False,
    )
    ref_set: Points | int | None = _option(
        None, "picking", Form("FILE|N"), "IGD reference points, or a sample size."
    )
    keep: Keep | None = _option(None, "picking", ROWS, "Data rows to keep, or 'extremes'.")
    refine: bool = _option(False, "picking", SWITCH, "Improve the subset by swaps.", true_or_false)
    method: Method = _option(
        "lazy", "picking", Form(choices=get_args(Method)), "How to search.", _one_of(Method)
    )
    engine: Engine = _option(
        "auto",
        "picking",
        Form(choices=get_args(Engine)),
        "The code that computes. All give the same rows.",
        _one_of(Engine),
        changes_rows=False,
    )
    n_directions: int = _option(
        8192, "picking", INTEGER, "How finely hv-approx samples.", _at_least(1)
    )
    seed: int = _option(0, "picking", INTEGER, "For anything sampled.", _at_least(0))

    def __post_init__(self) -> None:
        for name, declared in DECLARED.items():
            if declared.check is not None:
                object.__setattr__(self, name, declared.check(getattr(self, name), name))
        if self.within is not None and (self.refine or self.method == "optimal"):
            raise ValueError(
                "within does not go with refine=True or method='optimal', which would change the "
                "picks that meet it. For the fewest rows, use indicator='epsilon' without them"
            )

    @classmethod
    def given(cls, options: Mapping[str, Any]) -> "Options":
        """From a caller's keywords. A misspelt one is an error that names the nearest."""
        for name in options:
            if name not in DECLARED:
                near = difflib.get_close_matches(name, DECLARED, 1)
                hint = f"did you mean {near[0]}?" if near else f"they are {', '.join(DECLARED)}"
                raise TypeError(
                    f"unexpected keyword argument {name!r}, which is no option of select: {hint}"
                )
        return cls(**options)

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Options":
        """From the `locals()` of a function that has options as its parameters."""
        return cls(**{name: arguments[name] for name in DECLARED if name in arguments})

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        pairs = ((name, getattr(self, name), getattr(Options, name)) for name in DECLARED)
        return {
            name: value
            for name, value, default in pairs
            if (value is not None if default is None else value != default)
        }

    @cached_property
    def n_threads(self) -> int:
        return thread_count(self.n_jobs)

    def likely_k(self, n_rows: int) -> int:
        """For estimates of time."""
        return min(self.k, n_rows)

    @property
    def estimates_scale(self) -> bool:
        """Whether the candidates alone set the scale, so that outliers could stretch it."""
        return self.normalize and self.nadir is None and self.ref_point is None

    @property
    def name(self) -> str:
        return indicator_name(self.indicator)


DECLARED: dict[str, Declared] = {one.name: one.metadata["declared"] for one in fields(Options)}


def indicator_name(indicator: object) -> str:
    if isinstance(indicator, str):
        return indicator
    return str(getattr(indicator, "__name__", type(indicator).__name__))
