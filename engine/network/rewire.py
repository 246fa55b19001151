"""Mixes links with every degree kept (Maslov and Sneppen's swaps).

igraph can only mix all of a network's links, and holds the GIL while it does.
"""

import numpy as np

from engine.base.arrays import Ints
from engine.base.errors import InputError
from engine.base.seeds import derive
from engine.kernels.jit import inline, kernel
from engine.kernels.random import below, draw
from engine.network.graph import Links, Network
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte

_TRIES_PER_LINK = 10
_FREE = -1


def rewire(network: Network, share: float = 1.0, seed: int = 1, stop: Stop = None) -> Network:
    """Pick a share of the links, and let them swap ends until they are fully mixed.

    A swap that would make a loop or a repeat is not made. In- and out-degrees are both kept,
    and a weight stays with its link.
    """
    if not 0 <= share <= 1:
        raise InputError(f"the share to rewire must be from 0 to 1, not {share}")
    count = round(share * network.edges)
    if count < 2:
        return network
    sources, targets, weights = network.links()
    sources, targets = sources.astype(np.int64), targets.astype(np.int64)
    _swap(sources, targets, network.directed, count, derive(seed, "swaps"), stop_byte(stop))
    raise_if_cancelled(stop)
    return network.with_links(Links(sources, targets, weights))


@inline
def _code(source: int, target: int, directed: bool) -> int:
    return source << 32 | target if directed or source < target else target << 32 | source


@inline
def _home(table: Ints, code: int) -> int:
    return int(np.int64(draw(0, code) >> np.uint64(1)) & (len(table) - 1))


@inline
def _slot(table: Ints, code: int) -> int:
    """Where a link stands in a hash table, or would stand."""
    slot = _home(table, code)
    while table[slot] != code and table[slot] != _FREE:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@inline
def _remove(table: Ints, code: int) -> None:
    """Free a slot, and move up the entries that had to pass over it."""
    mask = len(table) - 1
    hole = _slot(table, code)
    slot = (hole + 1) & mask
    while table[slot] != _FREE:
        if (slot - _home(table, table[slot])) & mask >= (slot - hole) & mask:
            table[hole], hole = table[slot], slot
        slot = (slot + 1) & mask
    table[hole] = _FREE


@kernel
def _swap(
    sources: Ints, targets: Ints, directed: bool, count: int, key: int, stop: bytearray
) -> None:
    size = 8
    while size < 3 * len(sources):
        size *= 2
    table, picked = np.empty(size, np.int64), np.empty(len(sources), np.int64)
    table[:] = _FREE
    for link in range(len(sources)):
        code = _code(sources[link], targets[link], directed)
        table[_slot(table, code)] = code
        other = below(key, link, link + 1)
        picked[link] = picked[other]
        picked[other] = link
    stream = draw(key, -2)
    for turn in range(_TRIES_PER_LINK * count):
        if turn % 4096 == 0 and stop[0]:
            return
        one, two = (
            picked[below(stream, 3 * turn, count)],
            picked[below(stream, 3 * turn + 1, count)],
        )
        a, b, c, d = sources[one], targets[one], sources[two], targets[two]
        if not directed and below(stream, 3 * turn + 2, 2):
            c, d = d, c
        first, second = _code(a, d, directed), _code(c, b, directed)
        if a == d or c == b or one == two:
            continue
        if table[_slot(table, first)] == _FREE and table[_slot(table, second)] == _FREE:
            _remove(table, _code(a, b, directed))
            _remove(table, _code(c, d, directed))
            table[_slot(table, first)] = first
            table[_slot(table, second)] = second
            targets[one], sources[two], targets[two] = d, c, b
