"""Reads graphs in JSON: networkx's node-link and adjacency forms, D3's, and Cytoscape's."""

import json
from typing import Any

from engine.base.errors import InputError, quoted
from engine.files.content import Content
from engine.files.networks.listed import ListedGraph, as_text
from engine.files.networks.raw_network import RawNetwork
from engine.files.options import NetworkOptions

_Record = dict[str, Any]
_NODE_ID_KEYS = ("id", "key", "name", "label")
_END_KEYS = (("source", "target"), ("from", "to"))
_NESTED_KEYS = ("data", "attributes", "metadata")
"""Under these, some programs keep the attributes of a node or an edge."""


def read_json_graph(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read an object with a list of nodes and a list of edges."""
    document = json.loads(content.text)
    body = _graph_body(document)
    if body is None:
        raise InputError(
            f"{content.name} is JSON without lists of nodes and edges; write a graph with "
            "networkx.node_link_data, or save a matrix as CSV"
        )
    graph = ListedGraph(content.name)
    graph.directed = _stated_direction(document, body)

    nodes = _node_records(body.get("nodes", []))
    id_key = next((key for key in _NODE_ID_KEYS if all(key in node for node in nodes)), None)
    ids = [str(position) for position in range(len(nodes))]
    if id_key:
        ids = [_id_text(node[id_key]) for node in nodes]
    for node_id, node in zip(ids, nodes, strict=True):
        graph.add_node(node_id, _simple_values(node))

    if "adjacency" in body:
        _add_adjacency(graph, ids, body["adjacency"])
    else:
        _add_edges(graph, ids, body.get("edges") or body.get("links") or [])
    return graph.network(options)


def _graph_body(document: Any) -> _Record | None:
    if not isinstance(document, dict):
        return None
    # Cytoscape and the JSON Graph Format keep the lists one level down.
    for body in (document, document.get("elements"), document.get("graph")):
        if isinstance(body, dict) and body.keys() & {"edges", "links"}:
            return body
        if isinstance(body, dict) and {"nodes", "adjacency"} <= body.keys():
            return body
    return None


def _stated_direction(document: _Record, body: _Record) -> bool | None:
    for record in (body, document):
        if isinstance(record.get("directed"), bool):
            return bool(record["directed"])
    settings = document.get("options")  # Graphology's and Gephi Lite's
    if isinstance(settings, dict) and settings.get("type") in ("directed", "undirected"):
        return bool(settings["type"] == "directed")
    return None


def _node_records(nodes: Any) -> list[_Record]:
    if isinstance(nodes, dict):
        return [{**_flattened(node), "id": node_id} for node_id, node in nodes.items()]
    return [_flattened(node) if isinstance(node, dict) else {"id": node} for node in nodes]


def _add_edges(graph: ListedGraph, ids: list[str], edges: list[Any]) -> None:
    records = [_edge_record(edge, graph.name) for edge in edges]
    ends = [record[end] for record in records for end in ("source", "target")]
    # D3 and old versions of networkx give the position of a node in place of its id.
    are_ids = {_id_text(end) for end in ends} <= set(ids)
    are_positions = not are_ids and all(type(end) is int and 0 <= end < len(ids) for end in ends)
    for record in records:
        source = record.pop("source")
        target = record.pop("target")
        if are_positions:
            source = ids[source]
            target = ids[target]
        graph.add_edge(_id_text(source), _id_text(target), _simple_values(record))


def _edge_record(edge: Any, name: str) -> _Record:
    if isinstance(edge, list) and len(edge) in (2, 3):
        return dict(zip(("source", "target", "weight"), edge, strict=False))
    if isinstance(edge, dict):
        record = _flattened(edge)
        for source_key, target_key in _END_KEYS:
            if record.get(source_key) is not None and record.get(target_key) is not None:
                record["source"] = record.pop(source_key)
                record["target"] = record.pop(target_key)
                return record
    raise InputError(f"{name} has an edge without a source and a target")


def _add_adjacency(graph: ListedGraph, ids: list[str], adjacency: list[list[_Record]]) -> None:
    position_of = {node_id: position for position, node_id in enumerate(ids)}
    for source, neighbours in zip(ids, adjacency, strict=True):
        for neighbour in neighbours:
            target = _id_text(neighbour.get("id"))
            if target not in position_of:
                raise InputError(f"{graph.name}: a neighbour of {quoted(source)} is not a node")
            # An undirected edge is listed at both its ends.
            if graph.directed is False and position_of[target] < position_of[source]:
                continue
            graph.add_edge(source, target, _simple_values(neighbour))


def _flattened(record: _Record) -> _Record:
    flat = dict(record)
    for key in _NESTED_KEYS:
        if isinstance(record.get(key), dict):
            flat.update(record[key])
    return flat


def _simple_values(record: _Record) -> _Record:
    return {key: value for key, value in record.items() if not isinstance(value, dict | list)}


def _id_text(value: Any) -> str:
    """An id may be a number, or a list where networkx had a tuple."""
    if isinstance(value, str):
        return value
    if isinstance(value, dict) and "id" in value:  # D3 replaces the ends by their nodes
        return _id_text(value["id"])
    if isinstance(value, dict | list):
        return json.dumps(value)
    return as_text(value)
