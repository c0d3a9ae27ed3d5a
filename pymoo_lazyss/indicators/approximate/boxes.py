"""Approximate hypervolume gains from samples inside each candidate's own box.

A gain is the box's exact volume times the share of a fixed set of points, scaled into it, that no
pick covers. It never grows, so the lazy loop holds. A pick covers a sample if it reaches at least
as far on every axis: that is the AND of one stored bit set per axis.
"""

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Rows, slices
from pymoo_lazyss.indicators.hypervolume.gains import box_volumes
from pymoo_lazyss.indicators.protocol import Gains
from pymoo_lazyss.kernels.team import Team

# The levels at which each axis of a box is cut. A pick's reach is rounded to the nearest, so more
# levels are more precise, and take more memory for the bit sets. The number is a judgement.
N_LEVELS = 1024
# The samples in one word of a bit set, which is a `uint64`.
_WORD = 64
# The number of set bits in each byte.
_BITS = np.array([bin(byte).count("1") for byte in range(256)], np.uint8)
# Stands in for a side of 0 in a division. Such a box has no volume, so its samples do not matter.
_LEAST_SIDE = 1e-300
# The kernel's time for one row and one word on one axis. A rough guess, which only decides how the
# threads are used.
_SECONDS_PER_WORD = 2e-9


def sample_levels(n_obj: int, n_samples: int, seed: tuple[int, ...]) -> Array:
    """For each axis, the levels of a power of two of Sobol points. Each level is used alike."""
    from scipy.stats import qmc

    sobol = qmc.Sobol(n_obj, seed=np.random.default_rng(seed))
    return np.asarray(sobol.random_base2(n_samples.bit_length() - 1).T * N_LEVELS).astype(np.int16)


def _sets_under(levels: Array) -> Array:
    """`sets[axis, t]` has a bit for each sample with a level under `t`."""
    n_obj, n_samples = levels.shape
    sets = np.zeros((n_obj, N_LEVELS + 1, n_samples // _WORD), np.uint64)
    samples = np.arange(n_samples)
    bits = np.uint64(1) << (samples % _WORD).astype(np.uint64)
    for axis, own in enumerate(levels):
        np.bitwise_or.at(sets[axis], (own + 1, samples // _WORD), bits)
    return np.bitwise_or.accumulate(sets, axis=1, out=sets)


class SampledGains(Gains):
    """In NumPy. All but one product is whole numbers, so every engine gives the same gains."""

    batch_size = 512

    def __init__(self, points: Floats, levels: Array) -> None:
        self._sets, self._n_samples = _sets_under(levels), levels.shape[1]
        self._volumes = box_volumes(points)
        self._scales = N_LEVELS / np.maximum(-points, _LEAST_SIDE)  # from a length to a level
        self._picks = points[:0]  # as the sides of their boxes
        # A row takes in only the picks that are new to it. Rows never asked for take no memory.
        self._covered = np.zeros((len(points), self._sets.shape[2]), np.uint64)
        self._n_seen = np.zeros(len(points), np.intp)
        self.bounds = self._volumes.copy()

    def gains(self, rows: Rows, floor: float) -> Floats:
        return np.asarray(self._volumes[rows] * (1 - self._n_covered(rows) / self._n_samples))

    def commit(self, point: Floats) -> None:
        self._picks = np.vstack([self._picks, -point])

    def _n_covered(self, rows: Rows) -> Rows:
        """Bring the rows' covered samples up to date, and count them."""
        # One pair of `owners` and `picks` for each row and each pick that is new to it.
        counts = len(self._picks) - self._n_seen[rows]
        owners = np.repeat(rows, counts)
        picks = np.arange(len(owners)) - np.repeat(counts.cumsum() - len(self._picks), counts)
        for run in slices(len(owners), self._covered.shape[1]):
            reach = np.minimum(self._picks[picks[run]] * self._scales[owners[run]], N_LEVELS)
            cuts = np.rint(reach).astype(np.intp).T
            covers = self._sets[0, cuts[0]]
            for sets, cut in zip(self._sets[1:], cuts[1:], strict=True):
                covers &= sets[cut]
            # The pairs of one row are adjacent, so each run of them is joined into one set.
            firsts = np.flatnonzero(np.diff(owners[run], prepend=-1))
            self._covered[owners[run][firsts]] |= np.bitwise_or.reduceat(covers, firsts)
        self._n_seen[rows] = len(self._picks)
        return np.asarray(_BITS[self._covered[rows].view(np.uint8)].sum(axis=1, dtype=np.intp))


class CompiledSampledGains(SampledGains):
    batch_size = 8192

    def __init__(self, points: Floats, levels: Array, n_threads: int) -> None:
        super().__init__(points, levels)
        self._team = Team(n_threads)

    def _n_covered(self, rows: Rows) -> Rows:
        from pymoo_lazyss.indicators.approximate.boxes_kernel import count_covered

        counts, state = np.empty(len(rows), np.intp), (self._covered, self._n_seen)
        task = (np.ascontiguousarray(rows), self._scales, self._picks, self._sets, *state, counts)
        seconds = len(rows) * self._sets[:, 0].size * _SECONDS_PER_WORD
        self._team.run(count_covered, *task, seconds=seconds)
        return counts
