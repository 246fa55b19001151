"""The calls into igraph. Run them with `call_in_subprocess`, since igraph holds the GIL.

igraph has one global random number generator, so every call seeds it afresh.
"""

import random
from typing import Any, NamedTuple

import numpy as np

from engine.analysis.node_measures import NodeMeasures
from engine.base.arrays import Ints
from engine.network.graph import Links

_STEP_BUDGET = 3 * 10**8
"""A measure that would take more steps along links is estimated from a sample of nodes."""
_MIN_SAMPLE = 24
_LEIDEN_ITERATIONS = 10
"""igraph can also iterate until nothing changes, but on some networks that never ends."""
_LINKS_PER_CHUNK = 2**21
"""On its way into igraph a link takes 150 bytes, so the links go in chunks."""


class SearchResult(NamedTuple):
    """The outcome of one search for modules."""

    levels: list[Ints]
    """The module of each node after each pass, finest first."""
    q: float
    """The modularity of the last level."""


def _seeded_graph(nodes: int, links: Links, seed: int, directed: bool = False) -> Any:
    import igraph

    igraph.set_random_number_generator(random.Random(seed))
    graph = igraph.Graph(nodes, directed=directed)
    for first in range(0, len(links.sources), _LINKS_PER_CHUNK):
        chunk = slice(first, first + _LINKS_PER_CHUNK)
        sources = links.sources[chunk].tolist()
        targets = links.targets[chunk].tolist()
        graph.add_edges(zip(sources, targets, strict=True))
    return graph


def louvain(nodes: int, links: Links, resolution: float, seed: int) -> SearchResult:
    """One run of the Louvain method on undirected links."""
    import igraph

    # The base class gives plain lists. Graph's own method would score every level again.
    levels, scores = igraph.GraphBase.community_multilevel(
        _seeded_graph(nodes, links, seed),
        weights=links.weights,
        return_levels=True,
        resolution=resolution,
    )
    if not levels:  # no move raised Q, so each node is a module of its own
        levels = [range(nodes)]
    q = scores[-1] if scores else 0.0
    return SearchResult([np.array(level, np.int32) for level in levels], q)


def leiden(nodes: int, links: Links, resolution: float, seed: int, directed: bool) -> SearchResult:
    """One run of the Leiden algorithm (Traag, Waltman and van Eck). It gives a single level."""
    if len(links.sources) == 0:  # igraph would divide by the sum of the weights
        return SearchResult([np.arange(nodes, dtype=np.int32)], 0.0)
    graph = _seeded_graph(nodes, links, seed, directed)
    # On a directed graph, igraph's own "modularity" objective does not maximise directed
    # modularity. The constant Potts model (CPM), with strengths as the weights of nodes, does.
    outgoing = graph.strength(mode="out", weights=links.weights)
    incoming = None
    if directed:
        incoming = graph.strength(mode="in", weights=links.weights)
    membership = graph.community_leiden(
        objective_function="CPM",
        weights=links.weights,
        node_weights=outgoing,
        node_in_weights=incoming,
        resolution=resolution / sum(outgoing),
        n_iterations=_LEIDEN_ITERATIONS,
    ).membership
    q = graph.modularity(membership, weights=links.weights, resolution=resolution)
    return SearchResult([np.array(membership, np.int32)], q)


class _NodeSampler:
    """Chooses as many of the linked nodes as a measure can afford."""

    def __init__(self, degrees: Ints, seed: int) -> None:
        self.linked = np.flatnonzero(degrees)
        self.sample_sizes: dict[str, int] = {}
        self._random = np.random.default_rng(seed)
        tie_breakers = self._random.random(len(self.linked))
        self._by_degree = self.linked[np.lexsort((tie_breakers, degrees[self.linked]))]

    def across_degrees(self, measure: str, steps: float) -> list[int]:
        """Nodes spread evenly over the degrees. ``steps`` is the cost of measuring all nodes."""
        count = self._affordable(steps)
        if count >= len(self.linked):
            return self.linked.tolist()
        self.sample_sizes[measure] = count
        ranks = np.linspace(0, len(self.linked) - 1, count).round().astype(int)
        return self._by_degree[ranks].tolist()

    def at_random(self, measure: str, steps: float) -> list[int]:
        """Nodes drawn uniformly. ``steps`` is the cost of measuring all nodes."""
        count = self._affordable(steps)
        if count >= len(self.linked):
            return self.linked.tolist()
        self.sample_sizes[measure] = count
        return self._random.choice(self.linked, count, replace=False).tolist()

    def _affordable(self, steps: float) -> int:
        return max(_MIN_SAMPLE, int(_STEP_BUDGET * len(self.linked) / max(steps, 1)))


def node_measures(nodes: int, links: Links, seed: int) -> NodeMeasures:
    """Measure the nodes of an undirected, unweighted network, or a sample if it is large."""
    graph = _seeded_graph(nodes, links, seed)
    degrees = np.array(graph.degree(), np.int64)
    sampler = _NodeSampler(degrees, seed)
    triangle_steps = (degrees.astype(float) ** 2).sum() / 4
    search_steps = len(sampler.linked) * float(degrees.sum() + nodes)

    clustering = np.full(nodes, np.nan)
    sample = sampler.across_degrees("clustering", triangle_steps)
    if "clustering" in sampler.sample_sizes:
        clustering[sample] = graph.transitivity_local_undirected(sample)
    else:  # igraph has a faster method for all nodes at once
        clustering[:] = graph.transitivity_local_undirected()

    closeness = np.full(nodes, np.nan)
    sample = sampler.across_degrees("closeness", search_steps)
    closeness[sample] = graph.closeness(sample)

    # Betweenness is a sum over sources, so only a uniform sample of them scales up without bias.
    betweenness = np.zeros(nodes)
    sample = sampler.at_random("betweenness", 2 * search_steps)
    if sample:
        from_sample = np.array(graph.betweenness(directed=False, sources=sample))
        betweenness = from_sample * len(sampler.linked) / len(sample)

    values = {"clustering": clustering, "closeness": closeness, "betweenness": betweenness}
    return NodeMeasures(values, sampler.sample_sizes)


def power_law(degrees: Ints) -> tuple[float, int, float]:
    """Clauset, Shalizi and Newman's fit: the exponent, k_min and Kolmogorov–Smirnov distance."""
    import igraph

    igraph.set_random_number_generator(random.Random(1))
    # The p value is not used, and a coarse one saves thousands of resampled fits.
    fit = igraph.power_law_fit(degrees.tolist(), method="discrete", p_precision=0.5)
    return fit.alpha, int(fit.xmin), fit.D
