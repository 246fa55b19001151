"""A network as its file has it, with any self-loops, repeated edges and negative weights."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, pluralize
from engine.files.arrays import check_nodes, describe_shape
from engine.files.cost import require_for_reading
from engine.files.preview import PREVIEW_ROWS, Preview, make_preview
from engine.network.graph import MAX_LINKS

WEIGHT_NAMES = ("weight", "weights", "value", "w", "strength", "nbr", "count", "synapses")
"""What a column or an edge attribute with weights may be called, the likeliest first."""
_BYTES_PER_CELL = 16
_BYTES_PER_ENTRY = 100
_SYMMETRY_TOLERANCE = 1e-6


@dataclass
class RawNetwork:
    """What the reader of a format returns. Nodes are numbered from 0."""

    nodes: int
    sources: Ints
    targets: Ints
    weights: Floats | None
    directed: bool | None
    """None if the file does not say."""
    names: Sequence[str] | None = None
    attributes: dict[str, Any] = field(default_factory=dict)
    """Each attribute has a value for each node. One of them may hold known modules."""
    notes: list[str] = field(default_factory=list)
    layout: str = ""
    """Such as "matrix" or "edge list", for a format that has several layouts."""
    preview: Preview | None = None
    """Set by a reader whose layout is shown badly by `default_preview`."""
    part: str = ""
    """In a file with a network for each subject, the name of this one."""
    variable: str = ""
    """In such a file, the value of ``--variable`` that reads this network alone."""
    used_options: tuple[str, ...] = ()
    """Which of ``columns``, ``keep`` and ``weight`` its reader has applied."""

    @property
    def has_only_linked_nodes(self) -> bool:
        """Whether the file has no list of its nodes, which are known only from the links."""
        return self.layout in ("edge list", "adjacency list", "SIF")

    def name(self, node: int) -> str:
        """What the file calls a node, or else its number from 1."""
        return str(node + 1) if self.names is None else self.names[node]


def default_preview(raw: RawNetwork) -> Preview:
    """The corner of the matrix if the file holds one, and otherwise the first edges."""
    if raw.layout == "matrix":
        return _matrix_preview(raw)
    header = ["source", "target"]
    if raw.weights is not None:
        header.append("weight")
    rows = []
    for edge in range(min(len(raw.sources), PREVIEW_ROWS)):
        row: list[object] = [raw.name(raw.sources[edge]), raw.name(raw.targets[edge])]
        if raw.weights is not None:
            row.append(float(raw.weights[edge]))
        rows.append(row)
    return make_preview(header, rows)


def _matrix_preview(raw: RawNetwork) -> Preview:
    side = min(raw.nodes, PREVIEW_ROWS)
    corner = np.zeros((side, side))
    for edge in np.flatnonzero((raw.sources < side) & (raw.targets < side)):
        weight = 1.0 if raw.weights is None else raw.weights[edge]
        corner[raw.sources[edge], raw.targets[edge]] = weight
        if raw.directed is False:
            corner[raw.targets[edge], raw.sources[edge]] = weight
    names = [raw.name(node) for node in range(side)]
    rows = [[name, *values] for name, values in zip(names, corner.tolist(), strict=True)]
    return make_preview(["", *names], rows)


def check_links(count: int, name: str) -> None:
    """Refuse more links than the limit."""
    if count > MAX_LINKS:
        raise InputError(f"{name} has {count:,} links; the limit is {MAX_LINKS:,}")


def two_mode_network(
    raw: RawNetwork, first_names: Sequence[str], second_names: Sequence[str]
) -> RawNetwork:
    """A network whose sources and targets are two kinds of node, each numbered from 0."""
    return replace(
        raw,
        nodes=len(first_names) + len(second_names),
        targets=raw.targets + len(first_names),
        directed=False,
        names=[*first_names, *second_names],
        notes=[*raw.notes, two_mode_note(len(first_names), len(second_names))],
    )


def two_mode_note(first: int, second: int) -> str:
    """The note on a network with two kinds of node, which are analysed alike."""
    return f"bipartite (two-mode), with {first:,} and {second:,} nodes; read as one network"


def from_matrix(matrix: Any, name: str, direction: str) -> RawNetwork:
    """The network of a dense or sparse matrix, whose rows are the sources.

    ``direction`` is the value of that option. A symmetric matrix gives each pair once.
    """
    from scipy.sparse import triu

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"{name}: a matrix must be square, not {describe_shape(matrix.shape)}")
    nodes = check_nodes(matrix.shape[0], name)
    entries, notes = _nonzero_entries(matrix, name)

    is_symmetric = is_nearly_symmetric(entries)
    if is_symmetric and (entries != entries.T).nnz:
        notes.append("symmetric except for rounding errors")

    directed = direction == "directed" or not is_symmetric
    if not directed:
        entries = triu(entries, format="coo")
    elif direction == "auto" and not _fills_both_triangles(entries):
        notes.append("only one triangle is filled, so taken as undirected")
        directed = False
    return RawNetwork(
        nodes=nodes,
        sources=entries.row,
        targets=entries.col,
        weights=entries.data,
        directed=directed,
        notes=notes,
        layout="matrix",
    )


def is_nearly_symmetric(matrix: Any) -> bool:
    """Whether a sparse matrix equals its transpose, except for rounding errors."""
    if abs(matrix - matrix.T).max() > 2 * _SYMMETRY_TOLERANCE * abs(matrix).max():
        return False  # the usual case, settled at half the cost
    excess = abs(matrix - matrix.T) - _SYMMETRY_TOLERANCE * abs(matrix + matrix.T)
    return bool(excess.max() <= 0)


def _nonzero_entries(matrix: Any, name: str) -> tuple[Any, list[str]]:
    """The matrix in scipy's coordinate form, without its empty cells, and a note on those."""
    from scipy.sparse import coo_array

    if isinstance(matrix, np.ndarray):
        filled_cells = int(np.count_nonzero(matrix))
        check_links(filled_cells // 2, name)
    else:
        filled_cells = matrix.nnz
    # The size of a sparse matrix is that of its entries.
    require_for_reading(_BYTES_PER_CELL * matrix.size + _BYTES_PER_ENTRY * filled_cells, name)
    # The way through compressed rows sorts the entries, and adds up repeated ones.
    entries = coo_array(matrix.astype(np.float64)).tocsr().tocoo()
    on_diagonal = entries.row == entries.col
    # Fisher's z of a correlation matrix is infinite on the diagonal.
    is_empty = np.isnan(entries.data) | (np.isinf(entries.data) & on_diagonal)
    notes = []
    empty_cells = int((is_empty & ~on_diagonal).sum())
    if empty_cells:
        notes.append(f"took {pluralize(empty_cells, 'empty cells')} as no link")
    entries.data[is_empty] = 0
    entries.eliminate_zeros()

    infinite = np.flatnonzero(np.isinf(entries.data))
    if len(infinite):
        row = entries.row[infinite[0]] + 1
        column = entries.col[infinite[0]] + 1
        raise InputError(f"{name}: the value in row {row}, column {column} is infinite")
    return entries, notes


def _fills_both_triangles(entries: Any) -> bool:
    return bool((entries.row < entries.col).any() and (entries.row > entries.col).any())
