"""`lazyss compile`."""

import click
import numpy as np

from pymoo_lazyss.archive.index import DominanceIndex
from pymoo_lazyss.dominance.filtering import indexed_nondominated
from pymoo_lazyss.indicators.hypervolume.indicator import KERNEL
from pymoo_lazyss.indicators.table import KINDS
from pymoo_lazyss.kernels.cache import holds
from pymoo_lazyss.kernels.loading import can_compile
from pymoo_lazyss.notices import gathered
from pymoo_lazyss.options import Options
from pymoo_lazyss.selecting import pick
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.subset import selection_of


@click.command("compile")
@click.argument("counts", nargs=-1, type=click.IntRange(2, 64), metavar="[N_OBJ]...")
def command(counts: tuple[int, ...]) -> None:
    """Compile the fast code now, and not at its first use.

    N_OBJ are the numbers of objectives to compile for (default: 2 to 10). Run it while building a
    container image, or once on each kind of processor of a cluster. Set NUMBA_CACHE_DIR to choose
    the folder for the compiled code.

    \b
    Example:
      lazyss compile 3 5
    """
    if not can_compile():
        raise ValueError(
            "nothing can be compiled: install Numba, and make sure that NUMBA_DISABLE_JIT is not "
            "set"
        )
    for n_obj in counts or range(2, 11):
        F = np.random.default_rng(0).dirichlet(np.ones(n_obj), 40)
        indexed_nondominated(F, 1)
        DominanceIndex(F, 0).compile()
        with gathered():
            for kind in KINDS.values():
                for method in {"lazy", "optimal" if n_obj == 2 else "lazy"} & set(kind.methods):
                    given = {"indicator": kind.name, "method": method, "engine": "compiled"}
                    subset = pick(Solutions(F), Options.given({**given, "k": 3, "progress": False}))
                    selection_of(subset).job.indicator.compile_rest(F)
        if not holds(KERNEL.module, KERNEL.name, n_obj + -n_obj % 4):
            raise OSError(
                "the compiled code could not be stored: set NUMBA_CACHE_DIR to a folder that you "
                "can write to"
            )
        click.echo(f"compiled for {n_obj} objectives", err=True)
