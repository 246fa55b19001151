"""The batch kernel's loop over steps. The package's docstring explains the method."""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Ints, Words
from engine.hebbian.batch.finish_remaining import finish_remaining, handover_size
from engine.hebbian.batch.group import (
    Group,
    load_starts,
    record_flips,
    remember_state,
    take_back_step,
)
from engine.hebbian.batch.network import BatchNetwork
from engine.hebbian.batch.step import Visits, find_settled, visit_sites
from engine.hebbian.packing import pack_lanes
from engine.hebbian.schedule import Dynamics, choose_sites, coin_key, noise_level
from engine.kernels.bits import get_bit
from engine.kernels.jit import kernel, part
from engine.kernels.lanes import (
    GROUP_LANES,
    WIDTH,
    any_set,
    count_set,
    lane_table,
    load,
    store,
)

_MAX_NOISE = 2.0**30
"""Noise levels are cut off here, so that they fit 32 bits."""


class Batch(NamedTuple):
    """The runs to make."""

    starts: Words
    """A row of 512 spins for each site."""
    runs: int
    """The number of lanes of ``starts`` that are used."""
    last_step: int
    sample_count: int
    """The state after each of this many final steps is returned. It is 1 at zero temperature."""


class BatchResult(NamedTuple):
    """How the runs of a batch ended."""

    samples: Words
    """The last states, packed, by sample, run and word."""
    tau_m: Ints
    """By module and run, the last step in which a field flipped a spin."""
    unsettled: Array
    """For each run, 1 if it had not settled when it was stopped. Above T = 0 no run settles."""


@part
def _zeros(length: int) -> Ints:
    """As ``np.zeros(length, np.int32)``, which takes longer to compile."""
    numbers = np.empty(length, np.int32)
    for index in range(length):
        numbers[index] = 0
    return numbers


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

    # numba compiles np.empty again for each number of dimensions, so arrays are made flat.
    words = len(packing.used)
    samples = np.empty(sample_count * runs * words, np.uint64).reshape(sample_count, runs, words)
    last_flip = _zeros(modules * runs).reshape(modules, runs)
    unsettled = np.empty(runs, np.int8)
    state = lane_table(nodes + 1)
    before = lane_table(nodes + 1)
    flipped = lane_table(modules)
    running_row = np.empty(WIDTH, np.uint64)
    sites = _zeros(nodes)
    leads = _zeros(nodes)
    noise = _zeros(nodes)

    # The groups take turns in the same arrays, which `Group` describes.
    for first_run in range(0, runs, GROUP_LANES):
        end_run = min(first_run + GROUP_LANES, runs)
        group = Group(
            first_run=first_run,
            runs=end_run - first_run,
            state=state,
            before=before,
            running=running_row,
            flipped=flipped,
            last_flip=last_flip,
            leads=leads,
        )
        load_starts(group, starts)

        for step in range(1, last_step + 1):
            # 1. Draw the order of visits and the noise, which all runs share.
            choose_sites(dynamics, step, sites)
            if not is_cold:
                for visit in range(nodes):
                    level = noise_level(dynamics, step, visit) / votes.unit
                    noise[visit] = min(level, _MAX_NOISE)
            visits = Visits(sites, noise, coin_key(dynamics, step))

            # 2. Update the spins.
            remember_state(group)
            unchecked, tossed, lead_count = visit_sites(votes, membership, group, visits)

            # 3. Stop the runs that had settled before this step; `step` explains the words. A
            # tossed lane must be tested now. An unchanged lane can wait, so it is tested only
            # when few runs are still changing and the group is about to end.
            few_are_left = False
            if is_cold and step > 1:
                unchanged = unchecked & ~tossed
                changing_count = count_set(load(running_row, 0) & ~unchanged)
                few_are_left = changing_count <= handover_size(outputs, step)
                to_decide = tossed
                if few_are_left:
                    to_decide = unchecked
                settled = find_settled(votes, before, leads[:lead_count], to_decide, unchecked)
                take_back_step(group, settled)
            record_flips(group, step)

            # 4. Test the runs that are out of steps, or hand the last few to a quicker method.
            running = load(running_row, 0)
            is_over = stop[0] != 0 or not any_set(running)
            if is_cold and step == last_step:
                no_leads = leads[:0]
                settled = find_settled(
                    votes, state, no_leads, to_decide=running, candidates=running
                )
                store(running_row, 0, running & ~settled)
            elif few_are_left and outputs.usable and not is_over:
                finish_remaining(network, dynamics, group, step + 1, last_step, stop)
                is_over = True

            # 5. Keep the states that will be measured. At zero temperature there is only one,
            # which is taken whenever the group ends.
            if is_over or step >= first_sampled_step:
                sample = max(step - first_sampled_step, 0)
                pack_lanes(packing, state, samples[sample, first_run:end_run])
            if is_over:
                break

        for lane in range(group.runs):
            unsettled[first_run + lane] = get_bit(running_row, lane)
    return BatchResult(samples, last_flip, unsettled)
