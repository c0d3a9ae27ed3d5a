"""Libraries that are installed only on request."""

import importlib
from typing import Any


def extra(module: str, name: str, purpose: str, error: type[Exception] = ValueError) -> Any:
    """The `module` of the extra `name`, or an error that says how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise error(
            f"{purpose} needs {module.partition('.')[0]}, from the extra pymoo_lazyss[{name}]: "
            f'run pip install ".[{name}]" in a clone of pymoo_lazyss'
        ) from None
