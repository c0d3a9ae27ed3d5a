"""The non-dominated rows among all that were offered."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from pymoo_lazyss.archive.equivalents import row_keys
from pymoo_lazyss.archive.index import DominanceIndex
from pymoo_lazyss.arrays import Floats, Mask
from pymoo_lazyss.dominance.filtering import nondominated, repeats_of
from pymoo_lazyss.kernels.cores import thread_count
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.solutions import Solutions, stacked

# An unread front filters once its buffer is this large, and has as many rows as it holds.
_BUFFER_BYTES = 64 << 20
_OBJECT_BYTES = 500  # a rough size of a design that is a Python object, such as a small dict
_TABLE_BYTES = 1000  # a rough size of a table's own objects, which counts when rows come singly


class Front(Stamped):
    """Rows are buffered as they come, and filtered when someone reads."""

    def __init__(self, keep_equivalent: bool) -> None:
        self.keep_equivalent = keep_equivalent
        self._pending: list[Solutions] = []
        self._n_pending = self._pending_bytes = 0
        self.reset(Solutions(np.empty((0, 0))))

    def __len__(self) -> int:
        self._flush()
        return int(np.count_nonzero(self._alive))

    def __getstate__(self) -> dict[str, Any]:
        self._flush()
        return {**super().__getstate__(), "_index": None, "_keys": None, "_pending": []}

    def offer(self, table: Solutions) -> None:
        """Buffer finite, feasible rows that nobody else will change."""
        self._pending.append(Solutions(table.F, table.X, table.columns))
        self._n_pending += len(table)
        self._pending_bytes += _bytes_of(table)
        if self._pending_bytes >= _BUFFER_BYTES and self._n_pending >= len(self._alive):
            self._flush()

    def reset(self, table: Solutions) -> None:
        """Hold these rows, which are filtered already."""
        # Evicted rows stay in `_parts` until the next reset, as their places are the index's ids.
        self._parts = [Solutions(table.F, table.X, table.columns)]
        self._alive = np.ones(len(table), bool)
        self._index: DominanceIndex | None = None
        self._snapshot: Solutions | None = None
        self._keys: set[Hashable] | None = None  # of the rows held, to know a repeated design

    def start_keeping_equivalents(self) -> None:
        self._flush()
        self.keep_equivalent = True

    def rows(self) -> Solutions:
        """In order of discovery, and read-only."""
        self._flush()
        if self._snapshot is None:
            self._snapshot = read_only(self._living())
        return self._snapshot

    def _living(self) -> Solutions:
        self._parts = [table := stacked(self._parts)]
        return table if self._alive.all() else table.take(np.flatnonzero(self._alive))

    def _flush(self) -> None:
        if not self._pending:
            return
        new, n_obj = stacked(self._pending), self._pending[0].F.shape[1]
        # For a large batch, one filter over everything is quicker than the index. Up to three
        # objectives that filter costs only n log n.
        if len(new) * (16 if n_obj <= 3 else 4) >= len(self._alive):
            table = stacked([self._living(), new])
            self.reset(self._unseen(table.take(np.flatnonzero(self._survivors(table.F))), set()))
        else:
            self._add_through_index(new)
        self._pending, self._n_pending, self._pending_bytes = [], 0, 0

    def _survivors(self, F: Floats) -> Mask:
        stays = nondominated(F, thread_count(None))
        return stays | repeats_of(F, stays) if self.keep_equivalent else stays

    def _add_through_index(self, new: Solutions) -> None:
        # The index is put back last: after a Ctrl-C in between, it is built again.
        index, keys, self._index, self._keys = self._index, self._keys, None, None
        if index is None or index.room < len(new):
            self.reset(self._living())
            index = DominanceIndex(self._parts[0].F, room=len(new))
        rows = np.flatnonzero(self._survivors(new.F))
        beaten, twins = index.judge(new.F[rows])
        if self.keep_equivalent and keys is None:
            keys = set(row_keys(self._living()))
        new = new.take(rows[~beaten if self.keep_equivalent else ~(beaten | twins)])
        if len(new := self._unseen(new, set() if keys is None else keys)):
            alive = np.concatenate([self._alive, np.ones(len(new), bool)])
            alive[index.evict(new.F)] = False
            index.append(new.F)
            self._parts, self._alive, self._snapshot = [*self._parts, new], alive, None
        self._index, self._keys = index, keys

    def _unseen(self, table: Solutions, keys: set[Hashable]) -> Solutions:
        """The rows whose objectives and design are not among `keys` yet, and now are."""
        if not self.keep_equivalent:
            return table
        rows = []
        for row, key in enumerate(row_keys(table)):
            if key not in keys:
                keys.add(key)
                rows.append(row)
        return table.take(np.array(rows, np.intp))


def read_only(table: Solutions) -> Solutions:
    for values in (table.F, table.X, table.feasible, *table.columns.values()):
        if values is not None:
            values.flags.writeable = False
    return table


def _bytes_of(table: Solutions) -> int:
    arrays = [table.F, *table.columns.values(), *([] if table.X is None else [table.X])]
    return _TABLE_BYTES + sum(
        a.size * _OBJECT_BYTES if a.dtype.hasobject else a.nbytes for a in arrays
    )
