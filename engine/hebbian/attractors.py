"""Overlaps and kinds of final states.

States are packed 64 spins to a word, each module starting on a fresh word, so that an
overlap is a count of differing bits.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Spins, Words
from engine.hebbian.kinds import Kind
from engine.kernels.jit import inline, kernel, part
from engine.kernels.lanes import WIDTH, lane_table, load, popcount, spread, store

_DIGITS = 9
"""Binary digits of a count of up to 256 patterns."""


class Packing(NamedTuple):
    """Where each node's bit lies in a packed state."""

    nodes: Ints
    """The node at each bit; the number of nodes where a bit is unused."""
    bounds: Ints
    """Module a has the words from ``bounds[a]`` up to the next bound."""
    sizes: Ints
    used: Words


class Endings(NamedTuple):
    """What each of several runs ended in."""

    kind: Array
    overlaps: Floats
    """m_mu of the whole network, by run and pattern."""
    module_best: Floats
    """The largest |m_mu| of each module, by module and run."""


@kernel
def packing_of(membership: Ints) -> Packing:
    """The packing for modules of any sizes."""
    modules = 0
    for module in membership:
        modules = max(modules, module + 1)
    sizes, bounds = np.zeros(modules, np.int64), np.zeros(modules + 1, np.int64)
    for module in membership:
        sizes[module] += 1
    for module in range(modules):
        bounds[module + 1] = bounds[module] + (sizes[module] + 63) // 64
    nodes, used = np.empty(64 * bounds[-1], np.int32), np.zeros(bounds[-1], np.uint64)
    nodes[:] = len(membership)
    placed = np.zeros(modules, np.int64)
    for node, module in enumerate(membership):
        bit = 64 * bounds[module] + placed[module]
        placed[module] += 1
        nodes[bit] = node
        used[bit // 64] |= np.uint64(1) << np.uint64(bit % 64)
    return Packing(nodes, bounds, sizes, used)


@kernel
def pack_spins(packing: Packing, spins: Spins) -> Words:
    """Pack rows of +1 and -1."""
    packed = np.empty((len(spins), len(packing.used)), np.uint64)
    for row in range(len(spins)):
        for word in range(len(packing.used)):
            bits = np.uint64(0)
            for bit in range(popcount(packing.used[word])):
                bits |= np.uint64(spins[row, packing.nodes[64 * word + bit]] > 0) << np.uint64(bit)
            packed[row, word] = bits
    return packed


@part
def pack_lanes(packing: Packing, state: Words, packed: Words) -> None:
    """Pack the batch kernel's state into ``packed``, which has a row for each of its first lanes.

    64 sites are turned at a time, by swapping ever smaller corners of 64 by 64 squares.
    """
    block = lane_table(64)
    for word in range(len(packing.used)):
        for row in range(64):
            store(block, row * WIDTH, load(state, packing.nodes[64 * word + row] * WIDTH))
        width, mask = 32, 0xFFFFFFFF
        while width:
            for row in range(64):
                if not row & width:
                    upper, lower = load(block, row * WIDTH), load(block, (row + width) * WIDTH)
                    swap = ((upper >> width) ^ lower) & spread(mask)
                    store(block, row * WIDTH, upper ^ (swap << width))
                    store(block, (row + width) * WIDTH, lower ^ swap)
            width //= 2
            mask ^= mask << width
        for lane in range(len(packed)):
            packed[lane, word] = block[lane % 64, lane // 64]


@inline
def _differing(samples: Words, run: int, others: Words, row: int, first: int, last: int) -> int:
    total = 0
    for sample in range(len(samples)):
        word = np.uint64(first)
        while word < np.uint64(last):
            total += popcount(samples[sample, run, word] ^ others[row, word])
            word += np.uint64(1)
    return total


@inline
def _take_strongest(sums: Ints) -> tuple[int, bool]:
    """The unused pattern of largest |m|, the first of equals, and whether its m is negative."""
    best, size = 0, -1
    for pattern in range(sums.shape[1]):
        if not sums[1, pattern] and abs(sums[0, pattern]) > size:
            best, size = pattern, abs(sums[0, pattern])
    sums[1, best] = 1
    return best, sums[0, best] < 0


@inline
def _mixture(
    packing: Packing,
    patterns: Words,
    samples: Words,
    run: int,
    spins: int,
    threshold: float,
    sums: Ints,
    count: Words,
) -> Kind:
    """Try the majority of the 3, 5, 7... strongest patterns. `Kind.OTHER` if none is close.

    ``count`` holds, digit by digit, how many of them are up at each site; its last row is
    scratch.
    """
    words, negatives = len(packing.used), 0
    for taken in range(1, len(patterns) + len(patterns) % 2):
        pattern, negative = _take_strongest(sums)
        negatives += negative
        for word in range(words):
            count[-1, word] = patterns[pattern, word] ^ (packing.used[word] * np.uint64(negative))
        digits = 0
        while taken >> digits:
            fresh = taken == 1 << digits
            for word in range(words):
                held = np.uint64(0) if fresh else count[digits, word]
                count[digits, word] = held ^ count[-1, word]
                count[-1, word] &= held
            digits += 1
        if taken < 3 or taken % 2 == 0:
            continue
        for digit in range(digits):  # the last row, all zero by now, becomes count > taken // 2
            needed = (taken // 2 >> digit) & 1
            for word in range(words):
                above, held = count[-1, word], count[digit, word]
                count[-1, word] = above & held if needed else above | held
        if (spins - 2 * _differing(samples, run, count, _DIGITS, 0, words)) / spins > threshold:
            return Kind.MIXED_SAME if negatives % taken == 0 else Kind.MIXED_DIFF
    return Kind.OTHER


@kernel
def classify(
    packing: Packing, patterns: Words, samples: Words, threshold: float, stop: bytearray
) -> Endings:
    """Judge runs from packed states by sample, run and word; overlaps average over samples."""
    bounds, sizes, runs = packing.bounds, packing.sizes, samples.shape[1]
    endings = Endings(
        np.empty(runs, np.int8), np.empty((runs, len(patterns))), np.empty((len(sizes), runs))
    )
    spins = 0
    for size in sizes:
        spins += len(samples) * size
    sums = np.empty((2, len(patterns)), np.int64)  # N m_mu, and a mark on those in a mixture
    count = np.empty((_DIGITS + 1, len(packing.used)), np.uint64)
    for run in range(runs):
        if stop[0]:
            break
        sums[:] = 0
        every_module = True
        for module in range(len(sizes)):
            size, best = len(samples) * sizes[module], 0
            start, end = bounds[module], bounds[module + 1]
            for pattern in range(len(patterns)):
                agreement = size - 2 * _differing(samples, run, patterns, pattern, start, end)
                sums[0, pattern] += agreement
                best = max(best, abs(agreement))
            endings.module_best[module, run] = best / size
            every_module &= best / size > threshold
        kind = Kind.OTHER
        for pattern in range(len(patterns)):
            endings.overlaps[run, pattern] = sums[0, pattern] / spins
            if abs(endings.overlaps[run, pattern]) > threshold:
                kind = Kind.RECALLED
        if kind == Kind.OTHER:
            kind = _mixture(packing, patterns, samples, run, spins, threshold, sums, count)
        endings.kind[run] = Kind.CHIMERA if kind == Kind.OTHER and every_module else kind
    return endings
