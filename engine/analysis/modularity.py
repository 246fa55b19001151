"""Modularity Q: how much more weight lies inside modules than it would by chance."""

import numpy as np

from engine.base.arrays import Array, Floats
from engine.network.graph import Network


def modularity(
    network: Network, membership: Array, resolution: float = 1.0, measure: str = "plain"
) -> float:
    """The modularity of a partition.

    Q is the sum over modules of e/v - resolution (d_out/v) (d_in/v). Here e is the sum of the
    adjacency matrix inside the module, d_out and d_in are the sums of its rows and its columns,
    and v is the sum of the whole matrix.

    Args:
        network: The network. Only the signed measure allows negative weights.
        membership: The module of each node, from 0.
        resolution: The weight of the term that is expected by chance.
        measure: "plain" drops the direction first (Newman), and "directed" keeps it (Leicht and
            Newman). "signed" keeps it too, and is Q+ - Q- v-/(v+ + v-), where Q+ and Q- count
            only the positive and only the negative weights (Rubinov and Sporns).
    """
    network = as_measured(network, measure)
    weights = network.relative_weights()
    if not network.signed:
        return _modularity_of(weights, network, membership, resolution)
    positive = np.maximum(weights, 0)
    negative = np.maximum(-weights, 0)
    negative_fraction = negative.sum() / (positive.sum() + negative.sum())
    positive_q = _modularity_of(positive, network, membership, resolution)
    negative_q = _modularity_of(negative, network, membership, resolution)
    return float(positive_q - negative_fraction * negative_q)


def as_measured(network: Network, measure: str) -> Network:
    """The network as a measure sees it: the plain one ignores the direction."""
    if measure == "plain":
        return network.undirected()
    return network


def _modularity_of(
    weights: Floats, network: Network, membership: Array, resolution: float
) -> float:
    """Q if the network's links had these weights, none of which is negative."""
    total = weights.sum()
    if total == 0:
        return 0.0
    modules = int(membership.max()) + 1
    source_modules = membership[network.sources()]
    target_modules = membership[network.indices]
    fraction_inside = weights[source_modules == target_modules].sum() / total
    outgoing = np.bincount(source_modules, weights) / total
    if not network.directed:
        return float(fraction_inside - resolution * (outgoing**2).sum())
    incoming = np.bincount(target_modules, weights, minlength=modules) / total
    return float(fraction_inside - resolution * (outgoing * incoming[: len(outgoing)]).sum())
