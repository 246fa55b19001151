"""Measures the claims of Meunier, Lambiotte, Fornito, Ersche and Bullmore afresh."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.hierarchy import louvain_run
from engine.analysis.modularity import modularity
from engine.analysis.params import LouvainParams
from engine.base.seeds import derive
from engine.base.statistics import Estimate, mean_of
from engine.modules.analyses import Group
from engine.modules.checks import BenchmarkPoint, benchmark, order_similarity
from engine.network.graph import Links, Network, from_links
from engine.papers.claims import Claim, above, all_of, any_of, judge, within
from engine.runtime.context import RunContext

_PAPER = "meunier"
# The size of the paper's brain networks. For its random graph it names 844 nodes as well.
_NODES = 1808
_FEWER_NODES = 844
_EDGES = 8000
_ORDERS_PER_GRAPH = 6


def random_graph(nodes: int, edges: int, seed: int) -> Network:
    """A network with exactly this many links, drawn uniformly from all pairs of nodes."""
    sources, targets = np.triu_indices(nodes, 1)
    chosen = np.random.default_rng(seed).choice(len(sources), edges, replace=False)
    return from_links(Links(sources[chosen], targets[chosen]), nodes)


def claims(
    context: RunContext,
    seed: int,
    quick: bool,
    points: Sequence[BenchmarkPoint],
    count: int,
    scans: Group | None,
) -> Iterator[Claim]:
    """Each claim of the paper, with its measurement and verdict.

    Args:
        context: Threads, stop flag and progress.
        seed: The seed of every random graph.
        quick: Whether to use fewer graphs, which may leave more claims undecided.
        points: The results of the benchmark.
        count: The number of graphs behind each of those points.
        scans: The modules of the user's brain scans, if any were given.
    """
    claimed = [point for point in points if 1 <= point.rho <= 1.5]
    yield _level_is_found("lowest", {point.rho: point.lowest for point in claimed}, count)
    yield _level_is_found("second", {point.rho: point.second for point in claimed}, count)
    if quick:
        yield _two_levels(context, seed, graphs=100)
        yield _random_modularity(context, seed, graphs=10)
        yield _node_order(context, seed, graphs=8)
    else:
        yield _two_levels(context, seed, graphs=1000)
        yield _random_modularity(context, seed, graphs=100)
        yield _node_order(context, seed, graphs=20)
    yield _brain_modularity(scans)


def _level_is_found(level: str, nmi_by_rho: dict[float, Estimate], graphs: int) -> Claim:
    hardest = nmi_by_rho[max(nmi_by_rho)]
    return Claim(
        paper=_PAPER,
        claim=f"The {level} level of the benchmark's planted modules is found up to ρ = 1.5",
        expected="normalised mutual information (NMI) > 0.95",
        measured="; ".join(f"{nmi} at ρ = {rho:g}" for rho, nmi in nmi_by_rho.items()),
        test="each mean is above 0.95",
        verdict=judge([all_of(above(nmi, 0.95, graphs) for nmi in nmi_by_rho.values())]),
        value=hardest.value,
        error=hardest.error,
    )


def _two_levels(context: RunContext, seed: int, graphs: int) -> Claim:
    fraction = benchmark(context, seed, graphs, rhos=[1.0])[0].two_levels
    return Claim(
        paper=_PAPER,
        claim="The Louvain method finds exactly two levels in most benchmark graphs",
        expected="86 of 100",
        measured=f"a fraction of {fraction} at ρ = 1",
        test="the fraction is within 0.105 of 0.86, which is three of the paper's standard errors",
        verdict=judge([within(fraction, 0.755, 0.965, graphs)]),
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
        paper=_PAPER,
        claim="A random graph of 1,808 nodes and 8,000 edges has modularity Q = 0.303",
        expected="0.303",
        measured=str(q),
        test="the mean is within 0.01 of 0.303",
        verdict=judge([within(q, 0.293, 0.313, graphs)]),
        value=q.value,
        error=q.error,
    )


def _node_order(context: RunContext, seed: int, graphs: int) -> Claim:
    nmi_by_size = {}
    for nodes in (_FEWER_NODES, _NODES):
        means = []
        for graph in range(graphs):
            network = random_graph(nodes, _EDGES, derive(seed, "order", nodes, graph))
            pairs = order_similarity(context, network, LouvainParams(seed), _ORDERS_PER_GRAPH)
            lowest_level = pairs[:, 0]
            means.append(float(lowest_level.mean()))
        nmi_by_size[nodes] = mean_of(means)
    return Claim(
        paper=_PAPER,
        claim="On a random graph, the finest modules depend strongly on the order of the nodes",
        expected="NMI 0.44 between two orders",
        measured="; ".join(f"{nmi} with {nodes:,} nodes" for nodes, nmi in nmi_by_size.items()),
        test="the mean is within 0.05 of 0.44 at one of the two sizes that the paper names",
        verdict=judge([any_of(within(nmi, 0.39, 0.49, graphs) for nmi in nmi_by_size.values())]),
        value=nmi_by_size[_FEWER_NODES].value,
        error=nmi_by_size[_FEWER_NODES].error,
    )


def _brain_modularity(scans: Group | None) -> Claim:
    unmeasured = Claim(
        paper=_PAPER,
        claim="Brain networks are modular",
        expected="Q = 0.604 ± 0.097 over subjects",
        measured="the paper's scans are not available; give a folder of other scans",
        test="the mean is within two of the paper's standard deviations",
        verdict=judge([None]),
    )
    if scans is None:
        return unmeasured
    scores = [subject.hierarchy.q[-1] for subject in scans.per_subject]
    q = mean_of(scores)
    verdict = None
    if len(scores) > 1:  # a single scan has no standard error
        verdict = within(q, 0.41, 0.798, len(scores))
    return replace(
        unmeasured,
        measured=f"{q} on {len(scores)} other scans, from {min(scores):.2f} to {max(scores):.2f}",
        verdict=judge([verdict]),
        value=q.value,
        error=q.error,
    )
