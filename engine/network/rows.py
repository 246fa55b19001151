"""Turn a list of links into the compressed sparse rows of a `Network`."""

import numpy as np

from engine.base.arrays import Ints
from engine.kernels.jit import kernel
from engine.kernels.lanes import prefetch

_PREFETCH_DISTANCE = 24
"""How many links ahead the memory of a row is requested."""


@kernel
def compress_rows(sources: Ints, targets: Ints, nodes: int, directed: bool) -> tuple[Ints, Ints]:
    """The ``indptr`` and ``indices`` of these links, by a counting sort.

    Each row keeps the order in which its links were given. Indices are made unsigned
    throughout, which spares numba's test for a negative one.
    """
    links = len(sources)

    # 1. Count the entries of each row.
    row_lengths = np.zeros(nodes, np.uint32)
    for link in range(links):
        row_lengths[np.uint32(sources[link])] += 1
        if not directed:
            row_lengths[np.uint32(targets[link])] += 1

    # 2. Find where each row starts.
    indptr = np.zeros(nodes + 1, np.int64)
    next_free = np.empty(nodes, np.uint32)
    for node in range(nodes):
        indptr[node + 1] = indptr[node] + row_lengths[node]
        next_free[node] = indptr[node]

    # 3. Fill the rows. The targets' rows lie all over memory, so they are requested early.
    indices = np.empty(indptr[nodes], np.int32)
    for link in range(links):
        coming_target = np.uint32(targets[min(link + _PREFETCH_DISTANCE, links - 1)])
        prefetch(indices, next_free[coming_target])
        source = np.uint32(sources[link])
        target = np.uint32(targets[link])
        indices[next_free[source]] = target
        next_free[source] += 1
        if not directed:
            indices[next_free[target]] = source
            next_free[target] += 1
    return indptr, indices
