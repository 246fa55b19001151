"""The batch kernel: 512 starts at once, one bit each.

A row of the state holds one site's spin in every start (1 is up). All starts visit the
sites in the same order, so each is a correct sample, but those of one batch are not
independent: errors are taken across networks.
"""

import numpy as np

from engine.base.arrays import Array, Ints, Words
from engine.hebbian.attractors import Packing, pack_lanes
from engine.hebbian.batch.finish_remaining import Outputs, finish
from engine.hebbian.batch.tally import fetch_voters, look_ahead, pull
from engine.hebbian.batch.votes import Votes
from engine.hebbian.schedule import Dynamics, choose_sites, coin_key, noise_level
from engine.kernels.jit import inline, kernel
from engine.kernels.lanes import (
    WIDTH,
    WORDS,
    Lanes,
    any_set,
    count_set,
    lane_table,
    load,
    spread,
    store,
)
from engine.kernels.random import draw_lanes


@kernel
def relax_batch(
    votes: Votes,
    outputs: Outputs,
    membership: Ints,
    packing: Packing,
    dynamics: Dynamics,
    starts: Words,
    runs: int,
    steps: int,
    kept: int,
    stop: bytearray,
) -> tuple[Words, Ints, Array]:
    """Run the first lanes of ``starts`` until they settle, or for all the steps.

    Returns the packed states after the last ``kept`` steps; tau_m by module and run; and for
    each run whether it was still going.
    """
    samples = np.empty((kept, runs, len(packing.used)), np.uint64)
    last_flip, unsettled = np.zeros((len(packing.sizes), runs), np.int32), np.empty(runs, np.int8)
    state, running = lane_table(len(starts) + 1), np.empty(WIDTH, np.uint64)  # its last row stays 0
    flipped, orders = lane_table(len(packing.sizes)), np.zeros((2, len(starts)), np.int32)
    sites, noise, cold = orders[0], orders[1], dynamics.temperature == 0
    for first in range(0, runs, 64 * WIDTH):
        count, running[:] = min(64 * WIDTH, runs - first), 0
        for lane in range(count):
            running[lane // 64] |= np.uint64(1) << np.uint64(lane % 64)
        for site in range(len(starts)):
            store(state, site * WIDTH, load(starts, site * WORDS + first // 64))
        active = load(running, 0)
        for step in range(1, steps + 1):
            choose_sites(dynamics, step, sites)
            for visit in range(0 if cold else len(sites)):
                noise[visit] = min(noise_level(dynamics, step, visit) / votes.unit, 2.0**30)
            unjudged = active & spread(-(cold and step > 1))
            coins = (coin_key(dynamics, step), first // 64)
            active, unjudged = _step(
                votes, membership, state, active, unjudged, sites, noise, coins, flipped
            )
            _note_flips(flipped, step, last_flip, first)
            few = False
            if cold and (step == steps or count_set(active & ~unjudged) <= outputs.room):
                active = active & ~_settled(votes, state, active, active)[0]
                few = step < steps and 0 < count_set(active) <= outputs.room
            store(running, 0, active)
            if few:
                rest = (step, steps)
                finish(outputs, membership, dynamics, state, running, first, rest, last_flip, stop)
            over = few or stop[0] or not any_set(active)
            if over or step > steps - kept:
                pack_lanes(
                    packing, state, samples[max(step - 1 - steps + kept, 0), first : first + count]
                )
            if over:
                break
        for lane in range(count):
            unsettled[first + lane] = (running[lane // 64] >> np.uint64(lane % 64)) & np.uint64(1)
    return samples, last_flip, unsettled


@inline
def _step(
    votes: Votes,
    membership: Ints,
    state: Words,
    active: Lanes,
    unjudged: Lanes,
    sites: Ints,
    noise: Ints,
    coins: tuple[int, int],
    flipped: Words,
) -> tuple[Lanes, Lanes]:
    """Visit the sites. ``flipped`` marks, for each module, lanes with a flip that was no coin.

    Whether a lane had settled with the last step is found out only if it matters. While it
    stays ``unjudged`` it has not changed. A flip against a field shows that it had not settled;
    only a coin needs a search, since a settled lane must not toss it.
    """
    for visit in range(len(sites)):
        site = sites[visit]
        look_ahead(votes, state, sites, visit)
        up, down = pull(votes, state, site, noise[visit])
        spin = load(state, site * WIDTH)
        forced = ((up & ~spin) | (down & spin)) & active
        tossed = ~(up | down) & active
        if any_set(tossed):
            tossed = tossed & (draw_lanes(coins[0], visit, coins[1]) ^ spin)
            doubtful = tossed & unjudged
            if any_set(doubtful):
                settled = _settled(votes, state, doubtful, unjudged)
                active, tossed = active & ~settled[0], tossed & ~settled[0]
                unjudged = settled[1]
        unjudged = unjudged & ~forced
        store(state, site * WIDTH, spin ^ (forced | tossed))
        row = membership[np.uint32(site)] * WIDTH
        store(flipped, row, load(flipped, row) | forced)
    return active, unjudged


@inline
def _settled(votes: Votes, state: Words, doubtful: Lanes, unjudged: Lanes) -> tuple[Lanes, Lanes]:
    """The lanes found to have settled, and those still unjudged, once the doubtful are not.

    The other unjudged lanes are searched along with them, at no cost.
    """
    unproven = unjudged
    for site in range(len(votes.balance)):
        unproven = unproven & ~_opposed(votes, state, site)
        if not any_set(unproven & doubtful):
            return spread(0), unproven
    return unproven, spread(0)


@inline
def _opposed(votes: Votes, state: Words, site: int) -> Lanes:
    """The lanes in which a spin opposes its field."""
    fetch_voters(votes, state, min(site + 2, len(votes.balance) - 1))
    up, down = pull(votes, state, site, 0)
    spin = load(state, site * WIDTH)
    return (up & ~spin) | (down & spin)


@inline
def _note_flips(flipped: Words, step: int, last_flip: Ints, first: int) -> None:
    for module in range(len(flipped)):
        for word in range(WIDTH):
            bits, flipped[module, word] = flipped[module, word], 0
            if bits:
                for bit in range(min(64, last_flip.shape[1] - first - 64 * word)):
                    lane = np.uint64(first + 64 * word + bit)
                    moved = (bits >> np.uint64(bit)) & np.uint64(1)
                    last_flip[module, lane] = step if moved else last_flip[module, lane]
