"""Node roles from participation and within-module degree (Guimerà and Amaral)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.network.graph import Network

ROLE_NAMES = (
    "ultra-peripheral", "peripheral", "connector", "kinless",
    "provincial hub", "connector hub", "kinless hub",
)  # fmt: skip
HUB_Z = 2.5
BOUNDS, HUB_BOUNDS = (0.05, 0.62, 0.80), (0.30, 0.75)
"""The largest participation of each role but the last."""


@dataclass(frozen=True, eq=False)
class Roles:
    """For each node: P, z, and the role from 1 to 7."""

    participation: Floats
    z: Floats
    role: Ints


def node_roles(network: Network, membership: ArrayLike | None = None) -> Roles:
    """P = 1 - sum (k_s / k)^2 over modules s; z is the standard score of k_s in the own module.

    Weights count and direction does not. z is 0 where a module has no spread, and P is 0 for
    an isolated node. ``membership`` is by default the network's own.
    """
    from scipy.sparse import csr_array

    labels = np.asarray(network.membership if membership is None else membership)
    if labels.shape != (network.nodes,):
        raise InputError(f"membership must have one label for each of {network.nodes} nodes")
    network, groups = network.undirected(), np.unique(labels, return_inverse=True)[1]
    nodes, weights = network.nodes, network.weights
    weights = np.ones(len(network.indices)) if weights is None else weights / weights.max()
    sources, reached = network.sources(), groups[network.indices]
    own = np.bincount(sources, weights * (reached == groups[sources]), nodes)
    strength = np.bincount(sources, weights, nodes)
    shares = csr_array((weights, reached, network.indptr), (nodes, groups.max() + 1), copy=True)
    shares.sum_duplicates()
    squares = shares.power(2).sum(axis=1)
    spread = np.divide(squares, strength**2, out=np.ones(nodes), where=strength**2 > 0)
    participation = np.maximum(1 - spread, 0)
    sizes = np.bincount(groups)
    mean = (np.bincount(groups, own) / sizes)[groups]
    deviation = np.sqrt(np.bincount(groups, (own - mean) ** 2) / sizes)[groups]
    z = np.divide(own - mean, deviation, out=np.zeros(nodes), where=deviation > 1e-12 * mean)
    exact = participation.round(12)  # 1 - 38/100 must count as 0.62
    role = np.where(
        z.round(12) >= HUB_Z,
        5 + np.searchsorted(HUB_BOUNDS, exact),
        1 + np.searchsorted(BOUNDS, exact),
    )
    return Roles(participation, z, role)
