"""The network and the sources of a single run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Ints
from engine.base.errors import unknown_name_error
from engine.base.seeds import unit_key
from engine.network.graph import Network
from engine.runtime.cancel import Stop
from engine.spikes.params import SpikeParams


@dataclass(frozen=True)
class Case:
    """One run, on one of the networks that a sweep counts."""

    params: SpikeParams
    seed: int
    network: int = 0
    source: str = ""


@dataclass(frozen=True, eq=False)
class RunSetup:
    """A case, built."""

    case: Case
    network: Network
    sources: Ints
    labels: tuple[str, ...]
    """What each community is called."""

    @property
    def sizes(self) -> Ints:
        """Nodes in each community."""
        return np.bincount(self.network.membership)

    @property
    def source_community(self) -> int:
        """The community of the first source."""
        return int(self.network.membership[self.sources[0]])

    @property
    def source_names(self) -> list[str]:
        """What the sources are called."""
        return [self.network.name(node) for node in self.sources.tolist()]

    def drawn(self, most: int) -> list[int]:
        """The communities to draw, of too many: the source's and the largest."""
        largest = np.argsort(-self.sizes, kind="stable").tolist()
        return sorted(list(dict.fromkeys((self.source_community, *largest)))[:most])


def spike_network(params: SpikeParams, seed: int, index: int, stop: Stop = None) -> Network:
    """Network number ``index`` of a grid point."""
    from engine.inputs.build import build_network
    from engine.spikes.hybrid import hybrid_network

    key = unit_key(seed, params, index)
    if params.network == "hybrid":
        return hybrid_network(params, key, stop)
    return build_network(params, key, stop, directed=not params.binary, weighted=not params.binary)


def make_setup(case: Case, previous: RunSetup | None = None, stop: Stop = None) -> RunSetup:
    """Passing the last scene saves building the same network again."""
    params, last = case.params, previous and previous.case
    if (
        previous
        and last
        and (last.params, last.seed, last.network) == (params, case.seed, case.network)
    ):
        network = previous.network
    else:
        network = spike_network(params, case.seed, case.network, stop)
    labels = [str(module + 1) for module in range(network.modules)]
    if params.network == "hybrid":
        unique = len(set(params.kinds)) == len(params.kinds)
        labels = [
            kind + label * (not unique) for kind, label in zip(params.kinds, labels, strict=True)
        ]
    return RunSetup(case, network, find_sources(network, case.source), tuple(labels))


def find_sources(network: Network, text: str) -> Ints:
    """The nodes that are named, with commas between; with no text, the first with a link."""
    if not text:
        return np.array([(network.degrees() > 0).argmax()])
    names = network.names or [str(node + 1) for node in range(network.nodes)]
    nodes = []
    for name in (
        [text] if text in names else dict.fromkeys(part.strip() for part in text.split(","))
    ):
        if name not in names:
            raise unknown_name_error("source", name, names)
        nodes.append(names.index(name))
    return np.array(nodes)
