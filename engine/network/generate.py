"""Random modular, hierarchical and ring networks, in time proportional to their links.

In all three, the nodes that come after a given node fall into a few consecutive stretches, each
with one link probability. In a modular network these are the rest of the node's own module, and
then all later modules. So one kernel serves all three.

The kernel does not test every pair. The number of unlinked pairs before the next link has a
geometric distribution, so it draws that number and jumps from link to link.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.base.arguments import as_instance
from engine.base.arrays import Floats, Ints
from engine.base.seeds import derive
from engine.kernels.jit import inline, kernel, part
from engine.kernels.random import Word, draw, log, uniform
from engine.network.arguments import as_seed
from engine.network.cost import NetworkCost
from engine.network.graph import Network
from engine.network.params import NetworkParams
from engine.network.rows import compress_rows

_COST = NetworkCost("generating", per_arc=14, per_node=40)
_BUFFER_SIZE = 512
"""Random numbers made in one go, so that the compiler can vectorise their logarithms."""
_NEGLIGIBLE_PROBABILITY = 1e-300
"""Below this, 1 / probability could overflow, and no link would be drawn anyway."""
_SMALL_PROBABILITY = 1e-6
"""Below this, 1 - probability loses too many digits to take its logarithm."""
_LONGEST_GAP = 2.0**40
"""Longer than any row, and short enough to become an integer."""


class _Stretches(NamedTuple):
    """Where the stretches of a node's row end, and the link probability in each."""

    spans: Ints
    """On a ring, a stretch ends this far ahead of the node. Otherwise it ends with the block
    of this size that holds the node. The last span is the number of nodes."""
    probabilities: Floats
    ring: bool


def generate_network(params: NetworkParams, seed: int = 1) -> Network:
    """Draw a random modular, hierarchical or ring network.

    Pairs of nodes link independently. With N nodes in modules of n and mean degree <k>, the
    probability is rho_in = <k> / ((n - 1) + r (N - n)) inside a module, and r rho_in between
    modules (Pradhan, Dasgupta and Sinha, "Modular organization enhances the robustness of
    attractor network dynamics").

    Args:
        params: The size, mean degree, ratio r and topology.
        seed: The same parameters and seed give the same network on any machine.

    Returns:
        An unweighted network whose modules are consecutive blocks of nodes.

    Raises:
        InputError: If ``params`` is not a `NetworkParams`, or the seed is not an integer.
    """
    params = as_instance(params, "params", NetworkParams)
    seed = as_seed(seed)
    if params.topology == "ring":
        stretches = _ring_stretches(params)
    else:
        stretches = _modular_stretches(params)
    with _COST.reserve(params.nodes, params.nodes * params.degree):
        indptr, indices, membership = _generate(
            stretches, params.module_size, params.directed, derive(seed, "links"), _capacity(params)
        )
    return Network(indptr, indices, membership, params.directed)


def _ring_stretches(params: NetworkParams) -> _Stretches:
    """The neighbours ahead, the far nodes, and the neighbours behind, reached round the ring."""
    neighbours_per_side = int(params.degree) // 2
    spans = [neighbours_per_side + 1, params.nodes - neighbours_per_side, params.nodes]
    # A fraction r of the ring's links is spread evenly over all pairs.
    far_probability = params.r * params.degree / (params.nodes - 1)
    probabilities = [params.rho_in, far_probability, params.rho_in]
    return _Stretches(np.array(spans), np.array(probabilities), ring=True)


def _modular_stretches(params: NetworkParams) -> _Stretches:
    """The node's module, then each larger group around it, with links rarer by r each time."""
    spans = params.block_sizes
    probabilities = [params.rho_in]
    while len(probabilities) < len(spans):
        probabilities.append(probabilities[-1] * params.r)
    return _Stretches(np.array(spans), np.array(probabilities), ring=False)


def _capacity(params: NetworkParams) -> int:
    """Room for six standard deviations more than the expected number of links."""
    expected_links = params.nodes * params.degree
    if not params.directed:
        expected_links /= 2
    return int(expected_links + 6 * math.sqrt(expected_links)) + 16


@kernel
def _generate(
    stretches: _Stretches, module_size: int, directed: bool, key: int, capacity: int
) -> tuple[Ints, Ints, Ints]:
    """The ``indptr``, ``indices`` and ``membership`` of a new network."""
    nodes = stretches.spans[-1]

    # 1. Draw the links. In the rare case that they fill the arrays, draw the very same links
    #    again into larger ones.
    while True:
        sources = np.empty(capacity, np.int32)
        targets = np.empty(capacity, np.int32)
        count: Word = np.int64(0)  # a literal 0 would make numba compile _append_pairs twice
        if directed:
            # The links to earlier nodes come first, so that every row comes out sorted.
            count = _append_pairs(stretches, draw(key, 0), targets, sources, count)
            count = _append_pairs(stretches, draw(key, 1), sources, targets, count)
        else:
            count = _append_pairs(stretches, draw(key, 0), sources, targets, count)
        if count < capacity:
            break
        capacity *= 2

    # 2. Sort them into rows.
    indptr, indices = compress_rows(sources[:count], targets[:count], nodes, directed)

    # 3. Number the modules.
    membership = np.empty(nodes, np.int32)
    for node in range(nodes):
        membership[node] = node // module_size
    return indptr, indices, membership


@inline
def _gap_scale(probability: float) -> float:
    """-1 / ln(1 - probability). Times an exponential random number, it gives the pairs to skip."""
    if probability >= 1:
        return 0.0
    if probability < _SMALL_PROBABILITY:
        return 1 / (probability + probability * probability / 2)
    return -1 / log(1 - probability)


@inline
def _draw_exponentials(key: Word, first_draw: int, numbers: Floats) -> None:
    """Fill the buffer with exponential random numbers of mean 1."""
    # Two short loops are quicker than one long one, since the CPU overlaps more of their turns.
    for slot in range(_BUFFER_SIZE):
        numbers[slot] = uniform(key, first_draw + slot)
    for slot in range(_BUFFER_SIZE):
        numbers[slot] = -log(numbers[slot])


@part
def _append_pairs(stretches: _Stretches, key: Word, lower: Ints, higher: Ints, count: Word) -> int:
    """Draw linked pairs, and write the lower and the higher node of each from index ``count`` on.

    Returns the new count. It stops early if the arrays are full.
    """
    spans, probabilities, ring = stretches
    nodes = spans[-1]
    exponentials = np.empty(_BUFFER_SIZE)
    gap_scales = np.empty(len(spans))
    for stretch in range(len(spans)):
        if probabilities[stretch] >= _NEGLIGIBLE_PROBABILITY:
            gap_scales[stretch] = _gap_scale(probabilities[stretch])
    draws = 0
    for node in range(nodes):
        end = node + 1
        for stretch in range(len(spans)):
            # 1. Find the stretch: it starts where the last one ended.
            partner = end - 1
            span = spans[stretch]
            if ring:
                end = min(node + span, nodes)
            else:
                end = (node // span + 1) * span
            if probabilities[stretch] < _NEGLIGIBLE_PROBABILITY:
                continue
            gap_scale = gap_scales[stretch]

            # 2. Jump from link to link, until a jump leaves the stretch.
            while True:
                if draws % _BUFFER_SIZE == 0:
                    _draw_exponentials(key, draws, exponentials)
                gap = min(exponentials[draws % _BUFFER_SIZE] * gap_scale, _LONGEST_GAP)
                draws += 1
                partner += 1 + int(gap)
                if partner >= end:
                    break
                if count == len(lower):
                    return count
                # An unsigned index spares numba's test for a negative one.
                lower[np.uint64(count)] = node
                higher[np.uint64(count)] = partner
                count += 1
    return count
