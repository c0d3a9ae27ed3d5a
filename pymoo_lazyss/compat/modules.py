"""Where the classes that release 0.1.0 could pickle live today.

A pickle names each class by its module. The old modules are made on demand from this table.
"""

import importlib
import sys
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
_RENAMED = {"Text": "_Text", "verbatim_columns": "_verbatim"}
_PREFIX = "pymoo_lazyss."


class _OldModules:
    """An import finder and loader, asked only after Python's own have found nothing."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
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


def open_old_pickles() -> None:
    sys.meta_path.append(_OldModules())
