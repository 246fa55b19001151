"""The network of one unit of work."""

from engine.base.parameters import Source
from engine.base.seeds import derive
from engine.inputs.choice import NetworkChoice
from engine.network.generate import generate_network
from engine.network.graph import Network
from engine.runtime.cancel import Stop


def build_network(
    params: NetworkChoice, key: int, stop: Stop, *, directed: bool, weighted: bool
) -> Network:
    """A fresh draw of the generator, or a freshly rewired copy of the file's network."""
    if not isinstance(params.network, Source):
        return generate_network(params, key)
    from engine.inputs.source import network_in
    from engine.network.rewire import rewire

    network = network_in(params.network, directed=directed, weighted=weighted)
    return rewire(network, params.rewire, derive(key, "rewire"), stop)
