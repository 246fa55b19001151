"""A network's adjacency matrix at low resolution, for drawing."""

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.kernels.jit import kernel
from engine.network.graph import Network

_NOT_DRAWN = -1


def link_density(network: Network, side: int, order: Ints, weights: Floats | None = None) -> Floats:
    """The adjacency matrix averaged over blocks: the fraction of each block's pairs with a link.

    Args:
        network: The network.
        side: The largest number of blocks along each side.
        order: The nodes to draw, from the first row to the last. Other nodes are left out.
        weights: What each entry of ``network.indices`` counts. By default each counts 1.
    """
    if weights is None:
        weights = np.empty(0)  # an array of ones would take as much memory as the links
    side = min(side, len(order))
    block_of_node = np.full(network.nodes, _NOT_DRAWN)
    block_of_node[order] = np.arange(len(order)) * side // len(order)
    link_counts = np.zeros((side, side))
    _count_links(network.indptr, network.indices, weights, block_of_node, link_counts)
    block_sizes = np.bincount(block_of_node[order])
    return link_counts / np.outer(block_sizes, block_sizes)


@kernel
def _count_links(
    indptr: Ints, indices: Ints, weights: Floats, block_of_node: Ints, link_counts: Floats
) -> None:
    for node in range(len(block_of_node)):
        row = block_of_node[node]
        if row == _NOT_DRAWN:
            continue
        for entry in range(indptr[node], indptr[node + 1]):
            column = block_of_node[indices[entry]]
            if column == _NOT_DRAWN:
                continue
            if len(weights):
                link_counts[row, column] += weights[entry]
            else:
                link_counts[row, column] += 1
