"""The top left corner of a file's data, as it was understood. `modtui inspect` shows it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

PREVIEW_ROWS = 6
PREVIEW_COLUMNS = 7
"""The column of row names counts as one."""


@dataclass(frozen=True)
class Preview:
    """A few rows and columns as text, after titles, comments and unused columns are set aside.

    A reader need not make one. A network then shows its first edges, or the corner of its
    matrix, and a recording shows the first samples of its first series.
    """

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


def make_preview(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Preview:
    """The corner of a table of any size, whose cells are text or numbers."""
    corner = [header, *islice(rows, PREVIEW_ROWS)]
    width = min(max(len(row) for row in corner), PREVIEW_COLUMNS)
    texts = []
    for row in corner:
        padded = [*row[:width], *[""] * width][:width]  # lists of neighbours differ in length
        texts.append(tuple(_cell_text(cell) for cell in padded))
    return Preview(header=texts[0], rows=tuple(texts[1:]))


def _cell_text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if math.isnan(cell):
        return ""
    return f"{cell:.6g}"
