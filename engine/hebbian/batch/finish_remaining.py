"""Finishes the last few runs of a group, at zero temperature.

These runs often need as many steps again as all the others, but flip few spins in them. So
their fields are stored and updated after each flip, instead of being counted at every visit.
The sites and the coins are those of the batch, so the results are exactly the same.

The runs are taken 16 at a time, or 32 with AVX-512, and each gets a *slot*. A site's fields are
one vector with a 16-bit integer for each slot, and its spins are one integer with a bit for each.
"""

from typing import Any

import numpy as np

from engine.base.arrays import Ints, Words
from engine.hebbian.batch.group import Group
from engine.hebbian.batch.network import BatchNetwork, Outputs
from engine.hebbian.batch.votes import BLOCK, HALF_BLOCK, Votes
from engine.hebbian.schedule import Dynamics, choose_sites, coin_key
from engine.kernels.bits import WORD_BITS, bit_mask, get_bit, lowest_set_bit
from engine.kernels.jit import inline, part
from engine.kernels.lanes import WIDTH, Lanes, lane_table, load, no_lanes, store
from engine.kernels.lanes_int16 import INT16_COUNT, add_multiple, from_signs, signs
from engine.kernels.random import coin

_HANDOVER_RUNS_PER_STEP = 5
"""The longer a group has taken so far, the longer its last runs will take, and the more it pays
to sum their fields. This rate was the quickest for 2 to 12 patterns, but the optimum is flat."""
_STEPS_WITHOUT_HANDOVER = 2


@inline
def handover_size(outputs: Outputs, step: int) -> int:
    """With at most this many runs left after a step, `finish_remaining` is the quicker way."""
    if not outputs.usable:
        return 0
    return _HANDOVER_RUNS_PER_STEP * (step - _STEPS_WITHOUT_HANDOVER)


@part
def finish_remaining(
    network: BatchNetwork,
    dynamics: Dynamics,
    group: Group,
    first_step: int,
    last_step: int,
    stop: bytearray,
) -> None:
    """Take the running lanes of a group on until they settle, or up to the last step."""
    lanes = np.empty(group.runs, np.int64)
    count = 0
    for lane in range(group.runs):
        if get_bit(group.running, lane):
            lanes[count] = lane
            count += 1
    for first in range(0, count, INT16_COUNT):
        some_lanes = lanes[first : min(first + INT16_COUNT, count)]
        _finish_lanes(network, dynamics, group, some_lanes, first_step, last_step, stop)


@part
def _finish_lanes(
    network: BatchNetwork,
    dynamics: Dynamics,
    group: Group,
    lanes: Ints,
    first_step: int,
    last_step: int,
    stop: bytearray,
) -> None:
    """Finish as many lanes as there are slots, or fewer."""
    votes, outputs, membership, _ = network
    first_run = group.first_run
    state = group.state
    nodes = len(membership)

    # 1. Copy their spins, and sum their fields once.
    spins = np.empty(nodes, np.int64)
    spin_vectors = lane_table(nodes + 1)
    fields = lane_table(nodes)
    for node in range(nodes):
        spins[node] = _gather(state[node], lanes)
        store(spin_vectors, node * WIDTH, from_signs(spins[node], ~spins[node]))
    for node in range(nodes):
        store(fields, node * WIDTH, _sum_field(votes, spin_vectors, node))

    # 2. Make the steps, by the same rules as `step.visit_sites`.
    sites = np.empty(nodes, np.int32)
    running = (1 << len(lanes)) - 1
    for step in range(first_step, last_step + 2):  # the extra turn tests the last step's result
        running &= _unsettled_slots(fields, spins)
        if stop[0] or not running or step > last_step:
            break
        choose_sites(dynamics, step, sites)
        coins = coin_key(dynamics, step)
        for visit in range(nodes):
            site: Any = np.int64(sites[visit])
            spin = spins[site]
            field_up, field_down = signs(load(fields, site * WIDTH))
            field_flips = ((field_up & ~spin) | (field_down & spin)) & running
            tied = ~(field_up | field_down) & running

            # Each loop takes the slots of a mask in turn: x &= x - 1 clears x's lowest set bit.
            flips = field_flips
            while tied:
                slot = lowest_set_bit(tied)
                heads = coin(coins, visit, first_run + lanes[slot]) << slot
                flips |= (heads ^ spin) & (1 << slot)
                tied &= tied - 1
            while field_flips:
                slot = lowest_set_bit(field_flips)
                group.last_flip[membership[site], first_run + lanes[slot]] = step
                field_flips &= field_flips - 1
            if flips:
                spins[site] = spin ^ flips
                direction = from_signs(flips & ~spin, flips & spin)
                change = add_multiple(direction, direction, 1)  # a flip changes a spin by 2
                _add_to_fields(outputs, fields, site, change)

    # 3. Copy the results back into the lanes.
    _scatter(group.running, lanes, running)
    for node in range(nodes):
        _scatter(state[node], lanes, spins[node])


@inline
def _sum_field(votes: Votes, spin_vectors: Words, site: int) -> Lanes:
    """A site's field in every slot, from spins of +1 and -1. Empty seats read a row of zeros."""
    field = no_lanes()
    for plane in range(votes.planes):
        row = site * votes.planes + plane
        positive = no_lanes()
        negative = no_lanes()
        seat = votes.bounds[row]
        while seat < votes.bounds[row + 1]:
            for place in range(HALF_BLOCK):
                voter = votes.voters[np.uint64(seat + place)]
                positive = add_multiple(positive, load(spin_vectors, voter), 1)
                voter = votes.voters[np.uint64(seat + place + HALF_BLOCK)]
                negative = add_multiple(negative, load(spin_vectors, voter), 1)
            seat += BLOCK
        field = add_multiple(field, add_multiple(positive, negative, -1), votes.unit << plane)
    return field


@inline
def _add_to_fields(outputs: Outputs, fields: Words, site: int, change: Lanes) -> None:
    """Update the fields of a site's outputs, after its spin has changed by ``change``."""
    for entry in range(np.uint64(outputs.indptr[site]), np.uint64(outputs.indptr[site + 1])):
        row = np.uint32(outputs.indices[entry]) * WIDTH
        updated = add_multiple(load(fields, row), change, outputs.weights[entry])
        store(fields, row, updated)


@inline
def _unsettled_slots(fields: Words, spins: Ints) -> int:
    """The mask of the slots in which some spin opposes its field."""
    unsettled = 0
    for site in range(len(spins)):
        field_up, field_down = signs(load(fields, site * WIDTH))
        unsettled |= (field_up & ~spins[site]) | (field_down & spins[site])
    return unsettled


@inline
def _gather(row: Words, lanes: Ints) -> int:
    """The integer whose bit i is lane ``lanes[i]`` of a row."""
    bits = 0
    for slot in range(len(lanes)):
        bits |= get_bit(row, lanes[slot]) << slot
    return bits


@inline
def _scatter(row: Words, lanes: Ints, bits: int) -> None:
    """Set lane ``lanes[i]`` of a row to bit i of ``bits``. This is the reverse of `_gather`."""
    changed = bits ^ _gather(row, lanes)
    while changed:
        lane = lanes[lowest_set_bit(changed)]
        row[lane // WORD_BITS] ^= bit_mask(lane)
        changed &= changed - 1
