"""Modules within modules: each pass of the Louvain method is a level (Blondel and others)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.analysis import igraph_calls
from engine.analysis.igraph_calls import SearchResult
from engine.analysis.modularity import as_measured, modularity
from engine.analysis.params import LouvainParams
from engine.analysis.search import IGRAPH_COST, prepare_search
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.seeds import derive
from engine.network.graph import Network, by_size, number_groups
from engine.runtime.context import RunContext
from engine.runtime.isolated_call import call_in_subprocess
from engine.runtime.memory import require_memory

_AUTO_REPEATS = 10
_AUTO_SIGNED_REPEATS = 30
"""Signed modularity has more local maxima, so its runs differ more."""
_MAX_EDGES_FOR_REPEATS = 200_000
_RUNS_IN_MEMORY = 50
_MAX_CONSENSUS_LABELS = 50_000_000
"""The limit on runs times nodes. A consensus holds all these labels in memory."""
_BYTES_PER_CONSENSUS_LABEL = 12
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
        q: The modularity Q of each level, in the measure that was maximised.
        repeats: How many runs were made. This is the best of them, or their consensus.
        stability: For a consensus, a number from 0 to 1 for each node: the fraction of runs that
            put it with another node of its module, averaged over those nodes. Otherwise None.
    """

    levels: tuple[Ints, ...]
    q: tuple[float, ...]
    repeats: int = 1
    stability: Floats | None = None

    def index(self, level: int) -> int:
        """The index in `levels` of a level that counts from 1. 0, or too high, gives the top."""
        if level == 0 or level > len(self.levels):
            return len(self.levels) - 1
        return level - 1


def louvain_run(context: RunContext, network: Network, resolution: float, seed: int) -> list[Ints]:
    """The levels of a single run with plain modularity, finest first."""
    with IGRAPH_COST.reserve(network.nodes, len(network.indices), context.stop):
        links = network.undirected().links()
        result = call_in_subprocess(
            igraph_calls.louvain, network.nodes, links, resolution, seed, stop=context.stop
        )
    return result.levels


def find_hierarchy(context: RunContext, network: Network, params: LouvainParams) -> Hierarchy:
    """Search several times, in different node orders. Keep the best run, or the consensus."""
    network = as_measured(network, params.modularity)
    stability = None
    if params.consensus:
        repeats = params.consensus
        membership, stability = _consensus(context, network, params)
        levels: tuple[Ints, ...] = (membership,)
    else:
        repeats = _count_repeats(network, params)
        levels = _number_by_parent_and_size(_best_run(context, network, params, repeats).levels)
    scores = [modularity(network, level, params.resolution, params.modularity) for level in levels]
    return Hierarchy(levels, tuple(scores), repeats, stability)


def _best_run(
    context: RunContext, network: Network, params: LouvainParams, repeats: int
) -> SearchResult:
    search = prepare_search(network, params)

    def run(inner: RunContext, repeat: int) -> SearchResult:
        return search(_seed_of_run(params, repeat), inner.stop)

    contenders: list[SearchResult] = []
    for first in range(0, repeats, _RUNS_IN_MEMORY):
        batch = range(first, min(first + _RUNS_IN_MEMORY, repeats))
        contenders += context.map(f"{params.algorithm.title()} searches", run, batch)
        contenders = [max(contenders, key=lambda result: round(result.q, _Q_DIGITS))]
    return contenders[0]


def _consensus(context: RunContext, network: Network, params: LouvainParams) -> tuple[Ints, Floats]:
    """The module and the stability of each node."""
    most_runs = _MAX_CONSENSUS_LABELS // network.nodes
    if params.consensus > most_runs:
        raise InputError(
            f"a consensus of {params.consensus:,} searches is too large for "
            f"{network.nodes:,} nodes; use up to {most_runs:,}"
        )
    size = _BYTES_PER_CONSENSUS_LABEL * params.consensus * network.nodes
    require_memory(size, f"a consensus of {params.consensus:,} searches on {network.nodes:,} nodes")
    from engine.analysis.consensus import consensus_modules, node_stability  # imports numba

    search = prepare_search(network, params)

    def top_level(inner: RunContext, repeat: int) -> Ints:
        return search(_seed_of_run(params, repeat), inner.stop).levels[-1]

    runs = np.array(context.map("consensus searches", top_level, range(params.consensus)))
    membership = consensus_modules(runs, params.seed, context.stop)
    return membership, node_stability(runs, membership, context.stop)


def _seed_of_run(params: LouvainParams, repeat: int) -> int:
    return derive(params.seed, "louvain", repeat)


def _count_repeats(network: Network, params: LouvainParams) -> int:
    if params.repeats:
        return params.repeats
    if network.edges > _MAX_EDGES_FOR_REPEATS:
        return 1
    if network.signed:
        return _AUTO_SIGNED_REPEATS
    return _AUTO_REPEATS


def _number_by_parent_and_size(levels: Sequence[Ints]) -> tuple[Ints, ...]:
    """Number the modules of nested levels as `Hierarchy` describes, from the top level down."""
    numbered = [by_size(levels[-1])]
    for level in reversed(levels[:-1]):
        parents = numbered[0].astype(np.int64)
        sort_keys = parents * len(level) + by_size(level)
        numbered.insert(0, number_groups(sort_keys).astype(np.int32))
    return tuple(numbered)
