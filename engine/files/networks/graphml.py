"""Writes GraphML."""

import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

from engine.network.graph import Network
from engine.runtime.cancel import Stop, raise_if_cancelled

_TYPES = {int: "long", float: "double", str: "string"}
_FORBIDDEN = re.compile("[\0-\x1f\ud800-\udfff\ufffe\uffff]")


def graphml(network: Network, columns: Mapping[str, Sequence[Any]], stop: Stop = None) -> str:
    """The document, with a value of each column for each node."""
    return "\n".join(_lines(network, columns, stop))


def _lines(network: Network, columns: Mapping[str, Sequence[Any]], stop: Stop) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for key, values in columns.items():
        kind = _TYPES[type(values[0])]
        yield f'<key id="{key}" for="node" attr.name="{key}" attr.type="{kind}"/>'
    sources, targets, weights = network.links()
    if weights is not None:
        yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>'
    yield f'<graph edgedefault="{"directed" if network.directed else "undirected"}">'
    for node in range(network.nodes):
        raise_if_cancelled(stop)
        cells = ((key, values[node]) for key, values in columns.items())
        data = "".join(f'<data key="{key}">{_text(v)}</data>' for key, v in cells if v == v)
        yield f'<node id="n{node}">{data}</node>'
    for link in range(len(sources)):
        raise_if_cancelled(stop)
        data = "" if weights is None else f'<data key="weight">{float(weights[link])!r}</data>'
        yield f'<edge source="n{sources[link]}" target="n{targets[link]}">{data}</edge>'
    yield "</graph>\n</graphml>\n"


def _text(value: object) -> str:
    return escape(_FORBIDDEN.sub(lambda found: ascii(found[0])[1:-1], str(value)))
