"""Measures of a dense network through matrix products.

On millions of edges among a few thousand nodes this takes seconds, where a search along the
links takes minutes.
"""

import numpy as np

from engine.base.arrays import Floats
from engine.network.graph import Network
from engine.runtime.cancel import Stop, raise_if_cancelled

_MOST_NODES, _LEAST_EDGES = 8192, 200_000
_SOURCES, _STRIP = 512, 128


def is_dense(network: Network) -> bool:
    """Whether `node_measures` suits a network better than igraph does."""
    return network.nodes <= _MOST_NODES and network.edges >= max(
        _LEAST_EDGES, network.nodes**2 / 100
    )


def node_measures(
    network: Network, seed: int, stop: Stop = None
) -> tuple[dict[str, Floats], dict[str, int]]:
    """As ``library.node_measures``. Clustering is exact; paths start from a sample."""
    nodes, degrees = network.nodes, network.degrees().astype(float)
    matrix = np.zeros((nodes, nodes), np.float32)
    matrix[network.sources(), network.indices] = 1
    triangles = np.zeros(nodes)
    for first in range(0, nodes, _STRIP):
        raise_if_cancelled(stop)
        rows = matrix[first : first + _STRIP]
        shared = (rows @ matrix[first:].T) * rows[:, first:]  # each link once, by symmetry
        triangles[first : first + _STRIP] += shared.sum(axis=1, dtype=float)
        triangles[first + _STRIP :] += shared[:, _STRIP:].sum(axis=0, dtype=float)
    linked = np.flatnonzero(degrees)
    chosen = np.random.default_rng(seed).choice(linked, min(_SOURCES, len(linked)), replace=False)
    closeness, between = np.full(nodes, np.nan), np.zeros(nodes)
    for first in range(0, len(chosen), _STRIP):
        sources = chosen[first : first + _STRIP]
        closeness[sources], dependence = _search(matrix, sources, stop)
        between += dependence
    values = {
        "clustering": triangles / np.where(degrees > 1, degrees * (degrees - 1), np.nan),
        "closeness": closeness,
        "betweenness": between / 2 * len(linked) / len(chosen),
    }
    sampled = ("closeness", "betweenness") if len(chosen) < len(linked) else ()
    return values, dict.fromkeys(sampled, len(chosen))


def _search(matrix: Floats, sources: np.ndarray, stop: Stop) -> tuple[Floats, Floats]:
    """Brandes's algorithm, a whole level at a time: closeness, and summed dependencies."""

    def spread(values: Floats) -> Floats:
        raise_if_cancelled(stop)
        scale = values.max(axis=1, keepdims=True).clip(1e-300)  # counts of paths outgrow float32
        return ((values / scale).astype(np.float32) @ matrix) * scale

    distance, paths = (
        np.full((len(sources), len(matrix)), -1),
        np.zeros((len(sources), len(matrix))),
    )
    distance[range(len(sources)), sources], paths[range(len(sources)), sources] = 0, 1
    depth = 0
    while (distance == depth).any():
        arriving = spread(np.where(distance == depth, paths, 0))
        depth += 1
        new = (arriving > 0) & (distance < 0)
        distance[new], paths[new] = depth, arriving[new]
    dependence = np.zeros(paths.shape)
    for level in range(depth - 1, 1, -1):
        shares = np.divide(
            1 + dependence, paths, out=np.zeros(paths.shape), where=distance == level
        )
        dependence += np.where(distance == level - 1, spread(shares) * paths, 0)
    return (distance > 0).sum(axis=1) / distance.clip(0).sum(axis=1), dependence.sum(axis=0)
