"""Clustering, closeness and betweenness of a dense network, through matrix products.

With millions of links among a few thousand nodes this takes seconds, where a search along the
links takes minutes.
"""

import numpy as np

from engine.analysis.node_measures import NodeMeasures
from engine.base.arrays import Floats, Ints
from engine.network.graph import Network
from engine.runtime.cancel import Stop, raise_if_cancelled

_MAX_NODES = 8192
"""The adjacency matrix of this many nodes takes 256 MB."""
_MIN_EDGES = 200_000
_MAX_SOURCES = 512
"""Shortest paths start from a random sample of at most this many nodes."""
_STRIP_ROWS = 128
_UNREACHED = -1


def is_dense(network: Network) -> bool:
    """Whether matrix products suit this network better than igraph's searches."""
    enough_edges = max(_MIN_EDGES, network.nodes**2 / 100)
    return network.nodes <= _MAX_NODES and network.edges >= enough_edges


def node_measures(network: Network, seed: int, stop: Stop = None) -> NodeMeasures:
    """Measure the nodes of an undirected network. Clustering is exact; paths may be sampled."""
    degrees = network.degrees().astype(float)
    adjacency = np.zeros((network.nodes, network.nodes), np.float32)
    adjacency[network.sources(), network.indices] = 1

    neighbour_pairs = np.where(degrees > 1, degrees * (degrees - 1), np.nan)
    clustering = _linked_neighbour_pairs(adjacency, stop) / neighbour_pairs

    linked = np.flatnonzero(degrees)
    sample_size = min(_MAX_SOURCES, len(linked))
    sample = np.random.default_rng(seed).choice(linked, sample_size, replace=False)
    closeness = np.full(network.nodes, np.nan)
    dependency = np.zeros(network.nodes)
    for first in range(0, sample_size, _STRIP_ROWS):
        sources = sample[first : first + _STRIP_ROWS]
        distances, path_counts = _shortest_paths(adjacency, sources, stop)
        closeness[sources] = (distances > 0).sum(axis=1) / distances.clip(0).sum(axis=1)
        dependency += _dependencies(adjacency, distances, path_counts, stop).sum(axis=0)
    # With all nodes as sources, each path would be counted from both of its ends.
    betweenness = dependency / 2 * len(linked) / sample_size

    values = {"clustering": clustering, "closeness": closeness, "betweenness": betweenness}
    if sample_size == len(linked):
        return NodeMeasures(values, {})
    return NodeMeasures(values, {"closeness": sample_size, "betweenness": sample_size})


def _linked_neighbour_pairs(adjacency: Floats, stop: Stop) -> Floats:
    """For each node, the ordered pairs of its neighbours that are linked: twice its triangles."""
    counts = np.zeros(len(adjacency))
    for first in range(0, len(adjacency), _STRIP_ROWS):
        raise_if_cancelled(stop)
        end = first + _STRIP_ROWS
        rows = adjacency[first:end]
        # The common neighbours of the ends of each link. The matrix is symmetric, so the columns
        # before this strip are left out, and a link to a later strip counts for both its ends.
        common = (rows @ adjacency[first:].T) * rows[:, first:]
        counts[first:end] += common.sum(axis=1, dtype=float)
        counts[end:] += common[:, _STRIP_ROWS:].sum(axis=0, dtype=float)
    return counts


def _shortest_paths(adjacency: Floats, sources: Ints, stop: Stop) -> tuple[Ints, Floats]:
    """The distance and the number of shortest paths to each node, with a row for each source.

    This is a breadth-first search from all the sources at once.
    """
    shape = (len(sources), len(adjacency))
    rows = np.arange(len(sources))
    distances = np.full(shape, _UNREACHED)
    distances[rows, sources] = 0
    path_counts = np.zeros(shape)
    path_counts[rows, sources] = 1
    distance = 0
    while (distances == distance).any():
        frontier = np.where(distances == distance, path_counts, 0)
        arriving = _sum_over_neighbours(adjacency, frontier, stop)
        distance += 1
        newly_reached = (arriving > 0) & (distances == _UNREACHED)
        distances[newly_reached] = distance
        path_counts[newly_reached] = arriving[newly_reached]
    return distances, path_counts


def _dependencies(adjacency: Floats, distances: Ints, path_counts: Floats, stop: Stop) -> Floats:
    """What each source adds to the betweenness of each node.

    This is Brandes's recursion, from the farthest nodes back towards the source.
    """
    dependencies = np.zeros(path_counts.shape)
    for distance in range(distances.max(), 1, -1):
        per_path = np.zeros(path_counts.shape)
        np.divide(1 + dependencies, path_counts, out=per_path, where=distances == distance)
        passed_back = _sum_over_neighbours(adjacency, per_path, stop) * path_counts
        dependencies += np.where(distances == distance - 1, passed_back, 0)
    return dependencies


def _sum_over_neighbours(adjacency: Floats, values: Floats, stop: Stop) -> Floats:
    raise_if_cancelled(stop)
    # The product is in float32 for speed. Counts of paths outgrow that, so each row is scaled.
    scale = values.max(axis=1, keepdims=True).clip(1e-300)
    return ((values / scale).astype(np.float32) @ adjacency) * scale
