"""Randomise a network's links while every node keeps its degree (Maslov and Sneppen's swaps).

igraph has this too, but it can only rewire all of the links, and it holds the GIL meanwhile.
"""

import numpy as np

from engine.base.arrays import Ints
from engine.base.seeds import derive
from engine.kernels.jit import kernel
from engine.kernels.random import below, draw
from engine.network.cost import NetworkCost
from engine.network.graph import Links, Network
from engine.network.link_table import add_link, empty_table, has_link, link_code, remove_link
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte

_COST = NetworkCost("rewiring", per_arc=60, per_node=40)
_ATTEMPTS_PER_LINK = 10
_DRAWS_PER_ATTEMPT = 3
_ATTEMPTS_PER_STOP_CHECK = 4096
_SWAP_STREAM = -2
"""The draw that gives the key of the swaps. Draws from 0 up are taken by the shuffle."""


def rewire(network: Network, share: float = 1.0, seed: int = 1, stop: Stop = None) -> Network:
    """Pick a fraction of the links at random, and let them swap ends until they are fully mixed.

    A swap that would link a node to itself, or repeat a link, is not made. In- and out-degrees
    are both kept, and a weight stays with its link.
    """
    count = round(share * network.edges)
    if count < 2:
        return network
    with _COST.reserve(network.nodes, len(network.indices), stop):
        links = network.links()
        # These are copies, which the kernel may change.
        sources = links.sources.astype(np.int64)
        targets = links.targets.astype(np.int64)
        _swap_ends(
            sources, targets, network.directed, count, derive(seed, "swaps"), stop_byte(stop)
        )
        raise_if_cancelled(stop)
        return network.with_links(Links(sources, targets, links.weights))


@kernel
def _swap_ends(
    sources: Ints, targets: Ints, directed: bool, count: int, key: int, stop: bytearray
) -> None:
    """Mix ``count`` random links in place. A swap turns a → b and c → d into a → d and c → b."""
    # 1. Put every link in a table, to tell quickly whether a swap would repeat one.
    table = empty_table(len(sources))
    for link in range(len(sources)):
        add_link(table, link_code(sources[link], targets[link], directed))

    # 2. Shuffle the links (Fisher and Yates). The first `count` take part in the swaps.
    shuffled = np.empty(len(sources), np.int64)
    for link in range(len(sources)):
        position = below(key, link, link + 1)
        shuffled[link] = shuffled[position]
        shuffled[position] = link

    swap_key = draw(key, _SWAP_STREAM)
    for attempt in range(_ATTEMPTS_PER_LINK * count):
        if attempt % _ATTEMPTS_PER_STOP_CHECK == 0 and stop[0]:
            return

        # 3. Pick two links. Undirected ones can swap in two ways, so a coin turns one round.
        first_draw = _DRAWS_PER_ATTEMPT * attempt
        first = shuffled[below(swap_key, first_draw, count)]
        second = shuffled[below(swap_key, first_draw + 1, count)]
        a = sources[first]
        b = targets[first]
        c = sources[second]
        d = targets[second]
        if not directed and below(swap_key, first_draw + 2, 2):
            c = targets[second]
            d = sources[second]

        # 4. Reject a swap that would link a node to itself or repeat a link.
        if first == second or a == d or c == b:
            continue
        new_first = link_code(a, d, directed)
        new_second = link_code(c, b, directed)
        if has_link(table, new_first) or has_link(table, new_second):
            continue

        # 5. Make the swap.
        remove_link(table, link_code(a, b, directed))
        remove_link(table, link_code(c, d, directed))
        add_link(table, new_first)
        add_link(table, new_second)
        targets[first] = d
        sources[second] = c
        targets[second] = b
