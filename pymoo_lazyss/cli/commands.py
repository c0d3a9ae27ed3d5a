"""The group of commands, and how a failure ends."""

import gc
import importlib
import sys
import warnings
from collections.abc import Sequence

import click

from pymoo_lazyss.console import print_anything
from pymoo_lazyss.errors import LazyssWarning
from pymoo_lazyss.version import __version__

_COMMANDS = ("select", "explore", "compare", "compare-runs", "score", "merge", "info", "compile")


class _Commands(click.Group):
    """Imports the file of a command only when that is named."""

    def list_commands(self, context: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        if name not in _COMMANDS:
            return None
        found: click.Command = importlib.import_module(
            f"{__package__}.{name.replace('-', '_')}"
        ).command
        return found


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="lazyss")
def lazyss() -> None:
    """Pick the best few of many solutions that have several objectives.

    \b
    Examples:
      lazyss select results.csv -k 10
      lazyss compare run.npz --plot comparison.png
      lazyss merge seed1.npz seed2.npz -o study.npz
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command, and turn each failure into one line and an exit status."""
    status, complaint = 1, None
    print_anything()
    with warnings.catch_warnings():
        warnings.simplefilter("always", LazyssWarning)
        warnings.showwarning = lambda text, *_, **__: click.echo(f"warning: {text}", err=True)
        try:
            status = lazyss.main(arguments, "lazyss", standalone_mode=False) or 0
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
            status = error.exit_code
        except click.ClickException as error:
            status, complaint = error.exit_code, error.format_message()
        except click.Abort:
            status, complaint = 130, "interrupted"
        except MemoryError:
            complaint = "there is not enough memory: use fewer rows, or close other programs"
        except (ValueError, TypeError, OSError, RuntimeError) as error:
            complaint = str(error)
    if complaint is not None:
        click.echo(f"error: {' '.join(complaint.split())}", err=True)
    if arguments is None:
        gc.freeze()  # the process ends, and Python need not search its objects first
    sys.exit(status)
