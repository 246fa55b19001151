"""Finishes the last few runs of a group, at zero temperature.

These runs often need as many steps again as all the others, but flip few spins in them. So
their fields are stored and updated after each flip, instead of being counted at every visit.
The sites and the coins are those of the batch, so the results are exactly the same.

Each remaining run gets a *slot*. A site's fields are one vector with a 16-bit integer for each
slot, and its spins are one integer with a bit for each slot.
"""

from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Ints, Words
from engine.hebbian.batch.group import Group
from engine.hebbian.batch.votes import Votes
from engine.hebbian.schedule import Dynamics, choose_sites, coin_key
from engine.hebbian.weights import WeightedRows
from engine.kernels.bits import WORD_BITS, bit_mask, get_bit, lowest_set_bit
from engine.kernels.jit import inline, part
from engine.kernels.lanes import WIDTH, Lanes, lane_table, load, store
from engine.kernels.lanes_int16 import INT16_COUNT, add_multiple, from_signs, signs
from engine.kernels.random import coin


class Outputs(NamedTuple):
    """For each site, the sites whose fields change when it flips, as compressed rows."""

    indptr: Ints
    indices: Ints
    weights: Ints
    capacity: int
    """The number of slots. It is 0 if a field might not fit 16 bits."""


def arrange_outputs(outputs: WeightedRows, votes: Votes) -> Outputs:
    """Prepare each site's outputs for `finish_remaining`. ``votes`` give the largest field."""
    field_bound = int(votes.balance.max()) * votes.unit
    if field_bound > np.iinfo(np.int16).max:
        # The weights are never read, but their type must stay or the kernel compiles again.
        return Outputs(outputs.indptr, outputs.indices, np.empty(0, np.int16), capacity=0)
    weights = outputs.weights.astype(np.int16, copy=False)
    return Outputs(outputs.indptr, outputs.indices, weights, capacity=INT16_COUNT)


@part
def finish_remaining(
    outputs: Outputs,
    membership: Ints,
    dynamics: Dynamics,
    group: Group,
    steps: tuple[int, int],
    stop: bytearray,
) -> None:
    """Take the running lanes of a group through ``steps``: a first and a last step.

    The lanes must be known not to have settled, and must fit into ``outputs.capacity`` slots.
    """
    first_run, runs, state, running_row, _, last_flip = group
    first_step, last_step = steps
    nodes = len(membership)

    # 1. Give each running lane a slot.
    lanes = np.empty(INT16_COUNT, np.int64)
    slots = 0
    for lane in range(runs):
        if get_bit(running_row, lane):
            lanes[slots] = lane
            slots += 1
    lanes = lanes[:slots]
    running = (1 << slots) - 1

    # 2. Copy their spins, and sum their fields once.
    spins = np.empty(nodes, np.int64)
    fields = lane_table(nodes)
    for node in range(nodes):
        spins[node] = _gather(state[node], lanes)
        _add_to_fields(outputs, fields, node, from_signs(spins[node], ~spins[node]))

    # 3. Make the steps, by the same rules as `step.visit_sites`.
    sites = np.empty(nodes, np.int32)
    for step in range(first_step, last_step + 1):
        choose_sites(dynamics, step, sites)
        coins = coin_key(dynamics, step)
        for visit in range(nodes):
            site: Any = np.int64(sites[visit])
            spin = spins[site]
            field_up, field_down = signs(load(fields, site * WIDTH))
            field_flips = ((field_up & ~spin) | (field_down & spin)) & running
            tied = ~(field_up | field_down) & running

            flips = field_flips
            while tied:
                slot = lowest_set_bit(tied)
                heads = coin(coins, visit, first_run + lanes[slot]) << slot
                flips |= (heads ^ spin) & (1 << slot)
                tied &= tied - 1
            while field_flips:
                slot = lowest_set_bit(field_flips)
                last_flip[membership[site], first_run + lanes[slot]] = step
                field_flips &= field_flips - 1
            if flips:
                spins[site] = spin ^ flips
                direction = from_signs(flips & ~spin, flips & spin)
                change = add_multiple(direction, direction, 1)  # a flip changes a spin by 2
                _add_to_fields(outputs, fields, site, change)
        running &= _unsettled_slots(fields, spins)
        if stop[0] or not running:
            break

    # 4. Copy the results back into the lanes.
    _scatter(running_row, lanes, running)
    for node in range(nodes):
        _scatter(state[node], lanes, spins[node])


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
