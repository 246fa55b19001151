"""Hebbian weights."""

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arrays import Ints, Spins
from engine.base.errors import InputError
from engine.kernels.jit import kernel
from engine.kernels.lanes import popcount
from engine.network.graph import Network


def hebbian_weights(network: Network, patterns: ArrayLike) -> Ints:
    """The sum over patterns of xi_i xi_j, for each entry of ``network.indices``.

    This is eq. 2 of Pradhan, Dasgupta and Sinha without its factor 1/<k>: whole numbers keep
    a zero field exactly zero. ``patterns`` has one row of +1 and -1 for each pattern.
    """
    stored = np.asarray(patterns)
    if stored.ndim != 2 or stored.shape[1] != network.nodes or not 0 < len(stored) < 2**15:
        raise InputError(f"patterns must be 1 to 32767 rows of {network.nodes} spins")
    if not (np.abs(stored) == 1).all():
        raise InputError("patterns must hold only +1 and -1")
    return sum_products(network.indptr, network.indices, np.ascontiguousarray(stored, np.int8))


def whole_strengths(network: Network) -> Ints:
    """The links' own weights as whole numbers, which the batch kernel needs.

    Unless they are small whole numbers already, they are rounded to 16 bits of the largest.
    """
    weights = network.weights
    if weights is None:
        return np.ones(len(network.indices), np.int32)
    if weights.max() >= 2**16 or (weights % 1).any():
        weights = np.maximum(np.rint(weights / weights.max() * (2**16 - 1)), 1)
    return weights.astype(np.int32)


@kernel
def sum_products(indptr: Ints, indices: Ints, patterns: Spins) -> Ints:
    """`hebbian_weights` unchecked: each pattern in which a link's ends differ takes 2 from p."""
    weights = np.empty(len(indices), np.int16)
    weights[:] = len(patterns)
    bits = np.zeros(patterns.shape[1], np.uint64)
    for first in range(0, len(patterns), 64):
        bits[:] = 0
        for pattern in range(first, min(first + 64, len(patterns))):
            for node in range(len(bits)):
                bits[node] |= np.uint64(patterns[pattern, node] > 0) << np.uint64(pattern - first)
        for node in range(len(bits)):
            own = bits[node]
            for entry in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
                weights[entry] -= 2 * popcount(own ^ bits[np.uint32(indices[entry])])
    return weights
