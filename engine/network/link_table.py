"""A set of links for kernels: a hash table with linear probing, in a plain integer array.

A link is stored as its code, one integer that holds both ends. A code sits in the first free
slot from its home slot on. The table's length is a power of two, so that ``& (length - 1)``
wraps an index round the end.
"""

import numpy as np

from engine.base.arrays import Ints
from engine.kernels.jit import inline, part
from engine.kernels.random import draw

_FREE = -1
_SLOTS_PER_LINK = 3
"""A table that is mostly empty keeps the searches short."""


@part
def empty_table(links: int) -> Ints:
    """A table with room for this many links."""
    length = 8
    while length < _SLOTS_PER_LINK * links:
        length *= 2
    table = np.empty(length, np.int64)
    table[:] = _FREE
    return table


@inline
def link_code(source: int, target: int, directed: bool) -> int:
    """Both ends in one integer. An undirected link has the same code from either end."""
    if directed or source < target:
        return source << 32 | target
    return target << 32 | source


@inline
def _home_slot(table: Ints, code: int) -> int:
    # The random number generator serves as the hash function.
    hashed = np.int64(draw(0, code) >> np.uint64(1))
    return int(hashed & (len(table) - 1))


@inline
def _find_slot(table: Ints, code: int) -> int:
    """The slot that holds a code, or else the free slot where it would go."""
    slot = _home_slot(table, code)
    while table[slot] != code and table[slot] != _FREE:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@inline
def has_link(table: Ints, code: int) -> bool:
    """Whether a link is in the table."""
    return table[_find_slot(table, code)] != _FREE


@inline
def add_link(table: Ints, code: int) -> None:
    """Put a link into the table."""
    table[_find_slot(table, code)] = code


@inline
def remove_link(table: Ints, code: int) -> None:
    """Take a link out of the table."""
    mask = len(table) - 1
    hole = _find_slot(table, code)
    # A search stops at a free slot. So each later code that had to pass over the hole moves
    # back into it, and leaves a new hole behind.
    slot = (hole + 1) & mask
    while table[slot] != _FREE:
        steps_from_home = (slot - _home_slot(table, table[slot])) & mask
        steps_from_hole = (slot - hole) & mask
        if steps_from_home >= steps_from_hole:
            table[hole] = table[slot]
            hole = slot
        slot = (slot + 1) & mask
    table[hole] = _FREE
