"""The basin sweep: against dwave-samplers, on two threads, and at larger sizes."""

import json
import statistics
import tempfile
from time import process_time

import dimod
import numba
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from engine import basin_sweep
from engine.hebbian.instance import Instance
from engine.hebbian.params import RecallParams
from engine.kernels.lanes import HAS_AVX512, WIDTH, any_set, lane_table, load, no_lanes
from engine.kernels.numba_internals import cpu_features
from tests.benchmarks.baseline import BASELINE, ROOT, baseline_tree, run_python
from tests.benchmarks.tools import Row, cost, race
from tests.support import MODTUI

READS = 10_000_000
NEWER_THAN_AVX2 = ("+avx512", "+avxvnni", "+avx10", "+evex", "+gfni")

STARTS_A_SECOND = """
import json
from tests.benchmarks.recall import starts_a_second
print(json.dumps(starts_a_second()))
"""

# Prints the CPU time, and the points. The first call loads or compiles the kernels.
FIGURE_2 = """
import json, time
from engine import basin_sweep
basin_sweep(r=0.14, networks=2)
begun = time.process_time()
points = basin_sweep(patterns="2,3,4,5,7,9", precision=0.005, networks=8, threads=2)
print(json.dumps([time.process_time() - begun, [point["v_g"] for point in points]]))
"""


def dwave_run():
    instance = Instance(RecallParams(), 1, 0)
    sources = instance.network.sources()
    targets = instance.network.indices
    keep = (sources < targets) & (instance.weights != 0)
    couplings = (sources[keep], targets[keep], -instance.weights[keep].astype(float))
    model = dimod.BQM.from_numpy_vectors(np.zeros(1024), couplings, 0, "SPIN")
    return lambda: SimulatedAnnealingSampler().sample(
        model,
        num_reads=2048,
        beta_schedule_type="custom",
        beta_schedule=[50.0] * 16,
        randomize_order=True,
        proposal_acceptance_criteria="Gibbs",
        seed=1,
    )


def sweep(threads, networks, nodes=1024):
    return lambda: basin_sweep(r=0.14, nodes=nodes, networks=networks, threads=threads)


@numba.njit
def read_rows(rows, offsets):
    """Read rows of a table like the batch kernel's state, and do next to nothing with them."""
    table = lane_table(rows)
    total = no_lanes()
    for offset in offsets:
        total = total ^ load(table, offset)
    return any_set(total)


def random_reads(rows):
    offsets = np.random.default_rng(1).integers(rows, size=READS, dtype=np.uint32) * WIDTH
    return lambda: read_rows(rows, offsets)


def mean_steps(nodes):
    batches = (Instance(RecallParams(r=0.14, nodes=nodes), 1, i).run_batch(0) for i in range(2))
    return np.mean([batch.tau_m.max(axis=0) for batch in batches])


def measure():
    yield from against_the_peer()
    yield from larger_networks()
    yield from figure_2()


def starts_a_second():
    """Ours, and those of dwave-samplers."""
    peer, alone = race(dwave_run(), sweep(1, 400), rounds=9, clock=process_time)
    return 400 * 512 / alone, 2048 / peer


def starts_a_second_with_avx2():
    """The same in a process whose kernels are compiled as for a Zen 3, which has no AVX-512."""
    features = [
        feature.replace("+", "-") if feature.startswith(NEWER_THAN_AVX2) else feature
        for feature in cpu_features()
    ]
    variables = {"NUMBA_CPU_NAME": "znver3", "NUMBA_CPU_FEATURES": ",".join(features)}
    with tempfile.TemporaryDirectory() as cache:
        return json.loads(run_python(ROOT, cache, "-c", STARTS_A_SECOND, **variables))


def peer_row(what, ours, theirs):
    return Row(what, ours / theirs, ">=", 45, f"{ours:,.0f} against {theirs:,.0f}")


def against_the_peer():
    yield peer_row("Starts a second, times dwave-samplers", *starts_a_second())
    if HAS_AVX512:
        yield peer_row("The same with AVX2 only", *starts_a_second_with_avx2())
    one_thread, two_threads = race(sweep(1, 400), sweep(2, 400), rounds=3)
    yield Row("Speed-up on two threads", one_thread / two_threads, ">=", 1.7)


def larger_networks():
    sweeps = (sweep(1, 200), sweep(1, 20, 10240), sweep(1, 2, 102400))
    small, middle, large = race(*sweeps, rounds=3, clock=process_time)
    yield Row("Time of N=10,240, times N=1,024", 10 * middle / small, "<=", 15)

    # Two things grow besides the network: the steps to settle, and the time to read a row.
    more_steps = mean_steps(102400) / mean_steps(10240)
    near, far = race(random_reads(10240), random_reads(102400), clock=process_time)
    slower_reads = far / near
    growth = 10 * large / middle
    detail = (
        f"{growth:.1f} in all; {more_steps:.2f} times the steps; a random read takes "
        f"{far / READS * 1e9:.2f} ns against {near / READS * 1e9:.2f}"
    )
    rest = growth / more_steps / slower_reads
    yield Row("N=102,400 times N=10,240, less steps and memory", rest, "<=", 15, detail)

    _, megabytes = cost(
        MODTUI, "sweep", "--nodes=102400", "--r=0.14", "--networks=4", "--threads=2"
    )
    yield Row("N=102,400 on two threads, MB", megabytes, "<=", 1000)


def figure_2():
    times_before = []
    times_now = []
    with baseline_tree() as baseline, tempfile.TemporaryDirectory() as cache:
        for _ in range(2):
            taken, points_before = json.loads(run_python(baseline, cache, "-c", FIGURE_2))
            times_before.append(taken)
            taken, points_now = json.loads(run_python(ROOT, cache, "-c", FIGURE_2))
            times_now.append(taken)
            assert points_now == points_before, "a seed no longer gives the same numbers"
    before = statistics.mean(times_before)
    now = statistics.mean(times_now)
    detail = f"{now:.1f} s of CPU against {before:.1f}"
    yield Row(f"Speed of Fig. 2, times {BASELINE}", before / now, ">=", 1.4, detail)
