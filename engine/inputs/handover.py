"""The network of a lab that runs on a file, on its way to another lab.

A lab may run on the network without its weights or direction, and with modules that it found
itself. None of that should stick to the network when it is passed on.
"""

from dataclasses import replace

import numpy as np

from engine.base.errors import InputError
from engine.base.parameters import Source
from engine.base.seeds import derive
from engine.files.networks.reading import read_network_file
from engine.files.options import NetworkOptions
from engine.inputs.choice import NetworkChoice
from engine.inputs.source import network_in, read_without_signs
from engine.network.graph import Network
from engine.runtime.cancel import Stop
from engine.runtime.memory import NotEnoughMemory


def original_network(source: Source, stop: Stop = None) -> Network | None:
    """The network of a source's file, with its signs; None if the file has gone or changed."""
    stored = network_in(source, directed=True, weighted=True)
    try:
        reading = read_without_signs(source.name, stop)
        if not _same_links(reading.network, stored):
            return None
        if reading.negative_edges:
            reading = read_network_file(source.name, NetworkOptions(negative="keep"), stop)
    except NotEnoughMemory:
        raise
    except InputError:
        return None
    return reading.network


def network_to_send(
    params: NetworkChoice, original: Network | None, key: int, stop: Stop = None
) -> tuple[Network, list[str]]:
    """The file's network, rewired as in the unit of work ``key``, and notes on what changed."""
    from engine.network.rewire import rewire  # imports numba, which is slow

    assert isinstance(params.network, Source)
    notes = []
    if original is None:
        # The stored copy does not record whether its modules came from the file.
        network = network_in(params.network, directed=True, weighted=True)
        network = replace(network, membership=np.zeros(network.nodes, np.int32))
        notes.append("its file has gone or changed, so this is a copy without modules or signs")
    else:
        network = original
    if params.rewire:
        if network.directed and not params.keeps_direction:
            network = network.undirected()
            notes.append("dropped the direction")
        network = rewire(network, params.rewire, derive(key, "rewire"), stop)
        notes.append(f"rewired {params.rewire:.0%} of its links")
    return network, notes


def _same_links(first: Network, second: Network) -> bool:
    if (first.nodes, first.directed) != (second.nodes, second.directed):
        return False
    return (first.matrix() != second.matrix()).nnz == 0
