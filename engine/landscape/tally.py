"""Counts the end states of a census, within a fixed amount of memory."""

from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Words
from engine.kernels.jit import inline, kernel
from engine.kernels.random import draw
from engine.landscape.basins import Basins, summarise_sizes
from engine.landscape.layout import Layout, begins_down, is_within, unpack, write_mirror_image
from engine.landscape.limits import MAX_ROWS, STORE_BYTES
from engine.landscape.merging import merge_rows
from engine.runtime.cancel import Stop

_NO_ROW = -1
_NORMAL_95 = 1.959963984540054


class _Store(NamedTuple):
    """The distinct end states, in the order in which they first appeared."""

    rows: Words
    counts: Ints
    first_starts: Ints
    slots: Ints
    """A hash table of row numbers plus 1. Its length is a power of two."""


class _Ranking(NamedTuple):
    """The stored rows after merging."""

    leaders: Ints
    """The leading rows, by falling count."""
    counts: Ints
    """The number of starts that each of them takes."""
    rank_of_row: Ints
    """For every stored row, the place of its leader in `leaders`."""


class Tally:
    """Takes the end states of batch after batch. The order of the batches must be fixed.

    When the store is full, near states are merged, and the rarest attractors are forgotten but
    for their counts. One that turns up again is then counted twice, and the result says so.
    """

    def __init__(self, layout: Layout, starts: int, batch_size: int, *, independent: bool) -> None:
        """``independent`` says that the starts of a batch share no random choice."""
        self.starts = 0
        self._layout = layout
        self._batch_size = batch_size
        self._independent = independent
        affordable = min(STORE_BYTES // (8 * layout.words), MAX_ROWS)
        capacity = min(starts, max(affordable, 2 * batch_size))
        self._store = _Store(
            rows=np.empty((capacity, layout.words), np.uint64),
            counts=np.zeros(capacity, np.int64),
            first_starts=np.zeros(capacity, np.int64),
            slots=np.zeros(2 ** (2 * capacity).bit_length(), np.int32),
        )
        self._size = 0
        self._row_of_start = np.empty(starts, np.int32)
        self._unconverged = 0
        self._forgotten_counts: list[Ints] = []
        self._merged_completely = True

    def add(self, rows: Words, settled: Array, stop: Stop = None) -> None:
        """Count the next starts, given the state in which each ended and whether it settled."""
        if self._size + len(rows) > len(self._store.rows):
            self._make_room(stop)
        row_numbers = self._row_of_start[self.starts : self.starts + len(rows)]
        self._size = _insert(
            self._layout, self._store, self._size, rows, settled, self.starts, row_numbers
        )
        self._unconverged += len(rows) - int(np.count_nonzero(settled))
        self.starts += len(rows)

    def basins(self, top: int, stop: Stop = None) -> Basins:
        """The result so far, with the ``top`` largest basins listed."""
        ranking = self._rank(stop)
        all_counts = np.concatenate((ranking.counts, *self._forgotten_counts))
        listed = ranking.leaders[:top]
        shares = ranking.counts[:top] / self.starts
        lows, highs = self._intervals(shares, ranking)
        notes = []
        if self._forgotten_counts or not self._merged_completely:
            notes.append(
                "there were too many end states to compare them all, so some rare attractors "
                "may be counted twice"
            )
        return Basins(
            exact=False,
            starts=self.starts,
            unconverged=self._unconverged,
            unseen=int((all_counts == 1).sum()) / self.starts,
            totals=summarise_sizes(all_counts, self.starts),
            spins=unpack(self._layout, self._store.rows[listed]),
            shares=shares,
            lows=lows,
            highs=highs,
            example_starts=self._store.first_starts[listed],
            notes=tuple(notes),
        )

    def _rank(self, stop: Stop) -> _Ranking:
        counts = self._store.counts[: self._size]
        by_frequency = np.argsort(-counts, kind="stable")
        merged = merge_rows(self._layout, self._store.rows[: self._size], by_frequency, stop)
        self._merged_completely = merged.complete
        totals = np.bincount(merged.leaders, counts, self._size).astype(np.int64)
        leaders = np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)]
        rank = np.zeros(self._size, np.int32)
        rank[leaders] = np.arange(len(leaders))
        return _Ranking(leaders, totals[leaders], rank[merged.leaders])

    def _rank_of_starts(self, ranking: _Ranking, kept: int) -> Ints:
        """For each start, the rank of its attractor if that is below ``kept``, or else -1."""
        ranks = np.where(ranking.rank_of_row < kept, ranking.rank_of_row, _NO_ROW)
        # A start without a row has the number -1, which picks this extra entry.
        return np.append(ranks, np.int32(_NO_ROW))[self._row_of_start[: self.starts]]

    def _make_room(self, stop: Stop) -> None:
        store = self._store
        ranking = self._rank(stop)
        kept = min(len(ranking.leaders), len(store.rows) // 2)
        if kept < len(ranking.leaders):
            self._forgotten_counts.append(ranking.counts[kept:].astype(np.int32))
        self._row_of_start[: self.starts] = self._rank_of_starts(ranking, kept)

        rows = store.rows[ranking.leaders[:kept]]
        first_starts = store.first_starts[ranking.leaders[:kept]]
        store.slots[:] = 0
        unused_numbers = np.empty(kept, np.int32)
        self._size = _insert(self._layout, store, 0, rows, np.ones(kept, bool), 0, unused_numbers)
        store.counts[:kept] = ranking.counts[:kept]
        store.first_starts[:kept] = first_starts

    def _intervals(self, shares: Floats, ranking: _Ranking) -> tuple[Floats, Floats]:
        """95% intervals. Starts that share their order of visits count for fewer."""
        batches = -(-self.starts // self._batch_size)
        if self._independent or self._batch_size == 1:
            return wilson_interval(shares, self.starts, _NORMAL_95)
        if batches == 1:
            return np.zeros_like(shares), np.ones_like(shares)
        from scipy.special import stdtrit

        binomial_variance = shares * (1 - shares) / self.starts
        variance = self._variance_across_batches(shares, ranking, batches)
        inflation = np.ones_like(shares)
        np.divide(variance, binomial_variance, out=inflation, where=binomial_variance > 0)
        effective_starts = self.starts / np.maximum(inflation, 1)
        return wilson_interval(shares, effective_starts, stdtrit(batches - 1, 0.975))

    def _variance_across_batches(self, shares: Floats, ranking: _Ranking, batches: int) -> Floats:
        """The variance of each share, from how far each batch's count is from the expected."""
        ranks = self._rank_of_starts(ranking, len(shares))
        squares = _sum_squared_deviations(ranks, self._batch_size, shares)
        return squares * batches / (batches - 1) / self.starts**2


def wilson_interval(fractions: Floats, trials: Any, quantile: float) -> tuple[Floats, Floats]:
    """Wilson's interval for a probability, which stays sensible near 0 and 1."""
    extra = quantile**2 / trials
    centres = (fractions + extra / 2) / (1 + extra)
    half_widths = np.sqrt(extra * fractions * (1 - fractions) + extra**2 / 4) / (1 + extra)
    lows = np.clip(centres - half_widths, 0, fractions)
    highs = np.clip(centres + half_widths, fractions, 1)
    return lows, highs


@kernel
def _sum_squared_deviations(ranks: Ints, batch_size: int, shares: Floats) -> Floats:
    """For each rank, the sum over batches of (count - share * size of the batch) squared."""
    # Most ranks are absent from most batches. So the square is multiplied out, and only the
    # terms with a count in them are added batch by batch.
    sums = np.zeros(len(shares))
    counts = np.zeros(len(shares), np.int64)
    squared_sizes = 0.0
    for first in range(0, len(ranks), batch_size):
        batch = ranks[first : first + batch_size]
        squared_sizes += len(batch) * len(batch)
        for rank in batch:
            if rank != _NO_ROW:
                counts[rank] += 1
        for rank in batch:
            if rank != _NO_ROW:
                sums[rank] += counts[rank] * (counts[rank] - 2 * shares[rank] * len(batch))
                counts[rank] = 0
    for rank in range(len(shares)):
        sums[rank] += shares[rank] * shares[rank] * squared_sizes
    return sums


@kernel
def _insert(
    layout: Layout,
    store: _Store,
    size: int,
    rows: Words,
    settled: Array,
    first_start: int,
    row_numbers: Ints,
) -> int:
    """Count each settled run, and write its row's number. Returns the new size of the store."""
    image = np.empty(rows.shape[1], np.uint64)
    for run in range(len(rows)):
        row_numbers[run] = _NO_ROW
        if not settled[run]:
            continue
        row = rows[run]
        if layout.mirrored and begins_down(layout, row):
            write_mirror_image(layout, row, image)
            row = image

        slot = _find_slot(store, row)
        if not store.slots[slot]:
            for word in range(len(row)):
                store.rows[size, word] = row[word]
            store.counts[size] = 0
            store.first_starts[size] = first_start + run
            size += 1
            store.slots[slot] = size
        row_numbers[run] = store.slots[slot] - 1
        store.counts[row_numbers[run]] += 1
    return size


@inline
def _find_slot(store: _Store, row: Words) -> int:
    """The slot of the hash table that holds a row, or else the empty one where it belongs."""
    digest = np.uint64(0)
    for word in range(len(row)):
        digest += draw(row[word], word)
    mask = len(store.slots) - 1
    slot = np.int64(digest >> np.uint64(1)) & mask
    while store.slots[slot] and not is_within(store.rows[store.slots[slot] - 1], row, 0):
        slot = (slot + 1) & mask
    return int(slot)
