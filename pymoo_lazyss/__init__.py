"""An unbounded archive for pymoo, and lazy greedy selection of its best k solutions.

The names here and in `pymoo_lazyss.problems` are public. All other modules are private.
"""

from pymoo_lazyss.archive.store import UnboundedArchive
from pymoo_lazyss.errors import LazyssWarning, ReadError
from pymoo_lazyss.files.reading import read_solutions
from pymoo_lazyss.gains.protocol import Gains
from pymoo_lazyss.plugin.callback import ArchiveCallback
from pymoo_lazyss.plugin.survival import SubsetSurvival, SubsetTruncation
from pymoo_lazyss.report.compare import Comparison, compare
from pymoo_lazyss.selection.select import select
from pymoo_lazyss.selection.subset import Subset

__version__ = "0.1.0"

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
