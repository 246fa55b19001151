"""Reads a matrix that has several rows of labels above it, and as many columns of them beside it.

DSI Studio writes a number and a name on each side, and pandas each level of a MultiIndex. In the
examples, ``rows("a,b", "0,1")`` stands for the `TextRows` of a file with those two lines, and
``options`` for the default options.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from engine.base.errors import quoted_list
from engine.files.dialect import Row, filled_width
from engine.files.networks.matrix_table import read_matrix
from engine.files.networks.raw_network import RawNetwork
from engine.files.numbers import is_number, is_text
from engine.files.options import NetworkOptions
from engine.files.rows import TextRows
from engine.files.sample import MAX_TITLES, are_distinct
from engine.files.text_table import Block, padded, read_block, skipped_note

_MAX_LEVELS = 4
_MIN_NODES = 3
_MOSTLY = 0.6


def read_matrix_with_levels(rows: TextRows, options: NetworkOptions) -> RawNetwork | None:
    """The first rows are labels if the first columns repeat them, level by level.

    >>> lines = ["x,x,1,2,3", "x,x,a,b,c", "1,a,0,5,0", "2,b,5,0,7", "3,c,0,7,0"]
    >>> read_matrix_with_levels(rows(*lines), options).names
    ['a', 'b', 'c']
    """
    if options.header == "no" or options.layout not in ("auto", "matrix"):
        return None
    width = max(map(filled_width, rows.sample))
    for levels in range(2, _MAX_LEVELS + 1):
        nodes = width - levels
        start = len(rows) - nodes
        if nodes < _MIN_NODES or not levels <= start <= MAX_TITLES:
            continue
        top = start - levels
        titles = padded(rows.cells(start - 1), levels)
        if top and filled_width(rows.cells(start - 1)) <= levels:
            top -= 1  # pandas gives the titles of the levels a row of their own
        else:
            titles = [""] * levels
        headers = [padded(rows.cells(row), width) for row in range(top, top + levels)]
        if not _is_corner([header[:levels] for header in headers]):
            continue
        column_levels = [_filled_forward(header[levels:]) for header in headers]
        row_levels = _matching_row_levels(rows, start, column_levels)
        if row_levels is None:
            continue

        network = _network(rows, options, row_levels, column_levels, titles)
        if top:
            network.notes.insert(0, skipped_note(rows, top))
        return network
    return None


def _is_corner(corner: list[Row]) -> bool:
    """The corner of a matrix with one level has a weight in it, or the same node on both sides.

    >>> _is_corner([["lobe", ""], ["name", ""]]), _is_corner([["", "a"], ["a", ""]])
    (True, False)
    """
    if any(map(is_number, chain.from_iterable(corner))):
        return False
    if is_text(corner[-1][-1]):
        return True
    first, *above_columns = corner[0]
    beside_row = corner[-1][0]
    return beside_row == first or beside_row not in above_columns


def _filled_forward(cells: Sequence[str]) -> Row:
    """A sheet merges the cells of equal labels, which leaves all but the first of them empty.

    >>> _filled_forward(["left", "", "right", ""])
    ['left', 'left', 'right', 'right']
    """
    filled = list(cells)
    for position in range(1, len(filled)):
        filled[position] = filled[position] or filled[position - 1]
    return filled


def _matching_row_levels(rows: TextRows, start: int, column_levels: list[Row]) -> list[Row] | None:
    """The labels beside the rows from ``start`` on, if they are those above the columns."""
    levels = len(column_levels)
    column_labels = set(zip(*column_levels, strict=True))
    if len(column_labels) < len(rows) - start:
        return None
    if not any(all(map(is_text, level)) for level in column_levels):
        return None
    beside_rows = [padded(rows.cells(row), levels) for row in range(start, len(rows))]
    row_levels = [_filled_forward(level) for level in zip(*beside_rows, strict=True)]
    # A few labels may be spelt in two ways, which `read_matrix` settles or asks about.
    shared = column_labels.intersection(zip(*row_levels, strict=True))
    if len(shared) < max(_MIN_NODES, _MOSTLY * len(column_labels)):
        return None
    return row_levels


def _naming_levels(levels: list[Row]) -> list[int]:
    """The innermost level that tells all nodes apart, preferably in words, or else all levels.

    >>> _naming_levels([["a", "b"], ["1", "2"]]), _naming_levels([["L", "L", "R"], ["a", "b", "a"]])
    ([0], [0, 1])
    """
    distinct = [number for number, labels in enumerate(levels) if are_distinct(labels)]
    in_words = [number for number in distinct if all(map(is_text, levels[number]))]
    return in_words[-1:] or distinct[-1:] or list(range(len(levels)))


def _names(levels: list[Row], chosen: list[int]) -> Row:
    return [" ".join(labels) for labels in zip(*(levels[level] for level in chosen), strict=True)]


def _network(
    rows: TextRows,
    options: NetworkOptions,
    row_levels: list[Row],
    column_levels: list[Row],
    titles: Row,
) -> RawNetwork:
    levels = len(row_levels)
    chosen = _naming_levels(row_levels)
    names = _names(row_levels, chosen)
    width = levels + len(names)
    body = range(len(rows) - len(names), len(rows))
    table = read_block(rows, Block(rows=body, header=None, width=width, min_width=width))
    table = table.with_columns([chosen[-1], *range(levels, width)])
    table = replace(
        table,
        header=["", *_names(column_levels, chosen)],
        texts={**table.texts, 0: names},
        notes=(*rows.notes, *table.notes),
    )
    network = read_matrix(table, options, has_names=True)

    titles = [title or str(number) for number, title in enumerate(titles, start=1)]
    network.notes.append(
        f"{levels} levels of labels on each side; names from level "
        f"{quoted_list([titles[level] for level in chosen])}"
    )
    # A row of totals may have been set aside, with its labels.
    if options.attribute and not options.partition:
        for title, labels in zip(titles, row_levels, strict=True):
            network.attributes[title] = labels[: network.nodes]
    return network
