"""Hebbian weights. They are kept as integers, so that a zero field is exactly zero."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arguments import as_spins
from engine.base.arrays import Array, Ints, Spins
from engine.base.errors import InputError
from engine.kernels.bits import WORD_BITS, popcount
from engine.kernels.jit import kernel
from engine.network.arguments import as_network
from engine.network.graph import Network

_MAX_SUMMED_PATTERNS = 2**15 - 1
"""A sum over more patterns might not fit a 16-bit weight."""
_MAX_LINK_WEIGHT = 2**16 - 1


class WeightedRows(NamedTuple):
    """Weighted links as compressed rows: row i has entries ``indptr[i]`` up to the next bound."""

    indptr: Ints
    indices: Ints
    weights: Array


def hebbian_weights(network: Network, patterns: ArrayLike) -> Ints:
    """Store patterns in the links of a network, by the Hebb rule.

    The weight of the link between nodes i and j is the sum of xi_i xi_j over the patterns xi.
    This is eq. 2 of Pradhan, Dasgupta and Sinha without its factor 1/<k>, so that the weights
    are integers and a zero field is exactly zero.

    Args:
        network: The links. Any weights that they have of their own are ignored.
        patterns: From 1 to 32,767 rows, each with +1 or -1 for every node.

    Returns:
        A 16-bit integer for each entry of ``network.indices``, as `relax` takes them.

    Raises:
        InputError: If ``patterns`` has the wrong shape, or a value other than +1 and -1.
    """
    network = as_network(network)
    stored = as_spins(patterns, "patterns", length=network.nodes, dimensions=2)
    if not 1 <= len(stored) <= _MAX_SUMMED_PATTERNS:
        raise InputError(
            f"patterns must have from 1 to {_MAX_SUMMED_PATTERNS:,} rows, not {len(stored):,}"
        )
    return sum_products(network.indptr, network.indices, np.ascontiguousarray(stored, np.int8))


def integer_link_weights(network: Network) -> Ints:
    """The links' own weights as integers, which the batch kernel needs.

    Integers up to 65,535 are kept. Other weights are scaled so that the largest is 65,535, and
    rounded. No link is rounded down to 0.
    """
    weights = network.weights
    if weights is None:
        return np.ones(len(network.indices), np.int32)
    has_fractions = (weights % 1).any()
    if has_fractions or weights.max() > _MAX_LINK_WEIGHT:
        scaled = weights / weights.max() * _MAX_LINK_WEIGHT
        weights = np.maximum(np.rint(scaled), 1)
    return weights.astype(np.int32)


@kernel
def sum_products(indptr: Ints, indices: Ints, patterns: Spins) -> Ints:
    """The kernel of `hebbian_weights`, which does not check its arguments.

    A weight is the number of patterns, minus 2 for each one in which the link's ends differ.
    """
    count, nodes = patterns.shape
    weights = np.empty(len(indices), np.int16)
    weights[:] = count
    node_bits = np.zeros(nodes, np.uint64)
    for first in range(0, count, WORD_BITS):
        # 1. Pack each node's spins in up to 64 patterns into one word.
        node_bits[:] = 0
        for pattern in range(first, min(first + WORD_BITS, count)):
            bit = np.uint64(pattern - first)
            for node in range(nodes):
                node_bits[node] |= np.uint64(patterns[pattern, node] > 0) << bit

        # 2. Count the bits in which the ends of each link differ.
        for node in range(nodes):
            own_bits = node_bits[node]
            for entry in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
                neighbour = np.uint32(indices[entry])
                weights[entry] -= 2 * popcount(own_bits ^ node_bits[neighbour])
    return weights
