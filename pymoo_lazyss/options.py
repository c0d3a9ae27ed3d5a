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
        None,
        "size",
        TOLERANCE,
        "Pick until every row has a pick that is nearly as good: worse by at most this share "
        "of each objective's range (0.05), or by these amounts (cost=10,mass=2).",
    )
    indicator: IndicatorName | Callable[[Floats], Any] = _option(
        "hv",
        "size",
        Form(choices=get_args(IndicatorName)),
        "What makes a set of picks good (hv is hypervolume, and igd is inverted generational "
        "distance).",
        _indicator,
    )
    maximize: Maximize | None = _option(
        None,
        "reading",
        Form("A,B", repeatable=True),
        "The objectives in which larger is better: their names, 'all' or 'none'. Default: as the "
        "file says, else none.",
    )
    where: Where | None = _option(
        None,
        "scale",
        Form("'A <= 9'", repeatable=True),
        "Use only the rows that meet this limit, such as 'cost <= 900'. May be given several "
        "times.",
    )
    ref_point: Point | None = _option(
        None,
        "scale",
        POINT,
        "The point from which hypervolume is measured: a poor value for each objective, in "
        "the file's units. Default: --nadir, made worse by 10% of each range.",
    )
    ideal: Point | None = _option(
        None,
        "scale",
        POINT,
        "The best value of each objective, which is scaled to 0. Default: from the data.",
    )
    nadir: Point | None = _option(
        None,
        "scale",
        POINT,
        "The worst value of each objective, which is scaled to 1. Default: from the data.",
    )
    weights: Weights | None = _option(
        None,
        "scale",
        WEIGHTS,
        "How much each objective matters, such as cost=3. Those not named count 1.",
        _weights,
    )
    normalize: bool = _option(
        True,
        "scale",
        SWITCH,
        "Scale each objective to 0..1 before measuring distances, so that units do not matter.",
        true_or_false,
    )
    trim_outliers: bool = _option(
        True,
        "scale",
        SWITCH,
        "Leave out rows that are only slightly better in one objective and far worse in another, "
        "and rows with a penalty value such as 1e9.",
        true_or_false,
    )
    n_jobs: int | None = _option(
        None,
        "scale",
        INTEGER,
        "How many threads to use. Default: one for each core.",
        _n_jobs,
        changes_rows=False,
    )
    progress: bool | None = _option(
        None,
        "scale",
        SWITCH,
        "Show a progress bar. Default: only on a terminal.",
        _or_none(true_or_false),
        changes_rows=False,
    )
    ref_set: Points | int | None = _option(
        None,
        "picking",
        Form("FILE|N"),
        "For igd and igd+: a file of the points that the picks should be near, or how many "
        "rows to sample for that. Default: all rows that could be picked.",
    )
    keep: Keep | None = _option(
        None,
        "picking",
        ROWS,
        "Rows that must be picked: their numbers from 0, such as 0,17, or 'extremes' for the "
        "best row of each objective.",
    )
    refine: bool = _option(
        False,
        "picking",
        SWITCH,
        "Then swap picks for other rows while that improves the result. Takes several times as "
        "long.",
        true_or_false,
    )
    method: Method = _option(
        "lazy",
        "picking",
        Form(choices=get_args(Method)),
        "How to search. greedy and update are slower ways to the same rows as lazy. optimal "
        "finds the best possible hypervolume, for two objectives only.",
        _one_of(Method),
    )
    engine: Engine = _option(
        "auto",
        "picking",
        Form(choices=get_args(Engine)),
        "Which code does the computing. All give the same rows, and auto takes the quickest.",
        _one_of(Engine),
        changes_rows=False,
    )
    n_directions: int = _option(
        8192,
        "picking",
        INTEGER,
        "For hv-approx: the number of samples. More are slower and more exact.",
        _at_least(1),
    )
    seed: int = _option(
        0,
        "picking",
        INTEGER,
        "The seed for random choices. The same seed gives the same rows.",
        _at_least(0),
    )

    def __post_init__(self) -> None:
        for name, declared in DECLARED.items():
            if declared.check is not None:
                object.__setattr__(self, name, declared.check(getattr(self, name), name))
        if self.within is not None and (self.refine or self.method == "optimal"):
            raise ValueError(
                "within cannot be combined with refine=True or method='optimal': leave those "
                "out. For the fewest rows that meet within, use indicator='epsilon'"
            )

    @classmethod
    def given(cls, options: Mapping[str, Any]) -> "Options":
        """From a caller's keywords. A misspelt one is an error that names the nearest."""
        for name in options:
            if name not in DECLARED:
                near = difflib.get_close_matches(name, DECLARED, 1)
                hint = (
                    f"did you mean {near[0]}?" if near else f"the options are {', '.join(DECLARED)}"
                )
                raise TypeError(
                    f"unexpected keyword argument {name!r}. It is not an option of select: {hint}"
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
