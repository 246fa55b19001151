"""Reads UCINET's DL format: a header of keywords, then a matrix, edges or lists of neighbours."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from engine.base.errors import AmbiguousInput, InputError, quoted, unknown_name_error
from engine.files.arrays import check_nodes
from engine.files.content import Content
from engine.files.networks.raw_network import RawNetwork, from_matrix, two_mode_network
from engine.files.numbers import parse_number
from engine.files.options import NetworkOptions
from engine.files.table import check_cells

_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_INTEGER = re.compile(r"\d{1,12}")
_DATA = re.compile(r"\bdata\s*:", re.IGNORECASE)
_LABELS = re.compile(
    r"\b(?:(row|col|matrix|level)\w*\s+)?labels?\s*(embedded)?\s*(:|(?<=d)\b)", re.I
)
_SETTING = re.compile(r"\b(n|nr|nc|nm|format|diagonal)\b\s*[=\s]\s*(\w+)", re.IGNORECASE)
_SHORT_FORMATS = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
    "edgelist": "edgelist1",
    "nodelist": "nodelist1",
}
_MATRIX_FORMATS = ("fullmatrix", "upperhalf", "lowerhalf")
_LIST_FORMATS = ("edgelist1", "edgelist2", "nodelist1", "nodelist2")


@dataclass
class _Nodes:
    """The nodes of the rows, or of the columns."""

    count: int
    labels: dict[str, int] = field(default_factory=dict)
    embedded: bool = False
    """Whether the data give labels in place of numbers."""

    def find(self, word: str) -> int:
        if self.embedded:
            node = self.labels.setdefault(word, len(self.labels))
        elif _INTEGER.fullmatch(word):
            node = int(word) - 1
        else:
            node = self.labels.get(word, -1)
        if not 0 <= node < self.count:
            raise InputError(f"{quoted(word)} is not one of the {self.count:,} stated nodes")
        return node

    def names(self) -> list[str] | None:
        if not self.labels:
            return None
        label_of = {node: label for label, node in self.labels.items()}
        return [label_of.get(node, "") for node in range(self.count)]


@dataclass
class _Header:
    format: str
    rows: _Nodes
    columns: _Nodes
    """The same object as `rows`, unless the network has two kinds of node."""
    has_diagonal: bool
    matrices: list[str]
    row_labels_embedded: bool = False
    column_labels_embedded: bool = False


def read_ucinet(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read the network. Of several relations, ``--variable`` names one."""
    head, *rest = _DATA.split(content.text, maxsplit=1)
    try:
        if not rest:
            raise InputError("the line data: is missing")
        header = _read_header(head)
    except InputError as error:
        raise InputError(f"{content.name}, in its UCINET header: {error}") from None
    chosen = _choose_matrix(header.matrices, options.variable, content.name)
    try:
        if header.format in _MATRIX_FORMATS:
            return _read_matrix(_words(rest[0]), header, chosen, options.direction)
        return _read_lists(rest[0], header, chosen)
    except InputError as error:
        raise InputError(f"{content.name}, in its UCINET data: {error}") from None


def _read_header(text: str) -> _Header:
    # Splitting gives the text before the first mark, then three groups and a text for each.
    before, *parts = _LABELS.split(text)
    settings = _settings(before)
    sections: list[tuple[str, list[str] | None]] = []
    for kind, embedded, _, body in zip(*(parts[start::4] for start in range(4)), strict=True):
        if embedded:
            settings |= _settings(body)
            sections.append(((kind or "").lower(), None))
            continue
        # Settings may follow the labels, but then they have an equals sign.
        labels, *more = re.split(r"(?i)\b(?=(?:format|diagonal|nm)\s*=)", body, maxsplit=1)
        settings |= _settings("".join(more))
        sections.append(((kind or "").lower(), _words(labels)))
    header = _header_from(settings)
    for kind, section_labels in sections:
        _apply_labels(header, kind, section_labels)
    return header


def _settings(text: str) -> dict[str, str]:
    return {key.lower(): value.lower() for key, value in _SETTING.findall(text)}


def _header_from(settings: dict[str, str]) -> _Header:
    layout = settings.get("format", "fullmatrix")
    layout = _SHORT_FORMATS.get(layout, layout)
    if layout not in (*_MATRIX_FORMATS, *_LIST_FORMATS):
        raise InputError(f"the format {quoted(layout)} is not read; export it as fullmatrix")
    if "n" in settings:
        rows = _Nodes(_count(settings, "n"))
        columns = rows
    else:
        rows = _Nodes(_count(settings, "nr"))
        columns = _Nodes(_count(settings, "nc"))
    matrices = _count(settings, "nm") if "nm" in settings else 1
    return _Header(
        format=layout,
        rows=rows,
        columns=columns,
        has_diagonal=not settings.get("diagonal", "").startswith(("a", "n")),  # absent, no
        matrices=[str(number + 1) for number in range(matrices)],
    )


def _count(settings: dict[str, str], key: str) -> int:
    value = settings.get(key, "")
    if not _INTEGER.fullmatch(value) or int(value) == 0:
        raise InputError(f"{key} must be a positive integer")
    return check_nodes(int(value), "it")


def _apply_labels(header: _Header, kind: str, labels: list[str] | None) -> None:
    """``labels`` is None if the header says that they are embedded in the data."""
    if kind in ("matrix", "level"):
        if labels and len(labels) == len(header.matrices):
            header.matrices = labels
        return
    if labels is None:
        header.row_labels_embedded |= kind != "col"
        header.column_labels_embedded |= kind != "row"
        header.rows.embedded |= header.row_labels_embedded
        header.columns.embedded |= header.column_labels_embedded
        return
    nodes = header.columns if kind == "col" else header.rows
    if len(set(labels)) != nodes.count or len(labels) != nodes.count:
        raise InputError(f"{nodes.count:,} nodes have {len(set(labels)):,} different labels")
    nodes.labels = {label: node for node, label in enumerate(labels)}


def _choose_matrix(matrices: list[str], wanted: str, name: str) -> int:
    if len(matrices) == 1:
        return 0
    if not wanted:
        raise AmbiguousInput(f"{name} holds {len(matrices)} UCINET relations", "variable", matrices)
    if wanted not in matrices:
        raise unknown_name_error(f"relation of {name}", wanted, matrices)
    return matrices.index(wanted)


def _read_matrix(words: list[str], header: _Header, chosen: int, direction: str) -> RawNetwork:
    shape = (header.rows.count, header.columns.count)
    check_cells(math.prod(shape), "it")
    stored = _stored_cells(header, shape)
    length = int(stored.sum())
    length += shape[0] * header.row_labels_embedded + shape[1] * header.column_labels_embedded
    expected = length * len(header.matrices)
    if len(words) != expected:
        raise InputError(f"there are {len(words):,} entries, but the header implies {expected:,}")

    entries = iter(words[chosen * length :])
    columns = np.array(_node_order(entries, header.columns, header.column_labels_embedded))
    matrix = np.zeros(shape)
    for position in range(shape[0]):
        row = header.rows.find(next(entries)) if header.row_labels_embedded else position
        filled = columns[stored[position]]
        matrix[row, filled] = [_number(next(entries)) for _ in filled]

    if header.rows is not header.columns:
        sources, targets = np.nonzero(np.nan_to_num(matrix))
        return _linked(
            header, sources.tolist(), targets.tolist(), matrix[sources, targets].tolist()
        )
    if header.format != "fullmatrix":
        matrix += matrix.T - np.diag(matrix.diagonal())
    raw = from_matrix(matrix, "the matrix", direction)
    raw.names = header.rows.names()
    return raw


def _node_order(entries: Iterator[str], nodes: _Nodes, has_labels: bool) -> list[int]:
    if has_labels:
        return [nodes.find(next(entries)) for _ in range(nodes.count)]
    return list(range(nodes.count))


def _stored_cells(header: _Header, shape: tuple[int, int]) -> np.ndarray:
    stored = np.ones(shape, bool)
    if header.format == "upperhalf":
        stored = np.triu(stored)
    elif header.format == "lowerhalf":
        stored = np.tril(stored)
    if not header.has_diagonal:
        np.fill_diagonal(stored, False)
    return stored


def _read_lists(text: str, header: _Header, chosen: int) -> RawNetwork:
    blocks = re.split(r"(?m)^[ \t]*[!|][ \t]*$", text)  # such a line ends a relation
    blocks = [block for block in blocks if block.strip()] or [""]
    if len(blocks) != len(header.matrices):
        raise InputError(f"there are {len(blocks)} relations, not {len(header.matrices)}")
    sources = []
    targets = []
    weights = []
    for line in blocks[chosen].split("\n"):
        words = _words(line)
        if not words:
            continue
        source = header.rows.find(words[0])
        neighbours = words[1:]
        weight = 1.0
        if header.format.startswith("edgelist") and len(words) > 2:
            if len(words) > 3:
                raise InputError(f"{quoted(line)} is more than two nodes and a weight")
            weight = _number(neighbours.pop())
        for neighbour in neighbours:
            sources.append(source)
            targets.append(header.columns.find(neighbour))
            weights.append(np.nan_to_num(weight))
    return _linked(header, sources, targets, weights)


def _linked(
    header: _Header, sources: list[int], targets: list[int], weights: list[float]
) -> RawNetwork:
    raw = RawNetwork(
        nodes=header.rows.count,
        sources=np.array(sources, np.int32),
        targets=np.array(targets, np.int32),
        weights=np.array(weights, np.float64),
        directed=None,
        names=header.rows.names(),
    )
    if header.rows is header.columns:
        return raw
    row_names = raw.names or [f"row {node + 1}" for node in range(header.rows.count)]
    column_names = header.columns.names()
    if column_names is None:
        column_names = [f"column {node + 1}" for node in range(header.columns.count)]
    return two_mode_network(raw, row_names, column_names)


def _words(text: str) -> list[str]:
    return [in_quotes or bare for in_quotes, bare in _WORD.findall(text)]


def _number(word: str) -> float:
    value = parse_number(word)
    if value is None or math.isinf(value):
        raise InputError(f"{quoted(word)} is not a number")
    return value
