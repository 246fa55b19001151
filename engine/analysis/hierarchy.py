"""Modules within modules: each pass of the Louvain method is a level (Blondel and others)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.analysis import igraph_calls
from engine.analysis.igraph_calls import SearchResult
from engine.analysis.params import LouvainParams
from engine.base.arrays import Array, Ints
from engine.base.seeds import derive
from engine.network.graph import Network, by_size, number_groups
from engine.runtime.context import RunContext
from engine.runtime.isolated_call import call_in_subprocess

_AUTO_REPEATS = 10
_MAX_EDGES_FOR_REPEATS = 200_000
_RUNS_IN_MEMORY = 50
_Q_DIGITS = 12
"""Runs whose Q agrees to this many digits are equally good, and the first of them is kept."""


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """The modules of a network at several levels, as `find_modules` gives them.

    Each module lies inside one module of the next level, its parent. Modules are numbered from
    0. Those of one parent have consecutive numbers, with the largest first.

    Attributes:
        levels: For each level, the module of each node. The first level has the finest modules,
            and the last is the best partition.
        q: The modularity Q of each level.
        repeats: How many runs were made, of which this is the best.
    """

    levels: tuple[Ints, ...]
    q: tuple[float, ...]
    repeats: int = 1

    def index(self, level: int) -> int:
        """The index in `levels` of a level that counts from 1. 0, or too high, gives the top."""
        if level == 0 or level > len(self.levels):
            return len(self.levels) - 1
        return level - 1


def modularity(network: Network, membership: Array, resolution: float = 1.0) -> float:
    """Newman's modularity Q, with weights and without direction.

    Q is the sum over modules of e/m - resolution (d/2m)^2. Here e is the weight of the links
    inside the module, d is the summed strength of its nodes, and m is the weight of all links.
    """
    network = network.undirected()
    weights = network.relative_weights()
    total = weights.sum()
    if total == 0:
        return 0.0
    source_modules = membership[network.sources()]
    target_modules = membership[network.indices]
    fraction_inside = weights[source_modules == target_modules].sum() / total
    module_fractions = np.bincount(source_modules, weights) / total
    return float(fraction_inside - resolution * (module_fractions**2).sum())


def louvain_run(context: RunContext, network: Network, resolution: float, seed: int) -> list[Ints]:
    """The levels of a single run, finest first."""
    links = network.undirected().links()
    result = call_in_subprocess(
        igraph_calls.louvain, network.nodes, links, resolution, seed, stop=context.stop
    )
    return result.levels


def find_hierarchy(context: RunContext, network: Network, params: LouvainParams) -> Hierarchy:
    """Run Louvain several times, in different node orders, and keep the run of highest Q."""
    network = network.undirected()
    links = network.links()
    if links.weights is not None:
        # igraph multiplies sums of weights, which could overflow in the file's own units.
        links = links._replace(weights=links.weights / links.weights.max())
    repeats = _count_repeats(network, params)

    def run(inner: RunContext, repeat: int) -> SearchResult:
        seed = derive(params.seed, "louvain", repeat)
        return call_in_subprocess(
            igraph_calls.louvain, network.nodes, links, params.resolution, seed, stop=inner.stop
        )

    contenders: list[SearchResult] = []
    for first in range(0, repeats, _RUNS_IN_MEMORY):
        batch = range(first, min(first + _RUNS_IN_MEMORY, repeats))
        contenders += context.map("Louvain runs", run, batch)
        contenders = [max(contenders, key=lambda result: round(result.q, _Q_DIGITS))]
    levels = _number_by_parent_and_size(contenders[0].levels)
    scores = tuple(modularity(network, level, params.resolution) for level in levels)
    return Hierarchy(levels, scores, repeats)


def _count_repeats(network: Network, params: LouvainParams) -> int:
    if params.repeats:
        return params.repeats
    if network.edges > _MAX_EDGES_FOR_REPEATS:
        return 1
    return _AUTO_REPEATS


def _number_by_parent_and_size(levels: Sequence[Ints]) -> tuple[Ints, ...]:
    """Number the modules of nested levels as `Hierarchy` describes, from the top level down."""
    numbered = [by_size(levels[-1])]
    for level in reversed(levels[:-1]):
        parents = numbered[0].astype(np.int64)
        sort_keys = parents * len(level) + by_size(level)
        numbered.insert(0, number_groups(sort_keys).astype(np.int32))
    return tuple(numbered)
