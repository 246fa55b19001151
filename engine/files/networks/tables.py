"""Decides whether a table is a matrix or an edge list, by named rules.

In the examples, ``table("a,b", "b,c")`` stands for the `Table` of a file with those two lines.
"""

import numpy as np

from engine.base.errors import AmbiguousInput, InputError, pluralize, quoted
from engine.files.networks.edge_columns import (
    ends_by_paired_titles,
    ends_by_shared_names,
    ends_by_title,
    holds_nodes,
    with_cytoscape_names_split,
)
from engine.files.networks.edge_list import read_edge_list
from engine.files.networks.matrix_table import column_of_names, has_row_names, read_matrix
from engine.files.networks.raw_network import RawNetwork
from engine.files.networks.totals import square_without_totals
from engine.files.numbers import is_text
from engine.files.options import NetworkOptions
from engine.files.sample import are_distinct
from engine.files.table import Table

_MAX_NUMERIC_EDGE_COLUMNS = 4
_MAX_NAMED_EDGE_COLUMNS = 30
_INSPECTED_SIZE = 1000
_MIN_NODES = 3


class NotANetwork(InputError):
    """A table that is neither a square matrix nor an edge list."""

    like_series = False
    """Whether it looks like time series, and not like a matrix that was cut short."""


def from_table(table: Table, options: NetworkOptions) -> RawNetwork:
    """The network in a table, in the layout that was asked for or that the table shows."""
    table = with_cytoscape_names_split(table)
    layout = options.layout
    if layout in ("adjacency", "sif"):
        raise InputError(f"{table.name} cannot be read with --layout {layout}")
    name_column = None
    if layout != "edges" and not ends_by_title(table):
        name_column = column_of_names(table)
    if name_column is not None:
        others = [column for column in range(table.width) if column != name_column]
        return read_matrix(table.with_columns([name_column, *others]), options, has_names=True)

    if layout == "auto" and (options.columns or options.selects_rows):
        layout = "edges"
    if layout in ("auto", "matrix") and not ends_by_title(table):
        table = _without_blank_names(table)
        for has_names in _ways_to_name_rows(table):
            if square := square_without_totals(table, has_names=has_names):
                return read_matrix(square, options, has_names=has_names)
    if layout == "auto":
        layout = _find_layout(table)

    if layout == "edges":
        return read_edge_list(table, options)
    has_names = table.width == len(table) + 1 or table.is_words(0) or layout == "crosstab"
    return read_matrix(table, options, has_names=has_names)


def _without_blank_names(table: Table) -> Table:
    """A column for the names of the rows may have been left empty, or name only the totals.

    >>> _without_blank_names(table("region,a,b,c", ",0,1,2", ",1,0,4", ",2,4,0")).header
    ['a', 'b', 'c']
    """
    if not table.header or table.width - len(table) not in (0, 1) or len(table) < _MIN_NODES:
        return table
    if any(table.text(0)[:-1]):
        return table
    note = f"not used: column {quoted(table.title(0))}, which names no node"
    rest = table.with_columns(range(1, table.width)).with_notes(note)
    # In a square table, an empty first column is a node with no data, unless totals make it square.
    if table.width == len(table) and not square_without_totals(rest, has_names=False):
        return table
    return rest


def _ways_to_name_rows(table: Table) -> list[bool]:
    """Whether the first column names the rows. If it holds integers, both may be true."""
    if abs(table.width - len(table)) > 2 or table.first_text.keys() - {0}:
        return []
    if 0 in table.first_text or table.has_index():
        return [True]
    if table.is_whole(0) and are_distinct(table.text(0)):
        return [False, True]
    return [False]


def _find_layout(table: Table) -> str:
    """Apply the rules in turn. The first that holds decides."""
    has_names = table.width == len(table) + 1 and has_row_names(table)
    is_square = table.width == len(table)
    is_wide = table.width > _MAX_NUMERIC_EDGE_COLUMNS
    if is_wide and (has_names or (is_square and not table.is_words(0))):
        if table.is_words(1):
            return "edges"
        return "matrix"
    if ends_by_title(table):
        return "edges"
    if has_names or (is_square and not table.first_text):
        if not _begins_with_nodes(table) or _has_form_of_matrix(table):
            return "matrix"
        if is_square and table.width == 4:
            cause = f"{table.name} is 4 by 4, which may be a matrix or four edges"
            raise AmbiguousInput(cause, "layout", ("matrix", "edges"))
    if _has_form_of_edge_list(table) or ends_by_paired_titles(table) or ends_by_shared_names(table):
        return "edges"
    raise _not_a_network(table)


def _begins_with_nodes(table: Table) -> bool:
    """An edge list begins with two columns of nodes, after its index if it has one.

    >>> _begins_with_nodes(table("1,2,0.5", "2,3,0.7"))
    True
    """
    first = int(table.has_index())
    return table.width >= first + 2 and holds_nodes(table, first) and holds_nodes(table, first + 1)


def _has_form_of_matrix(table: Table) -> bool:
    """An edge list is hardly ever symmetric, or binary, or zero along its diagonal.

    >>> _has_form_of_matrix(table("0,2,3", "1,0,3", "1,2,0"))
    True
    """
    square = table.numbers[:, table.width - len(table) :]
    is_symmetric = (square == square.T).all()
    return bool(is_symmetric or not square.diagonal().any() or np.isin(square, (0, 1)).all())


def _has_form_of_edge_list(table: Table) -> bool:
    """An edge list is narrow, unless its nodes have names. Rows of 0 and 1 are patterns.

    >>> _has_form_of_edge_list(table("1,2,5", "2,3,7"))
    True
    >>> _has_form_of_edge_list(table("1,0,1", "0,1,1"))
    False
    """
    if not _begins_with_nodes(table):
        return False
    if table.width > 2 and np.isin(table.numbers, (0, 1)).all():
        return False
    # Numbers above the columns are nodes of a crosstab, unless they merely count the columns.
    corner, *titles = table.header or [""]
    if len(titles) > 1 and is_text(corner) and all(map(str.isdecimal, titles)):
        return False
    if table.is_words(int(table.has_index()) + 1):
        return table.width <= _MAX_NAMED_EDGE_COLUMNS
    return table.width <= _MAX_NUMERIC_EDGE_COLUMNS


def _looks_like_series(table: Table) -> bool:
    """Time series are full of fractions, and their table is far from square.

    >>> _looks_like_series(table("0.1,0.2", "0.3,0.4", "0.5,0.6"))
    True
    """
    if abs(len(table) - table.width) <= max(len(table), table.width) / 10:
        return False
    corner = table.numbers[:_INSPECTED_SIZE, -_INSPECTED_SIZE:]
    values = np.nan_to_num(corner, posinf=0, neginf=0)
    return bool((values % 1 != 0).mean() > 0.6)


def _not_a_network(table: Table) -> NotANetwork:
    # A typo among the numbers is the likelier cause, so it is reported first.
    numeric = [column for column in range(1, table.width) if not table.is_words(column)]
    table.require_numbers(numeric)
    error = NotANetwork(
        f"{table.name} has {pluralize(len(table), 'rows')} and "
        f"{pluralize(table.width, 'columns')}: neither a square matrix nor a list of edges. "
        "For time series pass --series; for a network, --layout edges, adjacency or crosstab"
    )
    error.like_series = _looks_like_series(table)
    return error
