"""A network's adjacency matrix at low resolution, for drawing."""

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.kernels.jit import kernel
from engine.network.graph import Network


def link_density(network: Network, side: int, order: Ints) -> Floats:
    """The adjacency matrix of some nodes in an order, averaged over at most ``side`` blocks."""
    side = min(side, len(order))
    block = np.full(network.nodes, -1)
    block[order] = np.arange(len(order)) * side // len(order)
    counts = np.zeros((side, side))
    _count_blocks(network.indptr, network.indices, block, counts)
    sizes = np.bincount(block[order])
    return counts / np.outer(sizes, sizes)


@kernel
def _count_blocks(indptr: Ints, indices: Ints, block: Ints, counts: Floats) -> None:
    for node in range(len(block)):
        for entry in range(indptr[node], indptr[node + 1]):
            if block[node] >= 0 and block[indices[entry]] >= 0:
                counts[block[node], block[indices[entry]]] += 1
