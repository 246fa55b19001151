"""Pajek's format. igraph's reader gives a file with both arcs and edges a single direction."""

import re

import numpy as np

from engine.base.errors import InputError, quoted
from engine.files.arrays import check_nodes
from engine.files.content import Content
from engine.files.networks.raw_network import RawNetwork, check_links
from engine.files.numbers import parse_number
from engine.files.options import NetworkOptions

_WORDS = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")


class _Reader:
    def __init__(self) -> None:
        self.section, self.nodes, self.matrix_row = "", -1, 0
        self.names: dict[int, str] = {}
        self.partition: list[str] = []
        self.links: list[tuple[int, int, float, bool]] = []

    def begin(self, words: list[str]) -> None:
        section = words[0][1:].lower()
        if section == "vertices" and self.section in ("partition", "skipped"):
            return
        if section == "vertices":
            if self.nodes >= 0:
                raise InputError("a second network begins; save one on its own")
            self.nodes = check_nodes(int(words[1]), "it")
        elif section == "partition" and self.partition:
            section = "skipped"
        known = section in (*_LINKS, "vertices", "partition", "network")
        self.section, self.matrix_row = section if known else "skipped", 0

    def take(self, words: list[str]) -> None:
        arcs = not self.section.startswith("edges")
        if self.section == "vertices":
            self.names[self._node(words[0])] = words[min(1, len(words) - 1)].strip()
        elif self.section == "partition":
            self.partition.append(words[0])
        elif self.section == "matrix":
            if len(words) != self.nodes or self.matrix_row >= self.nodes:
                raise InputError(f"the matrix is not {self.nodes} by {self.nodes}")
            row, self.matrix_row = self.matrix_row, self.matrix_row + 1
            values = enumerate(map(_weight, words))
            self.links += [(row, column, value, True) for column, value in values if value]
        elif self.section.endswith("list"):
            self.links += [(self._node(words[0]), self._node(word), 1, arcs) for word in words[1:]]
        elif self.section in _LINKS:
            if len(words) < 2:
                raise InputError("a link needs two vertices")
            weighted = len(words) > 2 and not words[2].isalpha()
            weight = _weight(words[2]) if weighted else 1
            self.links.append((self._node(words[0]), self._node(words[1]), weight, arcs))

    def _node(self, word: str) -> int:
        if not word[:12].isdecimal() or not 1 <= int(word[:12]) <= self.nodes:
            raise InputError(f"{quoted(word)} is not a vertex from 1 to {self.nodes}")
        return int(word) - 1


def read_pajek(content: Content, options: NetworkOptions) -> RawNetwork:
    """Vertices, arcs, edges, their lists, a matrix, and the first partition."""
    reader = _Reader()
    for number, line in enumerate(content.text.split("\n"), 1):
        words = [a or b for a, b in _WORDS.findall(line)] if '"' in line else line.split()
        try:
            if words and not words[0].startswith(("%", "#")):
                (reader.begin if words[0].startswith("*") else reader.take)(words)
        except InputError as error:
            raise InputError(f"{content.name}, line {number}: {error}") from None
    check_links(len(reader.links), content.name)
    links, notes = np.array(reader.links).reshape(-1, 4), []
    directed = bool(links[:, 3].any())
    if directed and not links[:, 3].all():
        edges = links[(links[:, 3] == 0) & (links[:, 0] != links[:, 1])]
        links = np.vstack((links, edges[:, [1, 0, 2, 3]]))
        notes.append("it has arcs and edges; each edge counts as two arcs")
    names = [reader.names.get(node) or str(node + 1) for node in range(reader.nodes)]
    sources, targets = links[:, :2].T.astype(np.int32)
    weights = None if options.weight == "none" else links[:, 2]
    stored = RawNetwork(reader.nodes, sources, targets, weights, directed, names, notes=notes)
    if len(reader.partition) == reader.nodes:
        stored.attributes["partition"] = reader.partition
    return stored


def _weight(word: str) -> float:
    value = parse_number(word)
    if value is None or not np.isfinite(value):
        raise InputError(f"{quoted(word)} is not a weight")
    return value
