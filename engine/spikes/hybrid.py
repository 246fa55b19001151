"""The paper's hybrid networks: communities of different kinds, joined at random."""

from collections.abc import Callable

import numpy as np

from engine.base.arrays import Ints
from engine.network.graph import Links, Network, from_links, giant_component
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.spikes.params import SpikeParams

_REWIRED = 0.1
Random = np.random.Generator
Pairs = tuple[Ints, Ints]


def hybrid_network(params: SpikeParams, key: int, stop: Stop = None) -> Network:
    """Keep the largest component of each community, then add uniform links between them."""
    random, size, count = np.random.default_rng(key), params.size, len(params.kinds)
    parts, kept = [], []
    for at, kind in enumerate(params.kinds):
        raise_if_cancelled(stop)
        pairs = _MAKERS[kind](size, params.intra_degree, random)
        kept.append(giant_component(from_links(Links(*pairs), size)))
        parts.append(np.array(pairs)[:, kept[-1][pairs[0]]] + at * size)
    present = np.concatenate(kept)
    inside = (present.cumsum() - 1)[np.hstack(parts)]
    membership = np.repeat(np.arange(count), size)[present]
    across = _cross_links(membership, round(len(membership) * params.inter_degree / 2), random)
    links = Links(*np.hstack((inside, across)))
    return from_links(links, len(membership)).with_modules(membership)


def _cross_links(membership: Ints, wanted: int, random: Random) -> Ints:
    """Distinct pairs from different communities. Those are in order, so pairs can be numbered."""
    ends = np.bincount(membership).cumsum()[membership]
    later = len(membership) - ends
    firsts = later.cumsum() - later
    picks = random.choice(later.sum(), min(wanted, later.sum()), replace=False)
    sources = np.searchsorted(firsts, picks, "right") - 1
    return np.array((sources, ends[sources] + picks - firsts[sources]))


def _erdos_renyi(size: int, degree: float, random: Random) -> Pairs:
    sources, targets = np.triu_indices(size, 1)
    linked = random.random(len(sources)) < degree / (size - 1)
    return sources[linked], targets[linked]


def _barabasi_albert(size: int, degree: float, random: Random) -> Pairs:
    """From a complete core, each new node links to m others, chosen in proportion to degree."""
    m = round(degree / 2)
    ends = np.column_stack(np.triu_indices(m + 1, 1)).ravel().tolist()
    for node in range(m + 1, size):
        chosen: dict[int, None] = {}
        while len(chosen) < m:
            chosen |= dict.fromkeys(
                ends[int(u * len(ends))] for u in random.random(m - len(chosen))
            )
        ends += [end for other in chosen for end in (node, other)]
    return np.array(ends[::2]), np.array(ends[1::2])


def _watts_strogatz(size: int, degree: float, random: Random) -> Pairs:
    reach = min(round(degree / 2), (size - 1) // 2)
    sources = np.repeat(np.arange(size), reach)
    targets = (sources + np.tile(np.arange(1, reach + 1), size)) % size
    taken = np.eye(size, dtype=bool)
    taken[sources, targets] = taken[targets, sources] = True
    for link in np.flatnonzero(random.random(len(sources)) < _REWIRED):
        node, old = sources[link], targets[link]
        if len(free := np.flatnonzero(~taken[node])):
            new = targets[link] = free[random.integers(len(free))]
            taken[node, old] = taken[old, node] = False
            taken[node, new] = taken[new, node] = True
    return sources, targets


def _geographic(size: int, degree: float, random: Random) -> Pairs:
    """The closest pairs of points in a square."""
    (x, y), (sources, targets) = random.random((2, size)), np.triu_indices(size, 1)
    squares = (x[sources] - x[targets]) ** 2 + (y[sources] - y[targets]) ** 2
    count = round(size * degree / 2)
    close = squares <= np.partition(squares, count - 1)[count - 1]
    return sources[close], targets[close]


_MAKERS: dict[str, Callable[[int, float, Random], Pairs]] = {
    "ER": _erdos_renyi,
    "BA": _barabasi_albert,
    "WS": _watts_strogatz,
    "GG": _geographic,
}
