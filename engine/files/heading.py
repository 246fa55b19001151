"""Tells the titles and the header of a table from its data, by named rules.

Each rule is a function with an example. In the examples, ``sample("a,b", "1,2")`` stands for the
`Sample` of a file with those two lines.
"""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from engine.files.column_names import (
    NODE,
    counts_up,
    names_source_and_target,
    plain,
)
from engine.files.dialect import Row, filled_width
from engine.files.first_row import is_header_in_disguise
from engine.files.numbers import is_number, is_text
from engine.files.sample import (
    INSPECTED_COLUMNS,
    MAX_EDGE_COLUMNS,
    MAX_TITLES,
    MIN_CODES,
    Sample,
    are_distinct,
    as_numbers,
)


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
    if header_option == "yes" or is_header_in_disguise(start, sample, name):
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
        if _is_row_of_numbers(row, sample) or _is_short_link(row, sample):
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
    if _labels_columns(row, sample) or _holds_time_points(row, sample):
        return _Role.HEADER
    # A title may have the width of the table by chance.
    if any(map(names_source_and_target, sample.rows[position + 1 : position + 4])):
        return _Role.TITLE
    if _stands_above_header(position, sample):
        return _Role.TITLE
    return _Role.DATA


def _stands_above_header(position: int, sample: Sample) -> bool:
    """Columns may have numbers in one row and names in the next, as DSI Studio writes them.

    >>> _stands_above_header(0, sample("id,id,1,2", "id,id,a,b", "1,a,0,5", "2,b,5,0"))
    True
    """
    row = sample.rows[position]
    below = sample.rows[position + 1]
    if len(below) < sample.width or not all(map(is_text, below)):
        return False
    return _has_text_above_numbers(below, sample) and counts_up(list(filter(is_number, row)))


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
    if not sample.width <= len(row) <= MAX_EDGE_COLUMNS or not row[0]:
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
    if len(header) != sample.width - 1 or len(header) < 2 or not are_distinct(header):
        return False
    row_names = [row[0] for row in sample.rows[position + 1 :][:MAX_TITLES]]
    if row_names == header[: len(row_names)]:
        return True
    if len(row_names) > 3 and counts_up(row_names) and all(map(is_text, header)):
        return True
    is_wide = len(header) > MAX_EDGE_COLUMNS
    return is_wide and are_distinct(row_names) and all(map(is_text, row_names))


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
    if any(map(is_number, row)):
        return False
    # An empty column has no text in it either, but needs no unit.
    return any(
        is_number(other[column]) for column in sample.numeric_columns for other in sample.body
    )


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
    are_numbers = len(labels) > 1 and are_distinct(labels) and all(map(str.isdecimal, labels))
    if are_numbers and not corner:
        return all(other[0] for other in sample.body)
    if are_numbers and is_text(corner):
        ends_like_rows = labels[-1] == sample.body[-1][0]
        counts_columns = len(labels) > 3 and counts_up(labels)
        return 0 in sample.numeric_columns or ends_like_rows or counts_columns
    if not corner and len(labels) > 1 and labels[-1] == "0":
        labels = labels[:-1]  # what pandas calls values that have no name
    if not corner and labels and all(map(is_text, labels)):
        return True
    if not counts_up(row):
        return False
    # In a narrow table, 0 1 2 may be a link, unless the rows below cannot be links.
    below = [other for other in sample.body if other is not row]
    if len(row) > MAX_EDGE_COLUMNS or any("." in "".join(other[:2]) for other in below[:5]):
        return True
    if row[0] != "0" or len(row) < 2 or not below:
        return False
    # pandas numbers the columns from 0, and writes a point in every float.
    has_names = all(any(map(is_text, other[:2])) for other in below)
    return has_names or (len(row) > 2 and all("." in other[-1] for other in below))


def _holds_time_points(row: Row, sample: Sample) -> bool:
    """Evenly rising numbers after an empty corner are the times of series that lie in rows.

    >>> _holds_time_points(["", "0", ".5", "1"], sample(",0,.5,1", "Fz,3,1,2", "Cz,4,4,1"))
    True
    """
    corner = plain(row[0])
    if corner not in ("", "channel") and not NODE.fullmatch(corner):
        return False
    times = as_numbers(row[1:INSPECTED_COLUMNS])
    if len(times) < MIN_CODES or not all(is_text(other[0]) for other in sample.body):
        return False
    steps = np.diff(times)
    return bool(steps.min() > 0 and np.ptp(steps) <= steps.min() / 2)


def _is_short_link(row: Row, sample: Sample) -> bool:
    """A short row that begins with the name of a node is a damaged link, and not a title.

    >>> _is_short_link(["a", "b"], sample("a,b", "b,c,1", "c,a,2"))
    True
    """
    if filled_width(row) < 2 or names_source_and_target(row) or sample.width > MAX_EDGE_COLUMNS:
        return False
    names = {cell for cell in row[:2] if is_text(cell)}
    return any(names.intersection(other[:2]) for other in sample.body if other is not row)
