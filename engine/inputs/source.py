"""A network file as the value of a parameter.

The value holds the whole network, so that stored runs and remote workers do not need the file.
"""

import base64
import hashlib
from dataclasses import replace
from functools import lru_cache

import numpy as np

from engine.analysis.hierarchy import find_hierarchy
from engine.analysis.params import LouvainParams
from engine.base.arrays import Ints
from engine.base.errors import pluralize
from engine.base.parameters import Source
from engine.files.networks.packed import network_arrays, pack, unpack
from engine.files.networks.reading import Reading, read_network_file
from engine.files.options import NetworkOptions
from engine.inputs.network_size import Size
from engine.network.graph import Network, by_size
from engine.runtime.cancel import Stop
from engine.runtime.context import RunContext

MAX_MODULES = 1024


def load_network(context: RunContext, file: str) -> Source:
    """Read a network file, and find its modules if it has no module labels."""
    reading = read_without_signs(file, context.stop)
    network = reading.network
    if reading.groups:
        membership = network.membership
        origin = "from the file"
    else:
        membership = find_hierarchy(context, network, LouvainParams()).levels[-1]
        origin = "found by the Louvain method"
    membership, merge_notes = _merge_small_modules(membership)
    network = network.with_modules(membership)

    modules = f"{pluralize(network.modules, 'modules')} {origin}"
    about = "; ".join((reading.summary, modules, *reading.notes, *merge_notes))
    packed = base64.b64encode(pack(network_arrays(network))).decode()
    content = f"{_size_of(network).as_line()}\n{packed}"
    return Source(name=file, digest=_digest(network), content=content, about=about)


def read_without_signs(file: str, stop: Stop) -> Reading:
    """Read a file for a lab in which a link is only a path, so that it cannot be negative."""
    reading = read_network_file(file, NetworkOptions(negative="absolute"), stop)
    if not reading.network.signed:
        return reading
    # The file's name asked for the signs, as in W.csv?negative=keep.
    notes = (*reading.notes, "dropped the signs of the weights")
    return replace(reading, network=reading.network.absolute(), notes=notes)


@lru_cache(maxsize=2)
def network_in(source: Source, *, directed: bool, weighted: bool) -> Network:
    """Unpack the network. It keeps its direction and its weights only where asked to."""
    _, _, packed = source.content.partition("\n")
    network = unpack(base64.b64decode(packed))
    if not weighted:
        network = network.with_links(network.links()._replace(weights=None))
    if not directed:
        network = network.undirected()
    return network


def _merge_small_modules(membership: Ints) -> tuple[Ints, list[str]]:
    """Modules that a lab can measure and draw, and notes on what was merged to get them."""
    notes = []
    is_alone = np.bincount(membership)[membership] == 1
    if is_alone.sum() > 1 and not is_alone.all():
        membership = by_size(np.where(is_alone, -1, membership))
        notes.append(f"merged {is_alone.sum():,} single-node modules into one")
    if membership.max() >= MAX_MODULES:
        membership = np.minimum(by_size(membership), MAX_MODULES - 1)
        notes.append(f"merged the smallest modules into one, to leave {MAX_MODULES:,}")
    return membership, notes


def _size_of(network: Network) -> Size:
    simple = network.binary()
    return Size(
        nodes=network.nodes,
        modules=network.modules,
        arcs=len(network.indices),
        pairs=simple.edges,
        isolated=int((simple.degrees() == 0).sum()),
    )


def _digest(network: Network) -> str:
    """A hash of the links and modules. It enters the seeds, so node names are left out of it."""
    digest = hashlib.sha256()
    for array in network_arrays(network, names=False).values():
        digest.update(array.tobytes())
    return digest.hexdigest()
