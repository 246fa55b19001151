"""Makes a `Table` of the rows of a text, whatever its titles, footers and notation of numbers."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from engine.base.errors import InputError, pluralize, quoted
from engine.files import dialect
from engine.files.column_names import plain
from engine.files.dialect import Row, filled_width
from engine.files.heading import find_heading
from engine.files.numbers import decimal_mark, is_number, is_text, parse_column
from engine.files.options import FileOptions
from engine.files.rows import TextRows, split_rows
from engine.files.sample import Sample
from engine.files.table import Table, TextCell

_MAX_NARROW_WIDTH = 16
_MAX_EXACT_DIGITS = 15
_CELLS_PER_CHUNK = 2**17
_MIN_ROWS_PER_CHUNK = 64
_KEPT_COMMENTS = 20


class Block(NamedTuple):
    """The part of a text that holds a table's data."""

    rows: range
    """Positions among the data lines."""
    header: Row | None
    width: int
    min_width: int
    """Rows with at least this many cells are padded to ``width``. Shorter ones are refused."""


def parse_table(text: str, name: str, options: FileOptions, delimiter: str = "") -> Table:
    """The table in a text. ``name`` is the file's quoted name, for messages."""
    return find_table(split_rows(text, name, options, delimiter))


def find_table(rows: TextRows) -> Table:
    """The table in some rows, with its header and its extent found by the rules."""
    sample = Sample(rows.sample)
    header, start = find_heading(sample, rows.options.header, rows.name)
    titles = start
    if header is not None:
        titles -= 1
    elif rows.comments and rows.options.header != "no":
        header = commented_header(rows.comments[-1], rows.delimiter, sample.width)

    notes = list(rows.notes)
    if titles:
        notes.append(skipped_note(rows, titles, header))
    if rows.later_comments:
        notes.append(f"skipped {pluralize(rows.later_comments, 'comment lines')} inside the table")
    end = len(rows)
    while end - start > 1 and _is_footer(rows.cells(end - 1), sample):
        end -= 1
        notes.append(f"skipped line {rows.line_number(end)}, {quoted(rows.line(end).strip(), 30)}")

    width = _table_width(sample, header, start)
    block = Block(rows=range(start, end), header=header, width=width, min_width=sample.width)
    table = read_block(rows, block)
    table = replace(
        table, notes=(*notes, *table.notes), titles="\n".join(map(rows.line, range(start)))
    )
    return without_empty_columns(table)


def skipped_note(rows: TextRows, count: int, header: Row | None = None) -> str:
    """The note on some lines above the data that are not its header. It quotes the first."""
    first = int(rows.cells(0) == header)
    example = quoted(rows.line(first).strip(" \t,;"), 30)
    return f"skipped {pluralize(count, 'lines')} above the table, from {example}"


def commented_header(line: str, delimiter: str, width: int) -> Row | None:
    """The last comment above a table is its header if it has a name for each column.

    >>> commented_header("# x y z", " ", width=3)
    ['x', 'y', 'z']

    Numbers are a row that was commented out, unless each has its own #, as AFNI writes them.

    >>> commented_header("# 1 2", " ", width=2), commented_header("#1 #2", " ", width=2)
    (None, ['1', '2'])
    """
    cells = dialect.split(line.strip().lstrip("#%/ "), delimiter)
    if width < 2 or filled_width(cells) != width:
        return None
    if all(map(is_number, cells)) and line.count("#") < 2:
        return None
    return [cell.lstrip("#") for cell in cells[:width]]


def _is_footer(cells: Row, sample: Sample) -> bool:
    """Whether the last row is a note or a total. A row that was cut off is neither.

    >>> links = sample("a,b,1", "b,c,2")
    >>> _is_footer(["Total", "", "3"], links), _is_footer(["Saved in May"], links)
    (True, True)
    >>> _is_footer(["c"], links)
    False
    """
    usual_row = sample.rows[len(sample.rows) // 2]
    rows_have_names = is_text(usual_row[0])
    if plain(cells[0]) in ("total", "sum", "totals"):
        return "" in cells[: sample.width] or not rows_have_names
    if not is_text(cells[0]) or any(map(is_number, cells[1:2])):
        return False
    if rows_have_names and " " not in cells[0]:
        return False
    if any(cells[0] in row[:2] for row in sample.rows if row != cells):
        return False
    is_lone_cell = filled_width(cells) == 1 and sample.width > 1
    return is_lone_cell or len(cells) != len(usual_row)


def _table_width(sample: Sample, header: Row | None, start: int) -> int:
    """The number of columns. The last ones may be empty in most rows."""
    header = header or []
    widest_filled = max(map(filled_width, [header, *sample.rows[start:]]))
    # A row that is longer than both the header and the usual row is an error, reported later.
    usual_length = dialect.commonest([len(row) for row in sample.rows]).value
    return max(sample.width, min(widest_filled, max(usual_length, len(header))))


def read_block(rows: TextRows, block: Block) -> Table:
    """Parse every column as numbers, and keep the text of those that may hold names."""
    if not block.rows:
        raise InputError(f"{rows.name} holds a header and no data")
    mark = rows.options.decimal
    if mark == "auto":
        mark = decimal_mark(rows.text, rows.delimiter, rows.name)
    if block.header:
        block = block._replace(header=padded(block.header, block.width))

    numbers = np.empty((len(block.rows), block.width))
    line_numbers = np.empty(len(block.rows), np.int64)
    texts: dict[int, list[str]] = {
        column: [] for column in _name_columns(padded(rows.sample[-1], block.width))
    }
    first_text: dict[int, TextCell] = {}
    # Equal names share one string, which saves most of the memory of a long edge list.
    shared_names: dict[str, str] = {}

    # A chunk at a time, so that the cells of a large file never all exist as strings.
    checked_rows = _checked_rows(rows, block)
    rows_per_chunk = max(_CELLS_PER_CHUNK // block.width, _MIN_ROWS_PER_CHUNK)
    start = 0
    while chunk := list(islice(checked_rows, rows_per_chunk)):
        end = start + len(chunk)
        line_numbers[start:end] = [line_number for line_number, _ in chunk]
        columns = zip(*(cells for _, cells in chunk), strict=True)
        for column, cells in enumerate(columns):
            numbers[start:end, column], text_row = parse_column(cells, mark)
            if text_row is not None:
                first_text.setdefault(column, TextCell(start + text_row, cells[text_row]))
            if column in texts:
                texts[column] += map(shared_names.setdefault, cells, cells)
        start = end
    if not start:
        raise InputError(f"{rows.name} holds a header and no data")

    table = Table(
        name=rows.name,
        numbers=numbers[:start],
        header=block.header,
        texts=dict(texts),
        first_text=first_text,
        lines=line_numbers[:start],
        delimiter=rows.delimiter,
        comments="\n".join(rows.comments[:_KEPT_COMMENTS]),
    )
    if mark != "point":
        table = table.with_notes("decimal commas")
    return table


def padded(cells: Row, width: int) -> Row:
    """A row cut or filled with empty cells to a width."""
    return cells[:width] + [""] * (width - len(cells))


def _name_columns(usual_row: Row) -> list[int]:
    """The columns that may hold names. In a narrow table, integers may be names too."""
    is_narrow = len(usual_row) <= _MAX_NARROW_WIDTH
    columns = []
    for column, cell in enumerate(usual_row):
        may_be_node = is_narrow and (column < 2 or "." not in cell)
        is_long_id = len(cell) > _MAX_EXACT_DIGITS and cell.isdecimal()  # a float would round it
        if column == 0 or may_be_node or is_long_id or is_text(cell):
            columns.append(column)
    return columns


def _checked_rows(rows: TextRows, block: Block) -> Iterator[tuple[int, Row]]:
    """The line number and the cells of each row, all of the block's width."""
    split = dialect.splitter(rows.text, rows.delimiter)
    for index in rows.data[block.rows.start : block.rows.stop]:
        cells = split(rows.lines[index])
        if len(cells) != block.width:
            if len(cells) < block.min_width or filled_width(cells) > block.width:
                raise InputError(
                    f"{rows.name}, line {index + 1}: {pluralize(len(cells), 'cells')} where the "
                    f"table has {block.width}, split at "
                    f"{dialect.NAMES.get(rows.delimiter, rows.delimiter)}"
                )
            cells = padded(cells, block.width)
        # Files that were joined repeat their header.
        if cells == block.header and any(map(is_text, cells)):
            continue
        yield index + 1, cells


def without_empty_columns(table: Table) -> Table:
    """Drop the columns that have neither a name nor a value, such as a spreadsheet's margin."""
    has_numbers = np.count_nonzero(~np.isnan(table.numbers), axis=0)
    kept = []
    for column in range(table.width):
        has_name = table.header and table.header[column]
        # Where the text was not kept, the column may be one of NaN.
        if has_numbers[column] or has_name or column not in table.texts or any(table.texts[column]):
            kept.append(column)
    if len(kept) in (0, table.width):
        return table
    return table.with_columns(kept)
