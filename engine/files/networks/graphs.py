"""Reads GML and GraphML, through igraph."""

import html
import math
import re
import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np

from engine.base.errors import InputError, quoted, quoted_list, unknown_name_error
from engine.base.parameters import format_value
from engine.files.content import Content
from engine.files.networks.raw_network import WEIGHT_NAMES, RawNetwork
from engine.files.numbers import parse_column
from engine.files.options import NetworkOptions

_EDGE_DIRECTION = re.compile(r"""<(?:\w+:)?edge\s[^>]*?\bdirected\s*=\s*["'](true|false)""")


def read_gml(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read the Graph Modelling Language."""
    import igraph

    graph = _parse(igraph.Graph.Read_GML, content.text)
    raw = _from_igraph(graph, content.name, options)
    if raw.names:
        raw.names = [html.unescape(name) for name in raw.names]
    return raw


def read_graphml(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read GraphML."""
    import igraph

    name = content.name
    # The text is decoded already, so the encoding that it declares no longer holds.
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", content.text)
    if "<!ENTITY" in text:
        raise InputError(f"{name} declares XML entities, which are not read")
    graphs = len(re.findall(r"<(?:\w+:)?graph[\s>]", text))
    if graphs > 1:
        raise InputError(f"{name} holds {graphs} graphs; save one on its own")
    raw = _from_igraph(_parse(igraph.Graph.Read_GraphML, text), name, options)

    # igraph ignores the direction that an edge states for itself.
    stated = [word == "true" for word in _EDGE_DIRECTION.findall(text)]
    if len(stated) == len(raw.sources) and len(set(stated)) == 1:
        raw.directed = stated[0]
    elif options.direction == "auto" and any(edge != raw.directed for edge in stated):
        raise InputError(f"{name} mixes directed and undirected edges; choose with --direction")
    return raw


def _parse(read: Callable[[str], Any], text: str) -> Any:
    # igraph reads only from files.
    with tempfile.NamedTemporaryFile() as file:
        file.write(text.encode())
        file.flush()
        return read(file.name)


def _from_igraph(graph: Any, name: str, options: NetworkOptions) -> RawNetwork:
    pairs = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2)
    attributes = {key: graph.vs[key] for key in graph.vs.attributes()}
    raw = RawNetwork(
        nodes=graph.vcount(),
        sources=pairs[:, 0],
        targets=pairs[:, 1],
        weights=None,
        directed=graph.is_directed(),
        names=_node_names(attributes),
        attributes=attributes,
    )
    keys = graph.es.attributes()
    weight_key = options.weight or _usual_weight_key(keys)
    if weight_key != "none":
        if weight_key not in keys:
            raise unknown_name_error(f"edge attribute of {name}", weight_key, keys)
        _add_weights(raw, graph.es[weight_key], weight_key, name)
    unused = [key for key in keys if key not in (weight_key, "id")]
    if unused:
        raw.notes.append(f"not used: edge attribute {quoted_list(unused)}")
    return raw


def _node_names(attributes: dict[str, list[Any]]) -> list[str] | None:
    by_lower_case = {key.lower(): values for key, values in attributes.items()}
    for key in ("label", "name", "id"):
        names = [_as_text(value) for value in by_lower_case.get(key, [])]
        if names and all(names):
            return names
    return None


def _usual_weight_key(keys: list[str]) -> str:
    for usual in WEIGHT_NAMES:
        for key in keys:
            if key.lower() == usual:
                return key
    return "none"


def _add_weights(raw: RawNetwork, values: list[Any], key: str, name: str) -> None:
    weights, first_text = parse_column([_as_text(value) for value in values], "either")
    if first_text is not None or np.isinf(weights).any():
        raise InputError(f"{name}: {quoted(key)} is not always a number; --weight none skips it")
    note = f"weights from attribute {quoted(key)}"
    missing = np.isnan(weights).sum()
    if missing:
        note += f", 1 for the {missing:,} without"
    raw.weights = np.nan_to_num(weights, nan=1)
    raw.notes.append(note)


def _as_text(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return format_value(value).strip()
