"""Concentric levels around the sources, and the equivalent models that they give."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.network.graph import Links, Network, from_links


@dataclass(frozen=True, eq=False)
class Equivalent:
    """One node for each community and level that has any, in the order of communities."""

    network: Network
    """Directed, with loops. A weight is that group's links over the total of all."""
    counts: Ints
    levels: Ints
    sources: Ints
    node_of: Ints
    """For each node of the full network, the one that stands for it; -1 if it is out of reach."""


def concentric_levels(network: Network, sources: Ints) -> Ints:
    """Each node's directed distance from the nearest source; -1 if there is no path."""
    from scipy.sparse.csgraph import dijkstra

    distances = dijkstra(network.matrix(), indices=sources, unweighted=True, min_only=True)
    return np.where(np.isfinite(distances), distances, -1).astype(np.int32)


def equivalent_model(
    network: Network, sources: Ints, levels: Ints, *, self_loops: bool = True
) -> Equivalent:
    """The modular equivalent model. For a network of one community it is the chain model."""
    reached, depth = levels >= 0, int(levels.max()) + 1
    codes, groups, counts = np.unique(
        (network.membership.astype(np.int64) * depth + levels)[reached], False, True, True
    )
    node_of = np.full(network.nodes, -1)
    node_of[reached] = groups
    starts, ends = node_of[network.sources()], node_of[network.indices]
    keep = (starts >= 0) & (self_loops | (starts != ends))
    weights = (np.ones(len(keep)) if network.weights is None else network.weights)[keep]
    links = Links(starts[keep], ends[keep], weights / (weights.sum() or 1))
    small = from_links(links, len(codes), directed=True).with_modules(codes // depth)
    return Equivalent(small, counts, codes % depth, node_of[sources], node_of)


def level_table(network: Network, levels: Ints) -> Ints:
    """Nodes by community and level."""
    table = np.zeros((network.modules, int(levels.max()) + 1), np.int64)
    np.add.at(table, (network.membership[levels >= 0], levels[levels >= 0]), 1)
    return table


def level_sums(table: Ints) -> tuple[Floats, Floats]:
    """Onsets as the paper estimates them: all nodes out to a community's largest level.

    The first counts that level too, and the second does not.
    """
    largest, sizes = table.argmax(axis=1), table.sum(axis=0)
    reached = np.where(table.any(axis=1), sizes.cumsum()[largest], np.nan)
    return reached, reached - sizes[largest]


def without_rings(network: Network, levels: Ints) -> Network:
    """The open network: no link joins two nodes of one level."""
    sources, targets, weights = network.links()
    keep = (levels[sources] != levels[targets]) | (levels[sources] < 0)
    kept = Links(sources[keep], targets[keep], None if weights is None else weights[keep])
    return network.with_links(kept)
