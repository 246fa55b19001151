"""Reads an edge list whose first line gives the numbers of nodes and links.

In the examples, ``rows("1 2", "2 3")`` stands for the `TextRows` of a file with those two lines,
and ``options`` for the default options.
"""

from dataclasses import replace

from engine.base.errors import AmbiguousInput, pluralize
from engine.files.arrays import check_nodes
from engine.files.dialect import filled_width
from engine.files.networks.edge_list import read_edge_list
from engine.files.networks.raw_network import RawNetwork
from engine.files.options import NetworkOptions
from engine.files.rows import TextRows
from engine.files.sample import MAX_EDGE_COLUMNS
from engine.files.text_table import find_table

_MAX_DIGITS = 12
_MIN_LINKS = 3


def read_sized_edge_list(rows: TextRows, options: NetworkOptions) -> RawNetwork | None:
    """The first line is "nodes links", or "nodes nodes links", if the rest has those numbers.

    >>> sized = rows("4 5", "0 1", "1 2", "2 3", "3 0", "0 2")
    >>> len(read_sized_edge_list(sized, options).sources)
    5
    """
    if options.layout not in ("auto", "edges") or options.header == "no":
        return None
    sizes = _stated_sizes(rows)
    if sizes is None:
        return None
    nodes, links = sizes
    is_reversed = links != len(rows) - 1 == nodes and filled_width(rows.cells(0)) == 2
    if is_reversed:
        links = nodes
        nodes = int(rows.cells(0)[1])
    if links != len(rows) - 1:
        _check_size_line_that_does_not_fit(rows, nodes, links, options)
        return None

    if nodes < 2:
        return None
    rest = replace(rows, data=rows.data[1:], options=options.replace(header="no"))
    table = find_table(rest)
    if not 2 <= table.width <= MAX_EDGE_COLUMNS:
        return None
    network = read_edge_list(table, options)
    names = list(network.names or ())
    numbers = [int(name) for name in names if name.isdecimal()]
    # Only numbers up to the stated one leave room for nodes without links.
    may_lack_nodes = not is_reversed and max(numbers, default=0) <= nodes
    if network.nodes > nodes or (network.nodes < nodes and not may_lack_nodes):
        return None
    has_known_ends = links <= nodes or {str(nodes), str(links)} <= set(names)
    could_be_link = len(rows.cells(0)) == table.width and numbers and has_known_ends
    if could_be_link and is_reversed:
        return None  # that order is too rare to ask about
    if could_be_link and options.header == "auto":
        raise _sizes_or_link(rows)

    sizes_text = f"{pluralize(nodes, 'nodes')} and {pluralize(links, 'links')}"
    network.notes.insert(0, f"line {rows.line_number(0)} states {sizes_text}")
    if len(numbers) == len(names) < nodes:
        _add_isolated_nodes(network, numbers, check_nodes(nodes, rows.name))
    return network


def _stated_sizes(rows: TextRows) -> tuple[int, int] | None:
    cells = [cell for cell in rows.cells(0) if cell]
    if len(rows) <= _MIN_LINKS or len(cells) not in (2, 3) or len(set(cells[:-1])) > 1:
        return None
    if not all(cell.isdecimal() and len(cell) <= _MAX_DIGITS for cell in cells):
        return None
    return int(cells[0]), int(cells[-1])


def _check_size_line_that_does_not_fit(
    rows: TextRows, nodes: int, links: int, options: NetworkOptions
) -> None:
    """Ask if only the number of links is off, as when lines are lost, or each link has two."""
    if options.header != "auto" or links <= nodes + 1 or not nodes:
        return
    # Most edge lists are cleared by the sample alone, and are not split twice.
    if not all(_are_nodes_up_to(row[:2], nodes) for row in rows.sample[1:]):
        return
    names = set()
    for row in range(1, len(rows)):
        names.update(rows.cells(row)[:2])
    if len(names) == nodes and _are_nodes_up_to(list(names), nodes):
        raise _sizes_or_link(rows)


def _are_nodes_up_to(cells: list[str], largest: int) -> bool:
    return all(
        cell.isdecimal() and len(cell) <= _MAX_DIGITS and int(cell) <= largest for cell in cells
    )


def _sizes_or_link(rows: TextRows) -> AmbiguousInput:
    cause = f"{rows.name}: the first row may be a link, or a header that counts nodes and links"
    return AmbiguousInput(cause, "header", ("yes", "no"))


def _add_isolated_nodes(network: RawNetwork, numbers: list[int], nodes: int) -> None:
    """Add the nodes that are counted but have no link. They are numbered from 1 unless 0 occurs."""
    first = min(numbers[0], 1)
    linked = set(numbers)
    isolated = [str(number) for number in range(first, first + nodes) if number not in linked]
    network.names = [*(network.names or ()), *isolated][:nodes]
    network.nodes = nodes
