"""The Louvain method for scores that igraph cannot maximise: signed, directed and consensus.

Each of these scores is a sum over the pairs of nodes that share a module. A pair (i, j) adds

    links[i, j] - sum over t of left[i, t] * right[j, t]

The first part is sparse. The second, which is what chance would give, is a few products. So the
full matrix of pairs is never needed, and a sweep takes time in proportion to the links.
"""

from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints
from engine.kernels.jit import inline, kernel
from engine.network.graph import Network, number_groups
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte

_MIN_GAIN = 1e-13
"""A smaller gain may be a rounding error, on which a node could move to and fro for ever."""
_MAX_SWEEPS = 1000
_MAX_NODES_TO_TRY_ALL = 1000
"""Up to this size a node tries every module. Above it, only those that it has links to."""


class PairScore(NamedTuple):
    """What each pair of nodes adds by sharing a module. It is the same for (i, j) and (j, i)."""

    links: Any
    """A symmetric scipy sparse array in compressed rows. Its diagonal is ignored."""
    left: Floats
    right: Floats
    """Both have a row for each node, and a column for each product."""


def modularity_score(network: Network, resolution: float) -> PairScore:
    """Twice the signed and directed modularity of `engine.analysis.modularity`, by pairs."""
    weights = network.relative_weights()
    sources = network.sources()
    positive = np.maximum(weights, 0)
    negative = np.maximum(-weights, 0)
    # Positive weights are divided by their own sum, and negative ones by the sum of both kinds.
    parts = ((positive, positive.sum()), (negative, -np.abs(weights).sum()))

    links = network.matrix()
    links.data = np.zeros(len(weights))
    left: list[Array] = []
    right: list[Array] = []
    for part, divisor in parts:
        if not part.any():
            continue
        links.data += part / divisor
        outgoing = np.bincount(sources, part, minlength=network.nodes)
        incoming = np.bincount(network.indices, part, minlength=network.nodes)
        factor = resolution / (part.sum() * divisor)
        # One product for the link from i to j, and one for that from j to i.
        left += [factor * outgoing, factor * incoming]
        right += [incoming, outgoing]
    shape = (len(left), network.nodes)
    return PairScore(
        links=(links + links.T).tocsr(),
        left=np.reshape(left, shape).T,
        right=np.reshape(right, shape).T,
    )


def louvain_levels(score: PairScore, seed: int, stop: Stop = None) -> list[Ints]:
    """One run: the module of each node after each pass, finest first."""
    random = np.random.default_rng(seed)
    membership: Ints = np.arange(len(score.left), dtype=np.int32)
    levels = []
    while True:
        modules = _one_pass(score, random.permutation(len(score.left)), stop)
        if modules.max() + 1 == len(modules):  # no two nodes were joined
            break
        membership = modules[membership].astype(np.int32)
        levels.append(membership)
        score = _merged(score, modules)
    return levels or [membership]


def _one_pass(score: PairScore, order: Ints, stop: Stop) -> Ints:
    # Fixed types and layouts let a single compiled kernel serve every network.
    modules = _move_nodes(
        score.links.indptr.astype(np.int64),
        score.links.indices.astype(np.int32, copy=False),
        score.links.data,
        np.array(score.left, np.float64, order="C"),
        np.array(score.right, np.float64, order="C"),
        order,
        stop_byte(stop),
    )
    raise_if_cancelled(stop)
    return number_groups(modules)


def _merged(score: PairScore, modules: Ints) -> PairScore:
    """The score in which each module is a single node."""
    from scipy.sparse import csr_array

    nodes = len(modules)
    summing = csr_array((np.ones(nodes), (modules, np.arange(nodes))))
    return PairScore(
        links=(summing @ score.links @ summing.T).tocsr(),
        left=summing @ score.left,
        right=summing @ score.right,
    )


@inline
def _add_to_module(totals: Floats, module: int, right: Floats, node: int, sign: float) -> None:
    for term in range(right.shape[1]):
        totals[module, term] += sign * right[node, term]


@inline
def _by_chance(left: Floats, node: int, totals: Floats, module: int) -> float:
    """The links that a node would have to a module by chance."""
    expected = 0.0
    for term in range(left.shape[1]):
        expected += left[node, term] * totals[module, term]
    return expected


@kernel
def _move_nodes(
    indptr: Ints,
    indices: Ints,
    values: Floats,
    left: Floats,
    right: Floats,
    order: Ints,
    stop: bytearray,
) -> Ints:
    """Start with each node alone, and move nodes to their best modules until none moves."""
    nodes = len(order)
    module_of = np.arange(nodes)
    sizes = np.ones(nodes, np.int64)
    totals = right.copy()  # for each module, the sum of `right` over its nodes
    empty_modules = np.empty(nodes, np.int64)
    empty_count = 0
    links_to = np.zeros(nodes)
    is_candidate = np.zeros(nodes, np.bool_)
    candidates = np.empty(nodes, np.int64)

    for _ in range(_MAX_SWEEPS):
        moves = 0
        for node in order:
            if stop[0]:
                return module_of

            # 1. Take the node out of its module.
            old_module = module_of[node]
            _add_to_module(totals, old_module, right, node, -1.0)
            sizes[old_module] -= 1

            # 2. Sum its links to each module, and list the modules that it may join. With
            #    negative weights, even a module to which it has no link can be the best.
            count = 0
            for entry in range(indptr[node], indptr[node + 1]):
                if indices[entry] == node:
                    continue
                module = module_of[indices[entry]]
                links_to[module] += values[entry]
                if not is_candidate[module]:
                    is_candidate[module] = True
                    candidates[count] = module
                    count += 1
            if nodes <= _MAX_NODES_TO_TRY_ALL:
                for module in range(nodes):
                    if sizes[module] > 0 and not is_candidate[module]:
                        candidates[count] = module
                        count += 1

            # 3. Choose the module of the highest gain. A tie leaves the node where it was.
            best_module = old_module
            best_gain = links_to[old_module] - _by_chance(left, node, totals, old_module)
            for index in range(count):
                module = candidates[index]
                gain = links_to[module] - _by_chance(left, node, totals, module)
                if gain > best_gain + _MIN_GAIN:
                    best_module = module
                    best_gain = gain
                links_to[module] = 0.0
                is_candidate[module] = False

            # 4. A node that would lower the score of every module is best left alone.
            if best_gain < -_MIN_GAIN and sizes[old_module] > 0:
                empty_count -= 1
                best_module = empty_modules[empty_count]

            # 5. Put it there.
            module_of[node] = best_module
            _add_to_module(totals, best_module, right, node, 1.0)
            sizes[best_module] += 1
            if best_module != old_module:
                moves += 1
            if sizes[old_module] == 0:
                empty_modules[empty_count] = old_module
                empty_count += 1
        if moves == 0:
            break
    return module_of
