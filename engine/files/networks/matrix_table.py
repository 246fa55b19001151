"""Reads a table as an adjacency matrix, and accounts for each of its rows and columns.

In the examples, ``table("0,1", "1,0")`` stands for the `Table` of a file with those two lines.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import AmbiguousInput, InputError, quoted_list
from engine.files.column_names import MODULE, TOTAL, name_key, plain
from engine.files.networks.raw_network import RawNetwork, from_matrix
from engine.files.networks.totals import (
    square_without_totals,
    sums_up,
    without_last_column,
    without_last_row,
)
from engine.files.numbers import is_text
from engine.files.options import NetworkOptions
from engine.files.table import Table, are_integers, check_cells

_FIRST_NUMBERED_TITLE = re.compile(r"(v|x|var|col|column|[a-z]+)?0*[01]")
_NODE_PROPERTY = re.compile(
    r"(mni)?[xyz]|id|index|no|nr|(in|out)?(degree|strength)|size|volume|lobe|hemi(sphere)?"
)
_MIN_NODES = 3
_MAX_ROWS_PER_COLUMN = 10


def column_of_names(table: Table) -> int | None:
    """The column of text whose names the header repeats. It shows that the table is a matrix.

    >>> column_of_names(table("no,id,a,b,c", "1,a,0,1,1", "2,b,1,0,1", "3,c,1,1,0"))
    1
    """
    if not table.header or not _MIN_NODES <= len(table) <= table.width * _MAX_ROWS_PER_COLUMN:
        return None
    text_columns = [column for column in sorted(table.first_text) if table.is_words(column)]
    for column in text_columns:
        names = set(table.text(column))
        shared = names.intersection(table.header) - {"", table.header[column]}
        is_only_text = text_columns == [column] and len(names) == len(table)
        if len(shared) > len(table) / 2 or (shared and is_only_text):
            return column
    # Numbered nodes have no text but the corner, which titles their column.
    shared = set(table.text(0)).intersection(table.header[1:])
    if is_text(table.header[0]) and len(shared) > len(table) / 2:
        return 0
    return None


def has_row_names(table: Table) -> bool:
    """The first column names the rows if the header says so, or if it alone holds names.

    >>> has_row_names(table("a,0,1", "b,1,0")), has_row_names(table("a,b,1", "b,c,2"))
    (True, False)

    Codes name the rows if the rest is symmetric.

    >>> has_row_names(table("11,0,1,1", "12,1,0,1", "21,1,1,0"))
    True
    """
    names = table.text(0)
    if table.header and (table.has_index() or sorted(table.header[1:]) == sorted(names)):
        return True
    if len(set(names)) < len(names) or table.is_words(min(1, table.width - 1)):
        return False
    if len(table) >= _MIN_NODES and table.is_whole(0) and is_symmetric(table.numbers[:, 1:]):
        return True
    return 0 in table.first_text or (len(table) > 3 and table.counts_rows(0))


def is_symmetric(values: Floats) -> bool:
    """Whether an array is square and equal to its transpose, but for rounding."""
    if values.shape[0] != values.shape[1]:
        return False
    return bool(np.allclose(values, values.T, rtol=1e-6, atol=0, equal_nan=True))


def read_matrix(table: Table, options: NetworkOptions, *, has_names: bool) -> RawNetwork:
    """The network of a matrix. ``has_names`` says that the first column names the rows."""
    whole_table = table
    if has_names and table.header:
        table = _without_totals(_with_altered_names_restored(table))
        table = _with_same_nodes_on_both_sides(table, options.layout)
    if table.width == len(table) + int(has_names):
        # With a row and a column of totals, a matrix is still square, and its names still match.
        table = square_without_totals(table, has_names=has_names) or table

    first_column = int(has_names)
    values = table.require_numbers(range(first_column, table.width))
    names = (table.header or [])[first_column:]
    if has_names and not (names and table.counts_rows(0) and _only_rows_are_numbered(table)):
        names = list(table.text(0))
    if not names and options.layout != "matrix":
        _check_diagonal_of_triangle(values, table.name)

    network = from_matrix(values, table.name, options.direction)
    network.names = names or None
    network.notes[:0] = table.notes
    if has_names and options.attribute and not options.partition:
        network.attributes = _columns_beside_matrix(whole_table, names)
    return network


def _only_rows_are_numbered(table: Table) -> bool:
    return _column_names(table) != list(table.text(0))


def _column_names(table: Table) -> list[str]:
    return list(table.header or [])[1:]


def _columns_beside_matrix(table: Table, names: Sequence[str]) -> dict[str, list[str]]:
    """The columns that are not nodes, for --attribute."""
    nodes = set(names)
    attributes = {}
    for column, title in enumerate(_column_names(table), start=1):
        if title not in nodes:
            value_of = dict(zip(table.text(0), table.text(column), strict=True))
            attributes[title] = [value_of.get(name, "") for name in names]
    return attributes


def _check_diagonal_of_triangle(values: Floats, name: str) -> None:
    """A triangle that was saved without its diagonal looks like that of one node fewer."""
    if values.shape[0] != values.shape[1] or len(values) < _MIN_NODES:
        return
    is_filled = ~np.isnan(values)
    if np.triu(is_filled, 1).any() and np.tril(is_filled, -1).any():
        return
    diagonal = set(values.diagonal()[is_filled.diagonal()].tolist())
    is_binary = np.isin(values[is_filled], (0, 1)).all()
    if len(diagonal) > 1 or (diagonal - {0} and is_binary) or diagonal - {0, 1, np.inf}:
        raise InputError(
            f"{name} is a triangle without names, which may or may not include the diagonal; "
            "if it does, pass --layout matrix, and otherwise add a header with the nodes' names"
        )


def _with_altered_names_restored(table: Table) -> Table:
    """R and MATLAB alter the names of columns to make them valid identifiers.

    >>> _with_altered_names_restored(table(",X1a,left.eye", "1a,0,1", "left eye,1,0")).header
    ['', '1a', 'left eye']
    """
    assert table.header is not None
    row_names = set(table.text(0))
    name_of = {name_key(name): name for name in row_names}
    if len(name_of) < len(row_names):
        return table
    restored = [name_of.get(name_key(title), title) for title in _column_names(table)]
    if len(set(restored)) < len(set(_column_names(table))):
        return table
    if table.counts_rows(0) and len(restored) == len(table):
        return table  # X1, X2... above rows that are merely counted are the only names there are
    return replace(table, header=[table.header[0], *restored])


def _without_totals(table: Table) -> Table:
    """A last row or column is not a node if it holds the sums, or the means, of the others.

    >>> _without_totals(table(",a,b,c", "a,0,1,2", "b,1,0,4", "c,2,4,0", "All,3,5,6")).notes
    ("not used: row 'All', which sums up the others",)
    """
    while len(table) > 2 and table.width > _MIN_NODES:
        row_names = table.text(0)
        column_names = _column_names(table)
        values = table.numbers[:, 1:]
        # A name on both sides is a node, whatever its values, unless it says "total".
        row_is_extra = row_names[-1] not in column_names or TOTAL.fullmatch(plain(row_names[-1]))
        title = column_names[-1]
        column_is_extra = title not in row_names or TOTAL.fullmatch(plain(title))
        if row_is_extra and sums_up(values, row_names[-1]):
            table = without_last_row(table, row_names[-1])
        elif column_is_extra and sums_up(values.T, title):
            table = without_last_column(table, title)
        else:
            break
    return table


def _with_same_nodes_on_both_sides(table: Table, layout: str) -> Table:
    """Match the columns with the rows. What is left over is explained, or asked about."""
    if _column_names(table) == list(table.text(0)):
        return table
    if layout == "crosstab":
        return _with_all_nodes(_without_properties(table))
    shared = set(table.text(0)).intersection(_column_names(table))
    if shared:
        table = _without_properties(table)
    row_names = list(table.text(0))
    column_names = _column_names(table)
    is_square = len(row_names) == len(column_names)

    if column_names == row_names:
        return table
    if sorted(column_names) == sorted(set(row_names)) and is_square:
        return _only_nodes(table, row_names).with_notes("put the columns in the order of the rows")
    if _is_triangle_without_diagonal(table):
        return _with_all_nodes(table)
    if is_square and (layout == "matrix" or _pairs_by_position(table)):
        return table
    if not shared and not is_square:
        return table  # refused later, for its shape
    if len(set(row_names)) < len(row_names):
        raise InputError(f"{table.name} names a row twice; keep each matrix in a file of its own")

    only_rows = [name for name in row_names if name not in column_names]
    only_columns = [name for name in column_names if name not in row_names]
    if layout == "matrix":
        note = f"not used, as not both a row and a column: {quoted_list(only_rows + only_columns)}"
        return _only_nodes(table, [name for name in row_names if name in shared]).with_notes(note)
    cause = (
        f"{table.name}: the rows and the columns have different names, such as "
        f"{quoted_list((only_rows + only_columns + column_names)[:2])}. A crosstab makes a node of "
        "each name; a matrix "
    )
    if is_square:
        cause += "pairs rows and columns by position"
    else:
        cause += "keeps the names on both sides"
    raise AmbiguousInput(cause, "layout", ("crosstab", "matrix"))


def _without_properties(table: Table) -> Table:
    """A column of text, or with a title such as "x" or "module", describes the nodes."""
    row_names = set(table.text(0))
    kept = [0]
    unused = []
    for column, title in enumerate(_column_names(table), start=1):
        # Among nodes called u, v and w, a column called x is one more node.
        is_property = _NODE_PROPERTY.fullmatch(plain(title)) and max(map(len, row_names)) > 1
        is_described = is_property or MODULE.fullmatch(plain(title)) or table.is_words(column)
        is_index = len(table) > _MIN_NODES and table.counts_rows(column)
        if title not in row_names and (is_described or is_index):
            unused.append(table.title(column))
        else:
            kept.append(column)
    if not unused:
        return table
    return table.with_columns(kept).with_notes(f"not used: column {quoted_list(unused)}")


def _is_triangle_without_diagonal(table: Table) -> bool:
    """Papers print a triangle without its empty first row and last column, or the reverse.

    >>> _is_triangle_without_diagonal(table(",a,b,c", "b,1,,", "c,2,3,", "d,4,5,6"))
    True
    """
    row_names = list(table.text(0))
    column_names = _column_names(table)
    is_filled = ~np.isnan(table.numbers[:, 1:])
    if row_names[: len(column_names) - 1] == column_names[1:]:
        return not np.triu(is_filled, 1).any()
    if column_names[: len(row_names) - 1] == row_names[1:]:
        return not np.tril(is_filled, -1).any()
    return False


def _pairs_by_position(table: Table) -> bool:
    """Names that differ do no harm if one side is merely numbered, or if symmetry pairs them.

    >>> _pairs_by_position(table(",V1,V2", "a,0,1", "b,2,0"))
    True
    """
    row_names = table.text(0)
    column_names = _column_names(table)
    has_integer_rows = are_integers(table.numbers[:, 0])
    if has_integer_rows and all(map(str.isdecimal, column_names)):
        return is_symmetric(table.numbers[:, 1:])
    matches = sum(map(str.__eq__, row_names, column_names))
    if matches > len(row_names) / 2:
        return is_symmetric(table.numbers[:, 1:])
    if set(row_names).intersection(column_names):
        return False
    return table.counts_rows(0) or bool(_FIRST_NUMBERED_TITLE.fullmatch(plain(column_names[0])))


def _only_nodes(table: Table, names: list[str]) -> Table:
    """The rows and the columns of some nodes, in the order of the rows."""
    wanted = set(names)
    column_of = {name: column for column, name in enumerate(_column_names(table), start=1)}
    table = table.with_columns([0, *(column_of[name] for name in names)])
    return table.rows_where(np.array([name in wanted for name in table.text(0)]))


def _with_all_nodes(table: Table) -> Table:
    """A square table with a row and a column for each name that either side has."""
    row_names = list(table.text(0))
    column_names = _column_names(table)
    if len(set(row_names)) < len(row_names) or len(set(column_names)) < len(column_names):
        raise InputError(f"{table.name}: in a crosstab, no two rows or columns may share a name")
    # The order matters only for a triangle, which has to stay one.
    names = list(dict.fromkeys(row_names + column_names))
    if column_names[1:2] == row_names[:1]:
        names = list(dict.fromkeys(column_names + row_names))
    check_cells(len(names) ** 2, table.name)

    position_of = {name: position for position, name in enumerate(names)}
    rows = [position_of[name] for name in row_names]
    columns = [position_of[name] + 1 for name in column_names]
    numbers = np.zeros((len(names), len(names) + 1))
    numbers[:, 0] = np.nan
    numbers[np.ix_(rows, columns)] = table.require_numbers(range(1, table.width))
    notes = (*table.notes, "made a node of each name of a row or a column")
    return Table(table.name, numbers, header=["", *names], texts={0: names}, notes=notes)
