"""One step of a group of runs, and the test of whether a run has settled.

At zero temperature a run ends with the first step after which no spin opposes its field. Testing
that after every step would double the work, so the test is put off. The next step is made
anyway, and mostly gives the answer for free. For each lane, what happens first in that step?

- A field flips a spin. Then the run had not settled.
- Nothing. Then it probably had settled, and running on does it no harm. It stays *unchecked*.
- A coin flips a spin. A run that has ended must not change any more, so the lane is *tossed*:
  after the step, a copy of its earlier state is tested, and put back if it had settled.

The test looks for one spin that opposes its field. It begins with the *leads*: the sites at which
a field flipped a spin of a tossed lane later in the step. If the lane had not settled, such a spin
is usually among them, and the test ends early.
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
from engine.kernels.jit import inline, part
from engine.kernels.lanes import WIDTH, Lanes, any_set, load, no_lanes, store
from engine.kernels.random import Word, draw_lanes


class Visits(NamedTuple):
    """The random choices of one step."""

    sites: Ints
    noise: Ints
    """For each visit, the size up to which a field is ignored, in multiples of `Votes.unit`."""
    coin_key: Word


class Doubts(NamedTuple):
    """What a step has left open about the state before it."""

    unchecked: Lanes
    """The lanes that may have settled. They include the tossed ones."""
    tossed: Lanes
    lead_count: int
    """The number of sites that the step has written into `Group.leads`."""


@inline
def visit_sites(votes: Votes, membership: Ints, group: Group, visits: Visits) -> Doubts:
    """Make the N updates of one step, in the lanes that are running."""
    state = group.state
    running = load(group.running, 0)
    first_word = group.first_run // WORD_BITS
    unchanged = running
    tossed = no_lanes()
    lead_count = 0
    for visit in range(len(visits.sites)):
        prefetch_next_visits(votes, state, visits.sites, visit)
        # numba compiles a helper again for each type of argument, so all calls pass int64.
        # The annotation Any only lets mypy accept that as an int.
        site: Any = np.int64(visits.sites[visit])
        noise: Any = np.int64(visits.noise[visit])

        # 1. A spin that opposes its field has to flip.
        field_up, field_down = field_signs(votes, state, site, noise)
        spin = load(state, site * WIDTH)
        field_flips = ((field_up & ~spin) | (field_down & spin)) & running
        flips = field_flips

        # 2. Where the field is zero, or lost in the noise, a coin sets the spin.
        tied = ~(field_up | field_down) & running
        if any_set(tied):
            coin_flips = tied & (draw_lanes(visits.coin_key, visit, first_word) ^ spin)
            tossed = tossed | (coin_flips & unchanged)
            flips = flips | coin_flips

        # 3. Flip. Only flips by a field count for tau_m.
        store(state, site * WIDTH, spin ^ flips)
        unchanged = unchanged & ~flips
        module_row = membership[np.uint64(site)] * WIDTH
        store(group.flipped, module_row, load(group.flipped, module_row) | field_flips)

        # 4. If the site is a lead, add it to the list. It is written in any case, and counted
        # only if it is one, because the CPU could not predict a branch here.
        group.leads[np.uint64(lead_count)] = site
        lead_count += any_set(field_flips & tossed)
    return Doubts(unchanged | tossed, tossed, lead_count)


@part
def find_settled(
    votes: Votes, state: Words, leads: Ints, to_decide: Lanes, candidates: Lanes
) -> Lanes:
    """The lanes of ``candidates`` in which no spin opposes its field.

    The sites in ``leads`` are tested first, and then all sites. Only the lanes of ``to_decide``,
    which are among the candidates, need an answer. The others are tested along with them, which
    costs nothing. Once every lane to decide has shown an opposed spin, no lanes are returned.
    """
    unopposed = candidates
    sites = len(votes.balance)
    no_noise: Any = np.int64(0)
    for turn in range(len(leads) + sites):
        if not any_set(unopposed & to_decide):
            return no_lanes()  # a search that ends early proves nothing about the other lanes
        site: Any = turn - len(leads)
        if turn < len(leads):
            site = np.int64(leads[turn])
        prefetch_spins(votes, state, min(site + SPINS_AHEAD, sites - 1))
        field_up, field_down = field_signs(votes, state, site, no_noise)
        spin = load(state, site * WIDTH)
        unopposed = unopposed & ~((field_up & ~spin) | (field_down & spin))
    return unopposed
