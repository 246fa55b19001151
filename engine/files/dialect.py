"""Finds the delimiter of a text table, and splits its lines into cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from operator import methodcaller
from typing import NamedTuple

from engine.files.numbers import is_number

Row = list[str]
"""The cells of one line."""

SPACES = " "
"""The delimiter that stands for any run of spaces and tabs."""
NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}
"""The delimiters. Those that are least likely to occur inside a cell come first, and win."""

_DECIMAL_COMMA_NUMBER = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d+)?")
_INSPECTED_WORDS = 50
_BLANKS = " \t\r\v\f\x1c\x1d\x1e\x1f"  # what str.strip removes within a line of ASCII


class Commonest(NamedTuple):
    """The most frequent of some values, and the fraction of them that equal it."""

    value: int
    fraction: float


def split(line: str, delimiter: str) -> Row:
    """The cells of a line, without padding or quotes.

    >>> split('a , "b, c",1', ",")
    ['a', 'b, c', '1']
    """
    if delimiter == SPACES and " # " in line:
        line = line.partition(" # ")[0]
    if '"' in line:
        if delimiter == SPACES:
            line = line.replace("\t", " ").strip()
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            return [cell.strip() for cell in cells]
        except csv.Error:
            pass  # the quote is then part of a cell
    if delimiter != SPACES:
        return [cell.strip() for cell in line.split(delimiter)]
    if line.isascii():
        return line.split()
    # str.split would also split at the no-break spaces that group digits.
    return re.findall(r"[^ \t]+", line.strip())


def splitter(text: str, delimiter: str) -> Callable[[str], Row]:
    """A function that does what `split` does to the lines of a text, faster if they are plain.

    >>> splitter("a,b", ",")("a,b"), splitter("a , b", ",")("a , b")
    (['a', 'b'], ['a', 'b'])
    """
    if text.isascii() and '"' not in text:
        if delimiter == SPACES and " # " not in text:
            return str.split
        has_padding = any(blank in text for blank in _BLANKS if blank != delimiter)
        if delimiter != SPACES and not has_padding:
            return methodcaller("split", delimiter)
    return partial(split, delimiter=delimiter)


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last one that is not empty."""
    width = len(cells)
    while width and not cells[width - 1]:
        width -= 1
    return width


def commonest(values: Sequence[int]) -> Commonest:
    """The most frequent value. A tie goes to the later one, since titles come first in a file."""
    value, count = Counter(reversed(values)).most_common(1)[0]
    return Commonest(value, count / len(values))


def find_delimiter(sample: Sequence[str], decimal: str) -> str:
    """The delimiter that splits most of the sampled lines into the same number of cells.

    ``decimal`` is the option of that name. With one column, the result makes no difference.

    >>> find_delimiter(["left insula;1,5", "right insula;2,5"], "auto")
    ';'
    """
    delimiter = _delimiter_by_widths(sample, decimal)
    if delimiter == SPACES:
        return _delimiter_around_names(sample) or SPACES
    return delimiter


def _delimiter_around_names(sample: Sequence[str]) -> str | None:
    """Spaces belong to the names if a name with a space begins one line and recurs in another.

    >>> _delimiter_around_names(["L V1,R V1,L V2", "R V1,L V2", "L V2"])
    ','
    """
    for delimiter in "\t;,":
        if not any(delimiter in line for line in sample):
            continue
        first_cells = set()
        later_cells = set()
        for line in sample:
            first, *later = split(line, delimiter) or [""]
            first_cells.add(first)
            later_cells.update(later)
        for name in first_cells & later_cells:
            if " " in name and not all(map(is_number, name.split())):
                return delimiter
    return None


def _delimiter_by_widths(sample: Sequence[str], decimal: str) -> str:
    widths = {}
    for delimiter in NAMES:
        widths[delimiter] = commonest([len(split(line, delimiter)) for line in sample])
    fitting = [key for key, width in widths.items() if width.value > 1 and width.fraction >= 0.5]
    if not fitting:
        return _delimiter_of_uneven_lines(sample, decimal)

    best = fitting[0]
    if best == "," and _commas_are_decimal(sample, decimal, spaces_fit=SPACES in fitting):
        return SPACES
    # Tabs that only align columns come in varying numbers.
    if best == "\t" and widths["\t"].fraction < widths[SPACES].fraction:
        return SPACES
    if best == "\t" and widths[SPACES].fraction > 0.9 and _mixes_tabs_and_spaces(sample):
        return SPACES
    return best


def _delimiter_of_uneven_lines(sample: Sequence[str], decimal: str) -> str:
    """Where the lines differ in width, the delimiter is the one that most of them contain.

    >>> _delimiter_of_uneven_lines(["a;b", "b;c;d", "c;a;d;e"], "auto")
    ';'
    """
    for delimiter in "\t;,":
        if delimiter == "," and decimal == "comma":
            continue
        if sum(delimiter in line for line in sample) > len(sample) / 2:
            return delimiter
    # In an adjacency list, most lines may hold one name only.
    has_decimal_commas = any("," in line and is_number(line) for line in sample)
    if not has_decimal_commas and not any(" " in line.strip() for line in sample):
        for delimiter in "\t;,":
            if any(delimiter in line for line in sample):
                return delimiter
    return SPACES


def _mixes_tabs_and_spaces(sample: Sequence[str]) -> bool:
    """Whether the last lines hold only numbers, with spaces between some of them.

    >>> _mixes_tabs_and_spaces(["1 2\\t0.5", "2 3\\t0.7"])
    True
    """
    for line in sample[-3:]:
        words = line.split()[:_INSPECTED_WORDS]
        if " " not in line.strip() or not all(map(is_number, words)):
            return False
    return True


def _commas_are_decimal(sample: Sequence[str], decimal: str, *, spaces_fit: bool) -> bool:
    """Whether commas that could be delimiters are decimal marks.

    >>> _commas_are_decimal(["3,5", "2,05"], "auto", spaces_fit=False)
    True
    >>> _commas_are_decimal(["3,5", "2,5"], "auto", spaces_fit=False)
    False
    """
    body = sample[len(sample) // 4 :]
    if decimal == "point" or any('"' in line for line in body):
        return False
    words: list[str] = []
    for line in body:
        words += [word for word in line.split()[:_INSPECTED_WORDS] if "," in word]
    if not all(map(_DECIMAL_COMMA_NUMBER.fullmatch, words)):
        return False
    if spaces_fit or decimal == "comma":
        return True

    # That leaves one number or two integers on each line. An integer is not written 05 or 5e3.
    if any(re.search(r",0\d|[eE]", word) for word in words):
        return True
    # Nor is a node's number negative, and two columns would have two titles.
    has_one_title = "," not in sample[0] and len(sample[0].split()) == 1
    return has_one_title and any("-" in word for word in words)
