"""Kernels on the compressed rows of a network."""

import numpy as np

from engine.base.arrays import Ints
from engine.kernels.jit import kernel
from engine.kernels.lanes import prefetch


@kernel
def compress_rows(sources: Ints, targets: Ints, nodes: int, directed: bool) -> tuple[Ints, Ints]:
    """``indptr`` and ``indices``; each row keeps the order in which its links were given."""
    indptr = np.zeros(nodes + 1, np.int64)
    indices = np.empty(len(sources) * (1 if directed else 2), np.int32)
    free = np.zeros(nodes, np.uint32)
    for link in range(len(sources)):
        free[np.uint32(sources[link])] += 1
        if not directed:
            free[np.uint32(targets[link])] += 1
    for node in range(nodes):
        indptr[node + 1] = indptr[node] + free[node]
        free[node] = indptr[node]
    for link in range(len(sources)):
        source, target = np.uint32(sources[link]), np.uint32(targets[link])
        prefetch(indices, free[np.uint32(targets[min(link + 24, len(sources) - 1)])])
        indices[free[source]] = target
        free[source] += 1
        if not directed:
            indices[free[target]] = source
            free[target] += 1
    return indptr, indices
