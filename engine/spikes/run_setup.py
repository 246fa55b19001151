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
    """The settings that determine a single run."""

    params: SpikeParams
    seed: int
    network: int = 0
    """Which of a sweep's networks is used, counted from 0."""
    source: str = ""
    """The sources as the user names them; see `find_sources`."""


@dataclass(frozen=True, eq=False)
class RunSetup:
    """A `Case` with its network built and its sources looked up."""

    case: Case
    network: Network
    sources: Ints
    labels: tuple[str, ...]
    """The name of each community."""

    @property
    def sizes(self) -> Ints:
        """The number of nodes in each community."""
        return np.bincount(self.network.membership)

    @property
    def source_community(self) -> int:
        """The community of the first source."""
        return int(self.network.membership[self.sources[0]])

    @property
    def source_names(self) -> list[str]:
        """The name of each source."""
        return [self.network.name(node) for node in self.sources.tolist()]

    def drawn(self, limit: int) -> list[int]:
        """Choose at most ``limit`` communities for a chart: the source's, then the largest."""
        own = self.source_community
        largest_first = np.argsort(-self.sizes, kind="stable").tolist()
        largest_first.remove(own)
        return sorted([own, *largest_first][:limit])


def spike_network(params: SpikeParams, seed: int, index: int, stop: Stop = None) -> Network:
    """Build network number ``index`` of a sweep's point."""
    from engine.inputs.build import build_network
    from engine.spikes.hybrid import hybrid_network

    key = unit_key(seed, params, index)
    if params.is_hybrid:
        return hybrid_network(params, key, stop)
    return build_network(params, key, stop, directed=not params.binary, weighted=not params.binary)


def make_setup(case: Case, previous: RunSetup | None = None, stop: Stop = None) -> RunSetup:
    """Build a case. If only the sources differ from ``previous``, its network is reused."""
    if previous is not None and _same_network(previous.case, case):
        network = previous.network
    else:
        network = spike_network(case.params, case.seed, case.network, stop)
    return RunSetup(
        case=case,
        network=network,
        sources=find_sources(network, case.source),
        labels=_community_labels(case.params, network),
    )


def find_sources(network: Network, text: str) -> Ints:
    """Look up node names, separated by commas. No text means the first node that has a link."""
    if not text:
        has_link = network.degrees() > 0
        return np.array([has_link.argmax()])

    names = network.names or [str(node + 1) for node in range(network.nodes)]
    if text in names:  # a name may itself contain a comma
        return np.array([names.index(text)])

    sources = []
    for name in dict.fromkeys(part.strip() for part in text.split(",")):
        if name not in names:
            raise unknown_name_error("source", name, names)
        sources.append(names.index(name))
    return np.array(sources)


def _same_network(first: Case, second: Case) -> bool:
    return (
        first.params == second.params
        and first.seed == second.seed
        and first.network == second.network
    )


def _community_labels(params: SpikeParams, network: Network) -> tuple[str, ...]:
    """Such as ``ER, BA``; or ``BA1, BA2`` if a kind repeats; or ``1, 2`` if there are no kinds."""
    if not params.is_hybrid:
        return tuple(str(module + 1) for module in range(network.modules))
    kinds = params.kinds
    if len(set(kinds)) == len(kinds):
        return tuple(kinds)
    return tuple(f"{kind}{number}" for number, kind in enumerate(kinds, start=1))
