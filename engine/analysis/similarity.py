"""How alike two partitions are, and which subject is most like the others."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arguments import as_integer
from engine.base.arrays import Array, Floats, Ints
from engine.base.errors import InputError
from engine.base.labelled import in_order_of, row_labels
from engine.network.arguments import as_groups
from engine.network.graph import Network, giant_component
from engine.runtime.cancel import Stop, raise_if_cancelled

# A few isolated nodes and stray links are usual in a thresholded network, and need no warning.
_ENOUGH_OF_ALL_NODES = 0.75
_ENOUGH_OF_LINKED_NODES = 0.95


@dataclass(frozen=True, eq=False)
class Similarity:
    """The normalised mutual information between the modules of every pair of subjects."""

    matrices: tuple[Floats, ...]
    """One for each level, finest first. A subject with fewer levels repeats its top one."""
    all_nodes: int
    fewest_compared: int
    """The smallest number of nodes on which a pair was compared."""
    in_pieces: bool
    """Whether `is_in_pieces` holds for any of the networks."""

    @property
    def warning(self) -> str:
        """Says so if the similarity leaves out part of the networks; otherwise empty."""
        if not self.in_pieces and self.fewest_compared >= _ENOUGH_OF_ALL_NODES * self.all_nodes:
            return ""
        return (
            "networks in pieces: only the largest piece is compared, as few as "
            f"{self.fewest_compared:,} of {self.all_nodes:,} nodes"
        )

    @property
    def representative(self) -> int:
        """The index of the subject that is most like the others at the top level."""
        row_sums = np.nansum(self.matrices[-1], axis=1)
        # Rounding lets the first of equal subjects win on every CPU.
        return int(row_sums.round(12).argmax())

    def others(self, level: int = -1) -> Floats:
        """Each subject's mean similarity to the others."""
        matrix = self.matrices[level]
        without_self = np.nansum(matrix, axis=1) - 1
        return without_self / (len(matrix) - 1)


def is_in_pieces(network: Network, largest_piece: int) -> bool:
    """Whether the largest connected component, of this many nodes, leaves out a good part."""
    has_link = network.degrees() > 0
    has_link[network.indices] = True
    if largest_piece < _ENOUGH_OF_LINKED_NODES * has_link.sum():
        return True
    return largest_piece < _ENOUGH_OF_ALL_NODES * network.nodes


def mutual_information(one: ArrayLike, other: ArrayLike, total: int | None = None) -> float:
    """The normalised mutual information (NMI) of two ways to group the same nodes.

    It is the mutual information divided by the mean of the two entropies: eq. 4 of Meunier and
    others, "Hierarchical modularity in human brain functional networks".

    Args:
        one: A label for each node. Only which nodes share a label matters.
        other: Another label for each node.
        total: The number of nodes N in that equation. By default, the number of labels given.

    Returns:
        1 for identical groups and 0 for independent ones, or NaN if there are no nodes.

    Raises:
        InputError: If the labels are not two lists of the same length, a label is missing,
            or the total is not an integer of at least that length.
    """
    # The two groupings are the rows and the columns of a table that counts nodes.
    rows = as_groups(one, "one")
    columns = as_groups(in_order_of(other, row_labels(one), "other"), "other")
    if len(rows) != len(columns):
        raise InputError(
            "the two labellings must be lists of the same length, "
            f"not {len(rows):,} and {len(columns):,}"
        )
    nodes = len(rows)
    if total is not None:
        nodes = as_integer(total, "total", low=len(rows))
    if len(rows) == 0:
        return math.nan
    row_sizes = np.bincount(rows)
    column_sizes = np.bincount(columns)
    entropies = _total_entropy(row_sizes, nodes) + _total_entropy(column_sizes, nodes)
    if entropies <= 0:  # both have a single group
        return 1.0

    # Only the cells that hold a node are listed, since the whole table can be huge.
    cells, cell_sizes = np.unique(rows * len(column_sizes) + columns, return_counts=True)
    cell_rows, cell_columns = np.divmod(cells, len(column_sizes))
    expected_sizes = row_sizes[cell_rows] * (column_sizes[cell_columns] / nodes)
    information = (cell_sizes * np.log(cell_sizes / expected_sizes)).sum()
    return float(2 * information / entropies)


def _total_entropy(group_sizes: Ints, nodes: int) -> float:
    """The entropy of a grouping, times the number of nodes."""
    return -(group_sizes * np.log(group_sizes / nodes)).sum()


def compare(
    networks: Sequence[Network], levels: Sequence[Sequence[Ints]], full_n: bool, stop: Stop = None
) -> Similarity:
    """Compare the modules of each pair of networks, over the nodes in both giant components.

    Args:
        networks: The network of each subject.
        levels: For each subject, its modules at each level.
        full_n: Whether N in the formula counts all nodes, and not only those that are compared.
        stop: Cancels the work.

    Raises:
        InputError: If the nodes of the networks cannot be matched with each other.
    """
    positions, all_nodes = _match_nodes(networks)
    in_giant = np.zeros((len(networks), all_nodes), bool)
    in_pieces = False
    for subject, network in enumerate(networks):
        giant = giant_component(network)
        in_giant[subject, positions[subject]] = giant
        if is_in_pieces(network, int(giant.sum())):
            in_pieces = True
    total = all_nodes if full_n else None

    matrices = []
    for level in range(max(map(len, levels))):
        labels = np.zeros(in_giant.shape, np.int32)
        for subject, own_levels in enumerate(levels):
            labels[subject, positions[subject]] = own_levels[min(level, len(own_levels) - 1)]
        matrices.append(_similarity_matrix(labels, in_giant, total, stop))
    fewest_compared = min(int((in_giant & row).sum(axis=1).min()) for row in in_giant)
    return Similarity(tuple(matrices), all_nodes, fewest_compared, in_pieces)


def _similarity_matrix(labels: Ints, in_giant: Array, total: int | None, stop: Stop) -> Floats:
    matrix = np.eye(len(labels))
    for first, second in combinations(range(len(labels)), 2):
        raise_if_cancelled(stop)
        in_both = in_giant[first] & in_giant[second]
        similarity = mutual_information(labels[first, in_both], labels[second, in_both], total)
        matrix[first, second] = similarity
        matrix[second, first] = similarity
    return matrix


def _match_nodes(networks: Sequence[Network]) -> tuple[list[Ints], int]:
    """The position of each network's nodes in one list of all nodes, and that list's length.

    Nodes are matched by name. They are matched by their order only if a network has no names.
    """
    smallest = min(network.nodes for network in networks)
    largest = max(network.nodes for network in networks)
    if not all(network.names for network in networks):
        if smallest != largest:
            raise InputError(
                "their nodes cannot be matched: they have no names, and there are "
                f"{smallest} to {largest} of them"
            )
        return [np.arange(smallest) for _ in networks], smallest

    position_of_name: dict[str, int] = {}
    positions = []
    for network in networks:
        names = network.names or ()
        for name in names:
            position_of_name.setdefault(name, len(position_of_name))
        positions.append(np.array([position_of_name[name] for name in names]))
    in_every_network = np.bincount(np.concatenate(positions)) == len(networks)
    if in_every_network.sum() < smallest / 2:
        raise InputError("their nodes cannot be matched: most names are not in every file")
    return positions, len(position_of_name)
