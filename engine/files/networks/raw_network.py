"""A network as a file has it, with its loops, repeats and signs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, pluralize
from engine.files.arrays import check_nodes
from engine.network.graph import MAX_LINKS

WEIGHT_NAMES = ("weight", "weights", "value", "w", "strength", "nbr", "count", "synapses")
"""What a column or an edge attribute with weights is called, the likeliest first."""
_ROUNDING = 1e-6


@dataclass
class RawNetwork:
    """What a format's reader gives."""

    nodes: int
    sources: Ints
    targets: Ints
    weights: Floats | None
    directed: bool | None
    """None if the file does not say."""
    names: Sequence[str] | None = None
    attributes: dict[str, Any] = field(default_factory=dict)
    """Values by node."""
    notes: list[str] = field(default_factory=list)
    layout: str = ""


def check_links(count: int, name: str) -> None:
    """Refuse more links than the limit."""
    if count > MAX_LINKS:
        raise InputError(f"{name} has {count:,} links; the limit is {MAX_LINKS:,}")


def from_matrix(matrix: Any, name: str, direction: str) -> RawNetwork:
    """A dense or sparse matrix whose rows are the sources. A symmetric pair counts once."""
    from scipy.sparse import coo_array, triu

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"{name}: a matrix must be square, not {' x '.join(map(str, matrix.shape))}"
        )
    nodes, notes = check_nodes(matrix.shape[0], name), []
    if isinstance(matrix, np.ndarray):
        check_links(int(np.count_nonzero(matrix)) // 2, name)
    held = coo_array(matrix.astype(np.float64)).tocsr().tocoo()
    blank = np.isnan(held.data) | (np.isinf(held.data) & (held.row == held.col))
    if missing := int((blank & (held.row != held.col)).sum()):
        notes.append(f"took {pluralize(missing, 'empty cells')} as no link")
    held.data[blank] = 0
    held.eliminate_zeros()
    if np.isinf(held.data).any():
        at = int(np.isinf(held.data).argmax())
        raise InputError(f"{name}: row {held.row[at] + 1}, column {held.col[at] + 1} is infinite")
    gap = abs(held - held.T)
    symmetric = (gap - _ROUNDING * abs(held + held.T)).max() <= 0
    notes += ["symmetric but for rounding"] * bool(symmetric and gap.max())
    directed = direction == "directed" or not symmetric
    if not directed:
        held = triu(held, format="coo")
    elif direction == "auto" and not ((held.row < held.col).any() and (held.row > held.col).any()):
        notes.append("only one triangle is filled, so taken as undirected")
        directed = False
    return RawNetwork(nodes, held.row, held.col, held.data, directed, notes=notes, layout="matrix")
