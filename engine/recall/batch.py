"""The batch kernel: 512 starts at once, one bit each.

A row of the state holds one site's spin in every start (1 is up). All starts visit the
sites in the same order, so each is a correct sample, but those of one batch are not
independent: errors are taken across networks.
"""

import numpy as np

from engine.arrays import Array, Ints, Words
from engine.kernels.jit import inline, kernel
from engine.kernels.lanes import WORDS, Lanes, any_set, lane_table, load, store
from engine.kernels.random import draw_lanes
from engine.recall.attractors import Packing, pack_lanes
from engine.recall.schedule import Dynamics, choose_sites, coin_key, noise_level
from engine.recall.tally import fetch_voters, look_ahead, pull
from engine.recall.votes import Votes


@kernel
def relax_batch(
    votes: Votes,
    membership: Ints,
    packing: Packing,
    dynamics: Dynamics,
    state: Words,
    runs: int,
    steps: int,
    kept: int,
    stop: bytearray,
) -> tuple[Words, Ints, Array]:
    """Run the first lanes of ``state`` until they settle, or for all the steps.

    Returns the packed states after the last ``kept`` steps; tau_m by module and run; and for
    each run whether it was still going.
    """
    nodes, modules = len(membership), len(packing.sizes)
    samples = np.empty((kept, runs, len(packing.used)), np.uint64)
    last_flip = np.zeros((modules, runs), np.int32)
    sites, noise = np.zeros(nodes, np.int32), np.zeros(nodes, np.int32)
    flipped, running = lane_table(modules), np.zeros(WORDS, np.uint64)
    for lane in range(runs):
        running[lane // 64] |= np.uint64(1) << np.uint64(lane % 64)
    active = load(running, 0)
    for step in range(1, steps + 1):
        choose_sites(dynamics, step, sites)
        if dynamics.temperature > 0:
            for visit in range(nodes):
                noise[visit] = min(noise_level(dynamics, step, visit) / votes.unit, 2.0**30)
        _step(votes, membership, state, active, sites, noise, coin_key(dynamics, step), flipped)
        _note_flips(flipped, step, last_flip)
        if dynamics.temperature == 0:
            active = _unstable(votes, state, active)
        over = stop[0] or not any_set(active)
        if over or step > steps - kept:
            pack_lanes(packing, state, samples[max(step - 1 - steps + kept, 0)])
        if over:
            break
    store(running, 0, active)
    unsettled = np.empty(runs, np.int8)
    for lane in range(runs):
        unsettled[lane] = (running[lane // 64] >> np.uint64(lane % 64)) & np.uint64(1)
    return samples, last_flip, unsettled


@inline
def _step(
    votes: Votes,
    membership: Ints,
    state: Words,
    active: Lanes,
    sites: Ints,
    noise: Ints,
    coins: int,
    flipped: Words,
) -> None:
    """Visit the sites. ``flipped`` marks, for each module, lanes with a flip that was no coin."""
    for visit in range(len(sites)):
        site = sites[visit]
        look_ahead(votes, state, sites, visit)
        up, down = pull(votes, state, site, noise[visit])
        spin = load(state, site * WORDS)
        forced = ((up & ~spin) | (down & spin)) & active
        tossed = (draw_lanes(coins, visit) ^ spin) & ~(up | down) & active
        store(state, site * WORDS, spin ^ (forced | tossed))
        row = membership[np.uint32(site)] * WORDS
        store(flipped, row, load(flipped, row) | forced)


@inline
def _unstable(votes: Votes, state: Words, active: Lanes) -> Lanes:
    """The active lanes in which some spin opposes its field."""
    unproven = active
    for site in range(len(votes.balance)):
        fetch_voters(votes, state, min(site + 1, len(votes.balance) - 1))
        up, down = pull(votes, state, site, 0)
        spin = load(state, site * WORDS)
        unproven = unproven & ~((up & ~spin) | (down & spin))
        if not any_set(unproven):
            break
    return active & ~unproven


@inline
def _note_flips(flipped: Words, step: int, last_flip: Ints) -> None:
    for module in range(len(flipped)):
        for word in range(WORDS):
            bits, flipped[module, word] = flipped[module, word], 0
            if bits:
                for bit in range(min(64, last_flip.shape[1] - 64 * word)):
                    lane = np.uint64(64 * word + bit)
                    moved = (bits >> np.uint64(bit)) & np.uint64(1)
                    last_flip[module, lane] = step if moved else last_flip[module, lane]
