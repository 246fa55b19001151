"""Reads the Graph Modelling Language, through igraph."""

import html
import tempfile
from typing import Any

from engine.files.content import Content
from engine.files.networks.listed import ListedGraph
from engine.files.networks.raw_network import RawNetwork
from engine.files.options import NetworkOptions


def read_gml(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read the nodes and the edges with their attributes."""
    parsed = _parse(content.text)
    graph = ListedGraph(content.name)
    graph.directed = parsed.is_directed()
    for vertex in parsed.vs:
        graph.add_node(str(vertex.index), vertex.attributes())
    for edge in parsed.es:
        graph.add_edge(str(edge.source), str(edge.target), edge.attributes())
    raw = graph.network(options)
    if raw.names:
        raw.names = [html.unescape(name) for name in raw.names]
    return raw


def _parse(text: str) -> Any:
    import igraph

    # igraph reads only from files.
    with tempfile.NamedTemporaryFile() as file:
        file.write(text.encode())
        file.flush()
        return igraph.Graph.Read_GML(file.name)
