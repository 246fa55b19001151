"""Reads a table with one link in each row."""

import re
from collections.abc import Sequence
from itertools import chain

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import (
    AmbiguousInput,
    InputError,
    pluralize,
    quoted,
    quoted_list,
    unknown_name_error,
)
from engine.files.column_names import plain
from engine.files.dialect import SPACES
from engine.files.networks.edge_columns import Ends, find_ends, find_weight, other_columns
from engine.files.networks.raw_network import RawNetwork
from engine.files.networks.repeated_links import notes_on_repeats
from engine.files.networks.weight_meaning import refuse_p_values, weight_warnings
from engine.files.numbers import is_missing
from engine.files.options import NetworkOptions
from engine.files.table import Table

_INTEGER = re.compile(r"-?\d{1,30}")
_INTEGER_WITH_ZEROS = re.compile(r"-?\d{1,30}([.,]0+)?")
_LARGEST_EXACT_INTEGER = 2**53
_STRAY_FRACTION = 0.2
# Programs write an exponent with its sign, so 2e1 is a name. So are true and false.
_NAME_LIKE_NUMBER = re.compile(r"\d+e\d+|true|false", re.IGNORECASE)
_IS_DIRECTED = {
    "directed": True,
    "undirected": False,
    "mutual": False,
    "true": True,
    "false": False,
}


def read_edge_list(table: Table, options: NetworkOptions) -> RawNetwork:
    """The network of a table whose rows are links."""
    ends = find_ends(table, options)
    notes = list(table.notes)
    if options.selects_rows:
        all_rows = len(table)
        table = _kept_rows(table, options.keep)
        notes.append(f"kept {len(table):,} of {all_rows:,} rows")

    names, sources, targets = _number_nodes(table, ends)
    notes += _check_stray_names(table, ends, names)
    source_title, target_title = map(table.title, ends)
    notes.append(f"links from column {quoted(source_title)} to {quoted(target_title)}")

    weights = None
    weight = find_weight(table, ends, options.weight)
    if weight is not None:
        weights = _weights(table, weight)
        if not options.weight:
            refuse_p_values(table.title(weight), weights, table.name)
        notes.append(f"weights from column {quoted(table.title(weight))}")
        notes += weight_warnings(table.title(weight), weights)
    direction_column = _direction_column(table, ends)
    used = (weight, direction_column)
    unused = [column for column in other_columns(table, ends) if column not in used]
    if unused:
        notes.append(f"not used: column {quoted_list(list(map(table.title, unused)))}")

    if _may_begin_with_column_numbers(table, options):
        if _first_link_stands_out(sources, targets):
            cause = f"{table.name}: the first row may be a link, or the numbers of the columns"
            raise AmbiguousInput(cause, "header", ("yes", "no"))
        notes.append("took the first row as a link; if it numbers the columns, pass --header yes")

    network = RawNetwork(
        nodes=len(names),
        sources=sources,
        targets=targets,
        weights=weights,
        directed=direction_in_comments(table.comments),
        names=names,
        notes=notes,
        layout="edge list",
        used_options=("columns", "keep", "weight"),
    )
    network.notes += notes_on_repeats(table, network, unused, options.keep)
    if direction_column is not None:
        _apply_directions(network, table.text(direction_column))
        network.notes.append(f"direction from column {quoted(table.title(direction_column))}")
    return network


def _may_begin_with_column_numbers(table: Table, options: NetworkOptions) -> bool:
    """pandas heads unnamed columns with 0,1, and many lists begin with a link from 0 to 1."""
    if table.header or options.header != "auto" or table.delimiter == SPACES:
        return False
    return table.numbers[0].tolist() == list(range(table.width))


def _first_link_stands_out(sources: Ints, targets: Ints) -> bool:
    """Whether the first link is the only one to repeat, or does not fit in with the rest.

    A link 0,1 above nodes that are numbered from 1 leaves node 0 with no other link.

    >>> _first_link_stands_out(np.array([0, 1, 2, 3]), np.array([1, 2, 3, 1]))
    True
    >>> _first_link_stands_out(np.array([0, 1, 2]), np.array([1, 2, 3]))
    False
    """
    if len(sources) <= 2:
        return False
    degrees = np.bincount(np.concatenate([sources, targets]))
    if degrees[sources[0]] == 1:
        # A path or a tree has other such nodes, but lists its links in some order.
        is_in_order = (np.diff(sources) >= 0).all() or (np.diff(targets) >= 0).all()
        return bool(degrees[targets[0]] == 1 or (degrees == 1).sum() == 1 or not is_in_order)
    lower = np.minimum(sources, targets).astype(np.int64)
    pairs = lower * len(degrees) + np.maximum(sources, targets)
    return bool(pairs[0] in pairs[1:] and len(np.unique(pairs)) == len(pairs) - 1)


def _direction_column(table: Table, ends: Ends) -> int | None:
    """The column in which Gephi says "Directed" or "Undirected" for each link."""
    for column in other_columns(table, ends):
        if column not in table.texts:
            continue
        cells = table.text(column)
        if all(plain(cell) not in _IS_DIRECTED for cell in (cells[0], cells[-1])):
            continue
        words = set(map(plain, set(cells)))
        are_truth_values = not words.isdisjoint(("true", "false"))
        if are_truth_values and plain(table.title(column)) != "directed":
            continue
        if words <= _IS_DIRECTED.keys():
            return column
        if plain(table.title(column)) == "type":
            row = next(row for row, cell in enumerate(cells) if plain(cell) not in _IS_DIRECTED)
            raise InputError(
                f"{table.place(row)}: the type {quoted(cells[row])} is neither Directed nor "
                "Undirected; correct it, or rename the column"
            )
    return None


def _apply_directions(network: RawNetwork, cells: Sequence[str]) -> None:
    """Among directed links, an undirected one stands for a link in each direction."""
    meaning_of = {cell: _IS_DIRECTED[plain(cell)] for cell in set(cells)}
    is_directed = np.array([meaning_of[cell] for cell in cells])
    network.directed = bool(is_directed.any())
    both_ways = ~is_directed & (network.sources != network.targets)
    if not network.directed or not both_ways.any():
        return
    sources = network.sources
    network.sources = np.concatenate([sources, network.targets[both_ways]])
    network.targets = np.concatenate([network.targets, sources[both_ways]])
    if network.weights is not None:
        network.weights = np.concatenate([network.weights, network.weights[both_ways]])
    links = pluralize(int(both_ways.sum()), "undirected links")
    network.notes.append(f"took {links} in both directions")


def direction_in_comments(comments: str) -> bool | None:
    """Whether the comments call the network directed, as those of SNAP and KONECT do.

    >>> direction_in_comments("# Directed graph"), direction_in_comments("% sym unweighted")
    (True, False)
    """
    statement = re.search(r"\b((?:un)?directed)\b|^%\s*(a?sym)\b", comments, re.I)
    if statement is None:
        return None
    word = statement[1] or statement[2]
    return word.lower() in ("directed", "asym")


def _kept_rows(table: Table, rule: str) -> Table:
    """The rows that --keep selects."""
    title, equals_sign, values = rule.partition("=")
    if not equals_sign:
        raise InputError(f"--keep needs the form COLUMN=VALUE,VALUE..., or all, not {quoted(rule)}")
    cells = table.text(table.find(title))
    wanted = {value.strip() for value in values.split(",")}
    if absent := wanted.difference(cells):
        present = list(dict.fromkeys(cells))
        raise unknown_name_error(f"value of column {quoted(title)}", min(absent), present)
    return table.rows_where(np.array([cell in wanted for cell in cells]))


def _number_nodes(table: Table, ends: Ends) -> tuple[list[str], Ints, Ints]:
    """The names of the nodes, and each link's source and target as positions among them."""
    source_cells = table.text(ends.source)
    target_cells = table.text(ends.target)
    for cells in (source_cells, target_cells):
        if "" in cells:
            raise InputError(f"{table.place(cells.index(''))}: a node has no name")

    in_file_order = chain.from_iterable(zip(source_cells, target_cells, strict=True))
    name_of = _node_names(table, ends, list(dict.fromkeys(in_file_order)))
    names = in_node_order(list(dict.fromkeys(name_of.values())))
    position_of_name = {name: position for position, name in enumerate(names)}
    position_of = {cell: position_of_name[name] for cell, name in name_of.items()}
    sources = np.fromiter(map(position_of.__getitem__, source_cells), np.int32, len(table))
    targets = np.fromiter(map(position_of.__getitem__, target_cells), np.int32, len(table))
    return names, sources, targets


def in_node_order(names: list[str]) -> list[str]:
    """Nodes are sorted if all are integers, and otherwise stay in the order of the file.

    >>> in_node_order(["10", "9"]), in_node_order(["b", "a"])
    (['9', '10'], ['b', 'a'])
    """
    if all(map(_INTEGER.fullmatch, names)):
        return sorted(names, key=int)
    return names


def _node_names(table: Table, ends: Ends, cells: list[str]) -> dict[str, str]:
    """The node that each distinct cell names. 1, 1.0 and 1e+00 are one node among integers."""
    if "".join(cells).isdecimal():  # the usual case, and much the fastest to tell
        return {cell: cell for cell in cells}
    if all(map(_INTEGER_WITH_ZEROS.fullmatch, cells)):
        return {cell: re.sub(r"[.,]0+$", "", cell) for cell in cells}
    name_of = {cell: cell for cell in cells}
    are_integers = all(map(table.is_whole, ends)) and not any(
        map(_NAME_LIKE_NUMBER.fullmatch, cells)
    )
    if are_integers and np.abs(table.numbers[:, ends]).max() < _LARGEST_EXACT_INTEGER:
        for column in ends:
            integers = table.numbers[:, column].astype(np.int64).astype(str).tolist()
            name_of.update(zip(table.text(column), integers, strict=True))
    return name_of


def _check_stray_names(table: Table, ends: Ends, names: Sequence[str]) -> list[str]:
    """A few words among numbered nodes get a note. A missing value or an error is refused."""
    words = [name for name in names if not name.lstrip("-").isdecimal()]
    if not words or len(words) > _STRAY_FRACTION * len(names):
        return []
    word = words[0]
    if is_missing(word) or word.startswith("#"):
        column = next(column for column in ends if word in table.text(column))
        place = table.place(table.text(column).index(word))
        raise InputError(f"{place}: {quoted(word)} stands where a node's number should")
    return [f"among numbered nodes: {quoted_list(words)}"]


def _weights(table: Table, column: int) -> Floats:
    values = table.require_numbers([column])[:, 0]
    is_finite = np.isfinite(values)
    if not is_finite.all():
        raise InputError(
            f"{table.place(int(is_finite.argmin()))}: the weight is missing or infinite; "
            "--weight none reads the links without weights"
        )
    return values
