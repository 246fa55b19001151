"""Random modular, hierarchical and ring networks, in time proportional to their links.

In all three, the later nodes of a row fall into a few stretches, each with one chance of a
link. One kernel serves them all: it jumps from link to link by geometric gaps.
"""

import math
from itertools import accumulate
from operator import mul
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.seeds import derive
from engine.kernels.jit import inline, kernel, part
from engine.kernels.random import Word, draw, log, uniform
from engine.network.graph import Network
from engine.network.params import NetworkParams
from engine.network.rows import compress_rows

_BUFFER = 512
"""Random numbers made in one go, so that the compiler can vectorise their logarithms."""


class _Stretches(NamedTuple):
    spans: Ints
    """A stretch ends with the node's block of this size, or on a ring this far ahead."""
    chances: Floats
    ring: bool


def generate_network(params: NetworkParams, seed: int = 1) -> Network:
    """Draw a network. The same parameters and seed give the same one on any machine.

    Pairs link independently: with chance rho_in = <k> / ((n - 1) + r (N - n)) inside a
    module and r rho_in across (Pradhan, Dasgupta and Sinha, "Modular organization enhances
    the robustness of attractor network dynamics").
    """
    nodes, ring = params.nodes, params.topology == "ring"
    if ring:  # a share r of the ring's links is spread evenly over all pairs
        reach = int(params.degree) // 2
        spans = [reach + 1, nodes - reach, nodes]
        chances = [params.rho_in, params.r * params.degree / (nodes - 1), params.rho_in]
    else:
        spans = list(params.block_sizes)
        chances = list(accumulate([params.r] * (len(spans) - 1), mul, initial=params.rho_in))
    stretches = _Stretches(np.array(spans), np.array(chances), ring)
    expected = nodes * params.degree / (1 if params.directed else 2)
    room = int(expected + 6 * math.sqrt(expected)) + 16
    rows = _generate(stretches, params.module_size, params.directed, derive(seed, "links"), room)
    return Network(*rows, params.directed)


@kernel
def _generate(
    stretches: _Stretches, module_size: int, directed: bool, key: int, room: int
) -> tuple[Ints, Ints, Ints]:
    nodes = stretches.spans[-1]
    while True:
        sources, targets = np.empty(room, np.int32), np.empty(room, np.int32)
        count = 0
        for side in range(1 + directed):  # directed links to earlier nodes, then to later ones
            lower, higher = (targets, sources) if side < directed else (sources, targets)
            count = _link_stretches(stretches, draw(key, side), lower, higher, count)
        if count < room:
            break
        room *= 2
    membership = np.empty(nodes, np.int32)
    for node in range(nodes):
        membership[node] = node // module_size
    indptr, indices = compress_rows(sources[:count], targets[:count], nodes, directed)
    return indptr, indices, membership


@inline
def _gap_scale(chance: float) -> float:
    """-1 / ln(1 - chance): times an exponential number, it gives the pairs to skip."""
    if chance >= 1:
        return 0.0
    return 1 / (chance + chance * chance / 2) if chance < 1e-6 else -1 / log(1 - chance)


@part
def _link_stretches(stretches: _Stretches, key: Word, lower: Ints, higher: Ints, count: int) -> int:
    """Append pairs after the first ``count``, until there is no more room; return the new count."""
    spans, chances, ring = stretches
    exponential = np.empty(_BUFFER)
    drawn = 0
    for node in range(spans[-1]):
        end = node + 1
        for stretch in range(len(spans)):
            other, span = end - 1, spans[stretch]
            end = min(node + span, spans[-1]) if ring else (node // span + 1) * span
            if chances[stretch] < 1e-300:
                continue
            scale = _gap_scale(chances[stretch])
            while True:
                if drawn % _BUFFER == 0:
                    for slot in range(_BUFFER):
                        exponential[slot] = -log(uniform(key, drawn + slot))
                other += 1 + int(min(exponential[drawn % _BUFFER] * scale, 2.0**40))
                drawn += 1
                if other >= end:
                    break
                if count == len(lower):
                    return count
                lower[np.uint64(count)], higher[np.uint64(count)] = node, other
                count += 1
    return count
