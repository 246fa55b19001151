"""The long-range lattice against dwave-samplers, and the memory of its functional network."""

import json
import subprocess

import dimod
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from engine.lattice.glauber import Lattice
from engine.lattice.params import LatticeParams, couplings
from tests.benchmarks.tools import Row, cost, race
from tests.support import MODTUI

SWEEPS = 150


def dwave_seconds(params, start):
    """Seconds a sweep, by the sampler's own clock, less the same for a run of one sweep."""
    sources, targets = np.triu_indices(params.side**2, 1)
    y0, x0 = np.divmod(sources, params.side)
    y1, x1 = np.divmod(targets, params.side)
    weights = couplings(*params.shape)[(y1 - y0) % params.side, (x1 - x0) % params.side]
    links = (sources[weights > 0], targets[weights > 0], -weights[weights > 0])
    model = dimod.BQM.from_numpy_vectors(np.zeros(params.side**2), links, 0, "SPIN")

    def run(sweeps):
        result = SimulatedAnnealingSampler().sample(
            model,
            beta_schedule_type="custom",
            beta_schedule=[1 / params.temperature] * sweeps,
            initial_states=(start[None], range(len(start))),
            randomize_order=True,
            proposal_acceptance_criteria="Gibbs",
            seed=1,
        )
        return result.info["timing"]["sampling_ns"] / 1e9

    return lambda: (run(SWEEPS + 1) - run(1)) / SWEEPS


def measure():
    params = LatticeParams()
    lattice = Lattice(params, 1)
    lattice.advance(300)
    peer = dwave_seconds(params, lattice.spins.copy())
    pairs = [(peer(), race(lambda: lattice.advance(1000), rounds=1)[0] / 1000) for _ in range(3)]
    theirs, ours = np.median(pairs, axis=0)
    yield Row(
        "Sweeps a second, times dwave-samplers",
        theirs / ours,
        ">=",
        10,
        f"{1 / ours:,.0f} against {1 / theirs:,.0f}",
    )
    words = (MODTUI, "lattice", "--temperature=6", "--sweeps=10", "--runs=1", "--json")
    process = subprocess.run(
        [*words, "--view=network", "--save-network=dense.npz"], capture_output=True, check=True
    )
    edges = json.loads(process.stdout)["network"]["edges"]
    taken, megabytes = cost(*words, "--view=slopes")
    yield Row(
        "A functional network and its measures, MB",
        megabytes,
        "<=",
        2000,
        f"{edges:,} edges in {taken:.0f} s",
    )
    taken, megabytes = cost(MODTUI, "modules", "dense.npz", "--json")
    yield Row("Its modules and roles, MB", megabytes, "<=", 2000, f"in {taken:.0f} s")
