"""The sign of one site's field in hundreds of runs at once.

Votes are counted with carry-save adders into a binary number that has one value of lanes for
each digit. After each plane the lowest digit is final: it goes to the comparison, and the
others move down.
"""

import numpy as np

from engine.base.arrays import Array, Ints, Words
from engine.hebbian.batch.votes import BLOCK, Votes
from engine.kernels.counter import count_sixteen, halve, reaches, zero_counter
from engine.kernels.jit import inline
from engine.kernels.lanes import Lanes, load, prefetch, spread

_AHEAD = 8
_CACHED_ROWS = 16_000
_CACHED_SEATS = 200_000
"""More seats than this no longer fit a core's own cache."""


@inline
def pull(votes: Votes, state: Words, site: int, noise: int) -> tuple[Lanes, Lanes]:
    """The lanes in which the site's field is above ``noise``, and those below ``-noise``."""
    balance = votes.balance[np.uint64(site)]
    upper = min((balance + noise) // 2 + 1, (1 << (votes.planes + len(votes.digits) - 1)) - 1)
    lower = max((balance - noise + 1) // 2, 0)
    count = zero_counter(votes.digits)
    at_upper = at_lower = spread(-1)
    row = site * votes.planes
    seat, plane = votes.bounds[np.uint64(row)], 0
    while True:
        plane += 1
        while seat < votes.bounds[np.uint64(row + plane)]:
            ayes, noes = _eight(state, votes.voters, seat), _eight(state, votes.voters, seat + 8)
            count = count_sixteen(count, ayes, noes)
            seat += BLOCK
        if plane == votes.planes:
            return reaches(count, upper, at_upper), ~reaches(count, lower, at_lower)
        at_upper = reaches((count[0],), upper, at_upper)
        at_lower = reaches((count[0],), lower, at_lower)
        count, upper, lower = halve(count), upper >> 1, lower >> 1


@inline
def look_ahead(votes: Votes, state: Words, sites: Ints, visit: int) -> None:
    """Fetch what the next visits will read. In a large network each would wait for memory."""
    if len(votes.voters) < _CACHED_SEATS or visit + 2 * _AHEAD >= len(sites):
        return
    far, near = sites[visit + 2 * _AHEAD], sites[visit + _AHEAD]
    prefetch(votes.bounds, far * votes.planes)
    prefetch(votes.balance, far)
    seat, end = votes.bounds[near * votes.planes], votes.bounds[(near + 1) * votes.planes]
    while seat < end + BLOCK:
        prefetch(votes.voters, seat)
        seat += BLOCK
    fetch_voters(votes, state, sites[visit + 2])


@inline
def fetch_voters(votes: Votes, state: Words, site: int) -> None:
    """Fetch the spins that a site's field needs, if the state is too large to stay cached."""
    if len(state) > _CACHED_ROWS:
        seat, end = votes.bounds[site * votes.planes], votes.bounds[(site + 1) * votes.planes]
        while seat < end:
            for offset in range(8):
                prefetch(state, votes.voters[np.uint64(seat + offset)])
            seat += 8


@inline
def _eight(state: Words, voters: Array, seat: int) -> tuple[Lanes, ...]:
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
