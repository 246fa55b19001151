"""Finds a matrix among the rows of a text by its form, however many of its cells are empty.

In the examples, ``rows("a,b", "0,1")`` stands for the `TextRows` of a file with those two lines,
and ``options`` for the default options.
"""

from dataclasses import replace
from itertools import chain

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import AmbiguousInput, pluralize, quoted
from engine.files.column_names import counts_up, name_key
from engine.files.dialect import SPACES, Row, filled_width
from engine.files.networks.matrix_table import is_symmetric, read_matrix
from engine.files.networks.raw_network import RawNetwork
from engine.files.numbers import is_missing, is_number, is_text, parse_number
from engine.files.options import NetworkOptions
from engine.files.rows import TextRows
from engine.files.sample import MAX_EDGE_COLUMNS, MAX_TITLES
from engine.files.table import Table, check_cells, number_text
from engine.files.text_table import Block, padded, read_block, skipped_note, without_empty_columns

_MIN_NODES = 3
_MAX_EXTRA_ROWS = 3
_INSPECTED_ROWS = 12
_FAR_OUTSIDE = 10
_UNLIKELY = 0.01
_MANY_NODES = 8


def _may_be_matrix(rows: TextRows, options: NetworkOptions) -> bool:
    """The options allow a matrix, and the lines are long enough for their number."""
    if options.layout not in ("auto", "matrix", "crosstab"):
        return False
    return len(rows) <= max(map(len, rows.sample)) * 2 + MAX_TITLES


# A matrix with names on both sides


def read_named_matrix(rows: TextRows, options: NetworkOptions) -> RawNetwork | None:
    """A row is the header of a matrix if its names come again at the start of the rows below.

    >>> read_named_matrix(rows(",a,b,c", "a,,,", "b,5,,", "c,0,7,"), options).names
    ['a', 'b', 'c']
    """
    if options.header == "no" or not _may_be_matrix(rows, options):
        return None
    if _holds_only_names(rows):
        return None
    margin = min(_leading_gap(row) for row in rows.sample)
    for position in range(min(MAX_TITLES, len(rows) - 2)):
        header = _header_above_its_names(rows, position, margin)
        if header is not None:
            table = _named_table(rows, position, header, margin)
            return read_matrix(table, options, has_names=True)
    return None


def _holds_only_names(rows: TextRows) -> bool:
    """Lists of neighbours repeat their names too, but have no number below the first line."""
    cells = list(chain.from_iterable(row[1:] for row in rows.sample[1:]))
    return not any(map(is_number, cells)) and any(map(is_text, cells))


def _leading_gap(row: Row) -> int:
    return len(row) - filled_width(row[::-1])


def _header_above_its_names(rows: TextRows, position: int, margin: int) -> Row | None:
    """The row at a position, with its corner, if most of the rows below are named in it."""
    header = rows.cells(position)
    header = header[: filled_width(header)]
    if len(header) < margin + _MIN_NODES:
        return None
    below = [rows.cells(row)[margin:] for row in range(position + 1, len(rows))[:_INSPECTED_ROWS]]
    second_cells = [padded(row, 2)[1] for row in below]
    if sum(map(is_text, second_cells)) >= len(below) / 2:
        return None  # pairs of names

    if _lacks_corner(header[margin:], below[0], rows.cells(len(rows) - 1)[margin:]):
        header = [*header[:margin], "", *header[margin:]]
    corner, *labels = header[margin:]
    if is_number(corner):
        return None

    keys = {name_key(label) for label in labels if label}
    named = [row[0] for row in below if row[0] and name_key(row[0]) in keys]
    if len(set(named)) <= max(1, min(len(below), len(labels)) / 2):
        return None
    if sum(map(is_text, named)) > len(named) / 2:
        # The first link of an edge list repeats names too, but has numbers beside them.
        others = [label for label in labels if label and not is_text(label)]
        if len(others) >= len(labels) / MAX_EDGE_COLUMNS:
            return None
    elif not _numbers_name_the_rows(rows, position, labels, margin):
        return None
    return header


def _lacks_corner(header: Row, first: Row, last: Row) -> bool:
    """R writes no cell above the row names, so its header begins with a node.

    >>> _lacks_corner(["a", "b"], first=["a", "0", "1"], last=["b", "1", "0"])
    True
    >>> _lacks_corner(["a", "b"], first=["b", "1"], last=["c", "2", "3"])
    True
    """
    if not header[0]:
        return False
    if name_key(header[0]) == name_key(first[0]):
        return len(first) > len(header) or is_text(first[0])
    return len(first) < len(last) == len(header) + 1


def _numbers_name_the_rows(rows: TextRows, position: int, labels: Row, margin: int) -> bool:
    """Numbers match by chance, as with an index above numbered columns. So all have to match."""
    if not MAX_EDGE_COLUMNS <= len(rows) - position - 1 <= len(labels) + _MAX_EXTRA_ROWS:
        return False
    names = [rows.cells(row)[margin] for row in range(position + 1, len(rows))]
    numbers = [name for name in names[:-1] if not is_text(name)]
    if is_number(names[-1]):  # a row of totals may have no name
        numbers.append(names[-1])
    if not all(map(str.isdecimal, numbers)):
        return False
    if _may_be_empty_diagonal(rows.cells(position), rows.cells(position + 1), rows.options.header):
        return False
    return sorted(map(name_key, numbers)) == sorted(filter(str.isdecimal, map(name_key, labels)))


def _may_be_empty_diagonal(first: Row, second: Row, header_option: str) -> bool:
    """An empty corner may begin an empty diagonal, unless rising numbers follow it."""
    if header_option == "yes" or not is_missing(first[0]) or not is_missing(padded(second, 2)[1]):
        return False
    labels = _integers(first[1:])
    return labels is not None and not (np.diff(labels) > 0).all()


def _named_table(rows: TextRows, position: int, header: Row, margin: int) -> Table:
    notes = list(rows.notes)
    if position:
        notes.append(skipped_note(rows, position))
    keys = {name_key(name) for name in header[margin + 1 :] if name}
    end = len(rows)
    while end > position + 2 and _is_note(rows.cells(end - 1)[margin:], keys):
        end -= 1
        notes.append(f"skipped line {rows.line_number(end)}, {quoted(rows.line(end).strip(), 30)}")

    start = position + 1
    if end - start > 1 and _is_note(rows.cells(start)[margin:], keys):  # a row of units
        notes.append(f"skipped line {rows.line_number(start)}, under the header")
        start += 1
    body = range(start, end)
    lengths = [rows.length(row) for row in body]
    is_lower = _steps_by(lengths, 1)
    is_upper = _steps_by(lengths, -1)
    width = max(len(header), filled_width(rows.cells(body[0])))
    # In anything but a triangle, a short row has been cut off.
    min_width = 1 if is_lower or is_upper else len(header)
    table = read_block(rows, Block(rows=body, header=header, width=width, min_width=min_width))
    if is_upper:
        _align_right(table.numbers[:, margin + 1 :], [length - margin - 1 for length in lengths])
    return without_empty_columns(replace(table, notes=(*notes, *table.notes)))


def _is_note(cells: Row, keys: set[str]) -> bool:
    """A row that names no node and holds no number is a remark, and not a row of the matrix."""
    return name_key(cells[0]) not in keys and not any(map(is_number, cells[1:]))


def _steps_by(lengths: list[int], step: int) -> bool:
    return len(lengths) > 1 and bool((np.diff(lengths) == step).all())


def _align_right(values: Floats, lengths: list[int]) -> None:
    """Move the cells of an upper triangle, which were read from the left, to their columns."""
    for row, length in zip(values, lengths, strict=True):
        row[:] = np.roll(row, len(row) - length)


# A matrix whose labels are numbers, in a table of nothing but numbers


def read_numbered_matrix(rows: TextRows, options: NetworkOptions) -> RawNetwork | None:
    """A first row of distinct integers may be region codes, and not weights.

    >>> codes = rows("0,11,12,21,22", "11,0,.5,0,0", "12,.5,0,.1,0", "21,0,.1,0,.7", "22,0,0,.7,0")
    >>> read_numbered_matrix(codes, options).names
    ['11', '12', '21', '22']
    """
    first = rows.cells(0)
    width = len(first)
    if options.header == "no" or not _may_be_matrix(rows, options):
        return None
    if width < _MIN_NODES or len(rows) not in (width, width + 1) or not is_number(first[0]):
        return None
    if _integers(first[1:]) is None or any(len(row) != width for row in rows.sample):
        return None
    table = read_block(rows, Block(range(len(rows)), header=None, width=width, min_width=width))
    has_both_sides = len(rows) == width
    if table.first_text:
        return None
    if has_both_sides and not _border_is_labels(table, options.header):
        return None
    if not has_both_sides and not _top_row_is_labels(table):
        return None

    header = [number_text(value) for value in table.numbers[0].tolist()]
    body = replace(table, header=header, texts={}, notes=(*rows.notes, *table.notes))
    body = body.rows_where(np.arange(len(table)) > 0)
    note = f"took the numbers in line {rows.line_number(0)} as the names of the nodes"
    return read_matrix(body.with_notes(note), options, has_names=has_both_sides)


def _integers(cells: Row) -> Floats | None:
    """The values of some cells, if they are distinct integers and none is negative."""
    values = []
    for cell in cells:
        value = parse_number(cell)
        if value is None or not value.is_integer() or value < 0:
            return None
        values.append(value)
    if len(set(values)) < len(values):
        return None
    return np.array(values)


def _border_is_labels(table: Table, header_option: str) -> bool:
    """The first row equals the first column in any symmetric matrix, so more must be shown."""
    labels = table.numbers[0, 1:]
    if header_option == "auto" and _counts_up_by_chance(table.numbers):
        raise _names_or_weights(table.name)
    if len(labels) < _MIN_NODES or (labels != table.numbers[1:, 0]).any():
        return False
    if header_option == "yes":
        return True
    inner = table.numbers[1:, 1:]
    weights = np.abs(inner[np.isfinite(inner) & (inner != 0)])
    is_long = len(labels) > _MIN_NODES
    is_counting = counts_up([number_text(label) for label in labels.tolist()])
    has_fractions = (weights % 1 != 0).sum() > len(weights) / 2
    if is_long and (is_counting or has_fractions):
        return True

    largest = weights.max(initial=0)
    is_rising = bool((np.diff(labels) > 0).all())
    stands_out = is_counting or has_fractions or labels.min() > _FAR_OUTSIDE * largest
    # As a node, the first row would be linked to all others, however few links they have.
    chance_of_hub = (len(weights) / inner.size) ** len(labels)
    is_unlikely_hub = (
        len(labels) >= _MANY_NODES and labels.min() > 0 and 0 < chance_of_hub < _UNLIKELY
    )
    if stands_out or is_unlikely_hub or (is_long and (is_rising or labels.min() > largest)):
        raise _names_or_weights(table.name)
    return False


def _counts_up_by_chance(values: Floats) -> bool:
    """Whether a first row of 0, 1, 2 and so on is no sign of labels in a symmetric matrix.

    It is none if it is very short, or if the next row counts up too, as distances along a chain do.
    """
    if values.diagonal().any() or not is_symmetric(values):
        return False
    counting = np.arange(len(values))
    if not np.array_equal(values[0], counting):
        return False
    return len(values) <= _MIN_NODES or np.array_equal(values[1, 1:], counting[:-1])


def _names_or_weights(name: str) -> AmbiguousInput:
    cause = f"{name}: the numbers in the first row and column may be names of nodes, or weights"
    return AmbiguousInput(cause, "header", ("yes", "no"))


def _top_row_is_labels(table: Table) -> bool:
    """One row too many is a header if the rest has the form of a matrix."""
    top = table.numbers[0]
    rest = table.numbers[1:]
    if is_symmetric(rest):
        return len(set(top)) == len(top)
    is_counting = counts_up([number_text(label) for label in top.tolist()])
    return is_counting and not rest.diagonal().any()


# A matrix with no names for its rows, and with empty cells


def read_matrix_with_gaps(rows: TextRows, options: NetworkOptions) -> RawNetwork | None:
    """A line of nothing but delimiters is a node with no data, if the matrix is square with it.

    >>> read_matrix_with_gaps(rows(",,,", ",1,.5,.2", ",.5,1,.3", ",.2,.3,1"), options).nodes
    4
    """
    first = rows.cells(0)
    width = len(first)
    if width < _MIN_NODES or not _may_be_matrix(rows, options):
        return None
    if any(len(row) != width for row in rows.sample) or not _has_gaps(rows):
        return None
    lines = rows
    if rows.delimiter != SPACES:
        lines = rows.with_empty_rows(width)
    header = None
    has_codes = len(lines) == width + 1 and _integers(first) is not None
    if options.header != "no" and (has_codes or all(map(is_text, first))):
        header = first
    elif _has_numbered_header(rows, options.header):
        return None
    block = range(1 if header else 0, len(lines))
    if len(block) != width or (header and lines.data[0] != rows.data[0]):
        return None
    table = read_block(lines, Block(rows=block, header=header, width=width, min_width=width))
    if table.first_text or not _gaps_fit_a_matrix(table.numbers):
        return None
    # In a sheet, an empty first row and column are a margin far more often than a node.
    if rows.is_sheet and np.isnan(table.numbers[0]).all() and np.isnan(table.numbers[:, 0]).all():
        return None
    if empty_rows := len(lines) - len(rows):
        table = table.with_notes(
            f"took {pluralize(empty_rows, 'empty rows')} as part of the matrix"
        )
    return read_matrix(replace(table, notes=(*rows.notes, *table.notes)), options, has_names=False)


def _has_gaps(rows: TextRows) -> bool:
    """Whether cells are empty, or a row of NaN stands where a row of units might."""
    if any("" in row for row in rows.sample):
        return True
    first, *below = rows.sample
    return bool(below) and all(map(is_text, first)) and all(map(is_missing, below[0]))


def _has_numbered_header(rows: TextRows, header_option: str) -> bool:
    """Whether an empty corner and integers head the table. An empty diagonal looks the same."""
    if header_option != "auto":
        return header_option == "yes"
    first = rows.cells(0)
    if first[0] or len(rows) < 2 or not all(map(str.isdecimal, first[1:])):
        return False
    names = [row[0] for row in rows.sample[1:]]
    if len(set(first)) < len(first) or not all(names):
        return False
    if _may_be_empty_diagonal(first, rows.cells(1), header_option):
        raise _names_or_weights(rows.name)
    return True


def _gaps_fit_a_matrix(values: Floats) -> bool:
    """The empty cells lie alike on both sides of the diagonal, or fill one side."""
    is_empty = np.isnan(values)
    if (is_empty == is_empty.T).all():
        return True
    is_filled = ~is_empty
    return not np.triu(is_filled, 1).any() or not np.tril(is_filled, -1).any()


def read_triangle(rows: TextRows, options: NetworkOptions) -> RawNetwork | None:
    """Rows that each hold one number more than the last, or one fewer, are half of a matrix.

    >>> read_triangle(rows("0", "0.5 0", "0.2 0.7 0"), options).nodes
    3
    """
    if len(rows) < _MIN_NODES or not _may_be_matrix(rows, options):
        return None
    if filled_width(rows.cells(len(rows) - 2)) == filled_width(rows.cells(len(rows) - 1)):
        return None  # a full matrix is not split twice
    first = rows.cells(0)
    header = first if len(first) > 1 and all(map(is_text, first)) else None
    # PHYLIP puts the number of nodes above their named rows.
    has_count = first == [str(len(rows) - 1)] and is_text(rows.cells(1)[0])
    body = range(1 if header or has_count else 0, len(rows))
    has_names = is_text(rows.cells(body[-1])[0])
    lengths = [filled_width(rows.cells(row)) - int(has_names) for row in body]
    is_upper = _steps_by(lengths, -1)
    if not (is_upper or _steps_by(lengths, 1)) or min(lengths) > 1 or len(body) < _MIN_NODES:
        return None

    # Names give the number of nodes, and so tell whether the diagonal was left out.
    nodes = len(header) if header else len(body)
    if nodes not in (max(lengths), max(lengths) + 1) or nodes not in (len(body), len(body) + 1):
        return None
    check_cells(nodes * nodes, rows.name)
    width = nodes + int(has_names)
    table = read_block(rows, Block(rows=body, header=None, width=width, min_width=1))
    if table.first_text.keys() - {0} or (has_names and nodes != len(body)):
        return None

    values = table.numbers[:, int(has_names) :]
    if is_upper:
        _align_right(values, lengths)
    square = np.full((nodes, nodes), np.nan)
    top = 0 if is_upper else nodes - len(body)
    square[top : top + len(body)] = values
    names = list(table.text(0)) if has_names else header
    matrix = Table(rows.name, square, header=names, notes=(*rows.notes, *table.notes))
    return read_matrix(matrix, options, has_names=False)
