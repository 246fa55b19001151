"""The calls into igraph. They run in helper processes, and each seeds igraph's one generator."""

import random
from typing import Any

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.network.graph import Links

_BUDGET = 3 * 10**8
"""Steps along links that one measure may take before it is sampled."""
_LEAST_SAMPLE = 24
_PIECE = 2**21


def _graph(nodes: int, links: Links, seed: int) -> Any:
    import igraph

    igraph.set_random_number_generator(random.Random(seed))
    graph = igraph.Graph(nodes)
    for first in range(0, len(links.sources), _PIECE):  # on its way in, a link takes 150 bytes
        piece = slice(first, first + _PIECE)
        graph.add_edges(
            zip(links.sources[piece].tolist(), links.targets[piece].tolist(), strict=True)
        )
    return graph


def louvain(nodes: int, links: Links, resolution: float, seed: int) -> tuple[list[Ints], float]:
    """The modules after each pass, finest first, and the last pass's Q."""
    import igraph

    levels, scores = igraph.GraphBase.community_multilevel(
        _graph(nodes, links, seed), links.weights, True, resolution
    )
    held = [np.array(level, np.int32) for level in levels or [range(nodes)]]
    return held, scores[-1] if scores else 0.0


def node_measures(nodes: int, links: Links, seed: int) -> tuple[dict[str, Floats], dict[str, int]]:
    """Measures of each node of a simple graph, NaN where undefined or not sampled.

    Also the size of the sample for those that took one. A sample is spread evenly over the
    degrees, except for betweenness, whose sources must be a fair draw.
    """
    graph = _graph(nodes, links, seed)
    degrees = np.array(graph.degree(), float)
    linked, random = np.flatnonzero(degrees), np.random.default_rng(seed)
    ranked = linked[np.lexsort((random.random(len(linked)), degrees[linked]))]
    values = {key: np.full(nodes, np.nan) for key in ("clustering", "closeness")}
    sampled: dict[str, int] = {}

    def sample(key: str, steps: float) -> list[int]:
        count = max(_LEAST_SAMPLE, int(_BUDGET * len(linked) / max(steps, 1)))
        if count >= len(linked):
            return linked.tolist()
        sampled[key] = count
        if key == "betweenness":
            return random.choice(linked, count, replace=False).tolist()
        return ranked[np.linspace(0, len(ranked) - 1, count).round().astype(int)].tolist()

    searches = len(linked) * (degrees.sum() + nodes)
    chosen = sample("clustering", (degrees**2).sum() / 4)
    whole = "clustering" not in sampled  # igraph has a faster method for all nodes at once
    found = graph.transitivity_local_undirected(None if whole else chosen)
    values["clustering"][slice(None) if whole else chosen] = found
    chosen = sample("closeness", searches)
    values["closeness"][chosen] = graph.closeness(chosen)
    chosen = sample("betweenness", 2 * searches)
    between = graph.betweenness(directed=False, sources=chosen) if chosen else np.zeros(nodes)
    values["betweenness"] = np.array(between) * len(linked) / max(len(chosen), 1)
    return values, sampled


def power_law(degrees: Ints) -> tuple[float, int, float]:
    """Clauset, Shalizi and Newman's fit: the exponent, k_min and the KS distance."""
    import igraph

    igraph.set_random_number_generator(random.Random(1))
    fit = igraph.power_law_fit(degrees.tolist(), method="discrete", p_precision=0.5)
    return fit.alpha, int(fit.xmin), fit.D
