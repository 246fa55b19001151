"""End states as rows of bits, so that they can be counted and compared quickly.

A set bit is an up spin. A graded unit can also be silent, so a graded state has a second half,
with a bit for each unit that is down.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Ints, Spins, Words
from engine.kernels.bits import WORD_BITS, popcount
from engine.kernels.jit import inline

SAME_ABOVE = 0.95
"""Sampled end states count as one attractor if their overlap is above this."""


class Layout(NamedTuple):
    """Where each node's bit lies, and which states count as the same."""

    positions: Ints
    """The bit of each node. The batch kernel leaves gaps between modules."""
    used: Words
    """For each word of one half, the mask of the bits that hold a node."""
    graded: bool
    mirrored: bool
    """Whether a state and its mirror image are one attractor."""

    @property
    def words(self) -> int:
        """The length of a row."""
        if self.graded:
            return 2 * len(self.used)
        return len(self.used)

    @property
    def merge_distance(self) -> int:
        """The most bits in which two rows with an overlap above `SAME_ABOVE` can differ."""
        # The overlap falls by 2/N with each flipped spin, and that is two bits of a graded row.
        bits_per_spin = 2 if self.graded else 1
        limit = (1 - SAME_ABOVE) / 2 * len(self.positions) * bits_per_spin
        return int(np.ceil(round(limit, 6))) - 1


def make_layout(positions: Ints, *, graded: bool, mirrored: bool) -> Layout:
    """The layout in which node i has bit ``positions[i]``."""
    words = int(positions.max()) // WORD_BITS + 1
    is_used = np.zeros(words * WORD_BITS, bool)
    is_used[positions] = True
    return Layout(positions.astype(np.int64), pack_bits(is_used[None])[0], graded, mirrored)


def pack_bits(flags: Array) -> Words:
    """Each row of a table of booleans as 64-bit words."""
    packed = np.packbits(flags, axis=1, bitorder="little")
    words = np.zeros((len(flags), -(-flags.shape[1] // WORD_BITS)), np.uint64)
    words.view(np.uint8)[:, : packed.shape[1]] = packed
    return words


def unpack(layout: Layout, rows: Words) -> Spins:
    """Rows as +1, -1 and 0, in the order of the nodes."""
    as_bytes = np.ascontiguousarray(rows).view(np.uint8)
    bits = np.unpackbits(as_bytes, axis=1, bitorder="little").view(np.int8)
    is_up = np.take(bits, layout.positions, axis=1)
    if layout.graded:
        return is_up - np.take(bits, layout.positions + len(layout.used) * WORD_BITS, axis=1)
    return (2 * is_up - 1).astype(np.int8)


@inline
def write_mirror_image(layout: Layout, row: Words, image: Words) -> None:
    """Write the row in which every spin is flipped."""
    half = len(layout.used)
    for word in range(half):
        if layout.graded:
            image[word] = row[half + word]
            image[half + word] = row[word]
        else:
            image[word] = row[word] ^ layout.used[word]


@inline
def begins_down(layout: Layout, row: Words) -> bool:
    """Whether the first spin that is not silent is down."""
    half = len(layout.used)
    for position in layout.positions:
        word = position // WORD_BITS
        mask = np.uint64(1) << np.uint64(position % WORD_BITS)
        if row[word] & mask:
            return False
        if not layout.graded or row[half + word] & mask:
            return True
    return False


@inline
def is_within(row: Words, other: Words, distance: int) -> bool:
    """Whether two rows differ in at most ``distance`` bits."""
    differing = 0
    for word in range(len(row)):
        differing += popcount(row[word] ^ other[word])
        if differing > distance:
            return False
    return True
