"""Reads a user's patterns."""

import hashlib
import re
from dataclasses import replace

import numpy as np

from engine.base.errors import InputError
from engine.base.parameters import Source, format_value
from engine.files import arrays
from engine.files.content import Content, guarded
from engine.files.options import FileOptions, resolve
from engine.files.table import Table
from engine.hebbian.limits import MAX_PATTERNS

_RUN_TOGETHER = re.compile(r"^[ \t]*([01]{4,}|[-+]{4,})[ \t]*$", re.M)
_SPINS = str.maketrans({"0": "0 ", "1": "1 ", "-": "0 ", "+": "1 "})


def read_patterns(file: str) -> Source:
    """Rows of 1 and -1, or of 1 and 0. The content is a line of 0 and 1 for each."""
    content = guarded(_patterns_in, *resolve(file, FileOptions()))
    return Source(file, hashlib.sha256(content.encode()).hexdigest(), content)


def _patterns_in(content: Content, options: FileOptions) -> str:
    if content.has_arrays:
        array = arrays.choose(content.arrays(), options.variable, content.name)[1]
        table = Table(content.name, np.atleast_2d(array).astype(float))
    else:
        text = _RUN_TOGETHER.sub(lambda found: found[1].translate(_SPINS), content.text)
        table = replace(content, text=text).table("patterns")
    first = int(table.is_words(0) or table.has_index() or (len(table) > 2 and table.counts_rows(0)))
    values = table.require_numbers(range(first, table.width))
    down = -1 if (values == -1).any() else 0
    if len(wrong := np.argwhere((values != 1) & (values != down))):
        row, column = wrong[0]
        found = (
            "missing" if np.isnan(values[row, column]) else format_value(float(values[row, column]))
        )
        raise InputError(
            f"{table.place(row)}: spin {column + 1} is {found}; patterns hold 1 and -1, or 1 and 0"
        )
    if len(values) > MAX_PATTERNS or values.shape[1] < 2:
        raise InputError(
            f"{content.name} has {len(values):,} rows of {values.shape[1]:,}; a pattern is a row "
            f"of at least two spins, and the limit is {MAX_PATTERNS} patterns"
        )
    digits = np.pad((values == 1) + ord("0"), ((0, 0), (0, 1)), constant_values=ord("\n"))
    return digits.astype(np.uint8).tobytes().decode()
