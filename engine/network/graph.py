"""The network type."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.kernels.jit import kernel
from engine.kernels.lanes import prefetch


@dataclass(frozen=True, eq=False)
class Network:
    """Links in compressed sparse rows, and the module of each node.

    Node i links to ``indices[indptr[i]:indptr[i + 1]]``. An undirected link stands in both
    of its rows. Modules are numbered from 0 and may differ in size.
    """

    indptr: Ints
    indices: Ints
    membership: Ints
    directed: bool = False

    @property
    def nodes(self) -> int:
        """Number of nodes."""
        return len(self.membership)

    @property
    def modules(self) -> int:
        """Number of modules."""
        return int(self.membership.max()) + 1

    @property
    def edges(self) -> int:
        """Number of links; an undirected link counts once."""
        return len(self.indices) // (1 if self.directed else 2)

    def sources(self) -> Ints:
        """The node at which each entry of `indices` starts."""
        return np.repeat(np.arange(self.nodes, dtype=np.int32), np.diff(self.indptr))

    def reversed(self) -> Network:
        """The network with every link turned round: its rows list each node's inputs."""
        if not self.directed:
            return self
        return from_edges(self.indices, self.sources(), self.membership, directed=True)


def from_edges(sources: Ints, targets: Ints, membership: Ints, *, directed: bool) -> Network:
    """A network from int32 arrays of distinct, valid links, each given once."""
    return Network(
        *compress_rows(sources, targets, len(membership), directed), membership, directed
    )


def link_density(network: Network, side: int) -> Floats:
    """The adjacency matrix averaged over blocks, at most ``side`` by ``side``."""
    side = min(side, network.nodes)
    block = np.arange(network.nodes) * side // network.nodes
    counts = np.zeros((side, side))
    _count_blocks(network.indptr, network.indices, block, counts)
    sizes = np.bincount(block)
    return counts / np.outer(sizes, sizes)


@kernel
def compress_rows(sources: Ints, targets: Ints, nodes: int, directed: bool) -> tuple[Ints, Ints]:
    """``indptr`` and ``indices``; each row keeps the order in which its links were given."""
    indptr = np.zeros(nodes + 1, np.int64)
    indices = np.empty(len(sources) * (1 if directed else 2), np.int32)
    free = np.zeros(nodes, np.uint32)
    for link in range(len(sources)):
        free[np.uint32(sources[link])] += 1
        if not directed:
            free[np.uint32(targets[link])] += 1
    for node in range(nodes):
        indptr[node + 1] = indptr[node] + free[node]
        free[node] = indptr[node]
    for link in range(len(sources)):
        source, target = np.uint32(sources[link]), np.uint32(targets[link])
        prefetch(indices, free[np.uint32(targets[min(link + 24, len(sources) - 1)])])
        indices[free[source]] = target
        free[source] += 1
        if not directed:
            indices[free[target]] = source
            free[target] += 1
    return indptr, indices


@kernel
def _count_blocks(indptr: Ints, indices: Ints, block: Ints, counts: Floats) -> None:
    for node in range(len(block)):
        for entry in range(indptr[node], indptr[node + 1]):
            counts[block[node], block[indices[entry]]] += 1
