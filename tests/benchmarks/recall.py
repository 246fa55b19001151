"""The basin sweep: against dwave-samplers, on two threads, and at larger sizes."""

import dimod
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from engine import basin_sweep
from engine.hebbian.instance import Instance
from engine.hebbian.params import RecallParams
from tests.benchmarks.tools import Row, cost, race, seconds
from tests.support import MODTUI


def dwave_run():
    instance = Instance(RecallParams(), 1, 0)
    sources, targets = instance.network.sources(), instance.network.indices
    keep = (sources < targets) & (instance.weights != 0)
    couplings = (sources[keep], targets[keep], -instance.weights[keep].astype(float))
    model = dimod.BQM.from_numpy_vectors(np.zeros(1024), couplings, 0, "SPIN")
    return lambda: SimulatedAnnealingSampler().sample(
        model, num_reads=2048, beta_schedule_type="custom", beta_schedule=[50.0] * 16,
        randomize_order=True, proposal_acceptance_criteria="Gibbs", seed=1,
    )  # fmt: skip


def sweep(threads, networks, nodes=1024):
    return lambda: basin_sweep(r=0.14, nodes=nodes, networks=networks, threads=threads)


def measure():
    peer, one, two = race(dwave_run(), sweep(1, 400), sweep(2, 400))
    ours, theirs = 400 * 512 / one, 2048 / peer
    yield Row(
        "Starts a second, times dwave-samplers",
        ours / theirs,
        ">=",
        20,
        f"{ours:,.0f} against {theirs:,.0f}",
    )
    yield Row("Two threads, times one", one / two, ">=", 1.7)
    small, middle, large = race(sweep(1, 200), sweep(1, 20, 10240), sweep(1, 2, 102400), rounds=3)
    yield Row("Time of N=10,240, times N=1,024", 10 * middle / small, "<=", 15)
    yield Row("Time of N=102,400, times N=10,240", 10 * large / middle, "<=", 15)
    _, megabytes = cost(
        MODTUI, "sweep", "--nodes=102400", "--r=0.14", "--networks=4", "--threads=2"
    )
    yield Row("N=102,400 on two threads, MB", megabytes, "<=", 1000)
    points = []
    options = {"patterns": "2,3,4,5,7,9", "precision": 0.005, "networks": 8, "threads": 2}
    taken = seconds(lambda: points.extend(basin_sweep(**options)))
    worst = max(max(point["v_g_se"], point["v_m_se"]) for point in points)
    yield Row(
        "Fig. 2 on two threads, s", taken, "<=", 15, f"{len(points)} points, errors to {worst:.4f}"
    )
