"""Separates the data lines of a text from its comments, before any table is made of them."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from engine.base.errors import InputError
from engine.files import dialect
from engine.files.dialect import Row
from engine.files.numbers import is_number
from engine.files.options import FileOptions
from engine.files.table import check_cells

MAX_ROWS = 10_500_000
_FSL_KEYWORD = r"/(Num(Waves|Points|Contrasts)|PPheights|Matrix)\b"
# A spreadsheet's error values begin with # too, but they are cells.
COMMENT = re.compile(
    r'[ "]*(#(?!(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!))|%|//|```|' + _FSL_KEYWORD + ")"
)

_EXCEL_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[^\w\n]*\n')
# R prints [,2] above a column and [2,] before a row. Those commas are no delimiters.
_R_LABEL = re.compile(r"\[(?:,(\d+)|(\d+),)\]")
_ONLY_PUNCTUATION = ' \t,;|"'
_MAX_LINES_IN_CELL = 8
_SAMPLED_FIRST_LINES = 40
_MAX_SAMPLED_LINES = 200
_MAX_SAMPLED_CHARACTERS = 200_000


@dataclass(frozen=True)
class TextRows:
    """The lines of a text that may hold data. They are split into cells on demand."""

    name: str
    """The file's name, quoted for messages."""
    text: str
    lines: list[str]
    """Every line of the text."""
    data: list[int]
    """The positions in ``lines`` of those that are neither empty nor comments."""
    delimiter: str
    comments: list[str]
    """The comment lines above the first data line."""
    later_comments: int
    """How many comment lines come after it."""
    options: FileOptions
    notes: tuple[str, ...] = ()
    is_sheet: bool = False

    def __len__(self) -> int:
        return len(self.data)

    def line(self, row: int) -> str:
        """A data line as it was written."""
        return self.lines[self.data[row]]

    def line_number(self, row: int) -> int:
        """The number of a data line in the file, from 1."""
        return self.data[row] + 1

    def cells(self, row: int) -> Row:
        """The cells of a data line."""
        return dialect.split(self.line(row), self.delimiter)

    def length(self, row: int) -> int:
        """The number of cells in a data line, empty ones included."""
        return len(self.cells(row))

    def with_empty_rows(self, width: int) -> "TextRows":
        """The same rows, and also the lines that hold just ``width`` empty cells."""
        empty_rows = []
        for index, line in enumerate(self.lines):
            if not line.strip(_ONLY_PUNCTUATION) and line.count(self.delimiter) == width - 1:
                empty_rows.append(index)
        return replace(self, data=sorted(self.data + empty_rows))

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows, and then some from all over the file."""
        lines = _sample_lines(self.lines, self.data)
        return [dialect.split(line, self.delimiter) for line in lines]


def split_rows(text: str, name: str, options: FileOptions, delimiter: str = "") -> TextRows:
    """Find the data lines of a text, and their delimiter unless it is given."""
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{name} has more lines than the limit of {MAX_ROWS:,}")
    if declared := _EXCEL_SEPARATOR_LINE.match(text):
        delimiter = declared[1]
        text = "\n" + text[declared.end() :]  # the line stays, empty, to keep the line numbers
    if _R_LABEL.search(text[:_MAX_SAMPLED_CHARACTERS]):
        text = _R_LABEL.sub(r"\1\2", text)
    lines = text.split("\n")
    if '"' in text:
        _join_quoted_line_breaks(lines)

    filled = [index for index, line in enumerate(lines) if line.strip(_ONLY_PUNCTUATION)]
    data = [index for index in filled if not COMMENT.match(lines[index])]
    if not data:
        # Every line may begin with a name such as #tag.
        data = [index for index in filled if re.match(r"#\w+[\s,;]+#?\w", lines[index])]
    if not data:
        raise InputError(f"{name} holds no data")

    delimiter = delimiter or dialect.find_delimiter(_sample_lines(lines, data), options.decimal)
    usual_row = dialect.split(lines[data[len(data) // 2]], delimiter)
    check_cells(len(data) * len(usual_row), name)
    if len(data) < len(filled):
        tagged = [index for index in filled if _is_tagged_row(lines[index], delimiter, usual_row)]
        data = sorted({*data, *tagged})

    comments = [lines[index] for index in filled[: filled.index(data[0])]]
    return TextRows(
        name=name,
        text=text,
        lines=lines,
        data=data,
        delimiter=delimiter,
        comments=comments,
        later_comments=len(filled) - len(data) - len(comments),
        options=options,
    )


def _is_tagged_row(line: str, delimiter: str, usual_row: Row) -> bool:
    """Whether a line that looks like a comment is a row whose first name begins with # or %.

    >>> _is_tagged_row("#physics,ann", ",", usual_row=["bob", "ann"])
    True
    >>> _is_tagged_row("# physics,ann", ",", usual_row=["bob", "ann"])
    False
    """
    if not re.match(r'"?[#%]\w', line) or len(usual_row) < 2 or is_number(usual_row[0]):
        return False
    return len(dialect.split(line, delimiter)) == len(usual_row)


def _join_quoted_line_breaks(lines: list[str]) -> None:
    """Put a quoted cell with line breaks on one line. Empty lines keep the numbering intact."""
    for start, line in enumerate(lines):
        opens_quote = line.count('"') % 2 == 1 and re.search(r'(^|[,;\t])"', line)
        if not opens_quote:
            continue
        for end in range(start + 1, min(start + _MAX_LINES_IN_CELL, len(lines))):
            if lines[end].count('"') % 2 == 1:
                lines[start] = " ".join(lines[start : end + 1])
                for emptied in range(start + 1, end + 1):
                    lines[emptied] = ""
                break


def _sample_lines(lines: list[str], data: list[int]) -> list[str]:
    """The first data lines, and some from all over. Fewer are taken if they are long."""
    affordable = _MAX_SAMPLED_CHARACTERS // len(lines[data[-1]])
    count = max(4, min(_MAX_SAMPLED_LINES, affordable))
    first = min(count, _SAMPLED_FIRST_LINES)
    stride = len(data) // count + 1
    return [lines[index] for index in data[:first] + data[first::stride]]
