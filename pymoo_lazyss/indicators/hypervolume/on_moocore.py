"""Hypervolume gains from moocore."""

import moocore
import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.indicators.hypervolume.gains import VolumeGains, box_volumes

# The limit of moocore's own `hypervolume`.
MAX_OBJECTIVES = 31
# Up to so many objectives, moocore's sweep is quicker than filtering the dominated points first.
_UNFILTERED_UP_TO = 4
# From five objectives up, moocore sums small sets by inclusion and exclusion, and that rounds by
# more than a tie (up to 2e-13 of the box). Repeating rows sends them to its other algorithm.
_IMPRECISE_SIZES = range(8, 16)


class MoocoreGains(VolumeGains):
    """Equations 4 to 6 of the paper: limit the picks to the box, filter them, subtract."""

    def uncovered(self, corners: Floats) -> Floats:
        if not len(self.picks):
            return box_volumes(corners)
        return np.array([self._uncovered(corner) for corner in corners])

    def _uncovered(self, corner: Floats) -> float:
        volume = abs(float(corner.prod()))
        if volume == 0:
            return 0.0
        limited = np.maximum(self.picks, corner)
        if len(corner) > _UNFILTERED_UP_TO:
            limited = limited[moocore.is_nondominated(limited)]
            if len(limited) in _IMPRECISE_SIZES:
                limited = np.resize(limited, (_IMPRECISE_SIZES.stop, len(corner)))
        return max(0.0, volume - float(moocore.hypervolume(limited, ref=0.0)))
