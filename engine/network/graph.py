"""The `Network` type, and simple operations on it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arguments import as_integers
from engine.base.arrays import Array, Floats, Ints
from engine.base.errors import InputError
from engine.base.labelled import in_order_of
from engine.network.cost import NetworkCost

MAX_LINKS = 10_000_000
"""The most links of a network that is read from a file or made from series."""
_MAX_LABEL = 2**16
"""Module labels may skip numbers, as those of an atlas do, up to this or the number of nodes."""
_BUILDING_COST = NetworkCost("building a network of", per_arc=48, per_node=40)


class Links(NamedTuple):
    """A list of links. An undirected link is listed once."""

    sources: Ints
    targets: Ints
    weights: Floats | None = None


@dataclass(frozen=True, eq=False)
class Network:
    """A network's links, in compressed sparse rows, and the module of each node.

    Get one from `generate_network`, `read_network`, `network_from_matrix` or
    `correlation_network`, and do not change its arrays. Nodes and modules count from 0.

    Attributes:
        indptr: Where each node's row starts in ``indices``. It has one entry more than there
            are nodes.
        indices: Node i links to the nodes ``indices[indptr[i]:indptr[i + 1]]``. An undirected
            link appears in the rows of both its ends.
        membership: The module of each node. Modules may differ in size.
        directed: Whether links have a direction.
        weights: The weight of each entry of ``indices``, or None. Weights are positive,
            unless the network was made with the request to keep their signs.
        names: The name of each node, or None. Nodes without names are shown as 1, 2, 3...

    Raises:
        InputError: If the arrays do not have the types and lengths that belong together.
    """

    indptr: Ints
    indices: Ints
    membership: Ints
    directed: bool = False
    weights: Floats | None = None
    names: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        # Sweeps make thousands of networks a second, so only what costs nothing is checked here.
        # Public functions check the values too, with `as_network`.
        for name in ("indptr", "indices", "membership"):
            if not _is_vector(getattr(self, name), kinds="i"):
                raise InputError(f"{name} must be a one-dimensional numpy array of integers")
        if len(self.indptr) != self.nodes + 1:
            raise InputError("indptr must have one entry more than membership")
        entries = len(self.indices)
        if self.indptr[0] != 0 or self.indptr[-1] != entries:
            raise InputError("indptr must run from 0 to the length of indices")
        if not isinstance(self.directed, bool | np.bool_):
            raise InputError("directed must be True or False")
        weights = self.weights
        if weights is not None and not (_is_vector(weights, kinds="f") and len(weights) == entries):
            raise InputError("weights must be None, or a numpy array of floats as long as indices")
        names = self.names
        if names is not None and not (isinstance(names, tuple | list) and len(names) == self.nodes):
            raise InputError("names must be None, or a tuple with a name for each node")

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return len(self.membership)

    @property
    def modules(self) -> int:
        """The number of modules."""
        return int(self.membership.max()) + 1

    @property
    def edges(self) -> int:
        """The number of links. An undirected link counts once."""
        if self.directed:
            return len(self.indices)
        return len(self.indices) // 2

    @property
    def signed(self) -> bool:
        """Whether any weight is negative."""
        return self.weights is not None and bool((self.weights < 0).any())

    @property
    def is_mostly_linked(self) -> bool:
        """Whether most pairs of nodes are linked, so that the weights hold the structure."""
        return len(self.indices) > self.nodes * (self.nodes - 1) / 2

    def name(self, node: int) -> str:
        """The name of a node, or its number from 1 if the network has no names."""
        if self.names is None:
            return str(node + 1)
        return self.names[node]

    def degrees(self) -> Ints:
        """The number of links of each node; in a directed network, of those that leave it."""
        return np.diff(self.indptr)

    def sources(self) -> Ints:
        """For each entry of `indices`, the node at which that link starts."""
        return np.repeat(np.arange(self.nodes, dtype=np.int32), self.degrees())

    def links(self) -> Links:
        """Each link once. An undirected link goes from its lower node to its higher one."""
        sources = self.sources()
        if self.directed:
            return Links(sources, self.indices, self.weights)
        upward = sources < self.indices
        if self.weights is None:
            return Links(sources[upward], self.indices[upward])
        return Links(sources[upward], self.indices[upward], self.weights[upward])

    def relative_weights(self) -> Floats:
        """The weight of each entry of `indices` over the largest in size, or 1 without weights.

        Sums and squares of these cannot overflow, whatever units the weights are in.
        """
        if self.weights is None or len(self.weights) == 0:
            return np.ones(len(self.indices))
        return self.weights / max(self.weights.max(), -self.weights.min())

    def matrix(self) -> Any:
        """The adjacency matrix.

        Returns:
            A new scipy sparse array. Entry (i, j) is the weight of the link from node i to
            node j, or 1 in a network without weights.
        """
        from scipy.sparse import csr_array

        values = self.weights
        if values is None:
            values = np.ones(len(self.indices))
        shape = (self.nodes, self.nodes)
        return csr_array((values, self.indices, self.indptr), shape=shape, copy=True)

    def reversed(self) -> Network:
        """The network with every link turned round, so that a row lists a node's inputs."""
        if not self.directed:
            return self
        if self.weights is not None:
            return self.with_links(Links(self.indices, self.sources(), self.weights))
        # Sweeps reverse a network in every unit of work, and this kernel releases the GIL.
        from engine.network.rows import compress_rows

        indptr, indices = compress_rows(self.indices, self.sources(), self.nodes, directed=True)
        return replace(self, indptr=indptr, indices=indices)

    def undirected(self) -> Network:
        """The network without direction. The weights of i → j and j → i are added."""
        if not self.directed:
            return self
        return replace(self, directed=False).with_links(self.links())

    def binary(self) -> Network:
        """The network without weights or direction."""
        return replace(self, weights=None).undirected()

    def positive(self) -> Network:
        """The network without its links of negative weight."""
        sources, targets, weights = self.links()
        if weights is None or not self.signed:
            return self
        keep = weights > 0
        return self.with_links(Links(sources[keep], targets[keep], weights[keep]))

    def absolute(self) -> Network:
        """The network with the absolute value of each weight."""
        if self.weights is None or not self.signed:
            return self
        return replace(self, weights=np.abs(self.weights))

    def with_modules(self, membership: ArrayLike) -> Network:
        """A network with the same links and other modules.

        Args:
            membership: The module of each node, as an integer from 0. A pandas Series that is
                labelled with the names of the nodes is matched by them.

        Returns:
            A new network. This one is unchanged.

        Raises:
            InputError: If there is not one label for each node, or a label is negative, is no
                integer, or exceeds both 65,536 and the number of nodes.
        """
        highest = max(self.nodes, _MAX_LABEL)
        membership = in_order_of(membership, self.names, "membership")
        labels = as_integers(membership, "membership", high=highest, length=self.nodes)
        return replace(self, membership=labels.astype(np.int32))

    def with_links(self, links: Links) -> Network:
        """A network with the same nodes, names and modules, and other links."""
        linked = from_links(links, self.nodes, directed=self.directed)
        return replace(linked, membership=self.membership, names=self.names)


def _is_vector(value: object, kinds: str) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in kinds


def from_links(links: Links, nodes: int, *, directed: bool = False) -> Network:
    """A network with these links and a single module.

    A link that is listed several times is kept once, with the sum of its weights.
    """
    from scipy.sparse import coo_array

    arcs = len(links.sources)
    if not directed:
        arcs *= 2
    values: Array
    if links.weights is None:
        values = np.ones(len(links.sources), bool)
    else:
        values = np.asarray(links.weights, np.float64)
    with _BUILDING_COST.reserve(nodes, arcs):
        matrix = coo_array((values, (links.sources, links.targets)), shape=(nodes, nodes)).tocsr()
        if not directed:
            matrix = (matrix + matrix.T).tocsr()
        matrix.eliminate_zeros()  # weights of opposite signs may have cancelled
        matrix.sort_indices()
        return Network(
            indptr=matrix.indptr.astype(np.int64),
            indices=matrix.indices.astype(np.int32),
            membership=np.zeros(nodes, np.int32),
            directed=directed,
            weights=None if links.weights is None else matrix.data,
        )


def number_groups(labels: Array) -> Ints:
    """Replace labels by 0, 1, 2..., in the labels' sorted order."""
    _, groups = np.unique(labels, return_inverse=True)
    return groups


def by_size(labels: Array) -> Ints:
    """Replace labels by 0, 1, 2..., with 0 for the largest group.

    Groups of equal size are ordered by their first node.
    """
    _, first_nodes, groups, sizes = np.unique(
        labels, return_index=True, return_inverse=True, return_counts=True
    )
    largest_first = np.lexsort((first_nodes, -sizes))
    rank_of_group = np.argsort(largest_first).astype(np.int32)
    return rank_of_group[groups]


def without_isolated(network: Network) -> Network:
    """The network without the nodes that have no link.

    The other nodes keep their names, and their modules keep their order.
    """
    sources, targets, weights = network.links()
    has_link = np.bincount(np.concatenate((sources, targets)), minlength=network.nodes) > 0
    kept_nodes = np.flatnonzero(has_link).tolist()
    new_index = has_link.cumsum() - 1
    links = Links(new_index[sources], new_index[targets], weights)
    smaller = from_links(links, len(kept_nodes), directed=network.directed)
    names = tuple(network.name(node) for node in kept_nodes)
    return replace(smaller, names=names).with_modules(number_groups(network.membership[has_link]))


def giant_component(network: Network) -> Array:
    """For each node, whether it is in the largest connected component. Direction is ignored."""
    from scipy.sparse.csgraph import connected_components

    _, components = connected_components(network.matrix(), directed=False)
    return by_size(components) == 0
