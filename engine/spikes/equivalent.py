"""Concentric levels around the sources, and the equivalent models that are built from them.

After Costa, "Activation confinement inside complex networks communities".

A node's level is its distance from the nearest source. An equivalent model replaces the nodes
that share a community and a level by a single node. For two such groups a and b,

    threshold of a = number of nodes in a
    weight from a to b = links from a to b / links between all groups
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.network.graph import Links, Network, from_links

UNREACHABLE = -1
"""The level of a node to which no path leads from a source."""


@dataclass(frozen=True, eq=False)
class Equivalent:
    """An equivalent model. Its nodes are sorted by community, and then by level."""

    network: Network
    """Directed and weighted. It may have self-loops."""
    counts: Ints
    """How many nodes of the full network each node stands for."""
    levels: Ints
    sources: Ints
    node_of: Ints
    """For each node of the full network, the node that stands for it, or `UNREACHABLE`."""


def concentric_levels(network: Network, sources: Ints) -> Ints:
    """Each node's directed distance from the nearest source, or `UNREACHABLE`."""
    from scipy.sparse.csgraph import dijkstra

    matrix = network.matrix()
    # Before scipy 1.15, dijkstra takes only 32-bit indices.
    matrix.indptr = matrix.indptr.astype(np.int32)
    matrix.indices = matrix.indices.astype(np.int32)
    distances = dijkstra(matrix, indices=sources, unweighted=True, min_only=True)
    return np.where(np.isfinite(distances), distances, UNREACHABLE).astype(np.int32)


def equivalent_model(
    network: Network, sources: Ints, levels: Ints, *, self_loops: bool = True
) -> Equivalent:
    """Build the modular equivalent model. For a network of one community it is the chain model."""
    # Give each pair of community and level a code. The codes that occur become the model's nodes.
    reachable = levels != UNREACHABLE
    level_count = int(levels.max()) + 1
    codes = network.membership.astype(np.int64) * level_count + levels
    group_codes, groups, counts = np.unique(
        codes[reachable], return_inverse=True, return_counts=True
    )
    node_of = np.full(network.nodes, UNREACHABLE)
    node_of[reachable] = groups

    starts = node_of[network.sources()]
    ends = node_of[network.indices]
    keep = starts != UNREACHABLE
    if not self_loops:
        keep &= starts != ends
    weights = np.ones(keep.sum()) if network.weights is None else network.weights[keep]

    # `from_links` adds up the weights of all the links between the same two groups.
    links = Links(starts[keep], ends[keep], weights / (weights.sum() or 1))
    model = from_links(links, len(group_codes), directed=True)
    return Equivalent(
        network=model.with_modules(group_codes // level_count),
        counts=counts,
        levels=group_codes % level_count,
        sources=node_of[sources],
        node_of=node_of,
    )


def level_table(network: Network, levels: Ints) -> Ints:
    """The number of nodes in each community (rows) and level (columns)."""
    reachable = levels != UNREACHABLE
    table = np.zeros((network.modules, int(levels.max()) + 1), np.int64)
    np.add.at(table, (network.membership[reachable], levels[reachable]), 1)
    return table


def level_sums(table: Ints) -> tuple[Floats, Floats]:
    """The paper's estimate of each community's onset, in its two readings.

    Find the level in which the community has most nodes, and count all the network's nodes up
    to that level. The first result includes the level itself, and the second leaves it out.
    """
    largest_level = table.argmax(axis=1)
    level_sizes = table.sum(axis=0)
    including = np.where(table.any(axis=1), level_sizes.cumsum()[largest_level], np.nan)
    return including, including - level_sizes[largest_level]


def without_rings(network: Network, levels: Ints) -> Network:
    """The paper's "open" network: a copy without the links between nodes of the same level."""
    starts, ends, weights = network.links()
    keep = (levels[starts] != levels[ends]) | (levels[starts] == UNREACHABLE)
    if weights is not None:
        weights = weights[keep]
    return network.with_links(Links(starts[keep], ends[keep], weights))
