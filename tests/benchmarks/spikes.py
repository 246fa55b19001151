"""Integrate-and-fire on 100,000 nodes, against a scipy sparse matrix."""

import numpy as np

from engine.network.generate import generate_network
from engine.network.params import NetworkParams
from engine.spikes.dynamics import Rules, Simulation
from tests.benchmarks.tools import Row, race


def sparse_version(network):
    matrix = (network.matrix() / np.maximum(network.degrees(), 1)[:, None]).T.tocsr()
    thresholds = np.where(network.degrees() > 0, 1 - 1e-9, np.inf)

    def advance(state, steps):
        for _ in range(steps):
            fire = state >= thresholds
            sent = state * fire
            state += matrix @ sent - sent
            state[0] += 1
            np.count_nonzero(fire), state.sum()
        return state

    return advance


def measure():
    network = generate_network(NetworkParams(nodes=100_000, modules=4, degree=7, r=0.05))
    advance = sparse_version(network)
    source = np.array([0])
    theirs, ours = race(
        lambda: advance(np.zeros(network.nodes), 1000),
        lambda: Simulation(network, source, Rules()).advance(1000),
    )
    yield Row(
        "Steps a second at first, times scipy",
        theirs / ours,
        ">=",
        5,
        f"{1000 / ours:,.0f} against {1000 / theirs:,.0f}",
    )
    run = Simulation(network, np.arange(network.nodes), Rules(source_off=4))
    share = run.advance(50)[0][-1].sum() / network.nodes
    state = run.activation.copy()
    theirs, ours = race(lambda: advance(state, 200), lambda: run.advance(200))
    detail = f"{200 / ours:,.0f} against {200 / theirs:,.0f}, with {share:.0%} firing"
    yield Row("Steps a second once nearly all fire, times scipy", theirs / ours, ">=", 1, detail)
