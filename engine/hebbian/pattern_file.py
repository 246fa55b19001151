"""Reads the patterns to store from a user's file."""

import hashlib
import re
from dataclasses import replace

import numpy as np

from engine.base.arrays import Array, Floats
from engine.base.errors import InputError
from engine.base.parameters import Source, format_value
from engine.files import arrays
from engine.files.content import Content, guarded
from engine.files.options import FileOptions, resolve
from engine.files.table import Table
from engine.hebbian.limits import MAX_PATTERNS

# A line of spins with no separators, such as "0110" or "+--+".
_UNSEPARATED_LINE = re.compile(r"^[ \t]*([01]{4,}|[-+]{4,})[ \t]*$", re.MULTILINE)
_SEPARATED_SPINS = str.maketrans({"0": "0 ", "1": "1 ", "-": "0 ", "+": "1 "})


def read_patterns(file: str) -> Source:
    """Read one pattern from each row of a table or an array of 1 and -1, or of 1 and 0.

    The content of the result has a line of the digits 0 and 1 for each pattern.
    """
    content = guarded(_parse_patterns, *resolve(file, FileOptions()))
    digest = hashlib.sha256(content.encode()).hexdigest()
    return Source(file, digest, content)


def _parse_patterns(content: Content, options: FileOptions) -> str:
    table = _read_table(content, options)
    first_column = 1 if _has_row_labels(table) else 0
    values = table.require_numbers(range(first_column, table.width))
    _check_spins(values, table)
    patterns, spins = values.shape
    if patterns > MAX_PATTERNS or spins < 2:
        raise InputError(
            f"{content.name} has {patterns:,} rows of {spins:,}; each row must be one pattern "
            f"of at least two spins, and the limit is {MAX_PATTERNS} patterns"
        )
    return _as_lines(values == 1)


def _read_table(content: Content, options: FileOptions) -> Table:
    if content.has_arrays:
        _, array = arrays.choose(content.arrays(), options.variable, content.name)
        return Table(content.name, np.atleast_2d(array).astype(float))
    text = _UNSEPARATED_LINE.sub(lambda line: line[1].translate(_SEPARATED_SPINS), content.text)
    return replace(content, text=text).table("patterns")


def _has_row_labels(table: Table) -> bool:
    """Whether the first column names or numbers the patterns."""
    if table.is_words(0) or table.has_index():
        return True
    # With only two rows, the row numbers 0 and 1 could just as well be spins.
    return len(table) > 2 and table.counts_rows(0)


def _check_spins(values: Floats, table: Table) -> None:
    """Refuse the first value that is no spin. A file writes "down" as -1 or as 0, never both."""
    down = -1 if (values == -1).any() else 0
    wrong_places = np.argwhere((values != 1) & (values != down))
    if len(wrong_places) == 0:
        return
    row, column = wrong_places[0]
    value = float(values[row, column])
    shown = "missing" if np.isnan(value) else format_value(value)
    raise InputError(
        f"{table.place(row)}: spin {column + 1} is {shown}; "
        "write the patterns with 1 and -1, or with 1 and 0"
    )


def _as_lines(is_up: Array) -> str:
    """A line of the digits 0 and 1 for each row."""
    patterns, spins = is_up.shape
    characters = np.full((patterns, spins + 1), ord("\n"), np.uint8)
    characters[:, :spins] = np.where(is_up, ord("1"), ord("0"))
    return characters.tobytes().decode()
