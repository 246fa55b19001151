"""Tells the titles and the header of a table from its data, by named rules.

Each rule is a function with an example. In the examples, ``sample("a,b", "1,2")`` stands for the
`Sample` of a file with those two lines.
"""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from engine.base.errors import AmbiguousInput
from engine.files.column_names import (
    NODE,
    SOURCE,
    TARGET,
    counts_up,
    names_source_and_target,
    plain,
)
from engine.files.dialect import Row, commonest, filled_width
from engine.files.numbers import is_number, is_text

MAX_TITLES = 30
"""The most lines that may stand above the data, apart from comments."""

_INSPECTED_COLUMNS = 200
_MAX_EDGE_COLUMNS = 4
_VALUE_TITLE = re.compile(r"weight|module|community|group|cluster")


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
        for column in range(min(self.width, _INSPECTED_COLUMNS, *map(len, self.body))):
            if sum(is_text(row[column]) for row in self.body) <= allowed_typos:
                columns.append(column)
        return columns


class Heading(NamedTuple):
    """What stands above the data."""

    header: Row | None
    rows: int
    """How many of the first rows are not data: titles, the header and units."""


class _Role(Enum):
    DATA = auto()
    TITLE = auto()
    HEADER = auto()
    HEADER_WITHOUT_CORNER = auto()


def find_heading(sample: Sample, header_option: str, name: str) -> Heading:
    """Find the header, if there is one, and the first row of data."""
    headers: list[Row] = []
    start = 0
    while start < min(MAX_TITLES, len(sample.rows) - 1):
        role = _role_of(start, sample, header_option, below_header=bool(headers))
        if role is _Role.DATA:
            break
        if role is _Role.HEADER:
            headers.append(sample.rows[start])
        elif role is _Role.HEADER_WITHOUT_CORNER:
            headers.append(["", *sample.rows[start]])
        start += 1

    if headers:
        return Heading(_best_header(headers), start)
    if header_option == "no":
        return Heading(None, start)
    is_only_header = len(sample.rows) == 1 and names_source_and_target(sample.rows[0])
    if header_option == "yes" or is_only_header or _heads_pairs_of_names(start, sample, name):
        return Heading(sample.rows[start], start + 1)
    return Heading(None, start)


def _role_of(position: int, sample: Sample, header_option: str, *, below_header: bool) -> _Role:
    """Apply the rules to one of the first rows. The first rule that holds decides."""
    row = sample.rows[position]
    if _repeats_node_names(row, sample):
        return _Role.DATA
    if not below_header and _omits_title_of_row_names(position, sample):
        return _Role.HEADER_WITHOUT_CORNER
    if _has_unusual_width(row, sample):
        if _is_row_of_numbers(row, sample):
            return _Role.DATA
        return _Role.TITLE
    if header_option == "no":
        return _Role.DATA
    if names_source_and_target(row) or _has_text_above_numbers(row, sample):
        return _Role.HEADER
    if below_header:
        if _is_row_of_units(row, sample):
            return _Role.HEADER
        return _Role.DATA
    if _labels_columns(row, sample):
        return _Role.HEADER
    # A title may have the width of the table by chance.
    if any(map(names_source_and_target, sample.rows[position + 1 : position + 4])):
        return _Role.TITLE
    return _Role.DATA


def _best_header(headers: list[Row]) -> Row:
    """Of several rows of text above the data, the one that names the columns.

    Names differ from each other, whereas units repeat. A tie goes to the lower row.

    >>> _best_header([["Fz", "Cz"], ["uV", "uV"]])
    ['Fz', 'Cz']
    """
    return max(reversed(headers), key=lambda row: (names_source_and_target(row), len(set(row))))


def _repeats_node_names(row: Row, sample: Sample) -> bool:
    """A row of a narrow table is a link if one of its two names is in another link too.

    >>> _repeats_node_names(["ann", "bob"], sample("ann,bob", "bob,cy", "cy,di"))
    True
    """
    if not sample.width <= len(row) <= _MAX_EDGE_COLUMNS or not row[0]:
        return False
    if names_source_and_target(row):
        return False
    others = [other for other in sample.rows if other != row]
    # The header of a small matrix also repeats names: those of all the rows.
    if all(other[0] in row for other in others):
        return False
    names = {cell for cell in row[:2] if is_text(cell)}
    return any(names.intersection(other[:2]) for other in others)


def _omits_title_of_row_names(position: int, sample: Sample) -> bool:
    """R's ``write.table`` gives the row names no title, so its header is one cell short.

    >>> _omits_title_of_row_names(0, sample("a b", "a 0 1", "b 1 0"))
    True
    """
    header = sample.rows[position]
    if len(header) != sample.width - 1 or len(header) < 2 or not _are_distinct(header):
        return False
    row_names = [row[0] for row in sample.rows[position + 1 :][:MAX_TITLES]]
    if row_names == header[: len(row_names)]:
        return True
    if len(row_names) > 3 and counts_up(row_names) and all(map(is_text, header)):
        return True
    is_wide = len(header) > _MAX_EDGE_COLUMNS
    return is_wide and _are_distinct(row_names) and all(map(is_text, row_names))


def _has_unusual_width(row: Row, sample: Sample) -> bool:
    """A title is shorter or longer than the rows, or is one cell that a spreadsheet has padded.

    >>> _has_unusual_width(["Links", "", ""], sample("Links,,", "a,b,1", "b,c,2"))
    True
    """
    if len(row) < sample.width or filled_width(row) > max(map(len, sample.body)):
        return True
    filled = [cell for cell in row if cell]
    if len(filled) != 1 or sample.width == 1 or not is_text(filled[0]):
        return False
    # Above two columns, an empty cell and a name are the header of an index and its values.
    return bool(row[0]) or sample.width > 2


def _is_row_of_numbers(row: Row, sample: Sample) -> bool:
    """Several numbers with no text are data even if their count is wrong. That is reported later.

    >>> _is_row_of_numbers(["0.5", "0.7"], sample("0.5,0.7", "1,2,3", "4,5,6"))
    True
    """
    filled = [cell for cell in row if cell]
    is_lone_cell = len(filled) < 2 and len(row) < sample.width
    return not is_lone_cell and not any(map(is_text, filled))


def _has_text_above_numbers(row: Row, sample: Sample) -> bool:
    """A header has text where the rows below have numbers. One cell of text may be a typo.

    >>> _has_text_above_numbers(["x", "y"], sample("x,y", "1,2", "3,4"))
    True
    >>> _has_text_above_numbers(["1o", "5"], sample("1o,5", "1,2", "3,4"))
    False
    """
    cells = [row[column] for column in sample.numeric_columns]
    text_cells = sum(map(is_text, cells))
    if text_cells and not any(map(is_number, cells)):
        return True
    return text_cells > 1 and text_cells >= len(cells) / 2


def _is_row_of_units(row: Row, sample: Sample) -> bool:
    """Between the header and the numbers, a row with no number gives units.

    >>> _is_row_of_units(["name", "-"], sample("node,size", "name,-", "a,1", "b,2"))
    True
    """
    return bool(sample.numeric_columns) and not any(map(is_number, row))


def _labels_columns(row: Row, sample: Sample) -> bool:
    """A header may number its columns, or begin with an empty corner above the row names.

    >>> _labels_columns(["", "0", "1"], sample(",0,1", "0,5,6", "1,7,8"))
    True
    >>> _labels_columns(["0", "1"], sample("0,1", "0.5,0.6", "0.7,0.8"))
    True
    >>> _labels_columns(["0", "1"], sample("0,1", "1,2", "2,0"))
    False
    """
    corner = row[0]
    labels = row[1 : filled_width(row)]
    are_numbers = len(labels) > 1 and _are_distinct(labels) and all(map(str.isdecimal, labels))
    if are_numbers and not corner:
        return all(other[0] for other in sample.body)
    if are_numbers and is_text(corner):
        ends_like_rows = labels[-1] == sample.body[-1][0]
        counts_columns = len(labels) > 3 and counts_up(labels)
        return 0 in sample.numeric_columns or ends_like_rows or counts_columns
    if not corner and labels and all(map(is_text, labels)):
        return True
    if not counts_up(row):
        return False
    # In a narrow table, 0 1 2 may be a link, unless the rows below cannot be links.
    has_fractions = any("." in "".join(other[:2]) for other in sample.body[:5])
    return len(row) > _MAX_EDGE_COLUMNS or has_fractions


def _heads_pairs_of_names(position: int, sample: Sample, name: str) -> bool:
    """With no number in the table, a header looks like one more link. Its words must decide.

    >>> _heads_pairs_of_names(0, sample("gene,protein", "a,b", "b,c"), "'file'")
    True
    >>> _heads_pairs_of_names(0, sample("n1,n2", "n3,n4", "n4,n5"), "'file'")
    False
    """
    row = sample.rows[position]
    below = sample.rows[position + 1 :]
    if not below or len(row) < 2 or any(map(is_number, row)) or sample.numeric_columns:
        return False
    later_names: list[str] = []
    for other in below:
        later_names += other[:2]
    if set(row[:2]).intersection(later_names):
        return False
    stem = os.path.commonprefix(row[:2])  # noqa: RUF071 (these are names, not paths)
    if stem and all(cell.startswith(stem) for cell in later_names):
        return False

    titles = [plain(cell) for cell in row[:2]]
    if any(NODE.fullmatch(title) or _VALUE_TITLE.fullmatch(title) for title in titles):
        return True
    if SOURCE.fullmatch(titles[0]) and TARGET.fullmatch(titles[1]):
        return True
    # These are measurements with many typos among them. The typos are reported later.
    if sum(is_number(cell) and "." in cell for cell in later_names) > len(later_names) / 4:
        return True
    # If no name occurs twice, the first row is like all the others.
    if _are_distinct(later_names):
        return False
    cause = (
        f"{name}: the names in the first row occur nowhere else, so it may be a header or a link"
    )
    raise AmbiguousInput(cause, "header", ("yes", "no"))


def _are_distinct(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)
