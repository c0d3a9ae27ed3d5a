"""The non-dominated rows among all that were offered."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from pymoo_lazyss.archive.equivalents import row_keys
from pymoo_lazyss.archive.index import DominanceIndex, is_quicker_to_scan
from pymoo_lazyss.arrays import Floats, Mask, Rows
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
        unshared = {"_parts": list(self._parts), "_pending": []}
        return {**super().__getstate__(), **unshared, "_index": None, "_keys": None}

    def offer(self, table: Solutions) -> None:
        """Buffer finite, feasible rows that nobody else will change: just `F`, `X` and columns."""
        self._pending.append(table)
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
        new = self._pending[0] if len(self._pending) == 1 else stacked(self._pending)
        (n_rows, n_obj), n_held = new.F.shape, len(self._alive)
        singly = n_held > 0 and is_quicker_to_scan(n_rows, n_held, n_obj)
        # For a large batch, one filter over everything is quicker than the index. Up to three
        # objectives that filter costs only n log n.
        if not singly and n_rows * (16 if n_obj <= 3 else 4) >= n_held:
            table = stacked([self._living(), new])
            self.reset(self._unseen(table.take(np.flatnonzero(self._survivors(table.F))), set()))
        else:
            self._add_through_index(new, singly=singly)
        self._pending, self._n_pending, self._pending_bytes = [], 0, 0

    def _survivors(self, F: Floats) -> Mask:
        stays = nondominated(F, thread_count(None))
        return stays | repeats_of(F, stays) if self.keep_equivalent else stays

    def _add_through_index(self, new: Solutions, *, singly: bool) -> None:
        # The index is put back last: after a Ctrl-C in between, it is built again.
        index, keys, self._index, self._keys = self._index, self._keys, None, None
        n_rows = len(new)
        if index is None or index.room < n_rows:
            self.reset(self._living())
            index = DominanceIndex(self._parts[0].F, room=n_rows)
        if keys is None:
            keys = set(row_keys(self._living()) if self.keep_equivalent else ())
        if not singly:
            self._add_batch(new, index, keys)
        elif n_rows == 1:
            self._add_row(new, index, keys)
        else:
            for row in np.arange(n_rows)[:, None]:
                self._add_row(new.take(row), index, keys)
        self._index, self._keys = index, keys if self.keep_equivalent else None

    def _add_batch(self, new: Solutions, index: DominanceIndex, keys: set[Hashable]) -> None:
        rows = np.flatnonzero(self._survivors(new.F))
        beaten, twins = index.judge(new.F[rows])
        new = new.take(rows[~beaten if self.keep_equivalent else ~(beaten | twins)])
        if len(new := self._unseen(new, keys)):
            evicted = index.evict(new.F)
            index.append(new.F)
            self._hold(new, evicted)

    def _add_row(self, new: Solutions, index: DominanceIndex, keys: set[Hashable]) -> None:
        own = row_keys(new) if self.keep_equivalent else ()
        if keys.isdisjoint(own):
            evicted = index.admit(new.F, as_twin=self.keep_equivalent)
            if evicted is not None:
                keys.update(own)
                self._hold(new, evicted)

    def _hold(self, new: Solutions, evicted: Rows) -> None:
        n_held = len(self._alive)
        alive = np.empty(n_held + len(new.F), bool)
        alive[:n_held], alive[n_held:] = self._alive, True
        if len(evicted):
            alive[evicted] = False
        # Python hears Ctrl-C at calls and loops, so none may come between these two changes.
        self._alive, self._snapshot = alive, None
        self._parts += [new]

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
    n_bytes = _TABLE_BYTES + table.F.nbytes
    for values in (table.X, *table.columns.values()):
        if values is not None:
            n_bytes += values.size * _OBJECT_BYTES if values.dtype.hasobject else values.nbytes
    return n_bytes
