"""Costa's hybrid networks: communities of different kinds, joined by random links."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from engine.base.arrays import Ints
from engine.network.graph import Links, Network, from_links, giant_component
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.spikes.params import SpikeParams

_REWIRING_PROBABILITY = 0.1

Pairs = tuple[Ints, Ints]
"""The two ends of each link."""


def hybrid_network(params: SpikeParams, key: int, stop: Stop = None) -> Network:
    """Keep the largest component of each community, then link the communities at random."""
    random = np.random.default_rng(key)
    size = params.size
    kept_by_community = []
    links_by_community = []
    for community, kind in enumerate(params.kinds):
        raise_if_cancelled(stop)
        starts, ends = _GENERATORS[kind](size, params.intra_degree, random)
        in_giant = giant_component(from_links(Links(starts, ends), size))
        giant_links = np.array((starts, ends))[:, in_giant[starts]]
        kept_by_community.append(in_giant)
        links_by_community.append(giant_links + community * size)

    # Number the remaining nodes without gaps.
    kept = np.concatenate(kept_by_community)
    new_numbers = kept.cumsum() - 1
    inside = new_numbers[np.hstack(links_by_community)]
    membership = np.repeat(np.arange(len(params.kinds)), size)[kept]

    nodes = len(membership)
    across = _cross_links(membership, round(nodes * params.inter_degree / 2), random)
    starts, ends = np.hstack((inside, across))
    return from_links(Links(starts, ends), nodes).with_modules(membership)


def _cross_links(membership: Ints, count: int, random: Generator) -> Ints:
    """Draw distinct pairs of nodes from different communities, as two rows of ends.

    Nodes are sorted by community, so a node can pair with every node from the start of the next
    community on. That gives each pair a number, and the numbers are drawn without listing pairs.
    """
    first_partner = np.bincount(membership).cumsum()[membership]
    partner_counts = len(membership) - first_partner
    first_pair_number = partner_counts.cumsum() - partner_counts
    pair_count = partner_counts.sum()

    drawn = random.choice(pair_count, min(count, pair_count), replace=False)
    starts = np.searchsorted(first_pair_number, drawn, side="right") - 1
    ends = first_partner[starts] + drawn - first_pair_number[starts]
    return np.array((starts, ends))


def _erdos_renyi(size: int, degree: float, random: Generator) -> Pairs:
    """Link every pair with the same probability."""
    starts, ends = np.triu_indices(size, 1)
    linked = random.random(len(starts)) < degree / (size - 1)
    return starts[linked], ends[linked]


def _barabasi_albert(size: int, degree: float, random: Generator) -> Pairs:
    """Grow from a complete core: a new node picks its neighbours in proportion to their degree."""
    links_per_node = round(degree / 2)
    core_size = links_per_node + 1
    # Both ends of every link. A node appears once for each of its links, so a uniform draw from
    # this list picks nodes in proportion to their degree.
    link_ends = np.column_stack(np.triu_indices(core_size, 1)).ravel().tolist()
    for node in range(core_size, size):
        neighbours: dict[int, None] = {}  # a set that keeps its order
        while len(neighbours) < links_per_node:
            for uniform in random.random(links_per_node - len(neighbours)):
                neighbours[link_ends[int(uniform * len(link_ends))]] = None
        for neighbour in neighbours:
            link_ends += (node, neighbour)
    return np.array(link_ends[::2]), np.array(link_ends[1::2])


def _watts_strogatz(size: int, degree: float, random: Generator) -> Pairs:
    """Link near neighbours on a ring, then move the far end of some links to a random node."""
    reach = min(round(degree / 2), (size - 1) // 2)
    starts = np.repeat(np.arange(size), reach)
    ends = (starts + np.tile(np.arange(1, reach + 1), size)) % size
    taken = np.eye(size, dtype=bool)  # the diagonal rules out self-loops
    taken[starts, ends] = taken[ends, starts] = True

    for link in np.flatnonzero(random.random(len(starts)) < _REWIRING_PROBABILITY):
        node = starts[link]
        candidates = np.flatnonzero(~taken[node])
        if len(candidates) == 0:
            continue
        old_end = ends[link]
        new_end = candidates[random.integers(len(candidates))]
        ends[link] = new_end
        taken[node, old_end] = taken[old_end, node] = False
        taken[node, new_end] = taken[new_end, node] = True
    return starts, ends


def _geographic(size: int, degree: float, random: Generator) -> Pairs:
    """Scatter points in a square, and link the closest pairs."""
    x, y = random.random((2, size))
    starts, ends = np.triu_indices(size, 1)
    squared_distances = (x[starts] - x[ends]) ** 2 + (y[starts] - y[ends]) ** 2
    link_count = round(size * degree / 2)
    longest_link = np.partition(squared_distances, link_count - 1)[link_count - 1]
    linked = squared_distances <= longest_link
    return starts[linked], ends[linked]


_GENERATORS: dict[str, Callable[[int, float, Generator], Pairs]] = {
    "ER": _erdos_renyi,
    "BA": _barabasi_albert,
    "WS": _watts_strogatz,
    "GG": _geographic,
}
