"""The table of modules at each level: their sizes, submodules, connectors and hubs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.analysis.hierarchy import Hierarchy
from engine.analysis.roles import ROLE_NAMES, Roles, node_roles
from engine.base.arrays import Ints
from engine.network.graph import Network
from engine.runtime.cancel import Stop, raise_if_cancelled


class Census(NamedTuple):
    """How many nodes of a module have the roles that the paper counts."""

    connectors: int
    provincial_hubs: int
    connector_hubs: int
    """Kinless hubs count as these too."""


@dataclass(frozen=True, eq=False)
class Level:
    """The modules of one level. `membership` and `roles` go by node, and the rest by module."""

    membership: Ints
    roles: Roles
    sizes: Ints
    parents: Ints
    """The module of the next level up that contains this one; 0 at the top level."""
    submodules: Ints
    """How many modules of the next level down this one contains; 0 at the lowest level."""
    role_counts: Ints
    """The number of nodes, with a row for each module and a column for each role."""
    leaders: Ints
    """The node with the most positive links."""

    def census(self, module: int) -> Census:
        """The connectors and the hubs of one module."""
        nodes_with_role = dict(zip(ROLE_NAMES, self.role_counts[module].tolist(), strict=True))
        return Census(
            connectors=nodes_with_role["connector"],
            provincial_hubs=nodes_with_role["provincial hub"],
            connector_hubs=nodes_with_role["connector hub"] + nodes_with_role["kinless hub"],
        )


@dataclass(frozen=True, eq=False)
class Tree:
    """The levels of a hierarchy, finest first. Levels and modules count from 0."""

    levels: tuple[Level, ...]

    def siblings(self, level: int, parent: int) -> range:
        """The modules of a level that lie inside a given module of the next level up."""
        # The modules of one parent have consecutive numbers, so the parents are sorted.
        first, end = np.searchsorted(self.levels[level].parents, (parent, parent + 1)).tolist()
        return range(first, end)

    def label(self, level: int, module: int) -> str:
        """The name of a module: "2.3" is the third submodule of the second top-level module."""
        parent = int(self.levels[level].parents[module])
        number = module - self.siblings(level, parent).start + 1
        if level == len(self.levels) - 1:
            return str(number)
        return f"{self.label(level + 1, parent)}.{number}"


def grow_tree(network: Network, hierarchy: Hierarchy, stop: Stop = None) -> Tree:
    """Describe every module of every level."""
    network = network.positive().undirected()
    nodes_by_degree = np.argsort(-network.degrees(), kind="stable")
    levels: list[Level] = []
    for index, membership in enumerate(hierarchy.levels):
        raise_if_cancelled(stop)
        roles = node_roles(network, membership)
        sizes = np.bincount(membership)
        _, first_of_each_module = np.unique(membership[nodes_by_degree], return_index=True)
        leaders = nodes_by_degree[first_of_each_module]

        parents: Ints = np.zeros_like(sizes)
        if index + 1 < len(hierarchy.levels):
            # All nodes of a module have the same parent, so any one of them can be asked.
            parents = hierarchy.levels[index + 1][leaders]
        submodules = np.zeros_like(sizes)
        if levels:
            submodules = np.bincount(levels[-1].parents)

        level = Level(
            membership=membership,
            roles=roles,
            sizes=sizes,
            parents=parents,
            submodules=submodules,
            role_counts=_count_roles(membership, roles, modules=len(sizes)),
            leaders=leaders,
        )
        levels.append(level)
    return Tree(tuple(levels))


def _count_roles(membership: Ints, roles: Roles, modules: int) -> Ints:
    columns = len(ROLE_NAMES)
    cells = membership * columns + roles.role - 1
    return np.bincount(cells, minlength=modules * columns).reshape(modules, columns)
