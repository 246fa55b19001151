"""Whole-number weights laid out for the batch kernel.

A weight is split into its binary digits ("planes"): an input of weight 5 votes once in plane
0 and once in plane 2. Within a plane, a node's voters stand in blocks of 16, eight of
positive weight and then eight of negative weight, so the kernel needs no sign for each.
Empty seats point at a row of the state that is always zero.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Ints
from engine.kernels.jit import inline, kernel, part
from engine.kernels.lanes import WIDTH
from engine.network.graph import Network

BLOCK = 16
_HALF = BLOCK // 2
_SHORT, _LONG = (0,) * 9, (0,) * 22
"""Two sizes of counter, so at most two compilations. The short one serves degrees to about 400."""


class Votes(NamedTuple):
    """With c the weighted count of yes votes, a node's field is ``unit * (2 c - balance)``."""

    voters: Array
    """For each seat, the word at which its voter's row of the state begins."""
    bounds: Ints
    """Node i's seats in plane b are ``bounds[i * planes + b]`` up to the next bound."""
    balance: Ints
    planes: int
    digits: tuple[int, ...]
    """An item for each digit of the counter: numba compiles for a tuple's length."""
    unit: int
    """The power of two that divides every weight: 2 for an even number of patterns."""


def arrange_votes(inputs: Network, weights: Ints) -> Votes:
    """Lay out int16 weights on a network whose rows list each node's inputs."""
    voters, bounds, balance, planes, unit, most = _arrange(inputs.indptr, inputs.indices, weights)
    counter = _SHORT if most + 1 < 2 ** len(_SHORT) else _LONG
    return Votes(voters, bounds, balance, planes, counter, unit)


@kernel
def _arrange(indptr: Ints, indices: Ints, weights: Ints) -> tuple[Array, Ints, Ints, int, int, int]:
    used = 0
    for entry in range(len(weights)):
        used |= abs(weights[entry])
    shift, planes = 0, 1
    while used and not (used >> shift) & 1:
        shift += 1
    while used >> (shift + planes):
        planes += 1
    nodes = len(indptr) - 1
    bounds, balance = np.zeros(nodes * planes + 1, np.int64), np.zeros(nodes, np.int64)
    most = _count_seats(indptr, weights, shift, planes, bounds, balance)
    voters = np.empty(bounds[-1], np.uint32)
    _seat_voters(indptr, indices, weights, shift, planes, bounds, voters)
    return voters, bounds, balance, planes, 1 << shift, most


@inline
def _sides(weight: int, digit: int) -> tuple[bool, bool]:
    """Whether a weight votes on the positive or the negative side of a plane."""
    votes = (abs(weight) & digit) != 0
    return votes & (weight > 0), votes & (weight < 0)


@part
def _count_seats(
    indptr: Ints, weights: Ints, shift: int, planes: int, bounds: Ints, balance: Ints
) -> int:
    """Fill ``bounds`` and ``balance``; return the most that the counter must hold.

    The counter drops its lowest digit after each plane.
    """
    most = 0
    for node in range(len(balance)):
        reach = 0
        for plane in range(planes):
            positive = negative = 0
            for entry in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
                plus, minus = _sides(weights[entry], 1 << (plane + shift))
                positive += plus
                negative += minus
            side = (max(positive, negative) + _HALF - 1) // _HALF * _HALF
            bounds[node * planes + plane + 1] = bounds[node * planes + plane] + 2 * side
            # An empty seat on the negative side always votes yes.
            balance[node] += (positive + negative + 2 * (side - negative)) << plane
            reach = reach // 2 + positive + side
            most = max(most, reach)
    return most


@part
def _seat_voters(
    indptr: Ints, indices: Ints, weights: Ints, shift: int, planes: int, bounds: Ints, voters: Array
) -> None:
    nodes = len(indptr) - 1
    longest = 0
    for node in range(nodes):
        longest = max(longest, indptr[node + 1] - indptr[node])
    ayes, noes = np.empty(longest + BLOCK, np.uint32), np.empty(longest + BLOCK, np.uint32)
    for node in range(nodes):
        for plane in range(planes):
            positive = negative = np.uint64(0)
            for entry in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
                # Write to both sides and keep what counts: a branch here would be a coin toss.
                plus, minus = _sides(weights[entry], 1 << (plane + shift))
                ayes[positive] = noes[negative] = indices[entry] * WIDTH
                positive += np.uint64(plus)
                negative += np.uint64(minus)
            first = bounds[node * planes + plane]
            for block in range((bounds[node * planes + plane + 1] - first) // BLOCK):
                for seat in range(_HALF):
                    rank, at = np.uint64(block * _HALF + seat), first + block * BLOCK + seat
                    aye, no = ayes[rank], noes[rank]
                    voters[np.uint64(at)] = aye if rank < positive else nodes * WIDTH
                    voters[np.uint64(at + _HALF)] = no if rank < negative else nodes * WIDTH
