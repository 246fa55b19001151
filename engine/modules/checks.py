"""The paper's checks: null networks, node order, edge count, and a benchmark."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import numpy as np

from engine.analysis.hierarchy import louvain_run, modularity
from engine.analysis.params import LouvainParams
from engine.analysis.similarity import Similarity, compare, mutual_information
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.seeds import derive
from engine.base.statistics import Estimate, mean_of
from engine.modules.examples import benchmark_groups, benchmark_network
from engine.modules.params import LinkParams
from engine.modules.subjects import Subject, link_subject
from engine.network.graph import Network, giant_component
from engine.runtime.cancel import raise_if_cancelled
from engine.runtime.context import RunContext

RHOS = (0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0)
_EDGE_FACTORS = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75)
_MOST_PAIRS = 2000
Samples = dict[str, Floats]
"""For each kind of network, rows of a value at the lowest level and one at the highest."""


@dataclass(frozen=True, eq=False)
class EdgeStability:
    """The similarity of the modules at different numbers of edges."""

    edges: tuple[int, ...]
    similarity: Similarity


@dataclass(frozen=True)
class BenchmarkPoint:
    """How well the planted groups are found at one rho."""

    rho: float
    lowest: Estimate
    """NMI of the first level with the 64 groups."""
    second: Estimate
    """NMI of the second level with the 16 groups."""
    two_levels: Estimate
    """The share of graphs with exactly two levels."""


def null_modularity(
    context: RunContext, raw: Subject, links: LinkParams, louvain: LouvainParams, count: int
) -> Samples:
    """Q of single Louvain runs on the network, on rewired copies, and on shuffled series."""
    from engine.network.rewire import rewire

    network = link_subject(raw, links, context.stop).reading.network.undirected()
    same_size = links.replace(edges=network.edges, threshold=0)

    def score(inner: RunContext, item: tuple[str, int]) -> list[float]:
        seed, made = derive(louvain.seed, *item), network
        if item[0] == "rewired":
            made = rewire(network, 1, seed, inner.stop)
        elif item[0] == "time-shuffled" and raw.series is not None:
            shuffled = replace(raw, series=np.random.default_rng(seed).permuted(raw.series, axis=1))
            made = link_subject(shuffled, same_size, inner.stop).reading.network
        levels = louvain_run(inner, made, louvain.resolution, seed)
        return [modularity(made, levels[at], louvain.resolution) for at in (0, -1)]

    kinds = ["observed", "rewired", *["time-shuffled"] * (raw.series is not None)]
    scores = context.map(
        "null networks", score, [(kind, at) for kind in kinds for at in range(count)]
    )
    return dict(zip(kinds, np.reshape(scores, (len(kinds), count, 2)), strict=True))


def order_similarity(
    context: RunContext, network: Network, louvain: LouvainParams, count: int
) -> Floats:
    """NMI on the giant component between runs that visit the nodes in different orders."""
    network, giant = network.undirected(), giant_component(network)

    def run(inner: RunContext, at: int) -> Sequence[Ints]:
        levels = louvain_run(inner, network, louvain.resolution, derive(louvain.seed, "order", at))
        return levels[0][giant], levels[-1][giant]

    rows = []
    runs = context.map("node orders", run, range(count))
    pairs = combinations(runs, 2) if count**2 < _MOST_PAIRS else pairwise(runs)
    for one, other in pairs:
        raise_if_cancelled(context.stop)
        rows.append([mutual_information(a, b) for a, b in zip(one, other, strict=True)])
    return np.array(rows)


def order_stability(
    context: RunContext, network: Network, louvain: LouvainParams, count: int
) -> Samples:
    """`order_similarity` of the network, beside that of a rewired copy."""
    from engine.network.rewire import rewire

    mixed = rewire(network.undirected(), 1, derive(louvain.seed, "mixed"), context.stop)
    kinds = {"observed": network, "rewired": mixed}
    return {kind: order_similarity(context, held, louvain, count) for kind, held in kinds.items()}


def edge_stability(
    context: RunContext, raw: Subject, links: LinkParams, louvain: LouvainParams
) -> EdgeStability:
    """From a quarter to seven quarters of the edges, as the paper's 2,000 to 14,000."""
    whole = raw.reading.network
    if raw.series is None and whole.weights is None:
        raise InputError("this check needs series or weights, to have more or fewer edges")
    most = whole.edges if raw.series is None else whole.nodes * (whole.nodes - 1) // 2
    middle = min(
        link_subject(raw, links.replace(binary=False), context.stop).reading.network.edges,
        most / 1.75,
    )
    counts = tuple(sorted({max(1, round(middle * factor)) for factor in _EDGE_FACTORS}))

    def run(inner: RunContext, edges: int) -> tuple[Network, list[Ints]]:
        made = link_subject(
            raw, links.replace(edges=edges, threshold=0), inner.stop
        ).reading.network
        return made, louvain_run(inner, made, louvain.resolution, derive(louvain.seed, "edges"))

    networks, levels = zip(*context.map("edge counts", run, counts), strict=True)
    return EdgeStability(counts, compare(networks, levels, False, context.stop))


def benchmark(
    context: RunContext, seed: int, count: int, rhos: Sequence[float] = RHOS
) -> tuple[BenchmarkPoint, ...]:
    """Run Louvain on graphs with planted groups."""

    def run(inner: RunContext, item: tuple[float, int]) -> list[float]:
        key = derive(seed, *item)
        levels = louvain_run(inner, benchmark_network(item[0], key), 1.0, key)
        found = [levels[min(at, len(levels) - 1)] for at in (0, 1)]
        scores = [mutual_information(held, benchmark_groups(at)) for at, held in enumerate(found)]
        return [*scores, len(levels) == 2]

    items = [(float(rho), at) for rho in rhos for at in range(count)]
    table = np.reshape(context.map("benchmark graphs", run, items), (len(rhos), count, 3))
    return tuple(
        BenchmarkPoint(rho, *map(mean_of, rows.T)) for rho, rows in zip(rhos, table, strict=True)
    )
