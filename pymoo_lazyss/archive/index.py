"""An index of non-dominated points that new points are tested against.

It is plain NumPy, so recording a run never waits for a compiler.
"""

from collections.abc import Iterator

import numpy as np

from pymoo_lazyss.arrays import Array, Floats, Mask, Rows, slices

_N_LEVELS = 64
_MERGE_RATIO = 4  # a segment is rebuilt with its successor until it is this much larger
_SMALL_SEGMENT = 512
_QUERIES_AT_ONCE = 128


class _Segment:
    """Points sorted along the first axis, with bit sets of those below levels on the others.

    The AND of one set per axis holds every point that is no worse than a query, and few others.
    """

    def __init__(self, points: Floats, ids: Rows) -> None:
        order = points[:, 0].argsort()
        self.points, self.ids = points.take(order, axis=0), ids[order]
        self._first = self.points[:, 0].copy()
        n, columns = len(points), np.ascontiguousarray(self.points.T[1:])
        sample = np.sort(columns[:, :: max(1, n // 1024)], axis=1)
        self._levels = sample[:, np.arange(1, _N_LEVELS) * sample.shape[1] // _N_LEVELS]
        # Set j holds the points with fewer than j levels under them: none at 0, all at the end.
        self._sets = np.zeros((len(columns), _N_LEVELS + 1, (n + 63) // 64), np.uint64)
        counts = np.arange(_N_LEVELS + 1, dtype=np.uint8)[:, None]
        for sets, levels, column in zip(self._sets, self._levels, columns, strict=True):
            ranks = levels.searchsorted(column).astype(np.uint8)
            sets.view(np.uint8)[:, : (n + 7) // 8] = np.packbits(ranks < counts, axis=1)

    def near_pairs(self, queries: Floats, *, better: bool) -> Iterator[tuple[Rows, Rows]]:
        """Pairs (query, point) that include all where the point is no worse, or no better.

        `queries` are sorted along the first axis.
        """
        ranks = [lv.searchsorted(q) for lv, q in zip(self._levels, queries.T[1:], strict=True)]
        ends = self._first.searchsorted(queries[:, 0], side="right" if better else "left")
        for start in range(0, len(queries), _QUERIES_AT_ONCE):
            run = slice(start, start + _QUERIES_AT_ONCE)
            first, last = (0, ends[run][-1]) if better else (ends[start], len(self.points))
            for part in slices((last + 63) // 64 - first // 64, _QUERIES_AT_ONCE // 4):
                words = slice(
                    first // 64 + part.start, min(first // 64 + part.stop, -(-last // 64))
                )
                bits = self._combined([rank[run] for rank in ranks], ends[run], words, better)
                queried, points = _set_bits(bits)
                points += 64 * words.start
                real = points < len(self.points)
                yield start + queried[real], points[real]

    def _combined(self, ranks: list[Rows], ends: Rows, words: slice, better: bool) -> Array:
        numbers = np.arange(words.start, words.stop)
        own_words = (ends // 64)[:, None]
        in_range = numbers <= own_words if better else numbers >= own_words
        bits = np.negative(in_range.astype(np.uint64))
        for sets, rank in zip(self._sets, ranks, strict=True):
            bits &= sets[rank + 1, words] if better else ~sets[rank, words]
        return bits


def _set_bits(bits: Array) -> tuple[Rows, Rows]:
    """The row and the place in the row of each set bit."""
    words = np.flatnonzero(bits.ravel() != 0)
    places = np.flatnonzero(np.unpackbits(bits.ravel()[words].view(np.uint8)).view(bool))
    rows, columns = np.divmod(words[places >> 6], bits.shape[1])
    return rows, columns * 64 + (places & 63)


def _dominates(better: Floats, rows: Rows, worse: Floats, others: Rows) -> tuple[Mask, Mask]:
    """For each pair, whether the first point is no worse than the second, and whether equal."""
    a, b = better.take(rows, axis=0).T, worse.take(others, axis=0).T
    return np.asarray((a <= b).all(axis=0)), np.asarray((a == b).all(axis=0))


class DominanceIndex:
    """Mutually non-dominated points with their ids, in a few segments of falling size."""

    def __init__(self) -> None:
        self._segments: list[_Segment] = []

    def judge(self, F: Floats) -> tuple[Mask, Mask]:
        """Which rows an indexed point dominates, and which equal one.

        An evicted point may still be here. That is harmless: what it dominates, its evictor does.
        """
        beaten, twins = np.zeros(len(F), bool), np.zeros(len(F), bool)
        rows = F[:, 0].argsort()
        for segment in self._segments:
            queries = F.take(rows, axis=0)
            for queried, points in segment.near_pairs(queries, better=True):
                no_worse, equal = _dominates(segment.points, points, queries, queried)
                beaten[rows[queried[no_worse & ~equal]]] = True
                twins[rows[queried[equal]]] = True
            rows = rows[~beaten[rows]]
        return beaten, twins

    def dominated_by(self, F: Floats) -> Rows:
        """The ids of the indexed points that some row of `F` dominates."""
        queries = F.take(F[:, 0].argsort(), axis=0)
        found = [np.empty(0, np.intp)]
        for segment in self._segments:
            for queried, points in segment.near_pairs(queries, better=False):
                no_worse, equal = _dominates(queries, queried, segment.points, points)
                found.append(segment.ids[points[no_worse & ~equal]])
        return np.concatenate(found)

    def insert(self, F: Floats, ids: Rows, alive: Mask) -> None:
        """Index more points, and forget evicted ones in the segments rebuilt on the way."""
        segments = self._segments
        while segments and len(segments[-1].ids) < max(_SMALL_SEGMENT, _MERGE_RATIO * len(ids)):
            last = segments.pop()
            stay = alive[last.ids]
            F, ids = np.concatenate([last.points[stay], F]), np.concatenate([last.ids[stay], ids])
        if len(ids):
            segments.append(_Segment(F, ids))
