"""Initial states for a batch of runs: a row for each site, with a bit for each start."""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Ints, Spins, Words
from engine.kernels.bits import WORD_BITS, bit_mask
from engine.kernels.jit import kernel
from engine.kernels.lanes import LANES, WORDS
from engine.kernels.random import below, draw


class Cue(NamedTuple):
    """How much of a stored pattern a start is given."""

    sites: Ints
    """The sites that are set to the pattern."""
    flips: int
    """How many of those sites are then flipped."""
    key: int
    """The key of the random choice of these flips."""


def lane_spins(state: Words, lane: int) -> Spins:
    """The spins of one start, as +1 and -1."""
    word, bit = divmod(lane, WORD_BITS)
    is_up = (state[:, word] >> np.uint64(bit)) & np.uint64(1)
    return (2 * is_up.astype(np.int8) - 1).astype(np.int8)


@kernel
def random_starts(nodes: int, key: int) -> Words:
    """512 starts in which every spin is set by a fair coin."""
    state = np.empty((nodes, WORDS), np.uint64)
    for node in range(nodes):
        for word in range(WORDS):
            state[node, word] = draw(key, node * WORDS + word)
    return state


@kernel
def cue_starts(state: Words, patterns: Spins, first_start: int, cue: Cue) -> None:
    """Write a damaged pattern into each start. Start number n gets pattern n mod p.

    Lane 0 holds start number ``first_start``. ``cue.sites`` is shuffled in place.
    """
    sites, flips, key = cue

    # 1. Find the lanes that get each pattern.
    pattern_lanes = np.zeros((len(patterns), WORDS), np.uint64)
    for lane in range(LANES):
        pattern = (first_start + lane) % len(patterns)
        pattern_lanes[pattern, lane // WORD_BITS] |= bit_mask(lane)

    # 2. A site is up in the lanes of every pattern in which it is up.
    for site in sites:
        for word in range(WORDS):
            up_lanes = np.uint64(0)
            for pattern in range(len(patterns)):
                # A product, since the CPU could not predict a branch on a random pattern.
                is_up = np.uint64(patterns[pattern, site] > 0)
                up_lanes |= pattern_lanes[pattern, word] * is_up
            state[site, word] = up_lanes

    # 3. Flip distinct sites in each lane: those that a Fisher-Yates shuffle picks first.
    for lane in range(LANES):
        stream = draw(key, lane)
        for flip in range(flips):
            pick = flip + below(stream, flip, len(sites) - flip)
            site = sites[pick]
            sites[pick] = sites[flip]
            sites[flip] = site
            state[site, lane // WORD_BITS] ^= bit_mask(lane)
