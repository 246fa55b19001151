"""Measures afresh the claims of Meunier and others about their method. They need no scans."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.analysis.hierarchy import louvain_run
from engine.analysis.modularity import modularity
from engine.analysis.params import LouvainParams
from engine.base.seeds import derive
from engine.base.statistics import Estimate, mean_of
from engine.modules.checks import BenchmarkPoint, benchmark, order_similarity
from engine.network.graph import Links, Network, from_links
from engine.papers.claims import Claim, above, any_of, judge, near
from engine.runtime.context import RunContext

PAPER = "meunier"
# The size of the paper's brain networks. For its random graph it names 844 nodes as well.
_NODES = 1808
_FEWER_NODES = 844
_EDGES = 8000
_ORDERS_PER_GRAPH = 6
_GOOD_NMI = 0.95
_HIGHEST_CLAIMED_RHO = 1.5
_GRAPHS_IF_IN_DOUBT = 5000


class _Mean(NamedTuple):
    """A mean over benchmark graphs."""

    estimate: Estimate
    graphs: int


def random_graph(nodes: int, edges: int, seed: int) -> Network:
    """A network with exactly this many links, drawn uniformly from all pairs of nodes."""
    sources, targets = np.triu_indices(nodes, 1)
    chosen = np.random.default_rng(seed).choice(len(sources), edges, replace=False)
    return from_links(Links(sources[chosen], targets[chosen]), nodes)


def nmi_between_orders(context: RunContext, network: Network, search: LouvainParams) -> float:
    """How alike the finest modules are when the Louvain method visits the nodes in other orders."""
    pairs_of_runs = order_similarity(context, network, search, _ORDERS_PER_GRAPH)
    lowest_level = pairs_of_runs[:, 0]
    return float(lowest_level.mean())


def method_claims(
    context: RunContext,
    seed: int,
    quick: bool,
    points: Sequence[BenchmarkPoint],
    count: int,
) -> Iterator[Claim]:
    """Each claim about the benchmark and about random graphs, with its measurement and verdict.

    Args:
        context: Threads, stop flag and progress.
        seed: The seed of every random graph.
        quick: Whether to use fewer graphs, which may leave more claims undecided.
        points: The results of the benchmark.
        count: The number of graphs behind each of those points.
    """
    lowest = {}
    second = {}
    for point in points:
        if point.rho > _HIGHEST_CLAIMED_RHO:
            continue
        graphs = count
        answers = [above(nmi, _GOOD_NMI, count) for nmi in (point.lowest, point.second)]
        if None in answers and not quick:
            graphs = _GRAPHS_IF_IN_DOUBT
            [point] = benchmark(context, seed, graphs, rhos=[point.rho])
        lowest[point.rho] = _Mean(point.lowest, graphs)
        second[point.rho] = _Mean(point.second, graphs)
    yield _level_is_found("lowest", lowest)
    yield _level_is_found("second", second)

    if quick:
        yield _two_levels(context, seed, graphs=100)
        yield _random_modularity(context, seed, graphs=20)
        yield _node_order(context, seed, graphs=8)
    else:
        yield _two_levels(context, seed, graphs=1000)
        yield _random_modularity(context, seed, graphs=100)
        yield _node_order(context, seed, graphs=20)


def _level_is_found(level: str, nmi_by_rho: dict[float, _Mean]) -> Claim:
    hardest = nmi_by_rho[max(nmi_by_rho)].estimate
    return Claim(
        paper=PAPER,
        claim=f"The {level} level of the benchmark's planted modules is found up to ρ = 1.5",
        expected=f"a normalised mutual information (NMI) above {_GOOD_NMI}",
        measured="; ".join(f"{nmi.estimate} at ρ = {rho:g}" for rho, nmi in nmi_by_rho.items()),
        test=f"each mean is above {_GOOD_NMI}",
        verdict=judge(above(nmi.estimate, _GOOD_NMI, nmi.graphs) for nmi in nmi_by_rho.values()),
        value=hardest.value,
        error=hardest.error,
    )


def _two_levels(context: RunContext, seed: int, graphs: int) -> Claim:
    fraction = benchmark(context, seed, graphs, rhos=[1.0])[0].two_levels
    return Claim(
        paper=PAPER,
        claim="The Louvain method finds exactly two levels in about 86% of benchmark graphs",
        expected="86 of 100, at ρ = 1",
        measured=f"a fraction of {fraction}",
        test="it is within 0.07 of 0.86, which is twice the standard error of the paper's count",
        verdict=judge([near(fraction, 0.86, 0.07, graphs)]),
        value=fraction.value,
        error=fraction.error,
    )


def _random_modularity(context: RunContext, seed: int, graphs: int) -> Claim:
    def top_modularity(inner: RunContext, graph: int) -> float:
        key = derive(seed, "random", graph)
        network = random_graph(_NODES, _EDGES, key)
        levels = louvain_run(inner, network, resolution=1.0, seed=key)
        return modularity(network, levels[-1])

    q = mean_of(context.map("random graphs", top_modularity, range(graphs)))
    return Claim(
        paper=PAPER,
        claim="A random graph of 1,808 nodes and 8,000 edges has modularity Q = 0.303",
        expected="0.303, with a standard deviation of 0.003",
        measured=str(q),
        test="the mean is within 0.003 of 0.303",
        verdict=judge([near(q, 0.303, 0.003, graphs)]),
        value=q.value,
        error=q.error,
    )


def _node_order(context: RunContext, seed: int, graphs: int) -> Claim:
    nmi_by_size = {}
    for nodes in (_FEWER_NODES, _NODES):
        means = []
        for graph in range(graphs):
            network = random_graph(nodes, _EDGES, derive(seed, "order", nodes, graph))
            means.append(nmi_between_orders(context, network, LouvainParams(seed)))
        nmi_by_size[nodes] = mean_of(means)
    return Claim(
        paper=PAPER,
        claim="On a random graph, the finest modules of two node orders have an NMI of 0.44",
        expected="0.44",
        measured="; ".join(f"{nmi} with {nodes:,} nodes" for nodes, nmi in nmi_by_size.items()),
        test="the mean is within 0.05 of 0.44 at one of the two sizes that the paper names",
        verdict=judge([any_of(near(nmi, 0.44, 0.05, graphs) for nmi in nmi_by_size.values())]),
        value=nmi_by_size[_FEWER_NODES].value,
        error=nmi_by_size[_FEWER_NODES].error,
    )
