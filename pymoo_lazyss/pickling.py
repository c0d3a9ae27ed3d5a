"""The version stamp in every pickle. What an older pickle needs is in `compat/`."""

import importlib
from collections.abc import Callable
from functools import partial
from typing import Any

from pymoo_lazyss.version import __version__

# Raise this in a release that changes what any class stores. 0.1.0 and 0.2.0 wrote no stamp.
PICKLE_VERSION = 3
STAMP = "lazyss_pickle_version"
State = dict[str, Any]


def former_names(module: str) -> Callable[[str], object]:
    """A `__getattr__` for a module in which old pickles look for names that have left it."""
    return partial(importlib.import_module("pymoo_lazyss.compat.modules").former_name, module)


class Stamped:
    """The base of every class that can end up in a user's checkpoint or pickled result."""

    def __getstate__(self) -> State:
        return {**vars(self), STAMP: PICKLE_VERSION}

    def __setstate__(self, state: State) -> None:
        version = state.pop(STAMP, 0)
        if version > PICKLE_VERSION:
            raise ValueError(
                f"this pickle was written by a later release of pymoo_lazyss than {__version__}: "
                "upgrade pymoo_lazyss to open it"
            )
        if version < PICKLE_VERSION:
            # By name, as compat/ builds on the whole package and is seldom needed.
            importlib.import_module("pymoo_lazyss.compat.states").upgrade(self, state)
        vars(self).update(state)
