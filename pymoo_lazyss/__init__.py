"""An unbounded archive for pymoo, and lazy greedy selection of its best k solutions.

The names here and in `pymoo_lazyss.problems` are public. All other modules are private.
"""

from pymoo_lazyss.archive.store import UnboundedArchive
from pymoo_lazyss.comparing.compare import compare
from pymoo_lazyss.comparing.comparison import Comparison
from pymoo_lazyss.errors import LazyssWarning, ReadError
from pymoo_lazyss.indicators.protocol import Gains
from pymoo_lazyss.moved import open_old_pickles
from pymoo_lazyss.plugin.callback import ArchiveCallback
from pymoo_lazyss.selecting import select
from pymoo_lazyss.sources.paths import read_solutions
from pymoo_lazyss.subset import Subset
from pymoo_lazyss.survival import SubsetSurvival, SubsetTruncation
from pymoo_lazyss.version import __version__ as __version__

open_old_pickles()

__all__ = [
    "ArchiveCallback",
    "Comparison",
    "Gains",
    "LazyssWarning",
    "ReadError",
    "Subset",
    "SubsetSurvival",
    "SubsetTruncation",
    "UnboundedArchive",
    "compare",
    "read_solutions",
    "select",
]
