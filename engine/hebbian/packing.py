"""States packed 64 spins to a word, so that an overlap is a count of differing bits.

A set bit is an up spin. Each module starts on a new word, so that its own overlap is such a
count too. The bits that are left over at the end of a module stay clear.
"""

from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Ints, Spins, Words
from engine.kernels.bits import WORD_BITS, bit_mask, popcount
from engine.kernels.jit import kernel, part
from engine.kernels.lanes import WIDTH, broadcast, lane_table, load, store


class Packing(NamedTuple):
    """Where each node's bit lies in a packed state."""

    nodes: Ints
    """The node at each bit. An unused bit has the number of nodes."""
    bounds: Ints
    """Module a has the words from ``bounds[a]`` up to the next bound."""
    sizes: Ints
    """The number of nodes in each module."""
    used: Words
    """For each word, the mask of the bits that hold a node."""


@kernel
def make_packing(membership: Ints) -> Packing:
    """The packing of a network whose modules may have any sizes."""
    # 1. Count the nodes and the words of each module. Loops compile faster than numpy's calls.
    modules = 0
    for module in membership:
        modules = max(modules, module + 1)
    sizes = np.zeros(modules, np.int64)
    for module in membership:
        sizes[module] += 1
    bounds = np.zeros(modules + 1, np.int64)
    for module in range(modules):
        bounds[module + 1] = bounds[module] + (sizes[module] + WORD_BITS - 1) // WORD_BITS

    # 2. Give each node the next free bit of its module.
    words = bounds[-1]
    nodes = np.empty(WORD_BITS * words, np.int32)
    nodes[:] = len(membership)
    used = np.zeros(words, np.uint64)
    placed = np.zeros(modules, np.int64)
    for node, module in enumerate(membership):
        bit = WORD_BITS * bounds[module] + placed[module]
        placed[module] += 1
        nodes[bit] = node
        used[bit // WORD_BITS] |= bit_mask(bit)
    return Packing(nodes, bounds, sizes, used)


@kernel
def pack_spins(packing: Packing, spins: Spins) -> Words:
    """Pack each row of an array of +1 and -1."""
    words = len(packing.used)
    packed = np.empty((len(spins), words), np.uint64)
    for row in range(len(spins)):
        for word in range(words):
            bits = np.uint64(0)
            for bit in range(popcount(packing.used[word])):
                node = packing.nodes[WORD_BITS * word + bit]
                bits |= np.uint64(spins[row, node] > 0) << np.uint64(bit)
            packed[row, word] = bits
    return packed


@part
def pack_lanes(packing: Packing, state: Words, packed: Words) -> None:
    """Pack the first lanes of the batch kernel's state, one into each row of ``packed``.

    The state has a row for each site and a bit for each run. The result has a row for each run
    and a bit for each site, so this transposes a matrix of bits.
    """
    rows: Any = np.int64(WORD_BITS)  # a constant would make numba compile lane_table twice
    block = lane_table(rows)
    for word in range(len(packing.used)):
        # 1. Copy the rows of this word's 64 sites. Unused bits get the state's row of zeros.
        for row in range(WORD_BITS):
            site = packing.nodes[WORD_BITS * word + row]
            store(block, row * WIDTH, load(state, site * WIDTH))

        # 2. Each column of words is a square of 64 by 64 bits. Transpose them all: swap the two
        # off-diagonal quarters of a square, then do the same within each quarter, and so on.
        side = WORD_BITS // 2
        low_columns = 0xFFFFFFFF
        while side:
            for row in range(WORD_BITS):
                if row & side:
                    continue  # a row in the lower half, which is swapped with its partner
                upper = load(block, row * WIDTH)
                lower = load(block, (row + side) * WIDTH)
                differences = ((upper >> side) ^ lower) & broadcast(low_columns)
                store(block, row * WIDTH, upper ^ (differences << side))
                store(block, (row + side) * WIDTH, lower ^ differences)
            side //= 2
            low_columns ^= low_columns << side

        # 3. Each word of the block now belongs to one run.
        for lane in range(len(packed)):
            packed[lane, word] = block[lane % WORD_BITS, lane // WORD_BITS]
