"""The last few runs of a batch, at zero temperature.

They often need as many steps again as the rest, and flip few spins in them. So their fields
are kept, and changed on a flip, rather than counted at every visit. Sites and coins are those
of the batch, so the results are the same to the bit.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Ints, Words
from engine.hebbian.batch.votes import Votes
from engine.hebbian.schedule import Dynamics, choose_sites, coin_key
from engine.kernels.jit import inline, part
from engine.kernels.lanes import WIDTH, Lanes, lane_table, load, popcount, store
from engine.kernels.lanes_int16 import SHORTS, add_multiple, from_signs, signs
from engine.kernels.random import coin
from engine.network.graph import Network


class Outputs(NamedTuple):
    """The links along which a flip is felt, as compressed rows."""

    indptr: Ints
    indices: Ints
    weights: Ints
    room: int
    """How many runs can be finished this way: none, if a field might not fit 16 bits."""


def outputs_of(network: Network, weights: Ints, votes: Votes) -> Outputs:
    """For a network whose rows list each node's outputs. ``votes`` bound the fields."""
    fits = int(votes.balance.max()) * votes.unit < 2**15
    shorts = weights[: len(weights) * fits].astype(np.int16, copy=False)
    return Outputs(network.indptr, network.indices, shorts, SHORTS * fits)


@part
def finish(
    outputs: Outputs,
    membership: Ints,
    dynamics: Dynamics,
    state: Words,
    running: Words,
    first: int,
    steps: tuple[int, int],
    last_flip: Ints,
    stop: bytearray,
) -> None:
    """Take the lanes set in ``running``, none of them settled, from one step count to another.

    Lane 0 is run number ``first``. ``state``, ``running`` and ``last_flip`` are brought up to date.
    """
    lanes, count = np.empty(SHORTS, np.int64), 0
    for lane in range(64 * WIDTH):
        if (running[lane // 64] >> np.uint64(lane % 64)) & np.uint64(1):
            lanes[count] = lane
            count += 1
    lanes, active = lanes[:count], (1 << count) - 1
    spins, sites = np.empty(len(membership), np.int64), np.empty(len(membership), np.int32)
    fields = lane_table(len(membership))
    for site in range(len(spins)):
        spins[site] = _gather(state[site], lanes)
        _push(outputs, fields, site, from_signs(spins[site], ~spins[site]), 1)
    for step in range(steps[0] + 1, steps[1] + 1):
        choose_sites(dynamics, step, sites)
        for visit in range(len(sites)):
            site = sites[visit]
            spin, (up, down) = spins[site], signs(load(fields, site * WIDTH))
            forced, tied = ((up & ~spin) | (down & spin)) & active, ~(up | down) & active
            flips = forced
            while tied:
                place, tied = _lowest(tied), tied & (tied - 1)
                heads = coin(coin_key(dynamics, step), visit, first + lanes[place])
                flips |= ((heads << place) ^ spin) & (1 << place)
            while forced:
                last_flip[membership[site], first + lanes[_lowest(forced)]] = step
                forced &= forced - 1
            if flips:
                spins[site] = spin ^ flips
                _push(outputs, fields, site, from_signs(flips & ~spin, flips & spin), 2)
        active &= _opposed(fields, spins)
        if stop[0] or not active:
            break
    _scatter(running, lanes, active)
    for site in range(len(spins)):
        _scatter(state[site], lanes, spins[site])


@inline
def _push(outputs: Outputs, fields: Words, site: int, change: Lanes, size: int) -> None:
    """Tell a site's outputs that its spin has changed by ``size * change``."""
    change = add_multiple(change, change, np.int16(size - 1))
    for entry in range(np.uint64(outputs.indptr[site]), np.uint64(outputs.indptr[site + 1])):
        row = np.uint32(outputs.indices[entry]) * WIDTH
        store(fields, row, add_multiple(load(fields, row), change, outputs.weights[entry]))


@inline
def _opposed(fields: Words, spins: Ints) -> int:
    """The runs in which some spin opposes its field."""
    found = 0
    for site in range(len(spins)):
        up, down = signs(load(fields, site * WIDTH))
        found |= (up & ~spins[site]) | (down & spins[site])
    return found


@inline
def _lowest(mask: int) -> int:
    return popcount(np.uint64(~mask & (mask - 1)))


@inline
def _gather(words: Words, lanes: Ints) -> int:
    """The bits of some lanes, side by side."""
    mask = 0
    for place in range(len(lanes)):
        lane = np.uint64(lanes[place])
        bit = (words[lane >> np.uint64(6)] >> (lane & np.uint64(63))) & np.uint64(1)
        mask |= (1 if bit else 0) << place
    return mask


@inline
def _scatter(words: Words, lanes: Ints, mask: int) -> None:
    """Undo `_gather`."""
    wrong = mask ^ _gather(words, lanes)
    while wrong:
        lane, wrong = lanes[_lowest(wrong)], wrong & (wrong - 1)
        words[lane // 64] ^= np.uint64(1) << np.uint64(lane % 64)
