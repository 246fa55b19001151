"""The batch kernel's loop over steps. The package's docstring explains the method."""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Ints, Words
from engine.hebbian.batch.finish_remaining import Outputs, finish_remaining
from engine.hebbian.batch.group import Group, load_starts, record_flips
from engine.hebbian.batch.step import Visits, find_settled, visit_sites
from engine.hebbian.batch.votes import Votes
from engine.hebbian.packing import Packing, pack_lanes
from engine.hebbian.schedule import Dynamics, choose_sites, coin_key, noise_level
from engine.kernels.bits import get_bit
from engine.kernels.jit import kernel
from engine.kernels.lanes import (
    GROUP_LANES,
    WIDTH,
    any_set,
    count_set,
    lane_table,
    load,
    no_lanes,
    store,
)

_MAX_NOISE = 2.0**30
"""Noise levels are cut off here, so that they fit 32 bits."""


class BatchNetwork(NamedTuple):
    """A network with its weights, in the forms that the batch kernel reads."""

    votes: Votes
    outputs: Outputs
    membership: Ints
    packing: Packing


class Batch(NamedTuple):
    """The runs to make."""

    starts: Words
    """A row of 512 spins for each site."""
    runs: int
    """The number of lanes of ``starts`` that are used."""
    last_step: int
    samples: int
    """The states after this many last steps are returned. It is 1 at zero temperature."""


class BatchResult(NamedTuple):
    """How the runs of a batch ended."""

    samples: Words
    """The last states, packed, by sample, run and word."""
    tau_m: Ints
    """By module and run."""
    unsettled: Array
    """For each run, 1 if it had not settled when it was stopped."""


@kernel
def relax_batch(
    network: BatchNetwork, dynamics: Dynamics, batch: Batch, stop: bytearray
) -> BatchResult:
    """Run each start until it settles, or up to the last step."""
    votes, outputs, membership, packing = network
    starts, runs, last_step, sample_count = batch
    nodes = len(starts)
    modules = len(packing.sizes)
    is_cold = dynamics.temperature == 0
    first_sampled_step = last_step - sample_count + 1

    samples = np.empty((sample_count, runs, len(packing.used)), np.uint64)
    last_flip = np.zeros((modules, runs), np.int32)
    unsettled = np.empty(runs, np.int8)
    state = lane_table(nodes + 1)
    flipped = lane_table(modules)
    running_row = np.empty(WIDTH, np.uint64)
    sites = np.zeros(nodes, np.int32)
    noise = np.zeros(nodes, np.int32)

    for first_run in range(0, runs, GROUP_LANES):
        end_run = min(first_run + GROUP_LANES, runs)
        group = Group(first_run, end_run - first_run, state, running_row, flipped, last_flip)
        load_starts(group, starts)

        for step in range(1, last_step + 1):
            # 1. Draw the order of visits and the noise, which all runs share.
            choose_sites(dynamics, step, sites)
            if not is_cold:
                for visit in range(nodes):
                    level = noise_level(dynamics, step, visit) / votes.unit
                    noise[visit] = min(level, _MAX_NOISE)
            visits = Visits(sites, noise, coin_key(dynamics, step))

            # 2. Update the spins. Any run may have settled with the step before; see `step`.
            unchecked = no_lanes()
            if is_cold and step > 1:
                unchecked = load(running_row, 0)
            running, unchecked = visit_sites(votes, membership, group, visits, unchecked)
            record_flips(group, step)

            # 3. Test all runs, but only at the very end or when few of them still change.
            is_last_step = step == last_step
            few_are_left = False
            if is_cold and (is_last_step or count_set(running & ~unchecked) <= outputs.capacity):
                settled, _ = find_settled(votes, state, running, running)
                running = running & ~settled
                few_are_left = 0 < count_set(running) <= outputs.capacity
            store(running_row, 0, running)

            # 4. Hand the last few runs to a method that is quicker for them.
            is_over = stop[0] != 0 or not any_set(running)
            if few_are_left and not is_last_step:
                steps_left = (step + 1, last_step)
                finish_remaining(outputs, membership, dynamics, group, steps_left, stop)
                is_over = True

            # 5. Keep the states that will be measured.
            if is_over or step >= first_sampled_step:
                sample = max(step - first_sampled_step, 0)
                pack_lanes(packing, state, samples[sample, first_run:end_run])
            if is_over:
                break

        for lane in range(group.runs):
            unsettled[first_run + lane] = get_bit(running_row, lane)
    return BatchResult(samples, last_flip, unsettled)
