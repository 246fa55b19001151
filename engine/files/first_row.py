"""Decides about a first row that has the form of data, but may be a header.

In the examples, ``sample("a,b", "1,2")`` stands for the `Sample` of a file with those two lines.
"""

import os
import re

import numpy as np

from engine.base.errors import AmbiguousInput
from engine.files.column_names import (
    KIND,
    NODE,
    SOURCE,
    TARGET,
    counts_up,
    names_source_and_target,
    plain,
)
from engine.files.dialect import filled_width
from engine.files.numbers import is_number, is_text, parse_number
from engine.files.sample import (
    INSPECTED_COLUMNS,
    MAX_EDGE_COLUMNS,
    MIN_CODES,
    Sample,
    are_distinct,
    as_numbers,
)

_MIN_ROWS_FOR_RANGE = 8
_FAR = 3
"""How many times its range a value must lie outside a column, to be far from it."""
_MOSTLY = 0.8
_NEARLY_ALL = 0.95
_INDEX_TITLE = re.compile(r"|level\d|index")
_VALUE_TITLE = re.compile(r"weight|module|community|group|cluster")


def is_header_in_disguise(position: int, sample: Sample, name: str) -> bool:
    """Whether any rule shows a row to be the header. A rule in doubt raises `AmbiguousInput`."""
    return (
        _is_header_alone(position, sample)
        or _heads_stacked_values(position, sample, name)
        or _heads_pairs_of_names(position, sample, name)
        or _holds_codes(position, sample, name)
    )


def _is_header_alone(position: int, sample: Sample) -> bool:
    """One row of three or more names is a header whose data are missing.

    >>> _is_header_alone(0, sample("region,a,b")), _is_header_alone(0, sample("a,b"))
    (True, False)
    """
    if len(sample.rows) > position + 1:
        return False
    row = sample.rows[position]
    if not row[0] and counts_up(row[1:]) and len(row) > 2:
        return True  # an empty data frame
    return names_source_and_target(row) or (len(row) > 2 and all(map(is_text, row[1:])))


def _heads_stacked_values(position: int, sample: Sample, name: str) -> bool:
    """pandas gives the title 0 to values that have no name, as after ``stack()``.

    >>> _heads_stacked_values(0, sample("level_0,level_1,0", "a,b,0.5", "b,a,0.5"), "'file'")
    True
    """
    row = sample.rows[position]
    below = sample.rows[position + 1 :]
    if filled_width(row) != 3 or not below or any(map(is_number, row[:2])):
        return False
    # A spreadsheet may have formatted that title like the values below it.
    if row[2] != "0" and (parse_number(row[2]) != 0 or not _INDEX_TITLE.fullmatch(plain(row[0]))):
        return False
    if any(cell and cell in other[:2] for other in below for cell in row[:2]):
        return False
    if all(_INDEX_TITLE.fullmatch(plain(cell)) or NODE.fullmatch(plain(cell)) for cell in row[:2]):
        return True
    cause = f"{name}: the first row may be a header, or a link of weight 0"
    raise AmbiguousInput(cause, "header", ("yes", "no"))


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
    if any(KIND.fullmatch(plain(cell)) for cell in row):
        return True
    if SOURCE.fullmatch(titles[0]) and TARGET.fullmatch(titles[1]):
        return True
    # These are measurements with many typos among them. The typos are reported later.
    if sum(is_number(cell) and "." in cell for cell in later_names) > len(later_names) / 4:
        return True
    # If no name occurs twice, the first row is like all the others.
    if are_distinct(later_names):
        return False
    cause = (
        f"{name}: the names in the first row occur nowhere else, so it may be a header or a link"
    )
    raise AmbiguousInput(cause, "header", ("yes", "no"))


def _holds_codes(position: int, sample: Sample, name: str) -> bool:
    """Distinct integers above measurements are the codes of regions, if they lie far outside.

    >>> _holds_codes(0, sample("2001,2002", *["0.5,-1.5", "0.1,0.7"] * 4), "'file'")
    True
    """
    row = sample.rows[position][:INSPECTED_COLUMNS]
    below = [other for other in sample.rows[position + 1 :] if len(other) >= len(row)]
    if len(row) < 2 or len(below) < MIN_CODES or not are_distinct(row):
        return False
    if not all(map(str.isdecimal, row)):
        return False
    codes = as_numbers(row)
    values = np.array([as_numbers(other[: len(row)]) for other in below])
    is_known = ~np.isnan(values)
    if not is_known.any(axis=0).all():
        return False
    highest = np.nanmax(values, axis=0)
    lowest = np.nanmin(values, axis=0)
    distance = np.maximum(codes - highest, lowest - codes)
    is_far = (
        len(below) >= _MIN_ROWS_FOR_RANGE and (distance > _FAR * (highest - lowest)).mean() > 0.5
    )
    are_fractions = (values[is_known] % 1 != 0).mean() > _MOSTLY
    is_rising = bool((np.diff(codes) > 0).all())
    if is_far and are_fractions and is_rising:
        return True
    # The first row of a square table is a row of a matrix; that of a narrow one may be a link.
    is_square = len(below) + 1 == len(sample.rows[position])
    # Two values may be integers by chance, unless hardly any others are.
    is_unlikely = len(row) >= MIN_CODES or (values % 1 != 0).mean() > _NEARLY_ALL
    # Several rows of integers are no header of codes. The reader of series decides about them.
    # But zeros may be a matrix's row for an isolated node.
    may_be_matrix = len(below) == len(sample.rows[position]) or not values[0].any()
    is_alone = may_be_matrix or not all(map(str.isdecimal, below[0]))
    is_doubtful = are_fractions and (is_far or is_unlikely) and is_alone
    if not is_square and (is_doubtful or (is_far and len(row) > MAX_EDGE_COLUMNS)):
        cause = f"{name}: the integers in the first row are unlike the rest, and may be a header"
        raise AmbiguousInput(cause, "header", ("yes", "no"))
    return False
