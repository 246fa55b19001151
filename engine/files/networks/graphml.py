"""Writes a network as GraphML, for Gephi, Cytoscape, networkx and igraph."""

import html
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from engine.network.cost import NetworkCost
from engine.network.graph import Network
from engine.runtime.cancel import Stop, raise_if_cancelled

_COST = NetworkCost("writing GraphML for", per_arc=200, per_node=1500)
_GRAPHML_TYPES = {int: "long", float: "double", str: "string"}
_NOT_ALLOWED_IN_XML = re.compile("[\0-\x1f\ud800-\udfff\ufffe\uffff]")


def graphml(network: Network, columns: Mapping[str, Sequence[Any]], stop: Stop = None) -> str:
    """The GraphML document. Each column has a value for each node, and becomes an attribute."""
    direction = "directed" if network.directed else "undirected"
    with _COST.reserve(network.nodes, len(network.indices), stop):
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
            *_key_lines(network, columns),
            f'<graph edgedefault="{direction}">',
            *_node_lines(network, columns, stop),
            *_edge_lines(network, stop),
            "</graph>",
            "</graphml>",
        ]
        return "\n".join(lines) + "\n"


def _key_lines(network: Network, columns: Mapping[str, Sequence[Any]]) -> Iterator[str]:
    for key, values in columns.items():
        graphml_type = _GRAPHML_TYPES[type(values[0])]
        yield f'<key id="{key}" for="node" attr.name="{key}" attr.type="{graphml_type}"/>'
    if network.weights is not None:
        yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>'


def _node_lines(
    network: Network, columns: Mapping[str, Sequence[Any]], stop: Stop
) -> Iterator[str]:
    for node in range(network.nodes):
        raise_if_cancelled(stop)
        data = ""
        for key, values in columns.items():
            value = values[node]
            is_undefined = isinstance(value, float) and math.isnan(value)
            if not is_undefined:
                data += f'<data key="{key}">{_xml_text(value)}</data>'
        yield f'<node id="n{node}">{data}</node>'


def _edge_lines(network: Network, stop: Stop) -> Iterator[str]:
    sources, targets, weights = network.links()
    for link in range(len(sources)):
        raise_if_cancelled(stop)
        data = ""
        if weights is not None:
            data = f'<data key="weight">{float(weights[link])!r}</data>'
        yield f'<edge source="n{sources[link]}" target="n{targets[link]}">{data}</edge>'


def _xml_text(value: object) -> str:
    """Escaped text. A character that XML forbids is spelled out as in Python: ``\\x1b``."""
    text = _NOT_ALLOWED_IN_XML.sub(lambda match: ascii(match[0]).strip("'"), str(value))
    return html.escape(text)
