"""Finds each node's label among rows of cells, by testing readings against the network's nodes.

In the examples, ``labels("a,1", "b,2", nodes="ab")`` stands for the labels that a file with those
two lines gives to a network with the nodes a and b.
"""

import re
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from engine.base.errors import InputError, pluralize, quoted
from engine.base.parameters import format_value
from engine.files.column_names import MODULE, NODE, counts_up, plain
from engine.files.dialect import Row, commonest, filled_width
from engine.files.networks.partition_columns import (
    Column,
    find_label_column,
    find_node_column,
    is_choice,
    spellings,
)
from engine.files.numbers import is_number, is_text
from engine.files.options import NetworkOptions
from engine.files.text_table import padded

UNASSIGNED = "unassigned"
USUAL_NAMES = (
    "module",
    "modules",
    "membership",
    "community",
    "communities",
    "gt",
    "club",
    "partition",
    "group",
    "cluster",
    "modularityclass",
    "faction",
    "ci",
    "value",
)
"""What a node attribute with modules may be called, the likeliest first."""

_MAX_TITLES = 3
_MISSING = ("nan", "NaN", "NA", "n/a", "N/A", "#N/A", "<NA>")
_BACKGROUND = re.compile(r"\w*(background|unknown|medialwall)\w*|none")
_INTEGER_AS_FLOAT = re.compile(r"-?\d{1,15}(\.0+|(\.\d+)?e\+\d\d)")


class Cells(NamedTuple):
    """The content of a partition file."""

    rows: list[Row]
    header: Row | None = None
    """The titles, if the format tells them from the data, as JSON does."""
    comment: Row | None = None
    """The words of the last comment above the rows, which may be their titles."""


class Labels(NamedTuple):
    """A label for each node, and the form in which the file gave them."""

    labels: list[str]
    form: str
    is_by_order: bool = True
    """False if the file names the nodes."""
    is_chosen: bool = False
    """Whether ``--attribute`` picked their column."""
    source: str = ""
    """The part of ``form`` that says which column of a table held the labels."""
    node_title: str = ""
    label_of_node: Mapping[str, str] = MappingProxyType({})
    """Every row of a table that names the nodes, also those that the network does not have."""
    has_title_zero: bool = False
    """Whether a first line was taken for pandas' title 0, which may also be a label."""


def label_of(value: object) -> str:
    """A cell as text, in which integers have one spelling.

    >>> label_of("2.000000000000000000e+00"), label_of(2.0), label_of("2.10")
    ('2', '2', '2.10')
    """
    if value is None or value != value:
        return ""
    text = format_value(value).strip()
    if _INTEGER_AS_FLOAT.fullmatch(text) and float(text).is_integer():
        return str(int(float(text)))
    return text


def find_labels(cells: Cells, names: Sequence[str], options: NetworkOptions, file: str) -> Labels:
    """Try each reading, below as few lines of titles as will do."""
    rows = _without_margin(cells.rows)
    if cells.header is not None:
        labels = _read_columns(rows, cells.header, names, options, file)
    else:
        labels = _read_below_titles(rows, cells.comment, names, options, file)
    labels = labels or _read_phrases(rows, names)
    if labels is None:
        raise InputError(
            f"{file} does not fit the {len(names):,} nodes, such as {quoted(names[0])}: it has "
            f"{pluralize(len(rows), 'lines')}, neither a label for each node, nor nodes with their "
            "labels, nor modules that list their nodes"
        )
    return labels._replace(
        labels=list(map(_or_unassigned, labels.labels)),
        label_of_node={node: _or_unassigned(label) for node, label in labels.label_of_node.items()},
    )


def _or_unassigned(label: str) -> str:
    return UNASSIGNED if label in ("", *_MISSING) else label


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drop the empty columns on the left, which a sheet may have."""
    margin = min((len(row) - filled_width(row[::-1]) for row in rows if any(row)), default=0)
    return [row[margin:] or [""] for row in rows]


def _read_below_titles(
    rows: list[Row], comment: Row | None, names: Sequence[str], options: NetworkOptions, file: str
) -> Labels | None:
    if labels := _read_rows_as_columns(rows, names):
        return labels
    for titles in range(min(_MAX_TITLES + 1, len(rows))):
        body = rows[titles:]
        header: Row = []
        if titles:
            # Of several rows above the data, the lowest is the header unless another names modules.
            header = max(reversed(rows[:titles]), key=_names_modules)
        elif comment and len(comment) == len(body[0]):
            header = comment
        is_header = _is_header(body[0], body[1:], names, options.header, titles)
        if not is_header:
            labels = (
                _read_label_per_line(body, names)
                or _read_module_per_line(body, header, names)
                or _read_columns(body, header, names, options, file)
                or _read_named_modules(body, names)
            )
            if labels and titles == 1 and labels.is_by_order and _is_title_zero(header):
                form = f"{labels.form}, below the title 0"
                return labels._replace(form=form, has_title_zero=True)
            if labels:
                return labels
            is_title_zero = not titles and _is_title_zero(body[0])
            if not _may_be_title(body[0], [] if is_title_zero else body[1:], names):
                return None
    return None


def _is_title_zero(row: Row) -> bool:
    """pandas gives the title 0 to values that have no name."""
    return row == ["0"] or (len(row) == 2 and is_text(row[0]) and row[1] == "0")


def _names_modules(row: Row) -> bool:
    return filled_width(row) > 1 and any(MODULE.fullmatch(plain(cell)) for cell in row)


def _is_header(row: Row, below: list[Row], names: Sequence[str], option: str, titles: int) -> bool:
    """A header names no node and repeats no label, and has text where the rest has numbers.

    >>> labels("name,lobe", "a,x", "b,x", "c,y", nodes="abc")
    ['x', 'x', 'y']
    >>> labels(",0", "0,5", "1,5", "2,7", nodes="abc")
    ['5', '5', '7']
    """
    if option != "auto":
        return option == "yes" and not titles
    if not below:
        return False
    # pandas numbers the columns that have no name, and leaves the corner empty.
    if len(row) > 1 and not row[0] and all(other[0] for other in below):
        return True
    has_one_too_many = len(below) == len(names) and len(row) == len(below[0])
    if has_one_too_many and row[0] == "0" and counts_up(row):
        return len(row) == 1 or not counts_up([other[0] for other in [row, *below]])
    words = [cell for cell in row if is_text(cell)]
    later_cells = {cell for other in below for cell in other}
    if not words or set(words) & (later_cells | set(names)):
        return False
    if any(NODE.fullmatch(plain(word)) or plain(word) in USUAL_NAMES for word in words):
        return True
    # R's write.table gives the row names no title.
    if len(words) == len(row) and all(len(other) == len(row) + 1 for other in below):
        return True
    if len(row) == 1:
        return not any(map(is_text, later_cells))
    # A title or a row of units may leave most cells of a wide table empty.
    return all(map(is_text, row)) or (len(row) > 2 and not any(map(is_number, row)))


def _may_be_title(row: Row, below: list[Row], names: Sequence[str]) -> bool:
    """A row with a label of the rows below is data. Skipping it would shift them all by one.

    >>> _may_be_title(["a", "x"], below=[["b", "x"], ["c", "y"]], names="12")
    False
    """
    words = {cell for cell in row if is_text(cell)}
    if not words or not words.isdisjoint(names):
        return False
    if any(_BACKGROUND.fullmatch(plain(word)) for word in words):
        return True
    labels = {(column, cell) for column, cell in enumerate(row) if cell}
    return all(labels.isdisjoint(enumerate(other)) for other in below if len(other) == len(row))


def _read_rows_as_columns(rows: list[Row], names: Sequence[str]) -> Labels | None:
    """One row of labels, perhaps under a row of the nodes.

    >>> labels("c,b,a", "2,1,1", nodes="abc")
    ['1', '1', '2']
    """
    count = len(names)
    if len(rows) == 1 and filled_width(rows[0]) == count:
        return Labels(rows[0][:count], "a label for each node")
    if len(rows) != 2 or count < 3 or len(rows[0]) != len(rows[1]):
        return None
    if len(rows[0]) not in (count, count + 1):
        return None
    nodes, labels = (row[-count:] for row in rows)
    for known in spellings(names):
        if set(nodes) == set(known):
            label_of_node = dict(zip(nodes, labels, strict=True))
            in_order = [label_of_node[node] for node in known]
            return Labels(in_order, "nodes above their labels", is_by_order=known is not names)
    return None


def _read_label_per_line(body: list[Row], names: Sequence[str]) -> Labels | None:
    """As many lines as nodes, with one cell each.

    >>> labels("1", "1", "2", nodes="abc")
    ['1', '1', '2']
    """
    if len(body) != len(names) or max(map(filled_width, body)) > 1:
        return None
    labels = [row[0] for row in body]
    # The nodes' own names are no labels. Beside them may be a column that was left empty.
    if set(labels) == set(names) and any(map(is_text, labels)):
        return None
    return Labels(labels, "a label a line")


def _read_module_per_line(body: list[Row], header: Row, names: Sequence[str]) -> Labels | None:
    """Every cell is a node, and none comes twice.

    >>> labels("a,c", "b", nodes="abc")
    ['1', '2', '1']
    """
    if any(NODE.fullmatch(plain(title)) or plain(title) in USUAL_NAMES for title in header):
        return None
    if len(header) > 1 and not header[0] and counts_up(header[1:]):
        body = [row[1:] for row in body]  # the index of a data frame
    # Under a title for each, the modules are the columns.
    if len(header) > 1 and all(map(is_text, header)) and len(header) == max(map(len, body)):
        columns = zip(*(padded(row, len(header)) for row in body), strict=True)
        return _assign_modules(header, list(columns), names, "a module a column")
    numbers = [str(number) for number in range(1, len(body) + 1)]
    return _assign_modules(numbers, body, names, "a module a line")


def _read_named_modules(body: list[Row], names: Sequence[str]) -> Labels | None:
    """Each line begins with the name of its module.

    >>> labels("front:,a,c", "back:,b", nodes="abc")
    ['front', 'back', 'front']
    """
    titles = [row[0].removesuffix(":") for row in body]
    if not all(is_text(row[0]) for row in body) or not set(titles).isdisjoint(names):
        return None
    return _assign_modules(titles, [row[1:] for row in body], names, "a named module a line")


def _assign_modules(
    titles: Sequence[str], modules: Sequence[Sequence[str]], names: Sequence[str], form: str
) -> Labels | None:
    label_of_node = {}
    for title, members in zip(titles, modules, strict=True):
        for member in filter(None, members):
            if member in label_of_node:
                return None
            label_of_node[member] = title
    # A mere list of the nodes would put each in a module of its own.
    if not label_of_node or len(label_of_node) == len(titles) > 2:
        return None
    for known in spellings(names):
        # Positions count only if every node is there, to show whether they begin at 0 or 1.
        is_complete = len(label_of_node) == len(names)
        if label_of_node.keys() <= set(known) and (known is names or is_complete):
            in_order = [label_of_node.get(node, "") for node in known]
            return Labels(in_order, form, is_by_order=known is not names)
    return None


def _read_columns(
    body: list[Row], header: Row, names: Sequence[str], options: NetworkOptions, file: str
) -> Labels | None:
    """A table with a row for each node, and the labels in one of its columns.

    >>> labels("name,network,color", "b,x,#01", "a,x,#02", "c,y,#03", nodes="abc")
    ['x', 'x', 'y']
    """
    width = commonest([len(row) for row in body]).value
    # A line may lack its label, but a line that is too long has been split in the wrong place.
    if any(filled_width(row) > width or len(row) < width - 1 for row in body):
        return None
    if len(header) == width - 1:
        header = ["", *header]  # R gives the row names no title
    elif filled_width(header) > width or len(header) < width:
        header = []
    header = padded(header, width)
    cells = zip(*(padded(row, width) for row in body), strict=True)
    columns = [Column(number, header[number], column) for number, column in enumerate(cells)]

    nodes = find_node_column(columns, names, file)
    if nodes is None:
        return None
    label_column = find_label_column(columns, nodes.column, options.attribute, file)
    if label_column is None:
        return None
    label_of_node: dict[str, str] = {}
    for node, label in zip(nodes.cells, _top_level(label_column), strict=True):
        if label_of_node.setdefault(node, label) != label:
            raise InputError(
                f"{file} puts node {quoted(node)} in two modules; they may not overlap"
            )

    source = f"labels from column {quoted(label_column.name)}"
    form = f"{source}, {nodes.description}"
    if strangers := len(label_of_node.keys() - set(nodes.known)):
        form += f"; {pluralize(strangers, 'rows')} for no node of the network"
    labels = Labels(
        labels=[label_of_node.get(node, "") for node in nodes.known],
        form=form,
        is_chosen=is_choice(options.attribute, columns),
        source=source,
    )
    if nodes.column is None or nodes.known is not names:
        return labels
    return labels._replace(
        is_by_order=False, node_title=nodes.column.title, label_of_node=label_of_node
    )


def _top_level(column: Column) -> Sequence[str]:
    """Infomap's path 2:1:4 is leaf 4 of submodule 1 of module 2."""
    if column.is_path():
        return [cell.partition(":")[0] for cell in column.cells]
    return column.cells


def begins_with_title(lines: Sequence[str]) -> bool:
    """Whether the first of some labels in words is the title of their column.

    >>> begins_with_title(["module", "x", "x"]), begins_with_title(["module 1", "module 2"])
    (True, False)
    """
    first, *below = lines
    if first in below:
        return False
    is_title = MODULE.fullmatch(plain(first)) and not MODULE.fullmatch(plain(lines[-1]))
    return bool(is_title) or plain(first) in USUAL_NAMES or (first == "0" and is_text(lines[-1]))


def _read_phrases(rows: list[Row], names: Sequence[str]) -> Labels | None:
    """A label on each line may have spaces in it, and was then split into words.

    >>> labels("default,mode", "default,mode", "visual", "visual", nodes="abcd")
    ['default mode', 'default mode', 'visual', 'visual']
    """
    phrases = [" ".join(row) for row in rows]
    if begins_with_title(phrases):
        phrases = phrases[1:]
    if len(phrases) != len(names) or len(set(phrases)) > len(names) / 2:
        return None
    if not all(map(is_text, phrases)):
        return None
    return Labels(phrases, "a label a line")
