"""Builds a network from listed nodes and edges with attributes, as graph formats give them."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, pluralize, quoted, quoted_list, unknown_name_error
from engine.base.parameters import format_value
from engine.files.arrays import check_nodes
from engine.files.networks.raw_network import WEIGHT_NAMES, RawNetwork, check_links
from engine.files.networks.weight_meaning import weight_warnings
from engine.files.numbers import parse_column
from engine.files.options import NetworkOptions
from engine.files.table import check_cells

_NAME_KEYS = ("label", "name", "id")


class ListedGraph:
    """Collects nodes and edges in any order. Edges refer to nodes by their ids."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.notes: list[str] = []
        self.directed: bool | None = None
        """What holds for edges that do not say. None if the file does not say either."""
        self.node_defaults: dict[str, Any] = {}
        self.edge_defaults: dict[str, Any] = {}
        self._node_of: dict[str, int] = {}
        self._sources: list[str] = []
        self._targets: list[str] = []
        self._directions: list[bool | None] = []
        # By attribute, and then by the number of the node or edge. Most may have no value.
        self._node_values: dict[str, dict[int, Any]] = defaultdict(dict)
        self._edge_values: dict[str, dict[int, Any]] = defaultdict(dict)

    def add_node(self, node_id: str | None, attributes: Mapping[str, Any]) -> None:
        """Add a node, whose id must be new."""
        node = len(self._node_of)
        if node_id is None:
            raise InputError(f"{self.name}: node {node + 1} has no id")
        if node_id in self._node_of:
            raise InputError(f"{self.name} has two nodes with the id {quoted(node_id)}")
        check_nodes(node + 1, self.name)
        self._node_of[node_id] = node
        for key, value in attributes.items():
            self._node_values[key][node] = value

    def add_edge(
        self,
        source: str | None,
        target: str | None,
        attributes: Mapping[str, Any],
        directed: bool | None = None,
    ) -> None:
        """Add an edge. ``directed`` is None unless the edge states a direction of its own."""
        edge = len(self._sources)
        if source is None or target is None:
            raise InputError(f"{self.name}: edge {edge + 1} has no source or no target")
        check_links(edge + 1, self.name)
        self._sources.append(source)
        self._targets.append(target)
        self._directions.append(directed)
        for key, value in attributes.items():
            self._edge_values[key][edge] = value

    def network(self, options: NetworkOptions) -> RawNetwork:
        """The network of all that was added."""
        self._add_undeclared_nodes()
        attributes = self._node_attributes()
        raw = RawNetwork(
            nodes=len(self._node_of),
            sources=np.array([self._node_of[end] for end in self._sources], np.int32),
            targets=np.array([self._node_of[end] for end in self._targets], np.int32),
            weights=None,
            directed=self.directed,
            names=_node_names(attributes),
            attributes=attributes,
            notes=self.notes,
            used_options=("weight",),
        )
        self._add_weights(raw, options.weight)
        own_directions = set(self._directions) - {None}
        if own_directions:
            is_arc = [self.directed if own is None else own for own in self._directions]
            set_directions(raw, np.array(is_arc, bool), options.direction)
        return raw

    def _add_undeclared_nodes(self) -> None:
        ends = dict.fromkeys([*self._sources, *self._targets])
        undeclared = [end for end in ends if end not in self._node_of]
        if undeclared and self._node_of:
            nodes = pluralize(len(undeclared), "nodes")
            self.notes.append(f"added {nodes} that only edges name: {quoted_list(undeclared)}")
        for node_id in undeclared:
            self.add_node(node_id, {})

    def _node_attributes(self) -> dict[str, list[Any]]:
        nodes = range(len(self._node_of))
        keys = dict.fromkeys([*self._node_values, *self.node_defaults])
        check_cells(len(keys) * len(nodes), self.name)
        attributes: dict[str, list[Any]] = {"id": list(self._node_of)}
        for key in keys:
            values = self._node_values[key]
            default = self.node_defaults.get(key)
            attributes[key] = [values.get(node, default) for node in nodes]
        return attributes

    def _add_weights(self, raw: RawNetwork, wanted: str) -> None:
        keys = list(dict.fromkeys([*self._edge_values, *self.edge_defaults]))
        key = wanted or _usual_weight_key(keys)
        if key != "none":
            if key not in keys:
                raise unknown_name_error(f"edge attribute of {self.name}", key, keys)
            weights = self._numbers(key)
            note = f"weights from attribute {quoted(key)}"
            missing = np.isnan(weights).sum()
            if missing:
                note += f", 1 for the {missing:,} without"
            raw.weights = np.nan_to_num(weights, nan=1)
            raw.notes += [note, *weight_warnings(key, raw.weights)]
        unused = [other for other in keys if other not in (key, "id")]
        if unused:
            raw.notes.append(f"not used: edge attribute {quoted_list(unused)}")

    def _numbers(self, key: str) -> Floats:
        values = self._edge_values[key]
        default = self.edge_defaults.get(key)
        cells = [as_text(values.get(edge, default)) for edge in range(len(self._sources))]
        numbers, first_text = parse_column(cells, "either")
        if first_text is not None or np.isinf(numbers).any():
            raise InputError(
                f"{self.name}: the edge attribute {quoted(key)} is not always a number; "
                "--weight none ignores it"
            )
        return numbers


def set_directions(raw: RawNetwork, is_arc: Any, option: str) -> None:
    """Apply the direction that each edge states. ``option`` is the value of ``--direction``."""
    raw.directed = bool(is_arc.any())
    if not raw.directed or is_arc.all():
        return
    if option == "undirected":
        return  # the two arcs of an edge would be added up, which would double its weight
    raw.notes.append("it has directed and undirected edges; the latter count in both directions")
    both_ways = ~is_arc & (raw.sources != raw.targets)
    sources = np.concatenate((raw.sources, raw.targets[both_ways]))
    raw.targets = np.concatenate((raw.targets, raw.sources[both_ways]))
    raw.sources = sources
    if raw.weights is not None:
        raw.weights = np.concatenate((raw.weights, raw.weights[both_ways]))


def as_text(value: Any) -> str:
    """An attribute's value as text. A missing value is empty."""
    if isinstance(value, str):
        return value.strip()
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float) and not value.is_integer():
        return repr(value)  # with every digit
    return format_value(value)


def _node_names(attributes: dict[str, list[Any]]) -> list[str] | None:
    """The labels. A node without one goes by its id, unless most nodes have none."""
    by_lower_case = {key.lower(): values for key, values in attributes.items()}
    ids = [as_text(value) for value in attributes["id"]]
    columns = []
    for key in _NAME_KEYS:
        columns.append([as_text(value) for value in by_lower_case.get(key, [])])
    labels, names, _ = columns
    for column in (labels, names):
        if column and all(column):
            return column
    for column in (labels, names):
        if column.count("") < len(column) / 2:
            return [label or node_id for label, node_id in zip(column, ids, strict=True)]
    return ids if all(ids) else None


def _usual_weight_key(keys: list[str]) -> str:
    for usual in WEIGHT_NAMES:
        for key in keys:
            if key.lower() == usual:
                return key
    return "none"
