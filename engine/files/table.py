"""A rectangular table of numbers and names, from a text file, a spreadsheet or an array."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints
from engine.base.errors import InputError, quoted, unknown_name_error
from engine.base.parameters import format_value
from engine.files.column_names import INDEX, plain
from engine.files.dialect import Row
from engine.files.numbers import parse_column

MAX_CELLS = 2**25


def check_cells(count: int, name: str) -> None:
    """Refuse a table with more cells than the limit."""
    if count > MAX_CELLS:
        raise InputError(f"{name} has more cells than the limit of {MAX_CELLS:,}")


class TextCell(NamedTuple):
    """A cell that is not a number, and its row."""

    row: int
    text: str


@dataclass(frozen=True)
class Table:
    """The data rows of a file, without its titles, comments and footers."""

    name: str
    """The file's name, quoted for messages."""
    numbers: Floats
    """Every cell as a number: NaN where it is missing or holds text."""
    header: Row | None = None
    texts: dict[int, Sequence[str]] = field(default_factory=dict)
    """The cells as they were written, but only of the columns that may hold names."""
    first_text: dict[int, TextCell] = field(default_factory=dict)
    """For each column with any text in it, the first such cell."""
    lines: Ints | None = None
    """Each row's line number in the file. An array has none."""
    notes: tuple[str, ...] = ()
    comments: str = ""
    """The comment lines above the table."""
    titles: str = ""
    """The other lines above it, the header included."""
    delimiter: str = ""

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.numbers.shape[1]

    def __len__(self) -> int:
        return len(self.numbers)

    def title(self, column: int) -> str:
        """A column's name, or its number from 1 if it has none."""
        if self.header and self.header[column]:
            return self.header[column]
        return str(column + 1)

    def find(self, wanted: str) -> int:
        """The column that a user means by a name, in upper or lower case, or by a number."""
        return find_column([self.title(column) for column in range(self.width)], wanted, self.name)

    def named(self, *names: str) -> int | None:
        """The column with one of some `plain` names. Earlier names are preferred."""
        titles = [plain(title) for title in self.header or ()]
        for name in names:
            if name in titles:
                return titles.index(name)
        return None

    def text(self, column: int) -> Sequence[str]:
        """The cells of a column as text."""
        if column in self.texts:
            return self.texts[column]
        return [number_text(value) for value in self.numbers[:, column].tolist()]

    def is_words(self, column: int) -> bool:
        """Whether a column is meant to hold text, as opposed to numbers with a few typos."""
        if column not in self.first_text:
            return False
        return bool(np.isfinite(self.numbers[:, column]).mean() <= 0.5)

    def is_whole(self, column: int) -> bool:
        """Whether a column holds only integers."""
        return are_integers(self.numbers[:, column])

    def counts_rows(self, column: int) -> bool:
        """Whether a column reads 0, 1, 2... or 1, 2, 3..."""
        values = self.numbers[:, column]
        return bool(values[0] in (0, 1) and (values == values[0] + np.arange(len(values))).all())

    def has_index(self) -> bool:
        """Whether the first column has a title like the index of a spreadsheet or a data frame."""
        if not self.header or self.width < 2:
            return False
        title = plain(self.header[0])
        # Two columns without titles may be the two nodes of a stacked matrix.
        if not title and (self.header[1] or self.width == 2):
            return True
        return bool(INDEX.fullmatch(title)) and len(set(self.text(0))) == len(self)

    def has_row_labels(self) -> bool:
        """Whether the first column holds names or an index, and so is not data."""
        counts_rows = len(self) > 3 and self.counts_rows(0)  # fewer rows may count by chance
        return self.is_words(0) or self.has_index() or counts_rows

    def place(self, row: int) -> str:
        """The file and the line of a row, for a message."""
        if self.lines is None:
            return f"{self.name}, row {row + 1}"
        return f"{self.name}, line {self.lines[row]}"

    def require_numbers(self, columns: Sequence[int]) -> Floats:
        """The values of some columns. Text in any of them is refused, with its place."""
        for column in columns:
            if column in self.first_text:
                row, cell = self.first_text[column]
                raise InputError(
                    f"{self.place(row)}, column {quoted(self.title(column))}: "
                    f"{quoted(cell)} is not a number"
                )
        return self.numbers[:, list(columns)]

    def rows_where(self, chosen: Array) -> Table:
        """The table with only the rows for which ``chosen`` is true."""
        rows = np.flatnonzero(chosen)
        texts: dict[int, Sequence[str]] = {}
        for column, cells in self.texts.items():
            texts[column] = [cells[row] for row in rows.tolist()]
        first_text = {}
        for column in self.first_text.keys() & texts.keys():
            text_row = parse_column(texts[column], "either")[1]
            if text_row is not None:
                first_text[column] = TextCell(text_row, texts[column][text_row])
        lines = rows + 1
        if self.lines is not None:
            lines = self.lines[rows]
        return replace(
            self, numbers=self.numbers[rows], texts=texts, first_text=first_text, lines=lines
        )

    def with_columns(self, columns: Sequence[int]) -> Table:
        """The table with only some columns, in the given order."""
        texts = {}
        first_text = {}
        for new, old in enumerate(columns):
            if old in self.texts:
                texts[new] = self.texts[old]
            if old in self.first_text:
                first_text[new] = self.first_text[old]
        header = None
        if self.header:
            header = [self.header[column] for column in columns]
        numbers = self.numbers[:, list(columns)]
        return replace(self, numbers=numbers, header=header, texts=texts, first_text=first_text)

    def with_notes(self, *notes: str) -> Table:
        """The table with more notes."""
        return replace(self, notes=(*self.notes, *notes))


def find_column(titles: Sequence[str], wanted: str, name: str) -> int:
    """The column that a user means by a title, in upper or lower case, or by its number from 1."""
    lower_case_titles = [title.lower() for title in titles]
    numbers = [str(column + 1) for column in range(len(titles))]
    for spellings in (titles, lower_case_titles, numbers):
        for form in (wanted.strip(), wanted.strip().lower()):
            if form in spellings:
                return spellings.index(form)
    raise unknown_name_error(f"column of {name}", wanted, titles)


def are_integers(values: Floats) -> bool:
    """Whether all values are finite and have no fraction."""
    return bool(np.isfinite(values).all() and (values == np.round(values)).all())


def number_text(value: float) -> str:
    """A number as a cell would hold it. NaN gives an empty cell."""
    if math.isnan(value):
        return ""
    return format_value(value)
