"""The patterns that a network stores: random ones, pictures, or those of a file."""

import numpy as np

from engine.base.arrays import Ints, Spins
from engine.hebbian.given_patterns import given_patterns
from engine.hebbian.params import RecallParams
from engine.kernels.jit import kernel
from engine.kernels.random import draw

_TOP_BIT = np.uint64(63)


def make_patterns(params: RecallParams, membership: Ints, key: int) -> Spins:
    """One row of +1 and -1 for each pattern. Only random patterns depend on ``key``."""
    if params.pattern_set == "random":
        return _random_patterns(params.patterns, len(membership), key)
    return given_patterns(params, membership)


@kernel
def _random_patterns(count: int, nodes: int, key: int) -> Spins:
    patterns = np.empty((count, nodes), np.int8)
    for pattern in range(count):
        stream = draw(key, pattern)
        for node in range(nodes):
            is_up = draw(stream, node) >> _TOP_BIT
            patterns[pattern, node] = 1 if is_up else -1
    return patterns
