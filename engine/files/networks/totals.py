"""Finds the row and the column of totals that a spreadsheet adds to a matrix.

In the examples, ``table("0,1", "1,0")`` stands for the `Table` of a file with those two lines.
"""

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import quoted
from engine.files.column_names import TOTAL, plain
from engine.files.table import Table

# Totals are often computed before the cells are rounded.
_TOLERANCE = 0.01
_MIN_STATED_TOTALS = 3
_MIN_NODES = 4
_LARGEST_VALUE = 1e300


def without_last_row(table: Table, name: str) -> Table:
    """The table without its row of totals, and with a note on that."""
    note = f"not used: {_called('row', name)}, which sums up the others"
    return table.rows_where(np.arange(len(table)) < len(table) - 1).with_notes(note)


def without_last_column(table: Table, name: str) -> Table:
    """The table without its column of totals, and with a note on that."""
    note = f"not used: {_called('column', name)}, which sums up the others"
    return table.with_columns(range(table.width - 1)).with_notes(note)


def _called(kind: str, name: str) -> str:
    if name:
        return f"{kind} {quoted(name)}"
    return f"the last {kind}"


def sums_up(values: Floats, name: str) -> bool:
    """Whether the last row, which has this name, holds the totals of the rows above it."""
    last = values[-1]
    is_stated = ~np.isnan(last)
    is_called_total = bool(TOTAL.fullmatch(plain(name)))
    if not is_stated.any():
        return is_called_total  # formulas that were never computed
    # Empty and infinite cells are no links, and the largest numbers would overflow.
    others = np.where(np.abs(values[:-1]) < _LARGEST_VALUE, values[:-1], 0)
    totals = [others.sum(axis=0)]
    if is_called_total:
        totals += [others.mean(axis=0), np.count_nonzero(others, axis=0)]
    elif is_stated.sum() < _MIN_STATED_TOTALS or np.isin(last[is_stated], (0, 1)).all():
        return False  # too little to rule out chance
    for total in totals:
        if np.abs(total - last)[is_stated].max() <= _TOLERANCE * np.abs(total).max():
            return True
    return False


def square_without_totals(table: Table, *, has_names: bool) -> Table | None:
    """The table without its totals, if it has some and a square is left. Names do not matter.

    ``has_names`` says that the first column names the rows.

    >>> summed = table("0,1,2,0", "1,0,4,0", "2,4,0,3", "0,0,3,0", "3,5,9,3")
    >>> square_without_totals(summed, has_names=False).notes
    ('not used: the last row, which sums up the others',)
    """
    values = table.numbers[:, int(has_names) :]
    rows, columns = values.shape
    if abs(rows - columns) > 1 or max(rows, columns) <= _MIN_NODES:
        return None
    row_name = table.text(0)[-1] if has_names else ""
    column_name = table.header[-1] if table.header else ""
    if rows > columns and sums_up(values, row_name):
        return without_last_row(table, row_name)
    if columns > rows and sums_up(values.T, column_name):
        return without_last_column(table, column_name)
    if rows == columns and _has_both_totals(values):
        return without_last_column(without_last_row(table, row_name), column_name)
    return None


def _has_both_totals(values: Floats) -> bool:
    """A hub might match the sums by chance, but its diagonal cell would not be the grand total."""
    if not sums_up(values[:, :-1], "") or not sums_up(values[:-1].T, ""):
        return False
    return bool(np.isnan(values[-1, -1])) or sums_up(values, "")
