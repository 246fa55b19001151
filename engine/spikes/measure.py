"""One unit of a sweep: the onsets of one network, with a source in each community in turn."""

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.seeds import derive, unit_key
from engine.network.graph import Network
from engine.runtime.cancel import Stop
from engine.spikes.dynamics import Rules, Simulation, onsets
from engine.spikes.live import rules_of
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import spike_network

_MOST_SOURCES = 8


def draw_sources(network: Network, key: int) -> list[int]:
    """A node with a link from each community; of many communities, from eight at random."""
    nodes = np.random.default_rng(derive(key, "sources")).permutation(
        np.flatnonzero(network.degrees())
    )
    firsts = np.sort(np.unique(network.membership[nodes], return_index=True)[1])
    return nodes[firsts[:_MOST_SOURCES]].tolist()


def time_communities(
    run: Simulation, membership: Ints, sizes: Ints, limit: int, stop: Stop = None
) -> Floats:
    """Run until every community has its onset, or to a limit."""
    times = np.full(len(sizes), np.nan)
    while run.step < limit and np.isnan(times).any():
        run.advance(min(max(160, run.step // 2), limit - run.step, 4000), stop)
        times = onsets(run.first_spike, membership, sizes, run.counts)
    return times


def network_onsets(network: Network, source: int, rules: Rules, limit: int, stop: Stop) -> Floats:
    """`time_communities` for one source."""
    run, sizes = Simulation(network, np.array([source]), rules), np.bincount(network.membership)
    return time_communities(run, network.membership, sizes, limit, stop)


def count_onsets(params: SpikeParams, seed: int, index: int, stop: Stop = None) -> Floats:
    """The record of network number ``index``, laid out as ``SPIKES.fields``."""
    network, record = spike_network(params, seed, index, stop), np.zeros(6)
    limit = params.steps or 10 * params.length
    for source in draw_sources(network, unit_key(seed, params, index)):
        times = network_onsets(network, source, rules_of(params), limit, stop)
        own, others = (
            times[network.membership[source]],
            np.delete(times, network.membership[source]),
        )
        known = others[np.isfinite(others)]
        first = own < known.min(initial=np.inf)
        record[:3] += 1, first, (len(others) - len(known)) / max(len(others), 1)
        if np.isfinite(own) and len(known):
            record[3:] += 1, own, known.mean()
    return record
