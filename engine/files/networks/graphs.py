"""GML and GraphML through igraph, and Matrix Market through scipy."""

import html
import io
import re
import tempfile
from typing import Any

import numpy as np

from engine.base.errors import InputError, quoted, quoted_list, unknown_name_error
from engine.base.parameters import format_value
from engine.files.arrays import check_nodes
from engine.files.content import Content
from engine.files.networks.raw_network import WEIGHT_NAMES, RawNetwork, check_links, from_matrix
from engine.files.numbers import parse_column
from engine.files.options import NetworkOptions
from engine.files.table import MAX_CELLS


def read_gml(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read Graph Modelling Language."""
    stored = _through_igraph("Read_GML", content.text, content.name, options)
    stored.names = stored.names and [html.unescape(name) for name in stored.names]
    return stored


def read_graphml(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read GraphML."""
    name, text = content.name, re.sub(r"\A\s*<\?xml[^>]*>", "", content.text)
    if "<!ENTITY" in text:
        raise InputError(f"{name} declares XML entities, which are not read")
    if (graphs := len(re.findall(r"<(?:\w+:)?graph[\s>]", text))) > 1:
        raise InputError(f"{name} holds {graphs} graphs, nested or in a row; save one on its own")
    stored = _through_igraph("Read_GraphML", text, name, options)
    own = re.findall(r"""<(?:\w+:)?edge\s[^>]*?\bdirected\s*=\s*["'](true|false)""", text)
    if len(own) == len(stored.sources) and len(set(own)) == 1:
        stored.directed = own[0] == "true"
    elif str(not stored.directed).lower() in own and options.direction == "auto":
        raise InputError(f"{name} mixes directed and undirected edges; choose with --direction")
    return stored


def read_matrix_market(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read a sparse or a dense matrix."""
    from scipy.io import mminfo, mmread

    text = re.sub(r"\A\s*%+\s*matrixmarket", "%%MatrixMarket", content.text, flags=re.I)
    data = re.sub(r"\n\s*\n", "\n", text + "\n").encode()
    rows, columns, entries, form, field, _ = mminfo(io.BytesIO(data))
    check_nodes(max(rows, columns), content.name)
    check_links(entries // 2 if form == "coordinate" else 0, content.name)
    if field == "complex" or (form == "array" and entries > MAX_CELLS):
        raise InputError(f"{content.name} must hold at most {MAX_CELLS:,} real numbers")
    if re.search(rb"^[^%\n]*,", data, re.M):
        raise InputError(f"{content.name} has commas in its numbers, which Matrix Market has not")
    return from_matrix(mmread(io.BytesIO(data)), content.name, options.direction)


def _through_igraph(reader: str, text: str, name: str, options: NetworkOptions) -> RawNetwork:
    import igraph

    with tempfile.NamedTemporaryFile() as file:
        file.write(text.encode())
        file.flush()
        graph = getattr(igraph.Graph, reader)(file.name)
    pairs = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2)
    stored = RawNetwork(graph.vcount(), pairs[:, 0], pairs[:, 1], None, graph.is_directed())
    stored.attributes = {key: graph.vs[key] for key in graph.vs.attributes()}
    labels = {key.lower(): [_label(v) for v in held] for key, held in stored.attributes.items()}
    named = (labels[key] for key in ("label", "name", "id") if all(labels.get(key, [""])))
    stored.names = next(named, None)
    keys = graph.es.attributes()
    usual = [key for known in WEIGHT_NAMES for key in keys if key.lower() == known]
    key = options.weight or (*usual, "none")[0]
    if key != "none":
        if key not in keys:
            raise unknown_name_error(f"edge attribute of {name}", key, keys)
        values, at = parse_column([_label(value) for value in graph.es[key]], "either")
        if at is not None or np.isinf(values).any():
            raise InputError(
                f"{name}: {quoted(key)} is not always a number; --weight none skips it"
            )
        stored.weights = np.nan_to_num(values, nan=1)
        absent = f", 1 for the {np.isnan(values).sum():,} without" * bool(np.isnan(values).any())
        stored.notes.append(f"weights from attribute {quoted(key)}{absent}")
    if unused := [other for other in keys if other not in (key, "id")]:
        stored.notes.append(f"not used: edge attribute {quoted_list(unused)}")
    return stored


def _label(value: Any) -> str:
    return "" if value is None or value != value else format_value(value).strip()
