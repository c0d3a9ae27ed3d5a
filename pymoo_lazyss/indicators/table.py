"""The one list of indicators, and the options that each of them takes."""

import pkgutil
from collections.abc import Callable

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


def checked_kind(options: Options) -> Kind:
    """The indicator that the options name, if it can do what they ask."""
    kind, method = kind_of(options.indicator), options.method
    check_choice(options.engine, ("auto", *kind.engines), f"indicator {kind.name!r} has no engine")
    if method not in kind.methods:
        able = names_of_those(lambda other: method in other.methods)
        raise ValueError(f"method={method!r} is for indicator={able} only: use 'lazy'")
    if options.refine and not kind.refines:
        able = names_of_those(lambda other: other.refines)
        raise ValueError(f"refine=True is for {able}, not {kind.name!r}")
    return kind
