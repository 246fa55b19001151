"""The modules on which many runs agree, and how firmly each node belongs to its module.

The agreement of two nodes is the fraction of runs that put them in one module. The consensus is
the partition that maximises the sum of (agreement - 1/2) over the pairs that it joins. That is
the partition which differs from the runs in the fewest pairs.
"""

import numpy as np

from engine.analysis.general_louvain import PairScore, louvain_levels
from engine.base.arrays import Floats, Ints
from engine.base.seeds import derive
from engine.network.graph import by_size, number_groups
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.memory import reserve_memory

_MAX_CORES = 1500
"""The agreement of every pair is computed only among this many cores."""
_SEARCHES = 5
_BYTES_PER_PAIR_OF_CORES = 70


def consensus_modules(runs: Ints, seed: int, stop: Stop = None) -> Ints:
    """The consensus of partitions. ``runs`` has a row for each run and a column for each node."""
    # Nodes that no run ever separates form a core. Most networks have far fewer cores than nodes.
    core_of_node = np.zeros(runs.shape[1], np.int64)
    for labels in runs:
        raise_if_cancelled(stop)
        core_of_node = number_groups(core_of_node * runs.shape[1] + labels).astype(np.int64)
    core_of_node = by_size(core_of_node).astype(np.int64)
    _, first_nodes, sizes = np.unique(core_of_node, return_index=True, return_counts=True)

    labels = runs[:, first_nodes]
    size = _BYTES_PER_PAIR_OF_CORES * min(len(sizes), _MAX_CORES) ** 2
    with reserve_memory(size, "a consensus", stop):
        modules = _cluster_cores(labels[:, :_MAX_CORES], sizes[:_MAX_CORES], seed, stop)
    if len(sizes) > _MAX_CORES:
        remaining = _place_remaining_cores(labels, sizes, modules, stop)
        modules = np.concatenate((modules, remaining))
    return by_size(modules[core_of_node])


def node_stability(runs: Ints, membership: Ints, stop: Stop = None) -> Floats:
    """For each node, its mean agreement with the other nodes of its module.

    For a node that is a module of its own, it is the fraction of runs that leave it alone.
    """
    others_in_module = np.bincount(membership)[membership] - 1
    others_kept = np.zeros(len(membership))
    runs_alone = np.zeros(len(membership))
    for labels in runs:
        raise_if_cancelled(stop)
        together_in_both = number_groups(membership.astype(np.int64) * len(membership) + labels)
        others_kept += np.bincount(together_in_both)[together_in_both] - 1
        runs_alone += np.bincount(labels)[labels] == 1
    mean_kept = others_kept / np.maximum(others_in_module, 1)
    return np.where(others_in_module > 0, mean_kept, runs_alone) / len(runs)


def _cluster_cores(labels: Ints, sizes: Ints, seed: int, stop: Stop) -> Ints:
    """The consensus of cores, where a pair of cores counts once for each pair of their nodes."""
    from scipy.sparse import csr_array

    times_together = np.zeros((len(sizes), len(sizes)), np.int16)
    for run in labels:
        raise_if_cancelled(stop)
        times_together += run[:, None] == run
    fractions = sizes / sizes.sum()
    pair_fractions = np.outer(fractions, fractions)
    score = PairScore(
        links=csr_array(times_together / len(labels) * pair_fractions),
        left=fractions[:, None] / 2,
        right=fractions[:, None],
    )
    # This is the same score in integers, so that every CPU picks the same partition.
    margins = (2 * times_together.astype(np.int64) - len(labels)) * np.outer(sizes, sizes)

    def total_margin(modules: Ints) -> int:
        return int(margins[modules[:, None] == modules].sum())

    candidates = []
    for search in range(_SEARCHES):
        candidates.append(louvain_levels(score, derive(seed, "consensus", search), stop)[-1])
    return max(candidates, key=total_margin)


def _place_remaining_cores(labels: Ints, sizes: Ints, modules: Ints, stop: Stop) -> Ints:
    """Put each of the smaller cores in the module with which its mean agreement is highest.

    ``modules`` are those of the first cores. A core that agrees with no module in more than half
    of its pairs becomes a module of its own.
    """
    from scipy.sparse import csr_array

    placed = len(modules)
    module_sizes = np.bincount(modules, sizes[:placed])
    # For each remaining core and each module: the module's nodes that it met, over all runs.
    meetings = csr_array((len(sizes) - placed, len(module_sizes)))
    for run in labels:
        raise_if_cancelled(stop)
        shape = (run.max() + 1, len(module_sizes))
        nodes_by_label = csr_array((sizes[:placed], (run[:placed], modules)), shape=shape)
        meetings = meetings + nodes_by_label[run[placed:]]
    meetings.data /= len(labels) * module_sizes[meetings.indices]

    closest = np.ravel(meetings.argmax(axis=1))
    agreement = np.ravel(meetings.max(axis=1).toarray())
    new_modules = len(module_sizes) + np.arange(len(closest))
    return np.where(agreement > 0.5, closest, new_modules)
