"""An unbounded archive for pymoo, and lazy greedy selection of its best k solutions.

The names here and in `pymoo_lazyss.problems` are public. All other modules are private.
"""

import importlib
from typing import TYPE_CHECKING

from pymoo_lazyss.compat.modules import open_old_pickles
from pymoo_lazyss.errors import (
    GuessWarning,
    LazyssWarning,
    MismatchWarning,
    OutlierWarning,
    ReadError,
    SaveWarning,
    ScaleWarning,
    SelectionWarning,
    SetAsideWarning,
    SlowWarning,
)
from pymoo_lazyss.version import __version__ as __version__

# Each name is imported on first use, so that a command waits only for what it needs.
_HOMES = {
    "ArchiveCallback": "plugin.callback",
    "Certificate": "search.certificate",
    "Comparison": "comparing.comparison",
    "Convergence": "comparing.convergence",
    "Gains": "indicators.protocol",
    "PageServer": "explore.server",
    "SolutionsView": "views",
    "Study": "comparing.study",
    "Subset": "subset",
    "SubsetSurvival": "survival",
    "SubsetTruncation": "survival",
    "UnboundedArchive": "archive.store",
    "compare": "comparing.compare",
    "compare_over_time": "comparing.over_time",
    "compare_runs": "comparing.runs",
    "read_solutions": "sources.paths",
    "score": "comparing.scoring",
    "select": "selecting",
}
if TYPE_CHECKING:
    from pymoo_lazyss.archive.store import UnboundedArchive
    from pymoo_lazyss.comparing.compare import compare
    from pymoo_lazyss.comparing.comparison import Comparison
    from pymoo_lazyss.comparing.convergence import Convergence
    from pymoo_lazyss.comparing.over_time import compare_over_time
    from pymoo_lazyss.comparing.runs import compare_runs
    from pymoo_lazyss.comparing.scoring import score
    from pymoo_lazyss.comparing.study import Study
    from pymoo_lazyss.explore.server import PageServer
    from pymoo_lazyss.indicators.protocol import Gains
    from pymoo_lazyss.plugin.callback import ArchiveCallback
    from pymoo_lazyss.search.certificate import Certificate
    from pymoo_lazyss.selecting import select
    from pymoo_lazyss.sources.paths import read_solutions
    from pymoo_lazyss.subset import Subset
    from pymoo_lazyss.survival import SubsetSurvival, SubsetTruncation
    from pymoo_lazyss.views import SolutionsView
else:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__():
        return sorted({*globals(), *_HOMES})


open_old_pickles()

__all__ = [
    "ArchiveCallback",
    "Certificate",
    "Comparison",
    "Convergence",
    "Gains",
    "GuessWarning",
    "LazyssWarning",
    "MismatchWarning",
    "OutlierWarning",
    "PageServer",
    "ReadError",
    "SaveWarning",
    "ScaleWarning",
    "SelectionWarning",
    "SetAsideWarning",
    "SlowWarning",
    "SolutionsView",
    "Study",
    "Subset",
    "SubsetSurvival",
    "SubsetTruncation",
    "UnboundedArchive",
    "compare",
    "compare_over_time",
    "compare_runs",
    "read_solutions",
    "score",
    "select",
]
