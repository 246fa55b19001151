"""The network type."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints

MAX_LINKS = 10_000_000
"""The most links of a network that is read from a file or made from series."""


class Links(NamedTuple):
    """Each link once."""

    sources: Ints
    targets: Ints
    weights: Floats | None = None


@dataclass(frozen=True, eq=False)
class Network:
    """Links in compressed sparse rows, and the module of each node.

    Node i links to ``indices[indptr[i]:indptr[i + 1]]``. An undirected link stands in both
    of its rows. Modules are numbered from 0 and may differ in size. ``weights``, if any, are
    positive and go with ``indices``. Without ``names``, nodes are called 1, 2, 3...
    """

    indptr: Ints
    indices: Ints
    membership: Ints
    directed: bool = False
    weights: Floats | None = None
    names: tuple[str, ...] | None = None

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

    def name(self, node: int) -> str:
        """What a node is called."""
        return str(node + 1) if self.names is None else self.names[node]

    def degrees(self) -> Ints:
        """The number of links that leave each node."""
        return np.diff(self.indptr)

    def sources(self) -> Ints:
        """The node at which each entry of `indices` starts."""
        return np.repeat(np.arange(self.nodes, dtype=np.int32), self.degrees())

    def links(self) -> Links:
        """Each link once; an undirected one goes from its lower node to its higher."""
        sources = self.sources()
        keep = slice(None) if self.directed else sources < self.indices
        weights = None if self.weights is None else self.weights[keep]
        return Links(sources[keep], self.indices[keep], weights)

    def matrix(self) -> Any:
        """The adjacency matrix as a scipy sparse array, with a row for each link's start."""
        from scipy.sparse import csr_array

        values = np.ones(len(self.indices)) if self.weights is None else self.weights
        return csr_array((values, self.indices, self.indptr), (self.nodes, self.nodes), copy=True)

    def reversed(self) -> Network:
        """The network with every link turned round: its rows list each node's inputs."""
        if not self.directed:
            return self
        if self.weights is not None:
            return self.with_links(Links(self.indices, self.sources(), self.weights))
        from engine.network.rows import compress_rows

        indptr, indices = compress_rows(self.indices, self.sources(), self.nodes, True)
        return replace(self, indptr=indptr, indices=indices)

    def undirected(self) -> Network:
        """Without direction. The two weights of a mutual pair are added."""
        return replace(self, directed=False).with_links(self.links()) if self.directed else self

    def binary(self) -> Network:
        """Without weights or direction."""
        return replace(self, weights=None).undirected()

    def with_modules(self, membership: Array) -> Network:
        """The same links with other modules."""
        return replace(self, membership=np.ascontiguousarray(membership, np.int32))

    def with_links(self, links: Links) -> Network:
        """The same nodes with other links."""
        made = from_links(links, self.nodes, directed=self.directed)
        return replace(made, membership=self.membership, names=self.names)


def from_links(links: Links, nodes: int, *, directed: bool = False) -> Network:
    """A network of one module. A repeated link is kept once, with the sum of its weights."""
    from scipy.sparse import coo_array

    sources, targets, weights = links
    values = np.ones(len(sources), bool) if weights is None else np.asarray(weights, np.float64)
    matrix = coo_array((values, (sources, targets)), (nodes, nodes)).tocsr()
    matrix = matrix if directed else (matrix + matrix.T).tocsr()
    matrix.sort_indices()
    return Network(
        matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32),
        np.zeros(nodes, np.int32), directed, None if weights is None else matrix.data,
    )  # fmt: skip


def by_size(labels: Array) -> Ints:
    """Labels numbered afresh from 0, the largest group first; equals go by their first node."""
    _, firsts, groups, sizes = np.unique(labels, True, True, True)
    return np.argsort(np.lexsort((firsts, -sizes))).astype(np.int32)[groups]


def without_isolated(network: Network) -> Network:
    """Only the nodes that have a link. They keep their names and their modules' order."""
    sources, targets, weights = network.links()
    linked = np.bincount(np.concatenate((sources, targets)), minlength=network.nodes) > 0
    place, nodes = linked.cumsum() - 1, np.flatnonzero(linked).tolist()
    made = from_links(
        Links(place[sources], place[targets], weights), len(nodes), directed=network.directed
    )
    modules = np.unique(network.membership[linked], return_inverse=True)[1]
    return replace(made, names=tuple(map(network.name, nodes))).with_modules(modules)


def giant_component(network: Network) -> Array:
    """For each node, whether it is in the largest connected part, whatever the directions."""
    from scipy.sparse.csgraph import connected_components

    return by_size(connected_components(network.matrix(), directed=False)[1]) == 0
