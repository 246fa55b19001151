"""Finds the column of a partition table that names the nodes, and the one with their labels."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from engine.base.errors import AmbiguousInput, InputError, quoted, quoted_list
from engine.files.column_names import (
    INDEX,
    MODULE,
    NODE,
    are_automatic_names,
    counts_up,
    numbers_in_names,
    plain,
)
from engine.files.numbers import is_number, is_text
from engine.files.table import find_column

_MIN_MATCHING_FRACTION = 0.8
_NOT_A_LABEL = re.compile(r"\w*colou?r\w*|red|green|blue|alpha|hex|rgba?|flow")
_AXIS_OR_PRIMARY = re.compile(r"[rgbaxyz]")
_COLOUR = re.compile(r"#[0-9a-fA-F]{6,8}")


class Column(NamedTuple):
    """A column of a partition table."""

    position: int
    title: str
    cells: Sequence[str]

    @property
    def name(self) -> str:
        """Its title, or else its number from 1."""
        return self.title or str(self.position + 1)

    def is_distinct(self) -> bool:
        """Whether no two cells are equal."""
        return len(set(self.cells)) == len(self.cells)

    def has_names(self) -> bool:
        """Whether it holds a different word in each row."""
        return self.is_distinct() and all(map(is_text, self.cells))

    def has_fractions(self) -> bool:
        """Whether it holds measurements."""
        return any(is_number(cell) and re.search("[.,]", cell) for cell in set(self.cells))

    def is_index(self) -> bool:
        """Whether it only counts the rows."""
        return counts_up(self.cells)

    def is_path(self) -> bool:
        """Whether it holds the paths of an Infomap tree, such as 2:1:4."""
        return all(re.fullmatch(r"\d+(:\d+)+", cell) for cell in self.cells) and self.is_distinct()


class Nodes(NamedTuple):
    """Which node each row is about."""

    column: Column | None
    """None if the rows are simply in the order of the nodes."""
    cells: Sequence[str]
    known: Sequence[str]
    """The nodes of the network, as those cells spell them."""
    description: str


def spellings(names: Sequence[str]) -> list[Sequence[str]]:
    """A file may give the nodes by name, or by their position from 0 or from 1."""
    numbers = [str(number) for number in range(len(names) + 1)]
    return [names, numbers[:-1], numbers[1:]]


def find_node_column(columns: list[Column], names: Sequence[str], file: str) -> Nodes | None:
    """The column that matches the nodes best. An index matches by chance, so it comes last.

    >>> labels(",node,module", "0,2,y", "1,0,x", "2,1,x", nodes="012")
    ['x', 'x', 'y']
    """
    if len(columns) < 2:
        return None
    matches = []
    for column in columns:
        if in_order := _nodes_that_share_names(column, names):
            return in_order
        for known in spellings(names):
            if strength := _strength_of_match(column, known, is_by_name=known is names):
                manner = "name" if known is names else "position"
                description = f"nodes by {manner} from column {quoted(column.name)}"
                matches.append((strength, Nodes(column, column.cells, known, description)))
    if not matches:
        return _nodes_in_order(columns, names, file)
    _, best = max(matches, key=lambda match: match[0])
    if best.known is not names:
        _check_no_other_names(columns, names, file)
    return best


def _nodes_that_share_names(column: Column, names: Sequence[str]) -> Nodes | None:
    """A column in which names repeat can be used if it lists its nodes in their own order.

    pandas calls the second node named X "X.1", and our own readers add "#" and its number.
    Rows for other nodes, such as series that were dropped, may stand in between.

    >>> labels("a,x", "gone,y", "b,x", "a,y", "c,y", "d,y", nodes=["a", "b", "a.1", "c", "d"])
    ['x', 'x', 'y', 'y', 'y']
    """
    listed = set(column.cells)
    if len(listed) == len(column.cells):
        return None
    positions = spellings(names)[1]
    bare_names = {}
    for position, name in zip(positions, names, strict=True):
        bare = name if name in listed else re.sub(r"[.#][0-9]+$", "", name)
        if bare in listed:
            bare_names[position] = bare
    nodes = set(bare_names.values())
    rows = [row for row, cell in enumerate(column.cells) if cell in nodes]
    if [column.cells[row] for row in rows] != list(bare_names.values()):
        return None
    # If only other nodes share a name, the rest are matched by name like any others.
    if len(rows) == len(nodes) or len(rows) < _MIN_MATCHING_FRACTION * len(column.cells):
        return None
    position_of_row = dict(zip(rows, bare_names, strict=True))
    cells = [position_of_row.get(row, f"row {row}") for row in range(len(column.cells))]
    description = f"nodes by name and order from column {quoted(column.name)}"
    return Nodes(column, cells, positions, description)


def _strength_of_match(
    column: Column, known: Sequence[str], *, is_by_name: bool
) -> tuple[bool, ...] | None:
    """The evidence that a column holds the nodes, the weightiest first. None if it cannot."""
    cells = set(column.cells)
    shared = cells.intersection(known)
    is_exact = len(shared) == len(known) == len(cells)
    has_every_node = len(shared) == len(known)
    is_mostly_nodes = len(shared) >= _MIN_MATCHING_FRACTION * len(column.cells)
    if not is_exact and not (is_by_name and (has_every_node or is_mostly_nodes)):
        return None
    title = plain(column.title)
    if MODULE.fullmatch(title) and not NODE.fullmatch(title):
        return None
    is_bare_index = column.is_index() and title in ("", "unnamed0")
    return (
        any(map(is_text, shared)),
        has_every_node,
        not is_bare_index,
        bool(NODE.fullmatch(title) or INDEX.fullmatch(title)),
        is_by_name and title != "index",
        is_by_name,
    )


def _check_no_other_names(columns: list[Column], names: Sequence[str], file: str) -> None:
    """Positions cannot be trusted if the file has some of the nodes' names in other rows."""
    for column in filter(Column.has_names, columns):
        position_of = {_loosely(name): position for position, name in enumerate(names)}
        for row, cell in enumerate(column.cells):
            if position_of.get(_loosely(cell), row) != row:
                unknown = [name for name in column.cells if name not in names]
                raise InputError(
                    f"{file}: the network has no node {quoted_list(unknown, most=3)}; spell the "
                    f"names in column {quoted(column.name)} as the network does"
                )


def _loosely(name: str) -> str:
    return plain(name) or name


def _nodes_in_order(columns: list[Column], names: Sequence[str], file: str) -> Nodes | None:
    """An atlas has a row for each node of a matrix, whose own names only count: 1, 2 or V1, V2.

    >>> labels("a,x", "b,x", "c,y", nodes=["V1", "V2", "V3"])
    ['x', 'x', 'y']

    If the atlas numbers its names too, those numbers give the order.

    >>> labels("roi2,x", "roi3,y", "roi1,x", nodes=["V1", "V2", "V3"])
    ['x', 'x', 'y']
    """
    positions = spellings(names)[1]
    if len(columns[0].cells) != len(names) or not are_automatic_names(names):
        return None
    for column in filter(Column.has_names, columns):
        numbers = numbers_in_names(column.cells)
        for known in spellings(names)[1:]:
            if numbers != known and set(numbers) == set(known):
                description = f"nodes by the numbers in column {quoted(column.name)}"
                return Nodes(column, numbers, known, description)
    _check_no_other_names(columns, names, file)
    nodes = {*names, *numbers_in_names(names)}
    # Integers that are nodes for the most part show that the rows are not in order.
    for column in columns:
        if len(set(column.cells).intersection(nodes)) > len(names) / 2:
            return None
    return Nodes(None, positions, positions, "a row for each node in order")


def is_choice(wanted: str, columns: list[Column]) -> bool:
    """Whether the value of ``--attribute`` is about these columns, which may have no titles."""
    return bool(wanted) and (wanted.isdecimal() or any(column.title for column in columns))


def find_label_column(
    columns: list[Column], node_column: Column | None, wanted: str, file: str
) -> Column | None:
    """The column that was asked for, or the only one that can hold modules, or is called so.

    >>> labels("name,degree,modularity_class", "a,1,0", "b,1,0", "c,2,1", nodes="abc")
    ['0', '0', '1']
    """
    if is_choice(wanted, columns):
        return columns[find_column([column.name for column in columns], wanted, file)]
    others = [column for column in columns if column is not node_column and any(column.cells)]
    if paths := list(filter(Column.is_path, others)):
        return paths[0]

    titled = [column for column in others if MODULE.fullmatch(plain(column.title))]
    groupings = list(filter(_groups_nodes, others))
    # x beside y is a coordinate, and r beside g a colour. Alone, x is R's title for any vector.
    letters = [column for column in others if _AXIS_OR_PRIMARY.fullmatch(plain(column.title))]
    if len(letters) > 1 or len(groupings) > 1:
        groupings = [column for column in groupings if column not in letters]
    candidates = [column for column in titled if column in groupings] or groupings
    if not candidates:
        return _only_column_left(titled or others, node_column)
    # Where nothing has a title, integers beside further integers may as well be a colour.
    is_doubtful = not titled and not is_text(candidates[0].cells[0]) and _count_codes(others) > 1
    all_agree = all(same_groups(candidates[0].cells, other.cells) for other in candidates[1:])
    if is_doubtful or not all_agree:
        cause = f"{file}: it is not clear which column holds the modules"
        raise AmbiguousInput(cause, "attribute", [column.name for column in candidates])
    return candidates[0]


def _groups_nodes(column: Column) -> bool:
    """Labels repeat, but are not all the same, and are neither measurements nor colours."""
    labels = set(column.cells)
    if not 1 < len(labels) < len(column.cells) or column.has_fractions():
        return False
    is_colour = all(map(_COLOUR.fullmatch, labels))
    return not is_colour and not _NOT_A_LABEL.fullmatch(plain(column.title))


def _count_codes(columns: list[Column]) -> int:
    """The number of columns of integers that vary, and do not merely count the rows."""
    count = 0
    for column in columns:
        varies = len(set(column.cells)) > 1 and not column.is_index()
        if varies and all(map(str.isdecimal, column.cells)):
            count += 1
    return count


def _only_column_left(others: list[Column], node_column: Column | None) -> Column | None:
    """Beside the nodes, a single column holds the labels even if they make odd modules."""
    others = [column for column in others if not column.is_index()] or others
    if len(others) != 1 or node_column is None:
        return None
    column = others[0]
    is_called_so = MODULE.fullmatch(plain(column.title))
    # A list of names, codes or measurements would put each node in a module of its own.
    if column.is_distinct() and not is_called_so:
        return None
    return column


def same_groups(first: Sequence[object], second: Sequence[object]) -> bool:
    """Whether two lists of labels divide the nodes alike, whatever they call the groups."""
    pairs = set(zip(first, second, strict=True))
    return len(pairs) == len(set(first)) == len(set(second))
