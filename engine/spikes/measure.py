"""One repeat of a sweep: the onsets in one network, with a source in each community in turn."""

import numpy as np

from engine.base.arrays import Floats
from engine.base.seeds import derive, unit_key
from engine.network.graph import Network
from engine.runtime.cancel import Stop
from engine.spikes.dynamics import Rules, Simulation, onsets
from engine.spikes.live import rules_of
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import spike_network

_MAX_SOURCES = 8
_PATIENCE = 10
"""Unless the user sets the steps, a sweep waits this many run lengths for the onsets."""
# Looking for onsets takes a sort, so it is done less and less often, within these bounds.
_MIN_STEPS_BETWEEN_CHECKS = 160
_MAX_STEPS_BETWEEN_CHECKS = 4000


def draw_sources(network: Network, key: int) -> list[int]:
    """Draw one node with a link from each community, or from eight if there are more."""
    random = np.random.default_rng(derive(key, "sources"))
    shuffled = random.permutation(np.flatnonzero(network.degrees()))
    _, first_of_community = np.unique(network.membership[shuffled], return_index=True)
    return shuffled[np.sort(first_of_community)[:_MAX_SOURCES]].tolist()


def network_onsets(
    network: Network, source: int, rules: Rules, max_steps: int, stop: Stop
) -> Floats:
    """Run until every community has started, or to ``max_steps``, and return the onsets."""
    simulation = Simulation(network, np.array([source]), rules)
    sizes = np.bincount(network.membership)
    times = np.full(len(sizes), np.nan)
    while simulation.step < max_steps and np.isnan(times).any():
        steps = max(simulation.step // 2, _MIN_STEPS_BETWEEN_CHECKS)
        steps = min(steps, _MAX_STEPS_BETWEEN_CHECKS, max_steps - simulation.step)
        simulation.advance(steps, stop)
        times = onsets(simulation.first_spike, network.membership, sizes)
    return times


def count_onsets(params: SpikeParams, seed: int, index: int, stop: Stop = None) -> Floats:
    """The record of network number ``index``: the sums that `SpikeModel.fields` describes."""
    network = spike_network(params, seed, index, stop)
    sources = draw_sources(network, unit_key(seed, params, index))
    max_steps = params.steps or _PATIENCE * params.length

    first = unreached = timed = own_sum = others_sum = 0.0
    for source in sources:
        times = network_onsets(network, source, rules_of(params), max_steps, stop)
        community = network.membership[source]
        own = times[community]
        others = np.delete(times, community)
        started = others[np.isfinite(others)]

        if own < started.min(initial=np.inf):
            first += 1
        if len(others):
            unreached += (len(others) - len(started)) / len(others)
        if np.isfinite(own) and len(started):
            timed += 1
            own_sum += own
            others_sum += started.mean()
    return np.array([len(sources), first, unreached, timed, own_sum, others_sum])
