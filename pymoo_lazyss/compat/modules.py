"""Where the classes and functions that earlier releases could pickle live today.

A pickle names each by its module. Modules that are gone are made on demand from this table.
"""

import importlib
import pkgutil
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules that now hold its classes.
_HOMES = {
    "files.layout": ("files.tables.layout",),
    "files.text": ("files.formats.text",),
    "gains": (),
    "gains.protocol": ("indicators.protocol",),
    "plugin.survival": ("survival",),
    "report.compare": ("comparing.comparison", "comparing.compare"),
    "selection": (),
    "selection.candidates": ("candidates.pool",),
    "selection.certificate": ("search.certificate",),
    "selection.greedy": ("search.greedy",),
    "selection.indicators": (
        "indicators.hypervolume.indicator",
        "indicators.approximate.indicator",
        "indicators.igd.indicator",
        "indicators.farthest",
        "indicators.own",
    ),
    "selection.job": ("search.job",),
    "selection.options": ("options",),
    "selection.scale": ("candidates.scale",),
    "selection.select": ("selecting",),
    "selection.subset": ("subset",),
}
_RENAMED = {"Text": "_Text", "verbatim_columns": "_verbatim"}  # from the name today to the old one
_LEFT = {
    ("cells", "_columns_of"): "compat.states:columns_of",
    ("solutions", "Cells"): "cells:Cells",
    ("solutions", "Role"): "provenance:Role",
}
_PREFIX = "pymoo_lazyss."


class _OldModules:
    """An import finder and loader, asked only after Python's own have found nothing."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(_PREFIX) or name.removeprefix(_PREFIX) not in _HOMES:
            return None
        loader: Any = self
        return ModuleSpec(name, loader, is_package=True)

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's plain module will do."""

    def exec_module(self, module: ModuleType) -> None:
        for home in _HOMES[module.__name__.removeprefix(_PREFIX)]:
            contents = vars(importlib.import_module(_PREFIX + home))
            vars(module).update({n: v for n, v in contents.items() if not n.startswith("__")})
            vars(module).update({old: contents[n] for n, old in _RENAMED.items() if n in contents})


def former_name(module: str, name: str) -> object:
    """The `__getattr__` of a module that is still there, for a name that has left it."""
    if (home := _LEFT.get((module.removeprefix(_PREFIX), name))) is None:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return pkgutil.resolve_name(_PREFIX + home)


def open_old_pickles() -> None:
    sys.meta_path.append(_OldModules())
