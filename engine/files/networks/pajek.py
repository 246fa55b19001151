"""Reads Pajek's format.

igraph has a reader too, but it gives a file with both arcs and edges a single direction.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from engine.base.errors import InputError, quoted
from engine.files.arrays import check_nodes
from engine.files.content import Content
from engine.files.networks.listed import set_directions
from engine.files.networks.raw_network import RawNetwork, check_links, two_mode_note
from engine.files.numbers import parse_number
from engine.files.options import NetworkOptions

_QUOTED_OR_BARE_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SECTIONS = (
    "network",
    "vertices",
    "arcs",
    "edges",
    "arcslist",
    "edgeslist",
    "matrix",
    "partition",
)
_SKIPPED = "skipped"
_MAX_DIGITS = 12


class _Link(NamedTuple):
    source: int
    target: int
    weight: float
    is_arc: bool
    """Pajek calls a directed link an arc, and an undirected one an edge."""


class _Parser:
    """Takes the file line by line. A line such as ``*Arcs`` begins a section."""

    def __init__(self) -> None:
        self.section = ""
        self.nodes = -1
        self.first_mode = 0
        """In a two-mode network, the number of vertices of the first kind. They come first."""
        self.relations: set[str] = set()
        self.matrix_row = 0
        self.names: dict[int, str] = {}
        self.partition: list[str] = []
        self.links: list[_Link] = []

    def begin_section(self, words: list[str]) -> None:
        self.end_section()
        section = words[0].removeprefix("*").lower()
        if len(words) > 1 and words[1].startswith(":"):  # as in: *Arcs :2 "advice"
            self.relations.add(words[1])
        if section == "vertices":
            # In a project file, each partition and vector has such a line of its own.
            if self.section in ("partition", _SKIPPED):
                return
            if self.nodes >= 0:
                raise InputError("a second network begins; save one on its own")
            self._read_counts(words)
        if section not in _SECTIONS or (section == "partition" and self.partition):
            section = _SKIPPED
        self.section = section
        self.matrix_row = 0

    def end_section(self) -> None:
        rows, _ = self._matrix_shape()
        if self.section == "matrix" and self.matrix_row < rows:
            raise InputError(f"the matrix ends after {self.matrix_row} of its {rows} rows")

    def _read_counts(self, words: list[str]) -> None:
        if len(words) < 2 or not _is_integer(words[1]):
            raise InputError("*Vertices must be followed by their number")
        self.nodes = check_nodes(int(words[1]), "it")
        if len(words) > 2 and _is_integer(words[2]) and int(words[2]) < self.nodes:
            self.first_mode = int(words[2])

    def _matrix_shape(self) -> tuple[int, int]:
        if self.first_mode:
            return self.first_mode, self.nodes - self.first_mode
        return self.nodes, self.nodes

    def read_line(self, words: list[str]) -> None:
        if self.section == "vertices":
            label = words[1] if len(words) > 1 else words[0]
            self.names[self._node(words[0])] = label.strip()
        elif self.section == "partition":
            self.partition.append(words[0])
        elif self.section == "matrix":
            self._read_matrix_row(words)
        elif self.section in ("arcslist", "edgeslist"):
            self._read_neighbours(words)
        elif self.section in ("arcs", "edges"):
            self._read_link(words)

    def _read_matrix_row(self, words: list[str]) -> None:
        rows, columns = self._matrix_shape()
        if len(words) != columns or self.matrix_row >= rows:
            raise InputError(f"the matrix is not {rows} by {columns}")
        is_arc = not self.first_mode
        for column, word in enumerate(words, start=self.first_mode):
            weight = _weight(word)
            if weight:
                self.links.append(_Link(self.matrix_row, column, weight, is_arc))
        self.matrix_row += 1

    def _read_neighbours(self, words: list[str]) -> None:
        is_arc = self.section == "arcslist"
        for word in words[1:]:
            self.links.append(_Link(self._node(words[0]), self._node(word), 1, is_arc))

    def _read_link(self, words: list[str]) -> None:
        if len(words) < 2:
            raise InputError("a link needs two vertices")
        weight = 1.0
        # Settings for drawing, such as "c Blue", may follow with or without a weight.
        if len(words) > 2 and not words[2].isalpha():
            weight = _weight(words[2])
        is_arc = self.section == "arcs"
        self.links.append(_Link(self._node(words[0]), self._node(words[1]), weight, is_arc))

    def _node(self, word: str) -> int:
        if not _is_integer(word) or not 1 <= int(word) <= self.nodes:
            raise InputError(f"{quoted(word)} is not a vertex from 1 to {self.nodes}")
        return int(word) - 1


def read_pajek(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read the vertices, the links in any of their forms, and the first partition."""
    parser = _parse(content)
    links = parser.links
    check_links(len(links), content.name)
    raw = RawNetwork(
        nodes=parser.nodes,
        sources=np.array([link.source for link in links], np.int32),
        targets=np.array([link.target for link in links], np.int32),
        weights=None,
        directed=None,
        names=[parser.names.get(node) or str(node + 1) for node in range(parser.nodes)],
    )
    if options.weight != "none":
        raw.weights = np.array([link.weight for link in links], np.float64)
    set_directions(raw, np.array([link.is_arc for link in links], bool), options.direction)
    if parser.first_mode:
        raw.notes.append(two_mode_note(parser.first_mode, parser.nodes - parser.first_mode))
    if len(parser.relations) > 1:
        raw.notes.append(f"its {len(parser.relations):,} relations are used together")
    if len(parser.partition) == parser.nodes:
        raw.attributes["partition"] = parser.partition
    return raw


def _parse(content: Content) -> _Parser:
    parser = _Parser()
    for number, line in enumerate(content.text.split("\n"), start=1):
        words = _split_words(line)
        if not words or words[0].startswith(("%", "#")):
            continue
        try:
            if words[0].startswith("*"):
                parser.begin_section(words)
            else:
                parser.read_line(words)
        except InputError as error:
            raise InputError(f"{content.name}, line {number}: {error}") from None
    try:
        parser.end_section()
    except InputError as error:
        raise InputError(f"{content.name} is cut short: {error}") from None
    return parser


def _is_integer(word: str) -> bool:
    return word.isdecimal() and len(word) <= _MAX_DIGITS


def _split_words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()  # the same, but much faster
    return [in_quotes or bare for in_quotes, bare in _QUOTED_OR_BARE_WORD.findall(line)]


def _weight(word: str) -> float:
    value = parse_number(word)
    if value is None or not math.isfinite(value):
        raise InputError(f"{quoted(word)} is not a weight")
    return value
