"""Merges end states that are nearly the same into the most frequent of them.

States are taken from the most frequent down. Each joins the first *leader* that is near enough,
or else becomes a leader itself.

Comparing each of a million states with every leader would take hours. So the nodes are dealt
into groups, and leaders are filed under their spins in each group. Two states that differ in d
spins agree completely in one of any d + 1 groups, so only leaders in the same bucket need a look.
Past 1,280 nodes that would be too many groups. With 32 of them, the probability of missing a pair
is then below one in a million.
"""

from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Ints, Words
from engine.kernels.jit import inline, kernel
from engine.kernels.random import draw
from engine.landscape.layout import Layout, is_within, write_mirror_image
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte

_MAX_GROUPS = 32
_MAX_GROUP_NODES = 40
_MAX_BUCKET = 64
"""A bucket takes no more leaders than this, which bounds the time that a state can take."""
_FIRST_LEADERS = 32
"""These are compared directly. In most landscapes they take nearly every state."""
_NONE = -1


class Merged(NamedTuple):
    """The result of `merge_rows`."""

    leaders: Ints
    """For each row, the row that it was merged into. A leader has its own number."""
    complete: bool
    """False if some leader could not be filed, so that states may have missed it."""


class _Index(NamedTuple):
    """Linked lists of leaders. Leader number n has entry ``n * groups + g`` in group g."""

    first_entry: Ints
    """For each bucket, its first entry plus 1, so that an empty bucket is 0."""
    next_entry: Ints
    """For each entry, the next one of its bucket, likewise."""


def merge_rows(layout: Layout, rows: Words, order: Ints, stop: Stop = None) -> Merged:
    """Merge distinct rows, given their numbers from the most frequent to the least."""
    distance = layout.merge_distance
    if distance == 0:
        return Merged(np.arange(len(rows), dtype=np.int32), complete=True)
    groups = _deal_groups(layout, min(distance + 1, _MAX_GROUPS))
    entries = len(rows) * len(groups)
    index = _Index(np.zeros(entries + 1, np.int32), np.zeros(entries, np.int32))
    leaders, complete = _merge(layout, distance, groups, index, rows, order, stop_byte(stop))
    raise_if_cancelled(stop)
    return Merged(leaders, complete)


def _deal_groups(layout: Layout, count: int) -> Ints:
    """The bit positions of each group's nodes.

    They are dealt like cards. A group from a single module would tell few states apart.
    """
    size = min(len(layout.positions) // count, _MAX_GROUP_NODES)
    evenly_spread = np.linspace(0, len(layout.positions) - 1, size * count).round().astype(int)
    return np.ascontiguousarray(layout.positions[evenly_spread].reshape(size, count).T)


@kernel
def _merge(
    layout: Layout,
    distance: int,
    groups: Ints,
    index: _Index,
    rows: Words,
    order: Ints,
    stop: bytearray,
) -> tuple[Ints, bool]:
    leader_of_row = np.empty(len(rows), np.int32)
    leader_rows = np.empty(len(rows), np.int32)
    buckets = np.empty(len(groups), np.int64)
    image = np.empty(rows.shape[1], np.uint64)
    leaders = 0
    complete = True
    for row_number in order:
        if stop[0]:
            break
        row = rows[row_number]
        for word in range(len(row)):
            image[word] = row[word]
        if layout.mirrored:
            write_mirror_image(layout, row, image)

        # 1. Try the most frequent leaders.
        match = _NONE
        for leader in range(min(leaders, _FIRST_LEADERS)):
            if _is_near(rows[leader_rows[leader]], row, image, distance):
                match = leader
                break

        # 2. Try those in the same buckets. All buckets are found first, so that the CPU can
        # wait for their memory at once.
        if match == _NONE:
            for group in range(len(groups)):
                buckets[group] = _bucket(index, group, groups[group], row, image)
            for bucket in buckets:
                entry = index.first_entry[bucket]
                while entry:
                    leader = (entry - 1) // len(groups)
                    if match != _NONE and leader >= match:
                        break  # a bucket is in the order of frequency
                    if _is_near(rows[leader_rows[leader]], row, image, distance):
                        match = leader
                    entry = index.next_entry[entry - 1]

        # 3. With no match, the row is a new leader.
        if match == _NONE:
            match = leaders
            leader_rows[match] = row_number
            leaders += 1
            for group in range(len(groups)):
                complete &= _append(index, buckets[group], match * len(groups) + group + 1)
        leader_of_row[row_number] = leader_rows[match]
    return leader_of_row, complete


@inline
def _is_near(leader: Words, row: Words, image: Words, distance: int) -> bool:
    return is_within(leader, row, distance) or is_within(leader, image, distance)


@inline
def _bucket(index: _Index, group: int, positions: Ints, row: Words, image: Words) -> int:
    """The bucket for a row's spins in one group. Its mirror image gets the same."""
    spins = np.uint64(0)
    image_spins = np.uint64(0)
    for position in positions:
        word = np.uint64(position) >> np.uint64(6)
        bit = np.uint64(position) & np.uint64(63)
        spins = (spins << np.uint64(1)) | ((row[word] >> bit) & np.uint64(1))
        image_spins = (image_spins << np.uint64(1)) | ((image[word] >> bit) & np.uint64(1))
    scrambled: Any = draw(draw(min(spins, image_spins), 0), group)
    return int(np.int64(scrambled % np.uint64(len(index.first_entry))))


@inline
def _append(index: _Index, bucket: int, new_entry: int) -> bool:
    """Add an entry to the end of a bucket. Returns False if the bucket is full."""
    entry = index.first_entry[bucket]
    if not entry:
        index.first_entry[bucket] = new_entry
        return True
    for _ in range(_MAX_BUCKET - 1):
        if not index.next_entry[entry - 1]:
            index.next_entry[entry - 1] = new_entry
            return True
        entry = index.next_entry[entry - 1]
    return False
