"""How alike two partitions are, and which subject is most like the others."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arrays import Array, Floats, Ints
from engine.base.errors import InputError
from engine.network.graph import Network, giant_component
from engine.runtime.cancel import Stop, raise_if_cancelled


@dataclass(frozen=True, eq=False)
class Similarity:
    """A matrix for each level, finest first. A subject with fewer levels repeats its top one."""

    matrices: tuple[Floats, ...]

    @property
    def representative(self) -> int:
        """The subject with the largest row sum at the top level."""
        return int(np.nansum(self.matrices[-1], axis=1).round(12).argmax())

    def others(self, level: int = -1) -> Floats:
        """Each subject's mean similarity to the others."""
        matrix = self.matrices[level]
        return (np.nansum(matrix, axis=1) - 1) / (len(matrix) - 1)


def mutual_information(one: ArrayLike, other: ArrayLike, total: int | None = None) -> float:
    """Normalised mutual information of two labellings: eq. 4 of Meunier and others.

    ``total`` is the N of that formula, by default the number of labels.
    """
    if np.ndim(one) != 1 or np.shape(one) != np.shape(other):
        raise InputError("the two labellings must be lists of one length")
    (_, a, rows), (_, b, columns) = (
        np.unique(labels, return_inverse=True, return_counts=True) for labels in (one, other)
    )
    if not len(a):
        return float("nan")
    count = total or len(a)
    cells, both = np.unique(a * len(columns) + b, return_counts=True)
    expected = rows[cells // len(columns)] * (columns[cells % len(columns)] / count)
    entropy = -sum((sizes * np.log(sizes / count)).sum() for sizes in (rows, columns))
    return float(2 * (both * np.log(both / expected)).sum() / entropy) if entropy > 0 else 1.0


def compare(
    networks: Sequence[Network], levels: Sequence[Sequence[Ints]], full_n: bool, stop: Stop = None
) -> Similarity:
    """Each pair of subjects, over the nodes that are in both giant components."""
    places, total = _common_places(networks)
    giants = np.zeros((len(networks), total), bool)
    for giant, place, network in zip(giants, places, networks, strict=True):
        giant[place] = giant_component(network)
    matrices = []
    for depth in range(max(map(len, levels))):
        labels, matrix = np.zeros(giants.shape, np.int32), np.eye(len(networks))
        for row, place, held in zip(labels, places, levels, strict=True):
            row[place] = held[min(depth, len(held) - 1)]
        for a, b in combinations(range(len(networks)), 2):
            raise_if_cancelled(stop)
            both = giants[a] & giants[b]
            value = mutual_information(labels[a, both], labels[b, both], total * full_n)
            matrix[a, b] = matrix[b, a] = value
        matrices.append(matrix)
    return Similarity(tuple(matrices))


def _common_places(networks: Sequence[Network]) -> tuple[list[Array], int]:
    """Nodes are matched by name; by position only where a file has no names."""
    sizes = {network.nodes for network in networks}
    if not all(network.names for network in networks):
        if len(sizes) > 1:
            raise InputError(
                f"their nodes cannot be matched: they have {min(sizes)} to {max(sizes)}"
            )
        return [np.arange(min(sizes))] * len(networks), min(sizes)
    numbers: dict[str, int] = {}
    places = [
        np.array([numbers.setdefault(name, len(numbers)) for name in network.names or ()])
        for network in networks
    ]
    if (np.bincount(np.concatenate(places)) == len(networks)).sum() < min(sizes) / 2:
        raise InputError("their nodes cannot be matched: most names are not in every file")
    return places, len(numbers)
