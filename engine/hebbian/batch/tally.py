"""The sign of one site's field, in hundreds of runs at once.

Indices are cast to unsigned integers here and in other inner loops. numba would otherwise test
each one for being negative, to count it from the end of the array.
"""

from typing import Any

import numpy as np

from engine.base.arrays import Array, Ints, Words
from engine.hebbian.batch.votes import BLOCK, HALF_BLOCK, Votes
from engine.kernels.counter import compare, count_sixteen, halve, zero_counter
from engine.kernels.jit import inline
from engine.kernels.lanes import Lanes, all_lanes, broadcast, load, prefetch, prefetch_close

# Up to these sizes the tables stay in a core's own cache, and nothing has to wait for memory.
_CACHED_ROWS = 16_000
_CACHED_SEATS = 200_000
_USUAL_BLOCKS = 7
"""About the blocks of one site at the default settings. Each is as long as a cache line."""

# A site's bounds lead to its seats, and its seats to its voters' spins. So each of the three is
# fetched some visits before the next.
_BOUNDS_AHEAD = 16
_SEATS_AHEAD = 8
SPINS_AHEAD = 2
_CACHED_SEATS_AHEAD = 2


@inline
def field_signs(votes: Votes, state: Words, site: int, noise: int) -> tuple[Lanes, Lanes]:
    """The lanes in which a site's field is above ``noise``, and those below ``-noise``.

    ``noise`` is in multiples of ``votes.unit``.
    """
    # 1. The field is 2 * count - balance. So it is above the noise if count >= upper, and below
    # minus the noise if count < lower.
    balance = votes.balance[np.uint64(site)]
    largest_bound = (1 << (votes.planes + len(votes.digits) - 1)) - 1  # no count reaches it
    upper = min((balance + noise) // 2 + 1, largest_bound)
    lower = max((balance - noise + 1) // 2, 0)

    count = zero_counter(votes.digits)
    # Whether the count reaches each bound, judging by the digits that have been dropped.
    reaches_upper = all_lanes()
    reaches_lower = all_lanes()
    first_plane = site * votes.planes
    seat = votes.bounds[np.uint64(first_plane)]
    planes_done = 0
    while True:
        # 2. Count the votes of one plane.
        planes_done += 1
        while seat < votes.bounds[np.uint64(first_plane + planes_done)]:
            positive = _load_eight(state, votes.voters, seat)
            negative = _load_eight(state, votes.voters, seat + HALF_BLOCK)
            count = count_sixteen(count, positive, negative)
            seat += BLOCK
        if planes_done == votes.planes:
            break

        # 3. Votes of the next plane count double, so they cannot change the lowest digit.
        # Compare that digit now and drop it, which keeps the counter short.
        lowest_digit = (count[0],)
        above, equal = compare(lowest_digit, upper)
        reaches_upper = above | (equal & reaches_upper)
        above, equal = compare(lowest_digit, lower)
        reaches_lower = above | (equal & reaches_lower)
        count = halve(count)
        upper >>= 1
        lower >>= 1

    # 4. Compare the digits that are left.
    above, equal = compare(count, lower)
    reaches_lower = above | (equal & reaches_lower)
    if noise:
        above, equal = compare(count, upper)
    else:
        # Without noise, upper began as lower or lower + 1, so one comparison serves both. If
        # they are equal by now, it holds as it is. If not, upper is lower + 1 and its dropped
        # digits were all 0, so a count reaches it exactly if it is above lower.
        equal = equal & broadcast(-1 if upper == lower else 0)
    reaches_upper = above | (equal & reaches_upper)
    return reaches_upper, ~reaches_lower


@inline
def _load_eight(state: Words, voters: Array, seat: int) -> tuple[Lanes, ...]:
    """The spins of the voters in eight seats. numba cannot build a tuple in a loop."""
    return (
        load(state, voters[np.uint64(seat)]),
        load(state, voters[np.uint64(seat + 1)]),
        load(state, voters[np.uint64(seat + 2)]),
        load(state, voters[np.uint64(seat + 3)]),
        load(state, voters[np.uint64(seat + 4)]),
        load(state, voters[np.uint64(seat + 5)]),
        load(state, voters[np.uint64(seat + 6)]),
        load(state, voters[np.uint64(seat + 7)]),
    )


@inline
def prefetch_next_visits(votes: Votes, state: Words, sites: Ints, visit: int) -> None:
    """Fetch what the next visits will read. In a large network each would wait for memory."""
    if visit + _BOUNDS_AHEAD >= len(sites):
        return
    if len(votes.voters) < _CACHED_SEATS:
        # A fixed number of blocks, since the CPU could not predict the end of a longer loop.
        first_plane = sites[np.uint64(visit + _CACHED_SEATS_AHEAD)] * votes.planes
        first_seat = votes.bounds[np.uint64(first_plane)]
        for block in range(_USUAL_BLOCKS):
            prefetch_close(votes.voters, first_seat + block * BLOCK)
        return

    far_site = sites[visit + _BOUNDS_AHEAD]
    prefetch(votes.bounds, far_site * votes.planes)
    prefetch(votes.balance, far_site)

    near_site = sites[visit + _SEATS_AHEAD]
    seat = votes.bounds[near_site * votes.planes]
    end = votes.bounds[(near_site + 1) * votes.planes]
    # A block is as long as a cache line but need not start on one, so go one block further.
    while seat < end + BLOCK:
        prefetch(votes.voters, seat)
        seat += BLOCK

    next_site: Any = np.int64(sites[visit + SPINS_AHEAD])
    prefetch_spins(votes, state, next_site)


@inline
def prefetch_spins(votes: Votes, state: Words, site: int) -> None:
    """Fetch the spins of a site's voters, if the state is too large to stay in the cache."""
    if len(state) <= _CACHED_ROWS:
        return
    seat = votes.bounds[site * votes.planes]
    end = votes.bounds[(site + 1) * votes.planes]
    while seat < end:
        for place in range(HALF_BLOCK):  # a loop of fixed length, which LLVM unrolls
            prefetch(state, votes.voters[np.uint64(seat + place)])
        seat += HALF_BLOCK
