"""Reads GraphML and GEXF.

igraph has a reader of GraphML, but it refuses what Cytoscape writes and what networkx writes
for weights of mixed types, and it loses yEd's labels and the direction of single edges.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, XMLPullParser

from engine.base.errors import InputError
from engine.files.content import Content
from engine.files.networks.listed import ListedGraph
from engine.files.networks.raw_network import RawNetwork
from engine.files.options import NetworkOptions

_CHUNK_CHARACTERS = 2**16
_MAX_DEPTH = 200
_FRACTIONAL_TYPES = ("float", "double")
_GRAPHML_DIRECTIONS = {"true": True, "1": True, "false": False, "0": False}
_GEXF_DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}


class _Attribute(NamedTuple):
    """What a file declares about an attribute of nodes or edges."""

    title: str
    type: str = "string"

    def value(self, text: str) -> Any:
        # So that the module 1.0 is the module 1.
        if self.type in _FRACTIONAL_TYPES:
            with suppress(ValueError):
                return float(text)
        return text


def read_graphml(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read GraphML, as networkx, igraph, Gephi, yEd and Cytoscape write it."""
    reader = _GraphmlReader(content.name)
    for element, parents in _closed_elements(content):
        reader.read(element, parents)
    return reader.graph.network(options)


class _GraphmlReader:
    def __init__(self, name: str) -> None:
        self.graph = ListedGraph(name)
        self.attributes: dict[str, _Attribute] = {}

    def read(self, element: Element, parents: list[Element]) -> None:
        if element.tag == "key":
            self._declare(element)
        elif element.tag == "node":
            self._read_node(element, parents)
        elif element.tag == "edge":
            directed = _GRAPHML_DIRECTIONS.get(element.get("directed", "").lower())
            values = self._values(element)
            self.graph.add_edge(element.get("source"), element.get("target"), values, directed)
        elif element.tag == "hyperedge":
            raise InputError(f"{self.graph.name} has hyperedges; only links of two nodes are read")
        elif element.tag == "graph" and len(parents) == 1:
            if self.graph.directed is not None:
                raise InputError(f"{self.graph.name} holds several graphs; save one on its own")
            self.graph.directed = element.get("edgedefault") != "undirected"

    def _declare(self, key: Element) -> None:
        key_id = key.get("id", "")
        attribute = _Attribute(key.get("attr.name", key_id), key.get("attr.type", ""))
        self.attributes[key_id] = attribute
        default = key.findtext("default")
        if not default or not default.strip():
            return
        if key.get("for", "all") in ("node", "all"):
            self.graph.node_defaults[attribute.title] = attribute.value(default)
        if key.get("for", "all") in ("edge", "all"):
            self.graph.edge_defaults[attribute.title] = attribute.value(default)

    def _read_node(self, node: Element, parents: list[Element]) -> None:
        # A node that holds a graph is a box that yEd draws around a group of nodes.
        if node.find("graph") is not None:
            note = "a node that holds other nodes is read as their group"
            if note not in self.graph.notes:
                self.graph.notes.append(note)
            return
        values = self._values(node)
        boxes = [parent for parent in parents if parent.tag == "node"]
        if boxes:
            values.setdefault("group", boxes[-1].get("id"))
        self.graph.add_node(node.get("id"), values)

    def _values(self, element: Element) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for data in element.findall("data"):
            if len(data):
                # yEd keeps a label deep inside the description of a shape.
                label = data.findtext(".//NodeLabel") or data.findtext(".//Label.Text")
                if label and label.strip():
                    values.setdefault("label", " ".join(label.split()))
            elif data.text:
                key_id = data.get("key", "")
                attribute = self.attributes.get(key_id) or _Attribute(key_id)
                values[attribute.title] = attribute.value(data.text)
        return values


def read_gexf(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read GEXF, the format of Gephi."""
    reader = _GexfReader(content.name)
    for element, parents in _closed_elements(content):
        reader.read(element, parents)
    return reader.graph.network(options)


class _GexfReader:
    def __init__(self, name: str) -> None:
        self.graph = ListedGraph(name)
        self.attributes: dict[tuple[str, str], _Attribute] = {}
        """By "node" or "edge", and the attribute's id."""

    def read(self, element: Element, parents: list[Element]) -> None:
        if element.tag == "attribute":
            self._declare(element, owner=parents[-1].get("class", "node"))
        elif element.tag == "node":
            self.graph.add_node(element.get("id"), self._values(element, ("label",)))
        elif element.tag == "edge":
            directed = _GEXF_DIRECTIONS.get(element.get("type", ""))
            values = self._values(element, ("weight", "label", "kind"))
            self.graph.add_edge(element.get("source"), element.get("target"), values, directed)
        elif element.tag == "graph":
            if self.graph.directed is not None:
                raise InputError(f"{self.graph.name} holds several graphs; save one on its own")
            self.graph.directed = element.get("defaultedgetype") == "directed"
            if element.get("mode") == "dynamic":
                self.graph.notes.append("it changes in time; links of all times are used together")

    def _declare(self, element: Element, owner: str) -> None:
        attribute_id = element.get("id", "")
        attribute = _Attribute(element.get("title", attribute_id), element.get("type", ""))
        self.attributes[owner, attribute_id] = attribute
        default = element.findtext("default")
        if default and owner == "node":
            self.graph.node_defaults[attribute.title] = attribute.value(default)
        elif default:
            self.graph.edge_defaults[attribute.title] = attribute.value(default)

    def _values(self, element: Element, built_in: tuple[str, ...]) -> dict[str, Any]:
        values = {key: element.attrib[key] for key in built_in if key in element.attrib}
        seen = set()
        for entry in element.findall("attvalues/attvalue"):
            attribute_id = entry.get("for") or entry.get("id", "")  # "id" until version 1.1
            attribute = self.attributes.get((element.tag, attribute_id)) or _Attribute(attribute_id)
            value = attribute.value(entry.get("value", ""))
            if attribute.title in seen and value != values[attribute.title]:
                value = "changing in time"  # and so of no use as a weight
            values[attribute.title] = value
            seen.add(attribute.title)
        return values


def _closed_elements(content: Content) -> Iterator[tuple[Element, list[Element]]]:
    """Each element as it ends, with those that enclose it. Tags have lost their namespaces."""
    # The text is decoded already, so the encoding that it declares no longer holds.
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", content.text)
    # Entities and default attributes can make a small file expand to gigabytes.
    if "<!ENTITY" in text or "<!ATTLIST" in text:
        raise InputError(f"{content.name} declares XML entities or defaults, which are not read")
    parents: list[Element] = []
    for event, element in _events(text):
        if event == "start":
            element.tag = element.tag.rpartition("}")[2]
            parents.append(element)
            if len(parents) > _MAX_DEPTH:
                raise InputError(f"{content.name} nests its elements over {_MAX_DEPTH} deep")
            continue
        parents.pop()
        yield element, parents
        if element.tag in ("node", "edge"):
            element.clear()  # a large file would otherwise stay in memory whole


def _events(text: str) -> Iterator[Any]:
    parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
    for start in range(0, len(text), _CHUNK_CHARACTERS):
        parser.feed(text[start : start + _CHUNK_CHARACTERS])
        yield from parser.read_events()
    parser.close()
    yield from parser.read_events()
