"""An integrate-and-fire run on any network."""

from collections.abc import Sequence

import numpy as np

from engine.base.arguments import as_integer, as_integers
from engine.base.errors import InputError
from engine.network.arguments import as_network
from engine.network.graph import Network
from engine.spikes.analyses import Course
from engine.spikes.dynamics import Simulation, onsets
from engine.spikes.live import rules_of
from engine.spikes.params import MAX_COUNTS, MAX_STEPS, SpikeParams


def spike_run(
    network: Network,
    sources: Sequence[int],
    steps: int,
    *,
    transfer: str = "full",
    decay: float = 0.0,
    source_off: int = 0,
) -> Course:
    """Feed activation into some nodes, and let it spread by integrate-and-fire dynamics.

    The model is that of Costa, "Activation confinement inside complex networks communities".
    All nodes start with no activation. In each step, every node with an activation of at least
    1 fires: it divides its activation among its outgoing links, in proportion to their weights.
    Then activation decays, and each source gains 1. Nothing in a run is random.

    Args:
        network: The network. Spikes and onsets are reported for each of its modules.
        sources: The nodes that are fed, numbered from 0. One that is listed twice gains 2.
        steps: The length of the run, at most 1,000,000.
        transfer: With "full", a node that fires passes on all its activation. With "limited",
            it passes on 1 in total and the rest is lost.
        decay: The fraction of its activation that every node loses in each step.
        source_off: The last step in which the sources gain activation. With 0 they never stop.

    Returns:
        A `Course` with the spikes by step and module, the total activation after each step, and
        the onset of each module.

    Raises:
        InputError: If a source is not a node of the network, an argument is out of range, or
            steps times modules exceeds 16,777,216.
    """
    network = as_network(network)
    if network.signed:
        raise InputError(
            "spikes need positive weights; use network.positive() or network.absolute()"
        )
    source_nodes = as_integers(sources, "sources", high=network.nodes - 1)
    if len(source_nodes) == 0:
        raise InputError("sources must list at least one node")
    # The parameter set would accept "auto", and read it as no steps at all.
    steps = as_integer(steps, "steps", high=MAX_STEPS)
    params = SpikeParams(transfer=transfer, decay=decay, source_off=source_off)
    if steps * network.modules > MAX_COUNTS:
        raise InputError(f"steps times modules must be at most {MAX_COUNTS:,}")

    simulation = Simulation(network, source_nodes, rules_of(params))
    spikes, totals = simulation.advance(steps)
    sizes = np.bincount(network.membership)
    return Course(spikes, totals, onsets(simulation.first_spike, network.membership, sizes))
