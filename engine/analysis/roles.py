"""The roles of nodes, from participation and within-module degree (Guimerà and Amaral)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.labelled import in_order_of
from engine.network.arguments import as_groups, as_network
from engine.network.graph import Network

ROLE_NAMES = (
    "ultra-peripheral",
    "peripheral",
    "connector",
    "kinless",
    "provincial hub",
    "connector hub",
    "kinless hub",
)
"""The names of roles 1 to 7."""
HUB_Z = 2.5
"""A node is a hub from this z up."""
BOUNDS = (0.05, 0.62, 0.80)
"""The largest participation of roles 1, 2 and 3."""
HUB_BOUNDS = (0.30, 0.75)
"""The largest participation of roles 5 and 6."""
_FIRST_ROLE = 1
_FIRST_HUB_ROLE = 5
_DIGITS = 12


@dataclass(frozen=True, eq=False)
class Roles:
    """The place of each node in a modular network, as `node_roles` gives it.

    Attributes:
        participation: For each node, P: 0 if all its links go to one module, and near 1 if they
            are spread evenly over many.
        z: For each node, by how many standard deviations its degree within its own module
            exceeds the mean of that module.
        role: For each node, 1 ultra-peripheral, 2 peripheral, 3 connector or 4 kinless; or from
            z = 2.5 up, 5 provincial hub, 6 connector hub or 7 kinless hub.
    """

    participation: Floats
    z: Floats
    role: Ints


def node_roles(network: Network, membership: ArrayLike | None = None) -> Roles:
    """Classify nodes by how they link within and between modules (Guimerà and Amaral).

    A node with k links, k_s of them to module s, has the participation P = 1 - sum (k_s / k)^2.
    Its z is the standard score of k_s among the nodes of its own module s. Links count with
    their weights. Direction is ignored, and so are links of negative weight.

    Args:
        network: The network.
        membership: A module label for each node. By default, the network's own modules.

    Returns:
        P, z and the role of each node. P is 0 for a node with no links, and z is 0 in a module
        whose nodes all have the same k_s.

    Raises:
        InputError: If the network is not a `Network`, or there is not one label for each node.
    """
    network = as_network(network)
    if membership is None:
        membership = network.membership
    modules = as_groups(in_order_of(membership, network.names, "membership"), "membership")
    if len(modules) != network.nodes:
        raise InputError(
            f"membership must have one label for each of {network.nodes:,} nodes, "
            f"not {len(modules):,}"
        )
    network = network.positive().undirected()
    participation = _participation(network, modules)
    z = _within_module_z(network, modules)
    return Roles(participation, z, _classify(participation, z))


def _participation(network: Network, modules: Ints) -> Floats:
    from scipy.sparse import csr_array

    weights = network.relative_weights()
    # The adjacency matrix, with the columns of each module summed into one.
    to_modules = csr_array(
        (weights, modules[network.indices], network.indptr),
        shape=(network.nodes, modules.max() + 1),
        copy=True,
    )
    to_modules.sum_duplicates()
    sum_of_squares = to_modules.power(2).sum(axis=1)
    squared_strength = np.bincount(network.sources(), weights, minlength=network.nodes) ** 2
    concentration = np.ones(network.nodes)
    np.divide(sum_of_squares, squared_strength, out=concentration, where=squared_strength > 0)
    return np.maximum(1 - concentration, 0)


def _within_module_z(network: Network, modules: Ints) -> Floats:
    sources = network.sources()
    stays_inside = modules[network.indices] == modules[sources]
    weights_inside = np.where(stays_inside, network.relative_weights(), 0.0)
    strength_inside = np.bincount(sources, weights_inside, minlength=network.nodes)

    sizes = np.bincount(modules)
    mean = (np.bincount(modules, strength_inside) / sizes)[modules]
    excess = strength_inside - mean
    deviation = np.sqrt(np.bincount(modules, excess**2) / sizes)[modules]
    # Equal weights can leave a spread of rounding errors, which must not make hubs.
    has_spread = deviation > 1e-12 * mean
    return np.divide(excess, deviation, out=np.zeros(network.nodes), where=has_spread)


def _classify(participation: Floats, z: Floats) -> Ints:
    # Rounding puts a value such as 1 - 38/100 exactly on its bound, 0.62.
    participation = participation.round(_DIGITS)
    is_hub = z.round(_DIGITS) >= HUB_Z
    hub_roles = _FIRST_HUB_ROLE + np.searchsorted(HUB_BOUNDS, participation)
    other_roles = _FIRST_ROLE + np.searchsorted(BOUNDS, participation)
    return np.where(is_hub, hub_roles, other_roles)
