"""The network of one unit of work in a sweep."""

from engine.base.parameters import Source
from engine.base.seeds import derive
from engine.inputs.choice import NetworkChoice
from engine.network.generate import generate_network
from engine.network.graph import Network
from engine.runtime.cancel import Stop


def build_network(
    params: NetworkChoice, key: int, stop: Stop, *, directed: bool, weighted: bool
) -> Network:
    """A newly generated network, or a newly rewired copy of the network from a file.

    ``directed`` and ``weighted`` say whether a file's network keeps its direction and weights.
    """
    if not isinstance(params.network, Source):
        return generate_network(params, key)
    # Imported late, so that a generated network does not wait for the file readers to load.
    from engine.inputs.source import network_in
    from engine.network.rewire import rewire

    network = network_in(params.network, directed=directed, weighted=weighted)
    return rewire(network, params.rewire, derive(key, "rewire"), stop)
