"""Finds the columns of an edge list that hold the two ends of a link, and its weight.

In the examples, ``table("a,b", "b,c")`` stands for the `Table` of a file with those two lines.
"""

import re
from typing import NamedTuple

import numpy as np

from engine.base.errors import AmbiguousInput, InputError, quoted
from engine.files.column_names import SOURCE, TARGET, plain
from engine.files.networks.raw_network import WEIGHT_NAMES
from engine.files.options import NetworkOptions
from engine.files.table import Table, are_integers

_NOT_A_WEIGHT = re.compile(r"id|time\w*|date|year|key")


class Ends(NamedTuple):
    """The columns of the two nodes of a link."""

    source: int
    target: int


def holds_nodes(table: Table, column: int) -> bool:
    """Nodes are given by name, or by an integer that is not negative.

    >>> [holds_nodes(table("a,1,0.5", "b,2,0.7"), column) for column in range(3)]
    [True, True, False]
    """
    if table.is_words(column):
        return True
    values = table.numbers[:, column]
    values = values[~np.isnan(values)]
    return are_integers(values) and bool((values >= 0).all())


def ends_by_title(table: Table) -> Ends | None:
    """The header may name the source and the target, in any order.

    >>> ends_by_title(table("weight,to,from", "0.5,a,b", "0.7,b,c"))
    Ends(source=2, target=1)
    """
    titles = [plain(title) for title in table.header or ()]
    sources = [column for column, title in enumerate(titles) if SOURCE.fullmatch(title)]
    targets = [column for column, title in enumerate(titles) if TARGET.fullmatch(title)]
    if sources and targets and holds_nodes(table, sources[0]) and holds_nodes(table, targets[0]):
        return Ends(sources[0], targets[0])
    return None


def find_ends(table: Table, options: NetworkOptions) -> Ends:
    """The columns that the user chose, or else those that the table shows."""
    if options.columns:
        chosen = [table.find(title) for title in options.columns.split(",")]
        if len(set(chosen)) != 2:
            raise InputError(
                f"--columns needs two columns, the source and the target, not "
                f"{quoted(options.columns)}"
            )
        return Ends(chosen[0], chosen[1])
    if table.width < 2:
        raise InputError(f"{table.name} has one column, and an edge list needs two")
    if ends := ends_by_title(table):
        return ends
    if table.width > 2 and (table.has_index() or _has_untitled_index(table)):
        return Ends(1, 2)
    return Ends(0, 1)


def _has_untitled_index(table: Table) -> bool:
    """A first column that counts the rows is an index if two columns of nodes follow.

    >>> _has_untitled_index(table("1,a,b", "2,b,c", "3,c,d", "4,d,a"))
    True
    """
    if len(table) <= 3 or not table.counts_rows(0) or not holds_nodes(table, 2):
        return False
    if table.is_words(1):
        return True
    # With integers only, it may also be the sources of a chain with integer weights.
    if not table.is_words(2) and np.ptp(table.numbers[:, 2]) > 0:
        cause = f"{table.name}: the first column counts the rows, so it may be an index"
        raise AmbiguousInput(cause, "columns", ("2,3", "1,2"))
    return False


def other_columns(table: Table, ends: Ends) -> list[int]:
    """The columns that hold neither a node nor the table's index."""
    first = int(table.has_index())
    return [column for column in range(first, table.width) if column not in ends]


def find_weight(table: Table, ends: Ends, wanted: str) -> int | None:
    """The weights are in the column with a usual name, or else in the only other numeric one.

    >>> find_weight(table("from,to,year,fibres", "a,b,2020,3", "b,c,2021,5"), Ends(0, 1), "")
    3
    """
    if wanted == "none":
        return None
    if wanted:
        return table.find(wanted)
    others = other_columns(table, ends)
    named = table.named(*WEIGHT_NAMES)
    if named in others:
        return named
    numeric = [column for column in others if column > min(ends) and _may_weigh(table, column)]
    if len(numeric) > 1 and table.header:
        cause = f"{table.name} has several columns that may be weights"
        raise AmbiguousInput(cause, "weight", [*map(table.title, numeric), "none"])
    return next(iter(numeric), None)


def _may_weigh(table: Table, column: int) -> bool:
    if table.is_words(column) or np.isnan(table.numbers[:, column]).all():
        return False
    return not _NOT_A_WEIGHT.fullmatch(plain(table.title(column)))
