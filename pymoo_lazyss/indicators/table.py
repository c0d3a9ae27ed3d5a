"""The one list of indicators, and the options that each of them takes."""

import pkgutil
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from pymoo_lazyss.checks import check_choice
from pymoo_lazyss.indicators.own import OwnIndicator, own_kind
from pymoo_lazyss.indicators.protocol import Kind
from pymoo_lazyss.options import Options, indicator_name

# By name and not by import statement, so that a new indicator takes one line.
_LISTED = (
    "hypervolume.indicator:HV",
    "igd.indicator:IGD",
    "igd.indicator:IGD_PLUS",
    "approximate.indicator:HV_APPROX",
    "farthest:DISTANCE",
    "epsilon:EPSILON",
)
KINDS: dict[str, Kind] = {
    kind.name: kind for kind in (pkgutil.resolve_name(f"{__package__}.{at}") for at in _LISTED)
}


def kind_of(indicator: str | OwnIndicator) -> Kind:
    if callable(indicator):
        return own_kind(indicator, indicator_name(indicator))
    check_choice(indicator, KINDS, "unknown indicator")
    return KINDS[indicator]


def names_of_those(able: Callable[[Kind], bool]) -> str:
    """For a message, the indicators that have some ability."""
    *others, last = [repr(name) for name, kind in KINDS.items() if able(kind)]
    return f"{', '.join(others)} and {last}" if others else last


def misfits(options: Options) -> Iterator[tuple[str, str]]:
    """Each option that the indicator cannot serve, and the words for that."""
    kind, given = kind_of(options.indicator), options.changed()
    for name, reason in kind.refuses.items():
        if name in given:
            yield name, f"indicator={kind.name!r} takes no {name}: {reason}"
    if options.engine not in (engines := ("auto", *kind.engines)):
        lacks = f"indicator {kind.name!r} has no engine {options.engine!r}"
        yield "engine", f"{lacks}: use one of {', '.join(map(repr, engines))}"
    if options.method not in kind.methods:
        able = names_of_those(lambda other: options.method in other.methods)
        yield "method", f"method={options.method!r} is for indicator={able} only: use 'lazy'"
    if options.refine and not kind.refines:
        able = names_of_those(lambda other: other.refines)
        yield "refine", f"refine=True is for {able}, not {kind.name!r}"


def checked_kind(options: Options) -> Kind:
    """The indicator that the options name, if it can do what they ask."""
    for _, complaint in misfits(options):
        raise ValueError(complaint)
    return kind_of(options.indicator)


def without(options: Options, names: Collection[str]) -> Options:
    """With the defaults for some options, and yet the same candidates."""
    plain = replace(options, **{name: getattr(Options, name) for name in names})
    if plain.estimates_scale != options.estimates_scale:
        return replace(plain, trim_outliers=False)
    return plain
