"""Reads layouts that list a node and then its neighbours: adjacency lists, SIF and LGL.

In the examples, ``rows("a b", "b c")`` stands for the `TextRows` of a file with those two lines,
and ``options`` for the default options.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from engine.base.errors import AmbiguousInput, InputError, quoted, quoted_list
from engine.files import dialect
from engine.files.column_names import KIND, RELATION, names_source_and_target, plain
from engine.files.dialect import Row, filled_width
from engine.files.networks.edge_list import direction_in_comments, in_node_order
from engine.files.networks.neighbour_rows import (
    LIST_SEPARATOR,
    as_list,
    begins_with_numbering,
    begins_with_title,
    has_row_index,
    unpacked,
    with_nodes_first,
)
from engine.files.networks.raw_network import RawNetwork, check_links
from engine.files.numbers import is_number, is_text, parse_number
from engine.files.options import NetworkOptions
from engine.files.preview import make_preview
from engine.files.rows import TextRows
from engine.files.sample import MAX_EDGE_COLUMNS

_BLOCK_HEADING = re.compile(r"# (\S+)\s*")
_ARROWS = {"--", "->", "<->"}
_MAX_DIGITS = 12


def _allows(layout: str, options: NetworkOptions) -> bool:
    """Options that name columns show that the user has an edge list in mind."""
    if options.layout != "auto":
        return options.layout == layout
    return not options.columns and not options.selects_rows and options.weight in ("", "none")


def _network(
    rows: TextRows, lists: Sequence[Row], layout: str, weights: list[float] | None = None
) -> RawNetwork:
    """The network of some lists, each of which is a node and then its neighbours."""
    degrees = [len(cells) - 1 for cells in lists]
    check_links(sum(degrees), rows.name)
    heads = [cells[0] for cells in lists]
    names = in_node_order(list(dict.fromkeys(chain(heads, chain.from_iterable(lists)))))
    if "" in names:
        raise InputError(f"{rows.name}: an empty cell stands where a node's name should")
    position_of = {name: position for position, name in enumerate(names)}
    neighbours = chain.from_iterable(cells[1:] for cells in lists)
    return RawNetwork(
        nodes=len(names),
        sources=np.repeat([position_of[head] for head in heads], degrees),
        targets=np.fromiter(map(position_of.__getitem__, neighbours), np.int64),
        weights=None if weights is None else np.array(weights),
        directed=direction_in_comments("\n".join(rows.comments)),
        names=names,
        notes=list(rows.notes),
        layout=layout,
        preview=make_preview(["node", "neighbours"], lists),
    )


def _filled(cells: Row) -> Row:
    return cells[: filled_width(cells)]


def _all_rows(rows: TextRows) -> Iterable[Row]:
    return (_filled(rows.cells(row)) for row in range(len(rows)))


# Adjacency lists


def read_adjacency_list(rows: TextRows, options: NetworkOptions) -> RawNetwork | None:
    """Each line is a node and its neighbours.

    >>> len(read_adjacency_list(rows("a b c d", "b c", "c", "d"), options).sources)
    4
    """
    if not _allows("adjacency", options):
        return None
    is_stated = options.layout == "adjacency"
    if options.header == "auto" and begins_with_numbering(rows):
        body = replace(rows, data=rows.data[1:], notes=(*rows.notes, _skipped_first_line(rows)))
        if network := read_adjacency_list(body, options.replace(header="no")):
            return network
    if lists := with_nodes_first(rows):
        network = _network(rows, lists, "adjacency list")
        if len(lists) < len(rows):
            network.notes.append(_skipped_first_line(rows))
        network.notes.append("each row's node is in the column that has every node once")
        return network
    if not is_stated and not _may_be_adjacency_list(rows.sample):
        return None
    return _read_lists(rows, options)


def _read_lists(rows: TextRows, options: NetworkOptions) -> RawNetwork | None:
    is_stated = options.layout == "adjacency"
    lists = []
    heads = set()
    for row in range(len(rows)):
        cells = as_list(rows.cells(row))
        if cells[0] in heads and not is_stated:
            return None
        heads.add(cells[0])
        lists.append(cells)
    if not is_stated and has_row_index(lists):
        return None
    if "NA" in heads:  # a node, then, and not padding
        lists = list(_all_rows(rows))
    notes = []
    if options.header == "yes" or (options.header == "auto" and begins_with_title(lists)):
        notes.append(_skipped_first_line(rows))
        lists = lists[1:]
    if not lists:
        return None
    if not is_stated:
        lists = _confirmed_lists(lists, rows.name)
        if not lists:
            return None
    elif all(len(cells) <= 2 for cells in lists):
        lists = unpacked(lists) or lists
    network = _network(rows, lists, "adjacency list")
    network.notes += notes
    return network


def _skipped_first_line(rows: TextRows) -> str:
    return f"skipped line {rows.line_number(0)}, {quoted(rows.line(0).strip(), 30)}"


def _may_be_adjacency_list(sample: Sequence[Row]) -> bool:
    """A quick test: the lines begin with distinct nodes, and hold nothing but nodes."""
    lists = list(map(as_list, sample))
    if len(lists) < 2 or names_source_and_target(lists[0]):
        return False
    if len({cells[0] for cells in lists}) < len(lists):
        return False
    for cells in lists[1:]:
        if "" in cells or len(set(cells[1:])) < len(cells) - 1:
            return False
        is_packed = len(cells) == 2 and "," in cells[1]
        if not is_packed and any(is_number(cell) and not cell.isdecimal() for cell in cells):
            return False
    # Plain pairs are the same network in either reading, and an edge list is read faster.
    return any(len(cells) != 2 or _may_be_packed(cells[1]) for cells in lists)


def _may_be_packed(cell: str) -> bool:
    return cell.startswith("[") or bool(LIST_SEPARATOR.search(cell))


def _confirmed_lists(lists: list[Row], name: str) -> list[Row]:
    """The lists if the file shows that they are such, and none if it is an edge list."""
    if all(len(cells) <= 2 for cells in lists) and (longer_lists := unpacked(lists)):
        return longer_lists
    # A title or a footer must not make the lines of an edge list look uneven.
    counts = Counter(chain.from_iterable(lists))
    inner = lists
    if len(inner) > 2 and all(counts[cell] == 1 for cell in inner[0]):
        inner = inner[1:]
    if len(inner) > 2 and all(counts[cell] == 1 for cell in inner[-1]):
        inner = inner[:-1]
    if _is_adjacency_list(inner, name):
        return lists
    return []


def _is_adjacency_list(lists: list[Row], name: str) -> bool:
    """The best evidence is that every neighbour has a line of its own, as a weight would not."""
    widths = set(map(len, lists))
    heads = {cells[0] for cells in lists}
    second_cells = set(chain.from_iterable(cells[1:2] for cells in lists))
    later_cells = set(chain.from_iterable(cells[2:] for cells in lists))
    is_closed = second_cells | later_cells <= heads
    are_names = not any(map(is_number, later_cells))
    if max(widths) <= 2:
        return is_closed and len(widths) > 1
    if is_closed and (are_names or len(widths) > 1 or _lists_links_twice(lists)):
        return True
    if is_closed and MAX_EDGE_COLUMNS < max(widths) < len(lists):
        return True

    if not are_names and any(map(is_text, heads)):
        return False  # numbers after names are weights
    later_are_nodes = bool(later_cells & (heads | second_cells))
    if are_names and len(widths) > 1 and (later_are_nodes or len(widths) > 2):
        return True
    if are_names:
        is_doubtful = later_are_nodes and bool(second_cells & (heads | later_cells))
    else:
        is_doubtful = is_closed or (len(widths) > 1 and later_are_nodes and not _is_triangle(lists))
    if is_doubtful:
        cause = f"{name} may be an adjacency list, or an edge list with further columns"
        raise AmbiguousInput(cause, "layout", ("adjacency", "edges"))
    return False


def _lists_links_twice(lists: list[Row]) -> bool:
    links: set[tuple[str, str]] = set()
    for head, *neighbours in lists:
        links.update((head, neighbour) for neighbour in neighbours)
    return all((target, source) in links for source, target in links)


def _is_triangle(lists: list[Row]) -> bool:
    steps = set(np.diff([len(cells) for cells in lists]).tolist())
    return steps in ({1}, {-1})


# Cytoscape's simple interaction format


def read_sif(rows: TextRows, options: NetworkOptions) -> RawNetwork | None:
    """Each line is a node, the kind of its links, and their targets. A node may stand alone.

    >>> read_sif(rows("a pp b c", "b pd c", "d"), options).names
    ['a', 'b', 'd', 'c']
    """
    if not _allows("sif", options):
        return None
    if options.layout != "sif" and (options.header == "yes" or not _is_sif(rows.sample)):
        return None
    lists = []
    kinds: dict[str, None] = {}
    for row, cells in enumerate(_all_rows(rows)):
        if len(cells) == 2:
            raise InputError(
                f"{rows.name}, line {rows.line_number(row)}: a line of SIF needs a node, the kind "
                "of link and a target"
            )
        lists.append(cells[:1] + cells[2:])
        kinds.update(dict.fromkeys(cells[1:2]))
    network = _network(rows, lists, "SIF")
    if list(kinds) == ["->"]:
        network.directed = True
    network.notes.append(f"used links of every kind: {quoted_list(list(kinds))}")
    return network


def _is_sif(sample: Sequence[Row]) -> bool:
    """The second cells are words that name no node, and the cells around them are nodes.

    >>> _is_sif([["a", "likes", "b"], ["b", "likes", "c"]]), _is_sif([["a", "b", "gap"]])
    (True, False)
    """
    lines = [_filled(row) for row in sample if filled_width(row) > 1]
    if not lines or any(len(cells) == 2 or "" in cells for cells in lines):
        return False
    sources = {cells[0] for cells in lines}
    kinds = {cells[1] for cells in lines}
    targets = set(chain.from_iterable(cells[2:] for cells in lines))
    if kinds <= _ARROWS:
        return all(len(cells) == 3 for cells in lines)
    if not all(map(is_text, kinds)) or kinds & (sources | targets):
        return False
    has_known_kinds = all(RELATION.fullmatch(plain(kind)) for kind in kinds)
    # Any other first line may be a header, which the reader of tables recognises.
    if not RELATION.fullmatch(plain(lines[0][1])) and not _shares_cells(lines[0], lines[1:]):
        return False
    if KIND.fullmatch(plain(lines[0][1])):
        return False
    if any(is_number(target) and not target.isdecimal() for target in targets):
        return False

    widths = set(map(len, lines))
    is_uneven = len(widths) > 1 or len(lines) < len(sample)
    if not is_uneven and max(widths) > 3:
        # A table with further columns: they hold something else than nodes.
        last_cells = {cells[-1] for cells in lines}
        if any(map(is_number, last_cells)) or not last_cells & sources:
            return False
    if has_known_kinds:
        return True
    return bool(sources & targets) and (is_uneven or all(map(is_text, targets)))


def _shares_cells(first: Row, others: Sequence[Row]) -> bool:
    return not set(first).isdisjoint(chain.from_iterable(others))


# A line for a node, and then a line for each of its neighbours


def read_blocks(rows: TextRows, options: NetworkOptions) -> RawNetwork | None:
    """In LGL a block begins with "# node". In networkx's multiline list it is "node degree".

    >>> read_blocks(rows("# a", "b 0.5", "c 2", "# b", "c 1"), options).weights.tolist()
    [0.5, 2.0, 1.0]
    >>> read_blocks(rows("a 2", "b 0.5", "c 2", "b 1", "c 1", "c 0"), options).weights.tolist()
    [0.5, 2.0, 1.0]
    """
    if not _allows("adjacency", options) or any(len(row) > 2 for row in rows.sample):
        return None
    blocks = _blocks_under_comments(rows, options) or _blocks_under_degrees(rows)
    if not blocks:
        return None
    lists = []
    weights = []
    for head, neighbours in blocks:
        lists.append([head, *(cells[0] for cells in neighbours)])
        weights += [_weight(cells, rows.name) for cells in neighbours]
    return _network(rows, lists, "adjacency list", weights)


def _weight(cells: Row, name: str) -> float:
    if len(cells) == 1:
        return 1.0
    weight = parse_number(cells[1])
    if len(cells) > 2 or weight is None or not np.isfinite(weight):
        raise InputError(f"{name}: {quoted(' '.join(cells))} is not a neighbour and its weight")
    return weight


def _blocks_under_comments(rows: TextRows, options: NetworkOptions) -> list[tuple[str, list[Row]]]:
    if not rows.comments or not _BLOCK_HEADING.fullmatch(rows.comments[0]):
        return []
    if any(len(row) == 2 and not is_number(row[1]) for row in rows.sample):
        return []
    blocks: list[tuple[str, list[Row]]] = []
    for line in filter(str.strip, rows.lines):
        if heading := _BLOCK_HEADING.fullmatch(line):
            blocks.append((heading[1], []))
        elif line.startswith("#") or not blocks:
            return []
        else:
            blocks[-1][1].append(dialect.split(line, rows.delimiter))
    if options.layout == "adjacency":
        return blocks

    # Comments that only divide an edge list into sections do not name its nodes.
    neighbours: set[str] = set()
    for _, lines in blocks:
        neighbours.update(cells[0] for cells in lines)
    has_named_node = any(head in neighbours for head, _ in blocks)
    are_pairs = all(len(row) == 2 and "".join(row).isdecimal() for row in rows.sample)
    if are_pairs and all(head.isdecimal() for head, _ in blocks):
        cause = f"{rows.name} may be an adjacency list in LGL format, or an edge list"
        raise AmbiguousInput(cause, "layout", ("adjacency", "edges"))
    if has_named_node or (len(blocks) > 1 and not are_pairs):
        return blocks
    return []


def _blocks_under_degrees(rows: TextRows) -> list[tuple[str, list[Row]]]:
    """The degrees must lead exactly to the end, and every neighbour must have a block."""
    starts = {}
    row = 0
    while row < len(rows):
        cells = rows.cells(row)
        if len(cells) != 2 or cells[0] in starts:
            return []
        if not cells[1].isdecimal() or len(cells[1]) > _MAX_DIGITS:
            return []
        starts[cells[0]] = range(row + 1, row + 1 + int(cells[1]))
        row += 1 + int(cells[1])
    if row != len(rows) or len(starts) < 2:
        return []
    blocks = []
    for head, block in starts.items():
        lines = [rows.cells(row) for row in block]
        if any(cells[0] not in starts for cells in lines):
            return []
        if len({cells[0] for cells in lines}) < len(lines):
            return []
        blocks.append((head, lines))
    return blocks
