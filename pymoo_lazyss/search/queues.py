"""The three ways to find the next pick: the paper's LGI, GI and UGI."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from pymoo_lazyss.arrays import Floats, Mask, Rows
from pymoo_lazyss.indicators.protocol import TIE, Evaluate, Gains, OverlapGains, TightGains

# These are judgements, and change no pick.

# The factor from one batch to the next. The team's handling of Ctrl-C relies on a small one.
_GROWTH = 4
# A screen's batches grow from the engine's batch size over this. Screens are cheap per row, so tiny
# batches would be mostly overhead.
_SCREEN_START = 512
# The sample that finds the largest bounds holds about so many of them.
_SAMPLED_LEADERS = 4
# A batch may be this many times the size that was asked for, as the sample is rough.
_OVERSHOOT = 2


def tied_with(gain: float, tie: float | None) -> float:
    """The least gain that ties with `gain`. Without `tie`, that sets the tolerance."""
    return gain - (TIE * abs(gain) if tie is None else tie)


class LazyQueue:
    """Algorithms 4 and 5, for any submodular indicator.

    Gains only shrink as picks are added, so an old gain bounds the new one. Rows are evaluated
    from the highest bound down, until no bound left can reach the best gain seen.
    """

    def __init__(self, engine: Gains, pulse: Callable[[], None] = lambda: None) -> None:
        self.engine = engine
        self.tie: float | None = None  # set by the caller once the first gain is known
        self.taken: list[int] = []
        self.pulse = pulse
        self._best = self._least = -np.inf
        self._settled = np.zeros(len(engine.bounds), bool)  # rows whose bound is their exact gain

    def contenders(self, least: float) -> tuple[Rows, Floats, int]:
        """The rows tied for the best gain, their gains, and the number of rows evaluated.

        Gains under `least` are passed over. The rows are in ascending order.
        """
        if isinstance(self.engine, TightGains) and self.engine.is_tight:
            return self._tight_contenders(self.engine, least)
        bounds = self.engine.bounds
        self._best, self._least = -np.inf, least
        self._settled = np.zeros(len(bounds), bool)
        evaluated = self._settled
        for screen in self.engine.screens():
            # The screen's favourite is likely to win, so its exact gain is a high floor.
            screened = self._settled.copy()
            self._descend(screen, screened, self._floor(), follow=True)
            self._settle(np.array([bounds.argmax()]))
            self._descend(screen, screened, self._floor(), follow=False)
            evaluated = evaluated | screened
        for screen in self.engine.fine_screens():
            screened = self._settled.copy()
            self._descend(screen, screened, self._floor(), follow=False)
            evaluated = evaluated | screened
        self._descend(self._exact_gains, self._settled, self._floor(), follow=True)
        rows = self._settled.nonzero()[0]
        rows = rows[bounds[rows] >= self._floor()]
        return rows, bounds[rows], int(np.count_nonzero(evaluated | self._settled))

    def commit(self, row: int | None, point: Floats) -> None:
        """Add a pick. Its `row` is None if it belongs to another shard."""
        self.engine.commit(point)
        if row is not None:
            self.taken.append(row)
        if not (isinstance(self.engine, TightGains) and self.engine.is_tight):
            self.engine.bounds[self.taken] = -np.inf  # the engine may have written over them
        elif row is not None:
            self.engine.bounds[row] = -np.inf

    def _tight_contenders(self, engine: TightGains, least: float) -> tuple[Rows, Floats, int]:
        """No search is needed here: the top row's gain is the best one, but for rounding."""
        bounds, top = engine.bounds, engine.top_row()
        n_evals = self._refresh(np.array([top])) if bounds[top] >= least else 0
        rows = engine.rows_reaching(max(tied_with(bounds[top], self.tie), least))
        if len(rows) == 1 and rows[0] == top:
            return rows, bounds[rows], n_evals
        n_evals += self._refresh(rows)
        gains = bounds[rows]
        tied = gains >= max(tied_with(gains.max(initial=-np.inf), self.tie), least)
        return rows[tied], gains[tied], n_evals

    def _refresh(self, rows: Rows) -> int:
        """Make tight bounds exact gains, and return the number of rows evaluated for that.

        A bound that has not moved since its row was evaluated is still that row's gain. So rows
        that tie for many rounds are evaluated once, and again only after a pick has touched them.
        """
        bounds, batch_size = self.engine.bounds, self.engine.batch_size
        moved = rows[bounds[rows] != self._evaluated[rows]]
        for start in range(0, len(moved), batch_size):
            batch = moved[start : start + batch_size]
            bounds[batch] = self._evaluated[batch] = self.engine.gains(batch, -np.inf)
            self.pulse()
        return len(moved)

    @cached_property
    def _evaluated(self) -> Floats:
        """Each row's gain when `_refresh` last evaluated it."""
        return np.full(len(self.engine.bounds), np.nan)

    def _floor(self) -> float:
        return max(tied_with(self._best, self.tie), self._least)

    def _exact_gains(self, rows: Rows, floor: float) -> Floats:
        gains = self.engine.gains(rows, floor)
        self._best = max(self._best, float(gains.max()))
        return gains

    def _settle(self, rows: Rows) -> None:
        if not self._settled[rows[0]] and self.engine.bounds[rows[0]] >= self._floor():
            self.engine.bounds[rows] = self._exact_gains(rows, self._floor())
            self._settled[rows] = True

    def _descend(self, evaluate: Evaluate, done: Mask, floor: float, *, follow: bool) -> None:
        """Evaluate the rows whose bounds reach `floor`, which may `follow` the results up."""
        bounds, batch_size = self.engine.bounds, self.engine.batch_size
        exact = done is self._settled

        def update(rows: Rows) -> float:
            found = evaluate(rows, floor)
            if not exact:  # a screen may be looser than the bound that a row has
                found = np.minimum(bounds[rows], found)
            bounds[rows] = found
            done[rows] = True
            self.pulse()
            return max(floor, tied_with(float(found.max()), self.tie)) if follow else floor

        if follow and not done[top := int(bounds.argmax())] and bounds[top] >= floor:
            floor = update(np.array([top]))
        waiting = (bounds >= floor).nonzero()[0]
        waiting = waiting[~done[waiting]]
        size = 1 if exact else max(_GROWTH, batch_size // _SCREEN_START)
        while len(waiting):
            size *= _GROWTH
            leading = _about_the_largest(bounds[waiting], size)
            leaders = waiting[leading]
            if len(leaders) > batch_size:
                leaders = leaders[np.argsort(-bounds[leaders])]
            for start in range(0, len(leaders), batch_size):
                if bounds[leaders[start]] >= floor:
                    floor = update(leaders[start : start + batch_size])
            waiting = waiting[(bounds[waiting] >= floor) & ~done[waiting]]


def _about_the_largest(values: Floats, count: int) -> Rows | slice:
    """The places of about `count` of the largest values, judged from a sample."""
    if len(values) <= _OVERSHOOT * count:
        return slice(None)
    step = max(1, count // _SAMPLED_LEADERS)
    sample = np.sort(values[::step])
    return np.flatnonzero(values >= sample[-(count // step)])[: _OVERSHOOT * count]


class GreedyQueue(LazyQueue):
    """Algorithms 1 and 3: every remaining row is evaluated for every pick."""

    def contenders(self, least: float) -> tuple[Rows, Floats, int]:
        rows = np.delete(np.arange(len(self.engine.bounds)), self.taken)
        gains = self._in_batches(rows, lambda batch: self.engine.gains(batch, -np.inf))
        tied = gains >= max(tied_with(gains.max(initial=-np.inf), self.tie), least)
        return rows[tied], gains[tied], len(rows)

    def _in_batches(self, rows: Rows, evaluate: Callable[[Rows], Floats]) -> Floats:
        values, start = np.empty(len(rows)), 0
        while start < len(rows):
            end = start + min(self.engine.batch_size, max(1, start * (_GROWTH - 1)))
            values[start:end] = evaluate(rows[start:end])
            start = end
            self.pulse()
        return values


class UpdateQueue(GreedyQueue):
    """Algorithm 2, for inclusion: each pick subtracts what it newly shares with each row."""

    engine: OverlapGains

    def __init__(self, engine: OverlapGains, pulse: Callable[[], None] = lambda: None) -> None:
        super().__init__(engine, pulse)
        self._gains = engine.bounds.copy()
        self._rounding = TIE * float(self._gains.max())

    def contenders(self, least: float) -> tuple[Rows, Floats, int]:
        # Each subtraction errs by less than `_rounding`, so two rows drift apart by at most twice
        # `drift`. The rows that may lead are measured afresh.
        drift = len(self.taken) * self._rounding
        rows = np.flatnonzero(self._gains >= tied_with(self._gains.max(), self.tie) - 2 * drift)
        gains = self._in_batches(rows, lambda batch: self.engine.gains(batch, -np.inf))
        tied = gains >= max(tied_with(gains.max(), self.tie), least)
        return rows[tied], gains[tied], len(self._gains) - len(self.taken)

    def commit(self, row: int | None, point: Floats) -> None:
        rows = np.arange(len(self._gains))
        self._gains -= self._in_batches(rows, lambda batch: self.engine.overlaps(batch, point))
        super().commit(row, point)
        self._gains[self.taken] = -np.inf
