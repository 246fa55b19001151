"""Landscapes: a census against the sweep and dwave-samplers, the exact method against numpy."""

import os
import time
from pathlib import Path

import dimod
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from engine import basin_sweep, find_attractors
from engine.landscape.arguments import with_sources
from engine.runtime.context import RunContext
from tests.benchmarks.tools import Row, cost, race
from tests.support import MODTUI, ROOT

DATA = Path(ROOT, os.environ.get("MODTUI_TEST_DATA", "../shared/data")) / "landscape"


def spin_glass(nodes):
    random = np.random.default_rng(1)
    upper = np.triu(random.normal(size=(nodes, nodes)), 1)
    return upper + upper.T, random.normal(0, 0.3, nodes)


def finder(couplings, fields, **options):
    """A function that finds the landscape. The arrays are packed, and modules found, only once."""
    sources = with_sources(RunContext(), {"couplings": couplings, "fields": fields})
    return lambda: find_attractors(threads=1, leading=0, **sources, **options)


def numpy_landscape(couplings, fields):
    """Steepest basins and barriers, in plain vectorised numpy."""
    nodes = len(fields)
    states = np.arange(2**nodes)
    spins = ((states[:, None] >> np.arange(nodes)) & 1) * 2.0 - 1
    energies = -((spins @ couplings / 2 + fields) * spins).sum(axis=1)

    pointers = states.copy()
    lowest = energies.copy()
    for node in range(nodes):
        neighbours = states ^ (1 << node)
        pointers = np.where(energies[neighbours] < lowest, neighbours, pointers)
        lowest = np.minimum(lowest, energies[neighbours])
    minima = np.flatnonzero(pointers == states)
    while not np.array_equal(further := pointers[pointers], pointers):
        pointers = further
    basins = np.searchsorted(minima, pointers)

    barriers = np.full((len(minima), len(minima)), np.inf)
    for node in range(nodes):
        neighbours = states ^ (1 << node)
        crossing = np.flatnonzero((basins != basins[neighbours]) & (states < neighbours))
        heights = np.maximum(energies[crossing], energies[neighbours[crossing]])
        np.minimum.at(barriers, (basins[crossing], basins[neighbours[crossing]]), heights)
    barriers = np.minimum(barriers, barriers.T)
    np.fill_diagonal(barriers, energies[minima])
    for via in range(len(minima)):
        barriers = np.minimum(barriers, np.maximum(barriers[:, via, None], barriers[via]))
    return np.bincount(basins) / len(states), barriers


def model_rows():
    # Both get one network, so that the sweep is not slowed by building more.
    starts = 2**16
    sweep, census = race(
        lambda: basin_sweep(r=0.14, networks=1, trials=starts, threads=1),
        lambda: find_attractors(starts=starts, threads=1),
        clock=time.process_time,
    )
    detail = f"{starts / census:,.0f} against {starts / sweep:,.0f} starts/s"
    yield Row("Census of Recall's model, times the sweep", sweep / census, ">=", 0.6, detail)


def dense_rows():
    if DATA.is_dir():
        name = "J.dat"
        couplings = np.loadtxt(DATA / "J.dat")
        fields = np.loadtxt(DATA / "h.dat")
    else:
        name = "264 synthetic spins"
        couplings, fields = spin_glass(264)
    model = dimod.BQM(-fields, -np.triu(couplings, 1), 0, "SPIN")
    reads = 2048
    starts = 50_000

    def dwave():
        SimulatedAnnealingSampler().sample(
            model,
            num_reads=reads,
            beta_schedule_type="custom",
            beta_schedule=np.full(16, 1e4),
            randomize_order=True,
            proposal_acceptance_criteria="Gibbs",
            seed=1,
        )

    census = finder(couplings, fields, starts=starts)
    peer_seconds, own_seconds = race(dwave, census, clock=time.process_time)
    ours = starts / own_seconds
    theirs = reads / peer_seconds
    detail = f"{ours:,.0f} against {theirs:,.0f} starts/s"
    yield Row(f"Census of {name}, times dwave-samplers", ours / theirs, ">=", 10, detail)


def exact_rows():
    twenty = finder(*spin_glass(20), dynamics="steepest")
    shares, barriers = numpy_landscape(*spin_glass(20))
    landscape = twenty()
    assert [row.share for row in landscape.attractors] == sorted(shares, reverse=True)
    assert np.allclose(np.sort(landscape.barriers, axis=None), np.sort(barriers, axis=None))

    plain, small, large = race(
        lambda: numpy_landscape(*spin_glass(20)),
        twenty,
        finder(*spin_glass(24), dynamics="steepest"),
        rounds=3,
        clock=time.process_time,
    )
    detail = f"{small:.3f} against {plain:.2f} s"
    yield Row("Exact landscape of 20 spins, times numpy", plain / small, ">=", 5, detail)
    yield Row("Time of 24 spins, times 20", large / small, "<=", 30, f"{large:.2f} s")


def memory_rows():
    np.save("J.npy", spin_glass(24)[0])
    command = (MODTUI, "attractors", "--threads=1")
    for dynamics in ("steepest", "random"):
        seconds, megabytes = cost(*command, "--couplings=J.npy", f"--dynamics={dynamics}")
        yield Row(f"24 spins, {dynamics}, MB", megabytes, "<=", 1000, f"{seconds:.1f} s")
    seconds, megabytes = cost(*command, "--r=0.02", "--starts=1000000")
    yield Row("A million starts at r=0.02, MB", megabytes, "<=", 1000, f"{seconds:.1f} s")


def measure():
    yield from model_rows()
    yield from dense_rows()
    yield from exact_rows()
    yield from memory_rows()
