"""Asks about a first row that was taken for a sample, but may number the series.

In the examples, ``table("0,5", "1,3")`` stands for the `Table` of a file with those two lines.
"""

import numpy as np

from engine.base.errors import AmbiguousInput
from engine.files.series.time_axis import is_clock
from engine.files.table import Table, are_integers

_MIN_ROWS = 9
_INSPECTED_ROWS = 2000
_FAR = 3
"""How many times its range a value must lie outside a column, to be far from it."""
_MOSTLY = 0.8
_MIN_UNLIKELY_INTEGERS = 4
_MIN_DISTINCT_VALUES = 20
_LARGEST_VALUE = 1e300


def check_first_sample(table: Table) -> None:
    """Ask if a table without a header begins with what may be the codes of its series."""
    if table.header is None and _may_be_codes(table):
        cause = f"{table.name}: the integers in the first row may be names of series, or a sample"
        raise AmbiguousInput(cause, "header", ("yes", "no"))


def _may_be_codes(table: Table) -> bool:
    """Distinct integers are unlike samples if they count up, lie far off, or head fractions.

    >>> _may_be_codes(table("17,53", *["9000,9100", "9050,9020"] * 4))
    True
    """
    if len(table) < _MIN_ROWS or table.width < 2 or is_clock(table, 0):
        return False
    codes = table.numbers[0]
    values = table.numbers[1:_INSPECTED_ROWS]
    if not are_integers(codes) or codes.min() < 0 or len(set(codes)) < len(codes):
        return False
    if not (np.abs(values) < _LARGEST_VALUE).all():
        return False
    highest = values.max(axis=0)
    lowest = values.min(axis=0)
    distance = np.maximum(codes - highest, lowest - codes)
    if (distance > _FAR * (highest - lowest)).mean() > 0.5:
        return True
    if table.width >= _MIN_UNLIKELY_INTEGERS and (values % 1 != 0).mean() > _MOSTLY:
        return True
    # A simulation of two or three variables may well start from 0, 1, 2.
    if not are_integers(values):
        return False
    counts_up = codes[0] in (0, 1) and (np.diff(codes) == 1).all()
    return bool(counts_up and len(np.unique(values)) >= _MIN_DISTINCT_VALUES)
