"""The table of modules at each level: sizes, submodules, connectors and hubs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.analysis.hierarchy import Hierarchy
from engine.analysis.roles import Roles, node_roles
from engine.base.arrays import Ints
from engine.network.graph import Network
from engine.runtime.cancel import Stop, raise_if_cancelled


@dataclass(frozen=True, eq=False)
class Level:
    """One level. The arrays of numbers go by module."""

    membership: Ints
    roles: Roles
    sizes: Ints
    parents: Ints
    """The module of the next level up; 0 at the top."""
    submodules: Ints
    role_counts: Ints
    """By module and role."""
    leaders: Ints
    """The node of highest degree."""


@dataclass(frozen=True, eq=False)
class Tree:
    """The levels, finest first."""

    levels: tuple[Level, ...]

    def siblings(self, level: int, parent: int) -> range:
        """The modules of a level that have one parent."""
        first, end = np.searchsorted(self.levels[level].parents, (parent, parent + 1)).tolist()
        return range(first, end)

    def label(self, level: int, module: int) -> str:
        """2.3 is the third submodule of the second module."""
        parent = int(self.levels[level].parents[module])
        own = module - self.siblings(level, parent).start + 1
        return (
            str(own) if level == len(self.levels) - 1 else f"{self.label(level + 1, parent)}.{own}"
        )


def grow_tree(network: Network, hierarchy: Hierarchy, stop: Stop = None) -> Tree:
    """Count everything."""
    network = network.undirected()
    levels: list[Level] = []
    by_degree = np.argsort(-network.degrees(), kind="stable")
    for at, membership in enumerate(hierarchy.levels):
        raise_if_cancelled(stop)
        roles, sizes = node_roles(network, membership), np.bincount(membership)
        leaders = by_degree[np.unique(membership[by_degree], return_index=True)[1]]
        above = hierarchy.levels[at + 1][leaders] if at + 1 < len(hierarchy.levels) else 0 * sizes
        below = np.bincount(levels[-1].parents) if levels else 0 * sizes
        counts = np.bincount(membership * 7 + roles.role - 1, minlength=7 * len(sizes))
        levels.append(Level(membership, roles, sizes, above, below, counts.reshape(-1, 7), leaders))
    return Tree(tuple(levels))
