"""Whether modules can be trusted: the four checks of Meunier and others.

They compare with null networks, vary the order of the nodes, vary the number of edges, and
search benchmark graphs whose modules are known. NMI is the normalised mutual information.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise, product

import numpy as np

from engine.analysis.hierarchy import find_hierarchy, louvain_run
from engine.analysis.modularity import as_measured, modularity
from engine.analysis.params import LouvainParams
from engine.analysis.search import prepare_search
from engine.analysis.similarity import Similarity, compare, mutual_information
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.seeds import derive
from engine.base.statistics import Estimate, mean_of
from engine.modules.examples import benchmark_groups, benchmark_network
from engine.modules.linking import link_subject
from engine.modules.params import LinkParams
from engine.modules.subjects import Subject
from engine.network.graph import Network, giant_component
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.context import RunContext

RHOS = (0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0)
"""The benchmark's values of rho. The larger it is, the more links leave their group."""
_EDGE_FACTORS = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75)
"""The paper goes from 2,000 to 14,000 edges, around its usual 8,000."""
_MAX_RUNS_FOR_ALL_PAIRS = 44
"""With more runs than this, each is compared only with the next."""
_CHANCE_COPIES = 8
_MAX_EDGES_FOR_CHANCE = 100_000
_MAX_EDGES_FOR_REPEATED_CHANCE = 5000
"""Above this, a single run comes so near the best of several that one is enough."""
Samples = dict[str, Floats]
"""For each kind of network, a row for each sample: the value at the lowest and the top level."""


@dataclass(frozen=True, eq=False)
class EdgeStability:
    """How alike the modules are at different numbers of edges."""

    edges: tuple[int, ...]
    similarity: Similarity


@dataclass(frozen=True)
class Chance:
    """The modularity that is found in shuffled copies of a network, which have no modules."""

    mean: float
    deviation: float
    """The standard deviation over the copies."""


@dataclass(frozen=True)
class BenchmarkPoint:
    """How well the planted groups are found at one value of rho."""

    rho: float
    lowest: Estimate
    """The NMI of the first level with the 64 smallest groups."""
    second: Estimate
    """The NMI of the second level with the 16 middle groups."""
    two_levels: Estimate
    """The fraction of graphs in which exactly two levels are found."""


def chance_modularity(
    context: RunContext, network: Network, louvain: LouvainParams
) -> Chance | None:
    """A quick null model, or None for a network so large that it would not be quick."""
    from engine.network.rewire import rewire  # imports numba, which is slow

    if network.edges > _MAX_EDGES_FOR_CHANCE:
        return None
    network = as_measured(network, louvain.modularity)
    repeats = 0  # the usual number
    if network.edges > _MAX_EDGES_FOR_REPEATED_CHANCE:
        repeats = 1

    def top_q(inner: RunContext, copy: int) -> float:
        seed = derive(louvain.seed, "chance", copy)
        shuffled = _shuffled_weights(rewire(network, share=1, seed=seed, stop=inner.stop), seed)
        search = louvain.replace(repeats=repeats, consensus=0)
        return find_hierarchy(inner, shuffled, search).q[-1]

    scores = context.map("shuffled copies", top_q, range(_CHANCE_COPIES))
    return Chance(mean=float(np.mean(scores)), deviation=float(np.std(scores, ddof=1)))


def null_modularity(
    context: RunContext, unlinked: Subject, links: LinkParams, louvain: LouvainParams, count: int
) -> Samples:
    """Q of single runs on the network, on rewired copies, and on series shuffled in time.

    If most pairs are linked, rewiring can move few links. Such a network, and a signed one, is
    also compared with copies whose weights are shuffled among the links.
    """
    from engine.network.rewire import rewire  # imports numba, which is slow

    linked = link_subject(unlinked, links, context.stop)
    observed = as_measured(linked.reading.network, louvain.modularity)
    same_edge_count = links.replace(edges=observed.edges, threshold=0)

    def network_of(kind: str, seed: int, stop: Stop) -> Network:
        if kind == "rewired":
            return rewire(observed, share=1, seed=seed, stop=stop)
        if kind == "weight-shuffled":
            return _shuffled_weights(observed, seed)
        if kind == "time-shuffled":
            shuffled = _shuffled_in_time(unlinked, seed)
            return link_subject(shuffled, same_edge_count, stop).reading.network
        return observed

    def lowest_and_top_q(inner: RunContext, sample: tuple[str, int]) -> list[float]:
        kind, index = sample
        seed = derive(louvain.seed, kind, index)
        network = network_of(kind, seed, inner.stop)
        levels = _single_run(inner, network, louvain, seed)
        return [
            modularity(network, level, louvain.resolution, louvain.modularity)
            for level in (levels[0], levels[-1])
        ]

    kinds = ["observed", "rewired"]
    if observed.weights is not None and (observed.signed or observed.is_mostly_linked):
        kinds.append("weight-shuffled")
    if unlinked.series is not None:
        kinds.append("time-shuffled")
    scores = context.map("null networks", lowest_and_top_q, list(product(kinds, range(count))))
    scores_by_kind = np.reshape(scores, (len(kinds), count, 2))
    return dict(zip(kinds, scores_by_kind, strict=True))


def _single_run(
    context: RunContext, network: Network, louvain: LouvainParams, seed: int
) -> list[Ints]:
    if louvain.modularity == "plain" and louvain.algorithm == "louvain":
        # This takes the weights in their own units, on which the ties that a seed breaks depend.
        return louvain_run(context, network, louvain.resolution, seed)
    return prepare_search(network, louvain)(seed, context.stop).levels


def _shuffled_weights(network: Network, seed: int) -> Network:
    """The same links, with the weights dealt out among them at random."""
    links = network.links()
    if links.weights is None:
        return network
    weights = np.random.default_rng(seed).permutation(links.weights)
    return network.with_links(links._replace(weights=weights))


def _shuffled_in_time(subject: Subject, seed: int) -> Subject:
    """Shuffle each region's samples separately, which leaves only chance correlations."""
    assert subject.series is not None
    return replace(subject, series=np.random.default_rng(seed).permuted(subject.series, axis=1))


def order_similarity(
    context: RunContext, network: Network, louvain: LouvainParams, count: int
) -> Floats:
    """The NMI, on the giant component, between runs that visit the nodes in different orders.

    There is a row for each pair of runs, with the NMI at the lowest and at the top level.
    """
    network = as_measured(network, louvain.modularity)
    in_giant = giant_component(network)

    def lowest_and_top(inner: RunContext, index: int) -> tuple[Ints, Ints]:
        seed = derive(louvain.seed, "order", index)
        levels = _single_run(inner, network, louvain, seed)
        return levels[0][in_giant], levels[-1][in_giant]

    runs = context.map("node orders", lowest_and_top, range(count))
    rows = []
    for first, second in _pairs_of_runs(count):
        raise_if_cancelled(context.stop)
        same_levels = zip(runs[first], runs[second], strict=True)
        rows.append([mutual_information(*labellings) for labellings in same_levels])
    return np.array(rows)


def _pairs_of_runs(count: int) -> Iterable[tuple[int, int]]:
    if count <= _MAX_RUNS_FOR_ALL_PAIRS:
        return combinations(range(count), 2)
    return pairwise(range(count))


def order_stability(
    context: RunContext, network: Network, louvain: LouvainParams, count: int
) -> Samples:
    """The `order_similarity` of the network, and that of a rewired copy."""
    from engine.network.rewire import rewire  # imports numba, which is slow

    seed = derive(louvain.seed, "mixed")
    network = as_measured(network, louvain.modularity)
    rewired = rewire(network, share=1, seed=seed, stop=context.stop)
    return {
        "observed": order_similarity(context, network, louvain, count),
        "rewired": order_similarity(context, rewired, louvain, count),
    }


def edge_stability(
    context: RunContext, unlinked: Subject, links: LinkParams, louvain: LouvainParams
) -> EdgeStability:
    """Compare the modules at a quarter to seven quarters of the chosen number of edges."""
    edge_counts = _edge_counts(unlinked, links, context.stop)

    def network_and_levels(inner: RunContext, edges: int) -> tuple[Network, list[Ints]]:
        linked = link_subject(unlinked, links.replace(edges=edges, threshold=0), inner.stop)
        network = linked.reading.network
        seed = derive(louvain.seed, "edges")
        return network, _single_run(inner, network, louvain, seed)

    results = context.map("edge counts", network_and_levels, edge_counts)
    networks, levels = zip(*results, strict=True)
    return EdgeStability(edge_counts, compare(networks, levels, full_n=False, stop=context.stop))


def _edge_counts(unlinked: Subject, links: LinkParams, stop: Stop) -> tuple[int, ...]:
    whole = unlinked.reading.network
    if unlinked.series is not None:
        available = whole.nodes * (whole.nodes - 1) // 2
    elif whole.weights is not None:
        available = whole.edges
    else:
        raise InputError(
            "the edges check keeps more or fewer of the strongest links, so it needs time series "
            "or a weighted network"
        )
    chosen = link_subject(unlinked, links.replace(binary=False), stop).reading.network.edges
    # The whole range moves down if its upper end would need more edges than there are.
    middle = min(chosen, available / max(_EDGE_FACTORS))
    counts = {max(1, round(middle * factor)) for factor in _EDGE_FACTORS}
    return tuple(sorted(counts))


def benchmark(
    context: RunContext, seed: int, count: int, rhos: Sequence[float] = RHOS
) -> tuple[BenchmarkPoint, ...]:
    """Run Louvain on ``count`` graphs with planted groups at each value of rho."""

    def score_graph(inner: RunContext, graph: tuple[float, int]) -> list[float]:
        rho, index = graph
        key = derive(seed, float(rho), index)
        levels = louvain_run(inner, benchmark_network(rho, key), resolution=1.0, seed=key)
        second_level = levels[min(1, len(levels) - 1)]
        return [
            mutual_information(levels[0], benchmark_groups(0)),
            mutual_information(second_level, benchmark_groups(1)),
            float(len(levels) == 2),
        ]

    scores = context.map("benchmark graphs", score_graph, list(product(rhos, range(count))))
    scores_by_rho = np.reshape(scores, (len(rhos), count, 3))
    points = []
    for rho, rows in zip(rhos, scores_by_rho, strict=True):
        lowest, second, two_levels = rows.T
        points.append(BenchmarkPoint(rho, mean_of(lowest), mean_of(second), mean_of(two_levels)))
    return tuple(points)
