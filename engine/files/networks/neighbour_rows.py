"""Tidies the lines of an adjacency list that was saved as a table, with titles and padding.

In the examples, ``rows("a b", "b c")`` stands for the `TextRows` of a file with those two lines.
"""

import re
from collections.abc import Sequence
from itertools import chain

from engine.files.column_names import NODE, SOURCE, counts_up, plain
from engine.files.dialect import Row, filled_width
from engine.files.numbers import is_number, is_text
from engine.files.rows import TextRows
from engine.files.sample import are_distinct

LIST_SEPARATOR = re.compile(r"\s*[,;|]\s*|\s+")
_PUNCTUATION = re.compile(r"\s*[,;|]\s*")
_PADDING = ("", "NA", "NaN", "nan")
# Looking for the nodes in another column splits every line, which a long edge list cannot afford.
_MAX_REORDERED_LINES = 50_000
_MIN_UNMENTIONED_ROWS = 4


def as_list(cells: Row) -> Row:
    """A line as a node and its neighbours.

    A node may have a colon after it, R pads short rows with NA, and pandas writes 3.0 in a column
    with gaps.

    >>> as_list(["1:", "2", "3.0", "NA"])
    ['1', '2', '3']
    """
    width = filled_width(cells)
    # In a pair, NA is more likely a name, such as that of Namibia.
    while len(cells) > 2 and width > 1 and cells[width - 1] in _PADDING:
        width -= 1
    cells = cells[:width] or [""]
    if len(cells) > 1 and cells[1] in (":", "->"):
        cells = [cells[0], *cells[2:]]
    cells = [*cells[0].removesuffix(":").split(": ", maxsplit=1), *cells[1:]]
    return [re.sub(r"^(\d+)\.0$", r"\1", cell) if "." in cell else cell for cell in cells]


def begins_with_numbering(rows: TextRows) -> bool:
    """Whether the first line counts the nodes, or numbers the columns as pandas does.

    >>> begins_with_numbering(rows("0,1,2", "1,2,3.0", "2,1,", "3,1,"))
    True
    >>> begins_with_numbering(rows("0,1,2", "1,2,3", "2,1,", "3,1,"))
    False
    """
    first, *below = rows.sample
    if len({len(as_list(row)) for row in below}) < 2:
        return False
    heads_another_line = any(row[0] == first[0] for row in below)
    if first[: filled_width(first)] == [str(len(rows) - 1)]:
        return heads_another_line or not any(first[0] in row for row in below)
    if any(len(row) != len(first) for row in below):
        return False
    if not first[0]:
        return counts_up(first[1:])
    if first[0] != "0" or not counts_up(first):
        return False
    return heads_another_line or any(row[-1].endswith(".0") or is_text(row[0]) for row in below)


def begins_with_title(lists: list[Row]) -> bool:
    """A first line that shares no name with the others is a title if its words say so.

    It is also one if it alone has neighbours with no line of their own.

    >>> begins_with_title([["who", "knows"], ["a", "b", "c"], ["b", "c"], ["c"]])
    True
    """
    first, *below = lists
    others = set(chain.from_iterable(below))
    if others.intersection(first) or not all(map(is_text, first)):
        return False
    heads = {cells[0] for cells in below}
    if all(map(str.isdecimal, heads)) or (len(first) > 1 and others == heads):
        return True
    title = plain(first[0])
    is_called_source = len(title) > 1 and SOURCE.fullmatch(title) and not title[-1].isdigit()
    has_only_spaces = " " in first[0] and not any(" " in head for head in heads)
    return bool(NODE.fullmatch(title) or is_called_source or has_only_spaces)


def has_row_index(lists: list[Row]) -> bool:
    """Whether the first column is the untitled index of a data frame, beside two columns of nodes.

    Its numbers are not nodes if they go on well beyond the largest node that the others mention.

    >>> links = ["1 2", "1 3", "1 4", "2 3", "2 4", "3 4", "4 1", "4 2"]
    >>> body = [f"{row} {link}".split() for row, link in enumerate(links, start=1)]
    >>> has_row_index([["", "V1", "V2"], *body]), has_row_index([["", "V1", "V2"], *body[:4]])
    (True, False)
    """
    header, *below = lists
    widths = set(map(len, below))
    if len(widths) != 1 or min(widths) < 3:
        return False
    # R's write.table leaves out the empty title.
    is_untitled = not header[0] or (widths == {len(header) + 1} and all(map(is_text, header)))
    index = [cells[0] for cells in below]
    if not is_untitled or not counts_up(index):
        return False
    mentioned = set(chain.from_iterable(cells[1:3] for cells in below))
    return mentioned.isdisjoint(index[-_MIN_UNMENTIONED_ROWS:])


def with_nodes_first(rows: TextRows) -> list[Row] | None:
    """The lists of a table whose nodes are in another column than the first.

    That column has each node once, and every other cell is one of its nodes. A header is left out.

    >>> with_nodes_first(rows("b,c,a", "a,,b", "a,,c"))
    [['a', 'b', 'c'], ['b', 'a'], ['c', 'a']]
    """
    below = rows.sample[1:]
    width = len(rows.sample[0])
    if width < 3 or len(rows) > _MAX_REORDERED_LINES or not _may_be_neighbours(below, width):
        return None
    table = [rows.cells(row) for row in range(len(rows))]
    if any(len(row) != width for row in table):
        return None
    if set(filter(None, table[0])).isdisjoint(chain.from_iterable(table[1:])):
        table = table[1:]
    filled_rows = [as_list([cell for cell in row if cell not in _PADDING]) for row in table]
    nodes = set(chain.from_iterable(filled_rows))
    if len(nodes) != len(table) or not all(map(are_distinct, filled_rows)):
        return None
    complete = [column for column in range(width) if {row[column] for row in table} == nodes]
    if len(complete) != 1 or complete == [0]:
        return None
    lists = []
    for row, cells in zip(table, filled_rows, strict=True):
        head = row[complete[0]]
        lists.append([head, *(cell for cell in cells if cell != head)])
    return lists


def _may_be_neighbours(sample: Sequence[Row], width: int) -> bool:
    """Without gaps, numbers may as well be links and their ids."""
    if not sample or any(len(row) != width for row in sample):
        return False
    cells = set(chain.from_iterable(sample))
    numbers = list(filter(is_number, cells))
    if not all(number.removesuffix(".0").isdecimal() for number in numbers):
        return False
    return not numbers or not cells.isdisjoint(_PADDING)


def unpacked(lists: list[Row]) -> list[Row] | None:
    """The lists, if the second cell of each holds all the neighbours and these head lines too.

    >>> unpacked([["a", "['b 1', 'c']"], ["b 1", "c"], ["c"]])
    [['a', 'b 1', 'c'], ['b 1', 'c'], ['c']]
    """
    heads = {cells[0] for cells in lists}
    longer_lists = [[head, *_names_in("".join(rest), heads)] for head, *rest in lists]
    neighbours = set(chain.from_iterable(cells[1:] for cells in longer_lists))
    if longer_lists == lists or len(neighbours & heads) <= len(neighbours) / 2:
        return None
    return longer_lists


def _names_in(cell: str, heads: set[str]) -> list[str]:
    if cell in heads:
        return [cell]
    packed = cell.strip("[]{}()")
    # Spaces divide names only where they are not part of them.
    names = [name.strip("'\"") for name in _PUNCTUATION.split(packed)]
    if heads.isdisjoint(names):
        names = [name.strip("'\"") for name in LIST_SEPARATOR.split(packed)]
    return list(filter(None, names))
