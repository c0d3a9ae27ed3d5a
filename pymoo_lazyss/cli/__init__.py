"""The `lazyss` command."""

from pymoo_lazyss.cli.commands import main

__all__ = ["main"]
