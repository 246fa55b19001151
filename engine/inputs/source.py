"""A network file as the value of a parameter: it travels whole into stored runs and to workers."""

import base64
import hashlib
from functools import lru_cache

import numpy as np

from engine.analysis.hierarchy import find_hierarchy
from engine.analysis.params import LouvainParams
from engine.base.errors import pluralize
from engine.base.parameters import Source
from engine.files.networks.packed import network_arrays, pack, unpack
from engine.files.networks.reading import read_network_file
from engine.files.options import NetworkOptions
from engine.inputs.network_size import Size
from engine.network.graph import Network, by_size
from engine.runtime.context import RunContext

MAX_MODULES = 1024


def load_network(context: RunContext, file: str) -> Source:
    """Read a file, and find modules if it has none."""
    reading = read_network_file(file, NetworkOptions(negative="absolute"), context.stop)
    network, kind = reading.network, "known"
    if not reading.groups:
        found = find_hierarchy(context, network, LouvainParams()).levels[-1]
        network, kind = network.with_modules(found), "found"
    simple, notes = network.binary(), list(reading.notes)
    membership = network.membership
    alone = np.bincount(membership)[membership] == 1
    if alone.sum() > 1 and not alone.all():
        membership = by_size(np.where(alone, -1, membership))
        notes.append(f"put {alone.sum():,} modules of one node together")
    if membership.max() >= MAX_MODULES:
        membership = np.minimum(by_size(membership), MAX_MODULES - 1)
        notes.append(f"put the smallest modules together, to leave {MAX_MODULES:,}")
    network = network.with_modules(membership)
    isolated = int((simple.degrees() == 0).sum())
    size = Size(network.nodes, network.modules, len(network.indices), simple.edges, isolated)
    digest = hashlib.sha256()
    for array in network_arrays(network, names=False).values():
        digest.update(array.tobytes())
    content = (
        f"{' '.join(map(str, size))}\n{base64.b64encode(pack(network_arrays(network))).decode()}"
    )
    about = "; ".join((reading.summary, pluralize(network.modules, f"{kind} modules"), *notes))
    return Source(file, digest.hexdigest(), content, about)


@lru_cache(maxsize=2)
def network_in(source: Source, *, directed: bool, weighted: bool) -> Network:
    """The network, with or without what direction and weights it has."""
    network = unpack(base64.b64decode(source.content.partition("\n")[2]))
    if not weighted:
        network = network.with_links(network.links()._replace(weights=None))
    return network if directed else network.undirected()
