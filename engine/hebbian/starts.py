"""Initial states for a batch of runs."""

import numpy as np

from engine.base.arrays import Ints, Spins, Words
from engine.kernels.jit import kernel
from engine.kernels.lanes import LANES, WORDS
from engine.kernels.random import below, draw


def lane_spins(state: Words, lane: int) -> Spins:
    """One lane of a state as +1 and -1."""
    up = (state[:, lane // 64] >> np.uint64(lane % 64)) & np.uint64(1)
    return (2 * up.astype(np.int8) - 1).astype(np.int8)


@kernel
def random_starts(nodes: int, key: int) -> Words:
    """A row of 512 spins for each site, every one a fair coin."""
    state = np.empty((nodes, WORDS), np.uint64)
    for node in range(nodes):
        for word in range(WORDS):
            state[node, word] = draw(key, node * WORDS + word)
    return state


@kernel
def cue_starts(
    state: Words, patterns: Spins, first: int, sites: Ints, flips: int, key: int
) -> None:
    """Set ``sites`` to a pattern and flip some of them. Start number n gets pattern n mod p.

    ``first`` is the number of lane 0's start. ``sites`` is left shuffled.
    """
    holders = np.zeros((len(patterns), WORDS), np.uint64)
    for lane in range(LANES):
        cue = (first + lane) % len(patterns)
        holders[cue, lane // 64] |= np.uint64(1) << np.uint64(lane % 64)
    for site in sites:
        for word in range(WORDS):
            bits = np.uint64(0)
            for pattern in range(len(patterns)):
                bits |= holders[pattern, word] * np.uint64(patterns[pattern, site] > 0)
            state[site, word] = bits
    for lane in range(LANES):
        stream = draw(key, lane)
        for flip in range(flips):  # the first steps of a shuffle pick distinct sites
            other = flip + below(stream, flip, len(sites) - flip)
            sites[flip], sites[other] = sites[other], sites[flip]
            state[sites[flip], lane // 64] ^= np.uint64(1) << np.uint64(lane % 64)
