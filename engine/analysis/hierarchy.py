"""The Louvain hierarchy: every pass is a level (Blondel and others)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.analysis import igraph_calls as library
from engine.analysis.params import LouvainParams
from engine.base.arrays import Array, Ints
from engine.base.seeds import derive
from engine.network.graph import Network, by_size
from engine.runtime.context import RunContext
from engine.runtime.isolated_call import call_in_subprocess

_USUAL_REPEATS, _MANY_EDGES = 10, 200_000


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """Each node's module at each level, finest first, and the modularity Q of each level.

    Modules are numbered from 0, largest first, with those of one parent next to each other.
    """

    levels: tuple[Ints, ...]
    q: tuple[float, ...]
    repeats: int = 1

    def index(self, level: int) -> int:
        """The place of a level that counts from 1; 0 or too high a number is the top."""
        return min(level or len(self.levels), len(self.levels)) - 1


def modularity(network: Network, membership: Array, resolution: float = 1.0) -> float:
    """Q = sum over modules of e/m - resolution (d/2m)^2, without direction but with weights."""
    network = network.undirected()
    sources, weights = membership[network.sources()], network.weights
    weights = np.ones(len(sources)) if weights is None else weights / weights.max()
    if not (total := weights.sum()):
        return 0.0
    inside = weights[sources == membership[network.indices]].sum() / total
    return float(inside - resolution * ((np.bincount(sources, weights) / total) ** 2).sum())


def louvain_run(context: RunContext, network: Network, resolution: float, seed: int) -> list[Ints]:
    """The levels of one run."""
    links = network.undirected().links()
    return call_in_subprocess(
        library.louvain, network.nodes, links, resolution, seed, stop=context.stop
    )[0]


def find_hierarchy(context: RunContext, network: Network, params: LouvainParams) -> Hierarchy:
    """The best of several runs."""
    network = network.undirected()
    links = network.links()
    if links.weights is not None:
        links = links._replace(weights=links.weights / links.weights.max())
    repeats = params.repeats or (_USUAL_REPEATS if network.edges <= _MANY_EDGES else 1)
    best: tuple[list[Ints], float] | None = None

    def run(inner: RunContext, repeat: int) -> tuple[list[Ints], float]:
        seed = derive(params.seed, "louvain", repeat)
        arguments = (network.nodes, links, params.resolution, seed)
        return call_in_subprocess(library.louvain, *arguments, stop=inner.stop)

    for first in range(0, repeats, 50):
        runs = context.map("Louvain runs", run, range(first, min(first + 50, repeats)))
        best = max([best, *runs] if best else runs, key=lambda found: round(found[1], 12))
    assert best is not None
    levels = nested(best[0])
    scores = tuple(modularity(network, level, params.resolution) for level in levels)
    return Hierarchy(levels, scores, repeats)


def nested(levels: Sequence[Ints]) -> tuple[Ints, ...]:
    """Number the modules as `Hierarchy` does."""
    numbered = [by_size(levels[-1])]
    for level in reversed(levels[:-1]):
        keys = numbered[0].astype(np.int64) * len(level) + by_size(level)
        numbered.insert(0, np.unique(keys, return_inverse=True)[1].astype(np.int32))
    return tuple(numbered)
