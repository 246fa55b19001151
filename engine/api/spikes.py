"""An integrate-and-fire run on any network."""

from collections.abc import Sequence

import numpy as np

from engine.base.errors import InputError
from engine.network.graph import Network
from engine.spikes.analyses import Course
from engine.spikes.dynamics import Simulation, onsets
from engine.spikes.live import rules_of
from engine.spikes.params import MAX_COUNTS, SpikeParams


def spike_run(
    network: Network,
    sources: Sequence[int],
    steps: int,
    *,
    transfer: str = "full",
    decay: float = 0.0,
    source_off: int = 0,
) -> Course:
    """Feed the nodes ``sources``, numbered from 0. The communities are the network's modules."""
    params = SpikeParams(transfer=transfer, decay=decay, source_off=source_off, steps=steps)
    fed = np.asarray(sources)
    if (
        fed.ndim != 1
        or fed.dtype.kind not in "iu"
        or not ((fed >= 0) & (fed < network.nodes)).all()
    ):
        raise InputError(f"sources must be a list of nodes from 0 to {network.nodes - 1}")
    if params.steps * network.modules > MAX_COUNTS:
        raise InputError(f"steps times modules must be at most {MAX_COUNTS:,}")
    run = Simulation(network, fed, rules_of(params))
    spikes, totals = run.advance(params.steps)
    return Course(
        spikes, totals, onsets(run.first_spike, network.membership, np.bincount(network.membership))
    )
