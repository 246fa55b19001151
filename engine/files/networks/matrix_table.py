"""Reads a table as an adjacency matrix, with or without names for its rows and columns.

In the examples, ``table("0,1", "1,0")`` stands for the `Table` of a file with those two lines.
"""

import re
from collections.abc import Sequence

from engine.base.errors import InputError, quoted_list
from engine.files.column_names import plain
from engine.files.networks.raw_network import RawNetwork, from_matrix
from engine.files.options import NetworkOptions
from engine.files.table import Table

_FIRST_NUMBERED_TITLE = re.compile(r"(v|x|var|col|column)?[01]")


def columns_named_by_rows(table: Table) -> Table | None:
    """If the header repeats a column of names, those columns are a matrix and others are extra.

    >>> columns_named_by_rows(table("id,a,b,c,lobe", "a,0,1,1,x", "b,1,0,1,x", "c,1,1,0,y")).header
    ['id', 'a', 'b', 'c']
    """
    if not table.header or len(table) <= 2:
        return None
    for name_column in filter(table.is_words, table.first_text):
        names = set(table.text(name_column))
        if len(names) != len(table) or len(names) >= table.width or names - set(table.header):
            continue
        others = [column for column in range(table.width) if column != name_column]
        matrix = [column for column in others if table.header[column] in names]
        unused = [table.header[column] for column in others if table.header[column] not in names]
        if unused:
            table = table.with_notes(f"not used: column {quoted_list(unused)}")
        return table.with_columns([name_column, *matrix])
    return None


def has_row_names(table: Table) -> bool:
    """The first column names the rows if the header says so, or if it alone holds names.

    >>> has_row_names(table("a,0,1", "b,1,0")), has_row_names(table("a,b,1", "b,c,2"))
    (True, False)
    """
    names = table.text(0)
    if table.header and (table.has_index() or sorted(table.header[1:]) == sorted(names)):
        return True
    if len(set(names)) < len(names) or table.is_words(min(1, table.width - 1)):
        return False
    return 0 in table.first_text or (len(table) > 3 and table.counts_rows(0))


def read_matrix(table: Table, options: NetworkOptions) -> RawNetwork:
    """The network of a square table, which may have one more column with the names of its rows."""
    row_names = None
    first_column = 0
    if table.width == len(table) + 1 or table.is_words(0):
        row_names = list(table.text(0))
        first_column = 1
    values = table.require_numbers(range(first_column, table.width))
    column_names = (table.header or [])[first_column:]

    notes = []
    if row_names and len(column_names) == len(row_names) and column_names != row_names:
        if sorted(column_names) == sorted(set(row_names)):
            column_of = {name: column for column, name in enumerate(column_names)}
            values = values[:, [column_of[name] for name in row_names]]
            notes.append("put the columns in the order of the rows")
        elif table.counts_rows(0):
            row_names = None
        elif options.layout != "matrix" and not _name_same_nodes(column_names, row_names):
            raise InputError(
                f"{table.name}: the rows and the columns have different names; "
                "--layout matrix pairs them by position"
            )
    network = from_matrix(values, table.name, options.direction)
    network.names = row_names or column_names or None
    network.notes += notes
    return network


def _name_same_nodes(column_names: Sequence[str], row_names: Sequence[str]) -> bool:
    """Columns may be merely numbered, or have the row names as R and MATLAB alter them.

    >>> _name_same_nodes(["X1a", "left.eye"], ["1a", "left eye"])
    True
    >>> _name_same_nodes(["V1", "V2"], ["a", "b"])
    True
    """
    if _FIRST_NUMBERED_TITLE.fullmatch(plain(column_names[0])):
        return True
    matches = 0
    for column_name, row_name in zip(column_names, row_names, strict=True):
        if plain(column_name).lstrip("x") == plain(row_name).lstrip("x"):
            matches += 1
    return matches > len(row_names) / 2
