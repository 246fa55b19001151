"""Reads a text table, whatever its delimiter, comments, titles and notation of numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from engine.base.arrays import Array, Floats, Ints
from engine.base.errors import InputError, pluralize, quoted, unknown_name_error
from engine.base.parameters import format_value
from engine.files import dialect
from engine.files.heading import Row, find_heading, is_text, plain
from engine.files.numbers import decimal_mark, is_number, parse_column
from engine.files.options import FileOptions

MAX_CELLS = 2**25
MAX_ROWS = 10_500_000
COMMENT = re.compile(r'[ "]*(#(?!(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!))|%|//|```)')
_NARROW = 16
_CHUNK_CELLS = 2**17
_INDEX_NAMES = ("", "unnamed0", "index", "id", "no", "nr", "row", "n", "edge", "edgeid")


@dataclass(frozen=True)
class Table:
    """The data rows of a file, or an array."""

    name: str
    """Quoted, for messages."""
    numbers: Floats
    """NaN where a cell is missing or holds text."""
    header: Row | None = None
    texts: dict[int, Sequence[str]] = field(default_factory=dict)
    """The cells of the columns that may hold names."""
    first_text: dict[int, tuple[int, str]] = field(default_factory=dict)
    """For each column with text in it, the first such row and cell."""
    lines: Ints | None = None
    notes: tuple[str, ...] = ()
    comments: str = ""

    @property
    def width(self) -> int:
        """Number of columns."""
        return self.numbers.shape[1]

    def __len__(self) -> int:
        return len(self.numbers)

    def title(self, column: int) -> str:
        """A column's name, or its number."""
        return (self.header and self.header[column]) or str(column + 1)

    def find(self, wanted: str) -> int:
        """A column by its name, in any case, or by its number."""
        titles = [self.title(column) for column in range(self.width)]
        numbers = [str(column + 1) for column in range(self.width)]
        for names in (titles, [title.lower() for title in titles], numbers):
            for form in (wanted.strip(), wanted.strip().lower()):
                if form in names:
                    return names.index(form)
        raise unknown_name_error(f"column of {self.name}", wanted, titles)

    def named(self, *names: str) -> int | None:
        """The column that has the first of some plain names."""
        held = [plain(title) for title in self.header or ()]
        return next((held.index(name) for name in names if name in held), None)

    def text(self, column: int) -> Sequence[str]:
        """A column's cells as text."""
        return self.texts.get(column) or [
            format_value(value) if value == value else ""
            for value in self.numbers[:, column].tolist()
        ]

    def is_words(self, column: int) -> bool:
        """Whether a column holds text by design, rather than a slip among numbers."""
        filled = np.isfinite(self.numbers[:, column]).mean() if column in self.first_text else 1
        return bool(filled <= 0.5)

    def is_whole(self, column: int) -> bool:
        """Whether a column holds only whole numbers."""
        values = self.numbers[:, column]
        return bool(np.isfinite(values).all() and (values == np.round(values)).all())

    def counts_rows(self, column: int) -> bool:
        """Whether a column reads 0, 1, 2... or 1, 2, 3..."""
        values = self.numbers[:, column]
        return bool(values[0] in (0, 1) and (values == values[0] + np.arange(len(self))).all())

    def has_index(self) -> bool:
        """Whether the first column is headed as a spreadsheet's or a data frame's index is."""
        if not self.header or self.width < 2 or plain(self.header[0]) not in _INDEX_NAMES:
            return False
        return not plain(self.header[0]) or len(set(self.text(0))) == len(self)

    def place(self, row: int) -> str:
        """Where a row stands, for a message."""
        return f"{self.name}, " + (
            f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"
        )

    def require_numbers(self, columns: Sequence[int]) -> Floats:
        """The values of columns that must hold no text."""
        for column in columns:
            if column in self.first_text:
                row, cell = self.first_text[column]
                raise InputError(
                    f"{self.place(row)}, column {quoted(self.title(column))}: "
                    f"{quoted(cell)} is not a number"
                )
        return self.numbers[:, list(columns)]

    def rows_where(self, chosen: Array) -> Table:
        """Some of the rows."""
        rows = np.flatnonzero(chosen)
        texts: dict[int, Sequence[str]] = {
            column: [cells[row] for row in rows.tolist()] for column, cells in self.texts.items()
        }
        first_text = {
            column: (at, texts[column][at])
            for column in self.first_text.keys() & texts.keys()
            if (at := parse_column(texts[column], "either")[1]) is not None
        }
        lines = rows + 1 if self.lines is None else self.lines[rows]
        return replace(
            self, numbers=self.numbers[rows], texts=texts, first_text=first_text, lines=lines
        )


def parse_table(text: str, name: str, options: FileOptions, delimiter: str = "") -> Table:
    """The table in a text."""
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{name} has more lines than the limit of {MAX_ROWS:,}")
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*\n', text):
        text, delimiter = text[declared.end() - 1 :], declared[1]
    lines = _joined(text.split("\n")) if '"' in text else text.split("\n")
    content = [at for at, line in enumerate(lines) if line.strip(' \t,;|"')]
    data = [at for at in content if not COMMENT.match(lines[at])]
    data = data or [at for at in content if re.match(r"#\w+[\s,;]+#?\w", lines[at])]
    if not data:
        raise InputError(f"{name} holds no data")
    delimiter = delimiter or dialect.find_delimiter(_sample(lines, data), options.decimal)
    usual = dialect.split(lines[data[len(data) // 2]], delimiter)
    if len(data) * len(usual) > MAX_CELLS:
        raise InputError(f"{name} has more cells than the limit of {MAX_CELLS:,}")
    if len(data) < len(content) and len(usual) > 1 and not is_number(usual[0]):
        tags = (at for at in content if re.match(r'"?[#%]\w', lines[at]))  # names such as #tag
        data = sorted(
            {*data, *(at for at in tags if len(dialect.split(lines[at], delimiter)) == len(usual))}
        )
    rows = [dialect.split(line, delimiter) for line in _sample(lines, data)]
    width = dialect.commonest([dialect.filled_width(row) for row in rows])[0]
    header, first = find_heading(rows, width, options.header, name)
    comments = [lines[at] for at in content[: content.index(data[0])]]
    if header is None and comments and options.header != "no":
        header = _commented_header(comments[-1], delimiter, width)
        titles = first
    else:
        titles = first - (header is not None)
    notes = [f"skipped {pluralize(titles, 'lines')} above the table"] * bool(titles)
    if later := len(content) - len(data) - len(comments):
        notes.append(f"skipped {pluralize(later, 'comment lines')} inside the table")
    data = data[first:]
    while len(data) > 1 and _is_footer(dialect.split(lines[data[-1]], delimiter), rows, width):
        notes.append(f"skipped line {data[-1] + 1}, {quoted(lines[data.pop()].strip(), 30)}")
    if not data:
        raise InputError(f"{name} holds a header and no data")
    mark = options.decimal
    mark = decimal_mark(text, delimiter, name) if mark == "auto" else mark
    notes += ["decimal commas"] * (mark != "point")
    most = max(width, dialect.filled_width(header or ()), *map(dialect.filled_width, rows[first:]))
    most = min(most, max(width, dialect.commonest(list(map(len, rows)))[0], len(header or ())))
    header = header and (header + [""] * most)[:most]
    body = _checked_rows(lines, data, delimiter, range(width, most + 1), header, name)
    table = _collect(body, len(data), most, rows[-1], mark, name)
    return _without_margin(
        replace(table, header=header, notes=tuple(notes), comments="\n".join(comments[:20]))
    )


def _joined(lines: list[str]) -> list[str]:
    """Put a quoted cell with line breaks on one line. Line numbers stay as they are."""
    for at, line in enumerate(lines):
        if line.count('"') % 2 and re.search(r'(^|[,;\t])"', line):
            odd = [end for end, more in enumerate(lines[at : at + 8], at) if more.count('"') % 2]
            if len(odd) > 1:
                lines[at : odd[1] + 1] = [" ".join(lines[at : odd[1] + 1]), *[""] * (odd[1] - at)]
    return lines


def _sample(lines: list[str], data: list[int]) -> list[str]:
    """The first lines, and some from all over."""
    count = max(4, min(200, 200_000 // len(lines[data[-1]])))
    head = min(count, 40)
    return [lines[at] for at in (*data[:head], *data[head :: len(data) // count + 1])]


def _commented_header(line: str, delimiter: str, width: int) -> Row | None:
    """As in AFNI's ``#1 #2 #3`` and numpy's ``# a b c``."""
    cells = dialect.split(line.strip().lstrip("#%/ "), delimiter)
    names = [cell.lstrip("#") for cell in cells[: dialect.filled_width(cells)]]
    commented_row = all(is_number(cell) for cell in cells) and line.count("#") < 2
    return names if len(names) == width > 1 and not commented_row else None


def _is_footer(cells: Row, rows: list[Row], width: int) -> bool:
    """A note or a total under the table; a cut-off last row is not one."""
    usual = rows[len(rows) // 2]
    if plain(cells[0]) in ("total", "sum", "totals"):
        return "" in cells[:width] or not is_text(usual[0])
    worded = " " in cells[0] or not is_text(usual[0])
    alone = dialect.filled_width(cells) == 1 < width or len(cells) != len(usual)
    return alone and worded and is_text(cells[0]) and not any(map(is_number, cells[1:2]))


def _checked_rows(
    lines: list[str], data: list[int], delimiter: str, widths: range, header: Row | None, name: str
) -> Iterator[tuple[int, Row]]:
    most = widths[-1]
    for at in data:
        cells = dialect.split(lines[at], delimiter)
        if len(cells) != most:
            if len(cells) < widths[0] or dialect.filled_width(cells) > most:
                raise InputError(
                    f"{name}, line {at + 1}: {pluralize(len(cells), 'cells')} where the table has "
                    f"{most}, split at {dialect.NAMES.get(delimiter, delimiter)}"
                )
            cells = (cells + [""] * most)[:most]
        if cells != header or not any(map(is_text, cells)):
            yield at + 1, cells


def _collect(
    body: Iterator[tuple[int, Row]], count: int, width: int, usual: Row, mark: str, name: str
) -> Table:
    """Numbers for every column, a piece at a time; text only where it may be needed."""
    usual = (usual + [""] * width)[:width]
    texts: dict[int, list[str]] = {
        column: []
        for column, cell in enumerate(usual)
        if column == 0 or is_text(cell) or (width <= _NARROW and (column < 2 or "." not in cell))
    }
    numbers, lines = np.empty((count, width)), np.empty(count, np.int64)
    first_text: dict[int, tuple[int, str]] = {}
    shared: dict[str, str] = {}
    done = 0
    while chunk := list(islice(body, max(_CHUNK_CELLS // width, 64))):
        end = done + len(chunk)
        lines[done:end] = [line for line, _ in chunk]
        for column, cells in enumerate(zip(*(row for _, row in chunk), strict=True)):
            numbers[done:end, column], at = parse_column(cells, mark)
            if at is not None:
                first_text.setdefault(column, (done + at, cells[at]))
            if column in texts:
                texts[column] += map(shared.setdefault, cells, cells)
        done = end
    if not done:
        raise InputError(f"{name} holds a header and no data")
    return Table(name, numbers[:done], None, dict(texts), first_text, lines[:done])


def _without_margin(table: Table) -> Table:
    """Drop columns that have neither a name nor a value."""
    empty = np.isnan(table.numbers).sum(axis=0) == len(table)
    kept = [
        column
        for column in range(table.width)
        if not empty[column]
        or any(table.texts.get(column, "x"))
        or (table.header and table.header[column])
    ]
    if len(kept) in (0, table.width):
        return table
    return replace(
        table,
        numbers=table.numbers[:, kept],
        header=table.header and [table.header[column] for column in kept],
        texts={at: table.texts[c] for at, c in enumerate(kept) if c in table.texts},
        first_text={at: table.first_text[c] for at, c in enumerate(kept) if c in table.first_text},
    )
