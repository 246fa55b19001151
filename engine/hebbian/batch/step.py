"""One step of a group of runs, and the test of whether a run has settled.

At zero temperature a run ends with the first step after which no spin opposes its field. Testing
that after every step would double the work, so the test is put off. Each lane starts the next
step as *unchecked*, and stays so for as long as none of its spins changes:

- If a field flips a spin, the run had not settled. No test is needed.
- If a coin is about to flip a spin, the lane is tested first, because a run that has ended must
  not change any more.
- If nothing flips, the lane probably has settled. Running on does it no harm.
"""

from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Ints, Words
from engine.hebbian.batch.group import Group
from engine.hebbian.batch.tally import (
    SPINS_AHEAD,
    field_signs,
    prefetch_next_visits,
    prefetch_spins,
)
from engine.hebbian.batch.votes import Votes
from engine.kernels.bits import WORD_BITS
from engine.kernels.jit import inline
from engine.kernels.lanes import WIDTH, Lanes, any_set, load, no_lanes, store
from engine.kernels.random import Word, draw_lanes


class Visits(NamedTuple):
    """The random choices of one step."""

    sites: Ints
    noise: Ints
    """For each visit, the size up to which a field is ignored, in multiples of `Votes.unit`."""
    coin_key: Word


@inline
def visit_sites(
    votes: Votes, membership: Ints, group: Group, visits: Visits, unchecked: Lanes
) -> tuple[Lanes, Lanes]:
    """Make the N updates of one step. Returns the lanes still running, and still unchecked."""
    state = group.state
    running = load(group.running, 0)
    first_word = group.first_run // WORD_BITS
    for visit in range(len(visits.sites)):
        prefetch_next_visits(votes, state, visits.sites, visit)
        # numba compiles a helper again for each type of argument, so all calls pass int64.
        site: Any = np.int64(visits.sites[visit])
        noise: Any = np.int64(visits.noise[visit])

        # 1. A spin that opposes its field has to flip.
        field_up, field_down = field_signs(votes, state, site, noise)
        spin = load(state, site * WIDTH)
        field_flips = ((field_up & ~spin) | (field_down & spin)) & running

        # 2. Where the field is zero, or lost in the noise, a coin sets the spin.
        tied = ~(field_up | field_down) & running
        coin_flips = no_lanes()
        if any_set(tied):
            coins = draw_lanes(visits.coin_key, visit, first_word)
            coin_flips = tied & (coins ^ spin)
            needs_check = coin_flips & unchecked
            if any_set(needs_check):
                settled, unchecked = find_settled(votes, state, needs_check, unchecked)
                running = running & ~settled
                coin_flips = coin_flips & ~settled

        # 3. Flip. Only flips by a field count for tau_m.
        store(state, site * WIDTH, spin ^ (field_flips | coin_flips))
        unchecked = unchecked & ~field_flips
        module_row = membership[np.uint64(site)] * WIDTH
        store(group.flipped, module_row, load(group.flipped, module_row) | field_flips)
    return running, unchecked


@inline
def find_settled(
    votes: Votes, state: Words, needs_check: Lanes, unchecked: Lanes
) -> tuple[Lanes, Lanes]:
    """Search for spins that oppose their fields, until the lanes in ``needs_check`` are decided.

    These must be among the ``unchecked`` lanes. The others are searched along with them, which
    costs nothing. Returns the lanes that have settled, and those that are still unchecked.
    """
    sites = len(votes.balance)
    no_noise: Any = np.int64(0)
    unopposed = unchecked
    for site in range(sites):
        prefetch_spins(votes, state, min(site + SPINS_AHEAD, sites - 1))
        field_up, field_down = field_signs(votes, state, site, no_noise)
        spin = load(state, site * WIDTH)
        opposed = (field_up & ~spin) | (field_down & spin)
        unopposed = unopposed & ~opposed
        if not any_set(unopposed & needs_check):
            # The search ends early, so it proves nothing about the lanes that are left.
            return no_lanes(), unopposed
    return unopposed, no_lanes()
