"""Some rows of a table, from which its heading is told before the whole is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.base.arrays import Floats
from engine.files.dialect import Row, commonest, filled_width
from engine.files.numbers import is_text, parse_number

MAX_TITLES = 30
"""The most lines that may stand above the data, apart from comments."""
INSPECTED_COLUMNS = 200
MAX_EDGE_COLUMNS = 4
MIN_CODES = 3
_LARGEST_VALUE = 1e300


@dataclass(frozen=True)
class Sample:
    """The first rows of a file and some later ones, and what is usual among them."""

    rows: Sequence[Row]

    @cached_property
    def width(self) -> int:
        """The number of cells in the usual row."""
        return commonest([filled_width(row) for row in self.rows]).value

    @cached_property
    def body(self) -> Sequence[Row]:
        """The full rows that are far enough down to be data."""
        start = min(len(self.rows) // 2, MAX_TITLES)
        return [row for row in self.rows[start:] if len(row) >= self.width] or self.rows

    @cached_property
    def numeric_columns(self) -> list[int]:
        """The columns of the body with no text in them, but for a typo in 20 rows."""
        allowed_typos = len(self.body) // 20
        columns = []
        for column in range(min(self.width, INSPECTED_COLUMNS, *map(len, self.body))):
            if sum(is_text(row[column]) for row in self.body) <= allowed_typos:
                columns.append(column)
        return columns


def as_numbers(cells: Sequence[str]) -> Floats:
    """Cells as numbers, with NaN for text, and for what would overflow in a difference."""
    values = np.array([parse_number(cell) for cell in cells], np.float64)
    return np.where(np.abs(values) < _LARGEST_VALUE, values, np.nan)


def are_distinct(cells: Sequence[str]) -> bool:
    """Whether no two cells are equal."""
    return len(set(cells)) == len(cells)
