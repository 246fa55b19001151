"""Integer weights, rearranged into lists of voters for the batch kernel.

A weight is split into its binary digits, the planes: an input of weight 5 votes once in plane 0
and once in plane 2. Within a plane, a site's voters fill blocks of 16 seats. The first eight
seats of a block are for positive weights and the other eight for negative ones, so the kernel
never looks up a sign. An empty seat points at an extra row of the state that is always zero.

The site of the package's example has inputs a and b of weight +1, and c of weight -1. With 0 for
an empty seat, its only block is:

    positive seats   a b 0 0 0 0 0 0     counted as they are
    negative seats   c 0 0 0 0 0 0 0     counted inverted

The seven empty negative seats always vote "up", so the count is 7 too high. The site's *balance*
makes up for that: the field is 2 count - balance, with a balance of 3 + 2 * 7 = 17.
"""

from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Array, Ints
from engine.hebbian.weights import WeightedRows
from engine.kernels.bits import popcount
from engine.kernels.eights import EIGHT, append_selected, copy_scaled, signs_with_digit
from engine.kernels.jit import inline, kernel, part
from engine.kernels.lanes import WIDTH

BLOCK = 16
"""The number of seats that are counted together."""
HALF_BLOCK = BLOCK // 2

# Each size of counter needs its own compilation, so there are only two.
SHORT_COUNTER_DIGITS = 9  # enough for degrees up to about 400
LONG_COUNTER_DIGITS = 22


class Votes(NamedTuple):
    """The voters of every site.

    Let c be the number of a site's "up" votes, where a vote in plane b counts 2**b times. The
    site's field is then ``unit * (2 * c - balance[site])``.
    """

    voters: Array
    """For each seat, the offset of its voter's row in the state."""
    bounds: Ints
    """Site i's seats in plane b run from ``bounds[i * planes + b]`` up to the next bound."""
    balance: Ints
    """For each site, twice the count at which its field is zero."""
    planes: int
    unit: int
    """The largest power of two that divides every weight: 2 for an even number of patterns."""
    digits: tuple[int, ...]
    """Only its length matters: the number of binary digits of the counter. numba needs that when
    it compiles, and knows the length of a tuple then, but not the value of an integer."""


class _Planes(NamedTuple):
    """The binary digits that the weights use."""

    lowest: int
    number: int


class _Seats(NamedTuple):
    """The seats of every site, still empty. See `Votes` for ``bounds`` and ``balance``."""

    bounds: Ints
    balance: Ints
    largest_count: int
    """The largest number that the counter ever has to hold."""


def arrange_votes(inputs: WeightedRows) -> Votes:
    """Turn each site's inputs, which must have integer weights, into its voters."""
    if len(inputs.indices) < EIGHT:  # the kernel reads eight entries at a time
        indices = np.pad(inputs.indices, (0, EIGHT))
        inputs = WeightedRows(inputs.indptr, indices, np.pad(inputs.weights, (0, EIGHT)))
    planes, seats, voters = _arrange(inputs)
    # The counter is compared with bounds of up to its largest count plus one.
    if seats.largest_count + 1 < 2**SHORT_COUNTER_DIGITS:
        digits = SHORT_COUNTER_DIGITS
    else:
        digits = LONG_COUNTER_DIGITS
    return Votes(
        voters=voters,
        bounds=seats.bounds,
        balance=seats.balance,
        planes=planes.number,
        unit=2**planes.lowest,
        digits=(0,) * digits,
    )


@kernel
def _arrange(inputs: WeightedRows) -> tuple[_Planes, _Seats, Array]:
    # 1. Find the binary digits that any weight uses.
    weights = inputs.weights
    used_digits = 0
    for entry in range(len(weights)):
        used_digits |= abs(weights[entry])
    lowest = 0
    while used_digits and not (used_digits >> lowest) & 1:
        lowest += 1
    number = 1
    while used_digits >> (lowest + number):
        number += 1
    planes = _Planes(lowest, number)

    # 2. Count the seats, and fill them.
    seats = _count_seats(inputs, planes)
    voters = _seat_voters(inputs, planes, seats.bounds)
    return planes, seats, voters


@inline
def _next_eight(weights: Array, entry: int, end: int, digit: int) -> tuple[int, int, int]:
    """Which of the next eight entries before ``end`` take a seat in the plane of a digit.

    Returns the entry that bit 0 stands for, and the masks for positive and negative seats.
    """
    first = min(entry, len(weights) - EIGHT)  # never read past the end of the array
    wanted = ((1 << min(end - entry, EIGHT)) - 1) << (entry - first)
    positive, negative = signs_with_digit(weights, first, digit)
    return first, positive & wanted, negative & wanted


@part
def _count_seats(inputs: WeightedRows, planes: _Planes) -> _Seats:
    indptr, _, weights = inputs
    sites = len(indptr) - 1
    bounds = np.zeros(sites * planes.number + 1, np.int64)
    balance = np.zeros(sites, np.int64)
    largest_count = 0
    for site in range(sites):
        end = indptr[site + 1]
        count = 0
        for plane in range(planes.number):
            digit = 1 << (planes.lowest + plane)
            positive = 0
            negative = 0
            for entry in range(indptr[site], end, EIGHT):
                _, positive_mask, negative_mask = _next_eight(weights, entry, end, digit)
                positive += popcount(np.uint64(positive_mask))
                negative += popcount(np.uint64(negative_mask))

            blocks = (max(positive, negative) + HALF_BLOCK - 1) // HALF_BLOCK
            row = site * planes.number + plane
            bounds[row + 1] = bounds[row] + blocks * BLOCK

            # An empty negative seat inverts the row of zeros, so it always votes "up".
            empty_negative = blocks * HALF_BLOCK - negative
            balance[site] += (positive + negative + 2 * empty_negative) << plane

            # The counter is halved before each new plane.
            count = count // 2 + positive + negative + empty_negative
            largest_count = max(largest_count, count)
    return _Seats(bounds, balance, largest_count)


@part
def _seat_voters(inputs: WeightedRows, planes: _Planes, bounds: Ints) -> Array:
    """The array `Votes.voters`."""
    indptr, indices, weights = inputs
    sites = len(indptr) - 1
    largest_degree = 0
    for site in range(sites):
        largest_degree = max(largest_degree, indptr[site + 1] - indptr[site])
    positive_queue = np.empty(largest_degree + BLOCK, np.uint32)
    negative_queue = np.empty(largest_degree + BLOCK, np.uint32)
    voters = np.empty(bounds[-1], np.uint32)

    for site in range(sites):
        end = indptr[site + 1]
        for plane in range(planes.number):
            # 1. Sort the inputs into two queues.
            digit = 1 << (planes.lowest + plane)
            positive: Any = np.int64(0)  # a literal 0 would compile append_selected twice
            negative: Any = np.int64(0)
            for entry in range(indptr[site], end, EIGHT):
                first, positive_mask, negative_mask = _next_eight(weights, entry, end, digit)
                positive = append_selected(positive_queue, positive, indices, first, positive_mask)
                negative = append_selected(negative_queue, negative, indices, first, negative_mask)

            # 2. Fill each block with eight from either queue.
            row = site * planes.number + plane
            first_seat = bounds[row]
            for block in range((bounds[row + 1] - first_seat) // BLOCK):
                seat = first_seat + block * BLOCK
                rank = block * HALF_BLOCK
                copy_scaled(voters, seat, positive_queue, rank, positive, sites, WIDTH)
                copy_scaled(voters, seat + HALF_BLOCK, negative_queue, rank, negative, sites, WIDTH)
    return voters
