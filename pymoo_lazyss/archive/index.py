"""An index of points that a few new ones are tested against.

Each axis is cut at some levels, with a bit set of the points under each. The AND of one set per
axis holds every point that is no worse than a query, and few others. The search is in NumPy
until the archive is large enough for a kernel to repay its loading.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from pymoo_lazyss.archive.index_scan import Scan
from pymoo_lazyss.arrays import Array, Floats, Mask, Rows, slices
from pymoo_lazyss.kernels.loading import Kernel, worth_loading

# The points in one word of a bit set, which is an `int64`.
_WORD = 64

# The rest are judgements and estimates. They set only the speed and the memory.

KERNEL = Kernel("archive.index_kernel", "mark_pairs", compile_seconds=0.8)
# The parts that each axis is cut into. More leave fewer pairs to compare, and take more memory.
# A rank must fit in a byte.
_N_LEVELS = 64
# About so many points place the levels, which is 32 for each part.
_SAMPLE_SIZE = 2048
# The least spare room, so that a small index is not built again for every batch.
_LEAST_ROOM = 1024
# NumPy's time per compared value, over a thousand more such batches.
_SECONDS_AHEAD = 4e-8
# The cells of temporary arrays to allow for each word that a query reads.
_CELLS_PER_WORD = 4
# A search of the bit sets takes about as long to start as a scan of so many stored values.
_SCANNED_VALUES = 300_000
# And a row takes as long to scan for as if there were so many more.
_VALUES_PER_SCAN = 40_000


def is_quicker_to_scan(n_rows: int, n_points: int, n_obj: int) -> bool:
    """Whether to `admit` each of so many new rows, and not to `judge` them all."""
    return n_rows * (n_points * n_obj + _VALUES_PER_SCAN) <= _SCANNED_VALUES


class DominanceIndex:
    """Points under the ids 0, 1, 2 and so on, with room for `room` more and half as many again.

    A value's *rank* is the number of its axis' levels that lie under it. `_sets[axis, j]` has a bit
    for each point with a rank under `j`. An evicted point loses its bits on the first axis.

    The bit sets and the scan each take in new points only when asked, and neither hears of the
    other's evictions. That only costs time: what an evicted point dominates, its evictor does too.
    """

    def __init__(self, F: Floats, room: int) -> None:
        sample = np.sort(F[:: max(1, len(F) // _SAMPLE_SIZE)].T, axis=1)
        self._levels = sample[:, np.arange(1, _N_LEVELS) * sample.shape[1] // _N_LEVELS]
        n_words = (len(F) + room + max(len(F) // 2, _LEAST_ROOM)) // _WORD
        self._sets = np.zeros((F.shape[1], _N_LEVELS + 1, n_words), "<i8")
        self._points, self._size = np.empty((_WORD * n_words, F.shape[1])), 0
        self._n_in_sets = 0
        self.append(F)

    @property
    def room(self) -> int:
        return len(self._points) - self._size

    def judge(self, F: Floats) -> tuple[Mask, Mask]:
        """Which rows an indexed point dominates, and which equal one."""
        return self._marks(F, better=True)

    def evict(self, F: Floats) -> Rows:
        """Remove the points that some row of `F` dominates, and return their ids."""
        evicted, _ = self._marks(F, better=False)
        gone = np.packbits(evicted, bitorder="little")
        touched = np.flatnonzero(gone)
        self._sets.view(np.uint8)[0][:, touched] &= ~gone[touched]  # every query reads this axis
        return np.flatnonzero(evicted)

    def admit(self, row: Floats, *, as_twin: bool) -> Rows | None:
        """Append a `(1, n_obj)` row, and return the ids of the points that it evicts.

        None means that it stays out: a point dominates it, or equals it and `as_twin` is false.
        """
        scan = self._scan
        if scan.size < self._size:
            scan.append(self._points[scan.size : self._size])
        if (evicted := scan.admit(row, as_twin=as_twin)) is not None:
            self.append(row)
        return evicted

    def append(self, F: Floats) -> None:
        start, self._size = self._size, self._size + len(F)
        self._points[start : self._size] = F

    @cached_property
    def _scan(self) -> Scan:
        return Scan(self._points.shape[1], len(self._points))

    def _complete_sets(self) -> None:
        # Whole bytes are written. An evicted point may return so, which only costs time.
        start, self._n_in_sets = self._n_in_sets - self._n_in_sets % 8, self._size
        # Set j holds the points with fewer than j levels under them: none at 0, all at the end.
        counts = np.arange(_N_LEVELS + 1, dtype=np.uint8)[:, None]
        for run in slices((self._size - start + 7) // 8, self._sets[..., 0].size):
            first, last = start + 8 * run.start, min(start + 8 * run.stop, self._size)
            ranks = self._ranks(self._points[first:last]).astype(np.uint8)
            packed = np.packbits(ranks[:, None] < counts, axis=2, bitorder="little")
            self._sets.view(np.uint8)[..., first // 8 : (last + 7) // 8] = packed

    def compile(self) -> None:
        self._marks(self._points[:1], better=True, compiled=True)

    def _ranks(self, F: Floats) -> Rows:
        return np.array([lv.searchsorted(c) for lv, c in zip(self._levels, F.T, strict=True)])

    def _marks(self, F: Floats, *, better: bool, compiled: bool = False) -> tuple[Mask, Mask]:
        """The dominated and the repeated rows, or without `better` the dominated points."""
        if self._n_in_sets < self._size:
            self._complete_sets()
        points = self._points[: self._size]
        # A point that is no worse than a row has at most the row's rank, so it is in the next set.
        # One that is no better has at least that rank, so it is outside the row's own set.
        ranks = self._ranks(F) + better
        beaten, twins = np.zeros(len(F) if better else len(points), bool), np.zeros(len(F), bool)
        if compiled or worth_loading(F.size * len(points) * _SECONDS_AHEAD, KERNEL):
            from pymoo_lazyss.archive.index_kernel import mark_pairs

            mark_pairs(self._sets, ranks, points, F, better, beaten, twins)
            return beaten, twins
        for rows, ids in self._near_pairs(ranks, better):
            pair = points.take(ids, axis=0), F.take(rows, axis=0)
            no_worse, equal = _compared(*(pair if better else pair[::-1]))
            beaten[(rows if better else ids)[no_worse & ~equal]] = True
            twins[rows[equal]] = True
        return beaten, twins

    def _near_pairs(self, ranks: Rows, better: bool) -> Iterator[tuple[Rows, Rows]]:
        """Pairs (row, id) that include all where the point is no worse, or no better."""
        sets = self._sets[..., : (self._size + _WORD - 1) // _WORD]
        combine = np.bitwise_and if better else np.bitwise_or
        for run in slices(ranks.shape[1], _CELLS_PER_WORD * sets.shape[2]):
            bits = sets[0, ranks[0, run]]
            for axis in range(1, len(sets)):
                combine(bits, sets[axis, ranks[axis, run]], out=bits)
            if not better:  # the points that are under the row on no axis
                np.bitwise_and(np.invert(bits, out=bits), sets[0, -1], out=bits)
            rows, ids = _set_bits(bits)
            yield run.start + rows, ids


def _set_bits(bits: Array) -> tuple[Rows, Rows]:
    """The row and the place in the row of each set bit."""
    words = np.flatnonzero(bits.ravel() != 0)
    flags = np.unpackbits(bits.ravel()[words].view(np.uint8), bitorder="little")
    places = np.flatnonzero(flags.view(bool))
    rows, columns = np.divmod(words[places // _WORD], bits.shape[1])
    return rows, columns * _WORD + (places & (_WORD - 1))


def _compared(a: Floats, b: Floats) -> tuple[Mask, Mask]:
    """Row by row, whether `a` is no worse than `b`, and whether they are equal."""
    no_worse, no_better = np.ones(len(a), bool), np.ones(len(a), bool)
    for ours, theirs in zip(a.T, b.T, strict=True):
        no_worse &= ours <= theirs
        no_better &= ours >= theirs
    return no_worse, no_worse & no_better
