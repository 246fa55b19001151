"""Finds the columns of an edge list that hold the two ends of a link, and its weight.

In the examples, ``table("a,b", "b,c")`` stands for the `Table` of a file with those two lines.
"""

import re
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from engine.base.errors import AmbiguousInput, InputError, quoted
from engine.files.column_names import (
    KIND,
    MODULE,
    RELATION,
    SOURCE,
    SUBJECT,
    TARGET,
    paired_titles,
    plain,
    title_words,
)
from engine.files.networks.raw_network import WEIGHT_NAMES
from engine.files.options import NetworkOptions
from engine.files.sample import are_distinct
from engine.files.table import Table, TextCell, are_integers

_NOT_A_WEIGHT = re.compile(r"id|time\w*|date|year|key|suid|selected|directed")
_SUREST_TITLES = ("source", "target", "from", "to")
_CYTOSCAPE_NAME = re.compile(r"(.+?) \([^()]*\) (.+)")
_INSPECTED_COLUMNS = 6
_MAX_KINDS = 12
_FEW_KINDS = 3
# Seconds since 1970, from 1980 to 2100.
_UNIX_TIMES = (3e8, 4.1e9)


class Ends(NamedTuple):
    """The columns of the two nodes of a link."""

    source: int
    target: int


def holds_nodes(table: Table, column: int) -> bool:
    """Nodes are given by name, or by an integer that is not negative.

    >>> [holds_nodes(table("a,1,0.5", "b,2,0.7"), column) for column in range(3)]
    [True, True, False]
    """
    if table.is_words(column):
        return True
    values = table.numbers[:, column]
    values = values[~np.isnan(values)]
    return are_integers(values) and bool((values >= 0).all())


def ends_by_title(table: Table) -> Ends | None:
    """The header may name the source and the target, in any order.

    >>> ends_by_title(table("weight,to,from", "0.5,a,b", "0.7,b,c"))
    Ends(source=2, target=1)
    """
    titles = [plain(title) for title in table.header or ()]
    sources = [column for column, title in enumerate(titles) if SOURCE.fullmatch(title)]
    targets = [column for column, title in enumerate(titles) if TARGET.fullmatch(title)]
    # Beside "source" and "target", "start" and "end" are times.
    for columns in (sources, targets):
        columns.sort(key=lambda column: titles[column] not in _SUREST_TITLES)
    if sources and targets and holds_nodes(table, sources[0]) and holds_nodes(table, targets[0]):
        return Ends(sources[0], targets[0])
    return _ends_beside_title(table, titles)


def _ends_beside_title(table: Table, titles: list[str]) -> Ends | None:
    """Of three columns, two hold the nodes if the first or second is called weight or type.

    >>> ends_by_title(table("a,weight,b", "1,5,2", "2,7,3"))
    Ends(source=0, target=2)
    """
    if len(titles) != 3 or table.has_index():
        return None
    for column, ends in enumerate([Ends(1, 2), Ends(0, 2)]):
        is_not_a_node = titles[column] == "weight" or KIND.fullmatch(titles[column])
        if not is_not_a_node or not all(holds_nodes(table, end) for end in ends):
            continue
        # With names on one side and numbers on the other, it may be a table of nodes.
        if table.is_words(ends.source) == table.is_words(ends.target) and _share_names(table, ends):
            return ends
    return None


def find_ends(table: Table, options: NetworkOptions) -> Ends:
    """The columns that the user chose, or else those that the table shows."""
    if options.columns:
        chosen = [table.find(title) for title in options.columns.split(",")]
        if len(set(chosen)) != 2:
            raise InputError(
                f"--columns needs two columns, the source and the target, not "
                f"{quoted(options.columns)}"
            )
        return Ends(chosen[0], chosen[1])
    if table.width < 2:
        raise InputError(f"{table.name} has one column, and an edge list needs two")
    if ends := ends_by_title(table):
        return ends
    ends = Ends(0, 1)
    if table.width > 2 and (table.has_index() or _has_untitled_index(table)):
        ends = Ends(1, 2)
    if _share_names(table, ends):
        _check_no_further_nodes(table, ends, options)
        return ends

    # The first two columns have no node in common. That is right for a two-mode network only.
    if better_ends := ends_by_paired_titles(table) or ends_by_shared_names(table):
        return better_ends
    _check_not_table_of_nodes(table, ends, options)
    if rival := _rival_ends(table, ends):
        cause = (
            f"{table.name}: columns {quoted(table.title(ends.source))} and "
            f"{quoted(table.title(ends.target))} have no node in common, so the links may be in "
            "other columns"
        )
        raise AmbiguousInput(cause, "columns", [_as_option(rival), _as_option(ends)])
    return ends


def _check_no_further_nodes(table: Table, ends: Ends, options: NetworkOptions) -> None:
    """A third column of the same names may hold links too, and is not silently left out."""
    if options.layout == "edges" or not table.is_words(ends.source):
        return
    end_cells = [table.text(end) for end in ends]
    for column in filter(table.is_words, other_columns(table, ends)):
        names = set(table.text(column)) - {""}
        if table.text(column) in end_cells or not names:
            continue
        if len(names.difference(*end_cells)) < len(names) / 2:
            cause = (
                f"{table.name}: column {quoted(table.title(column))} holds nodes too, so this may "
                "be an adjacency list"
            )
            raise AmbiguousInput(cause, "layout", ("adjacency", "edges"))


def _as_option(ends: Ends) -> str:
    return f"{ends.source + 1},{ends.target + 1}"


def _share_names(table: Table, ends: Ends) -> bool:
    return not set(table.text(ends.source)).isdisjoint(table.text(ends.target))


def ends_by_paired_titles(table: Table) -> Ends | None:
    """Titles that differ only as "pre" and "post" do stand above the ends, if these share nodes.

    >>> ends_by_paired_titles(table("size,pre_root,post_root", "5,71,72", "9,72,73"))
    Ends(source=1, target=2)

    Of several such pairs, the others describe the nodes, and so have fewer values.
    """
    pairs = []
    for source, target in paired_titles(table.header or ()):
        ends = Ends(source, target)
        if all(holds_nodes(table, end) for end in ends) and _share_names(table, ends):
            pairs.append(ends)
    if len(pairs) < 2:
        return next(iter(pairs), None)
    return max(pairs, key=lambda ends: (_count_nodes(table, ends), table.is_words(ends.source)))


def _count_nodes(table: Table, ends: Ends) -> int:
    return len({*table.text(ends.source), *table.text(ends.target)})


def ends_by_shared_names(table: Table) -> Ends | None:
    """The same nodes occur at both ends of links, so two columns of names that overlap are those.

    >>> ends_by_shared_names(table("a,0.5,b", "b,0.7,c"))
    Ends(source=0, target=2)
    """
    columns = [
        column for column in range(table.width)[:_INSPECTED_COLUMNS] if column in table.texts
    ]
    pairs = []
    for source, target in combinations(filter(table.is_words, columns), 2):
        shared = set(table.text(source)).intersection(table.text(target)) - {""}
        if shared and table.text(source) != table.text(target):
            pairs.append(Ends(source, target))
    if len(pairs) > 1:
        cause = f"{table.name} has several pairs of columns that may hold the links"
        raise AmbiguousInput(cause, "columns", [_as_option(pair) for pair in pairs])
    return next(iter(pairs), None)


def _rival_ends(table: Table, ends: Ends) -> Ends | None:
    """The next column may hold the targets, if one of the first two holds kinds or times.

    >>> _rival_ends(table("a,has,x", "b,has,y", "c,has,z"), Ends(0, 1))
    Ends(source=0, target=2)
    """
    third = ends.target + 1
    if third >= table.width or not holds_nodes(table, third):
        return None
    if plain(table.title(third)) in WEIGHT_NAMES:
        return None
    if _is_star(table, ends, third):
        return None
    third_names = set(table.text(third))
    for suspect, other in (ends[::-1], ends):
        if table.is_words(other) != table.is_words(third):
            continue
        other_names = set(table.text(other))
        kinds = len(set(table.text(suspect)))
        holds_kinds = kinds <= min(_MAX_KINDS, len(other_names) / 2, len(third_names) / 2)
        overlap = len(other_names & third_names) / len(other_names | third_names)
        # A small network has too few nodes for either test to be clear by itself.
        has_few_words = table.is_words(suspect) and kinds < min(_MAX_KINDS, len(table))
        has_more_nodes = 3 * kinds < 2 * len(other_names | third_names)
        is_among_numbers = kinds <= _FEW_KINDS and not table.is_words(other)
        if has_few_words and has_more_nodes and (overlap >= 0.25 or is_among_numbers):
            return Ends(other, third)
        if holds_kinds or overlap >= 0.5 or RELATION.fullmatch(plain(table.title(suspect))):
            return Ends(other, third)
    return None


def _is_star(table: Table, ends: Ends, third: int) -> bool:
    """One source is linked once to each target, and the third column has weights or kinds.

    >>> _is_star(table("a,b,gap", "a,c,gap"), Ends(0, 1), 2)
    True
    """
    targets = table.text(ends.target)
    if len(set(table.text(ends.source))) > 1 or not are_distinct(targets):
        return False
    if all(map(table.is_whole, ends)):
        return True
    third_names = set(table.text(third))
    are_kinds = len(third_names) <= len(table) / 2 and third_names.isdisjoint(targets)
    return are_kinds and all(map(table.is_words, ends))


def _check_not_table_of_nodes(table: Table, ends: Ends, options: NetworkOptions) -> None:
    """A table with each node once, and a column of modules, holds no links."""
    if options.layout == "edges" or len(set(table.text(ends.source))) < len(table):
        return
    if any(MODULE.fullmatch(plain(title)) for title in table.header or ()):
        raise InputError(
            f"{table.name} looks like a table of nodes and their modules, which goes with "
            "--partition; if its rows are links, pass --layout edges"
        )


def with_cytoscape_names_split(table: Table) -> Table:
    """Cytoscape's table of edges has both nodes in one cell. They get a column each.

    >>> with_cytoscape_names_split(table("SUID,name", "71,a (pp) b", "72,b (pp) c")).text(3)
    ['b', 'c']
    """
    column = table.named("name", "sharedname")
    if column is None or not table.header or column not in table.texts or ends_by_title(table):
        return table
    sources = []
    targets = []
    for cell in table.text(column):
        link = _CYTOSCAPE_NAME.fullmatch(cell)
        if link is None:
            return table
        sources.append(link[1])
        targets.append(link[2])
    source = table.width
    target = source + 1
    return replace(
        table,
        numbers=np.pad(table.numbers, ((0, 0), (0, 2)), constant_values=np.nan),
        header=[*table.header, "source", "target"],
        texts={**table.texts, source: sources, target: targets},
        first_text={
            **table.first_text,
            source: TextCell(0, sources[0]),
            target: TextCell(0, targets[0]),
        },
    )


def _has_untitled_index(table: Table) -> bool:
    """A first column that counts the rows is an index if two columns of nodes follow.

    >>> _has_untitled_index(table("1,a,b", "2,b,c", "3,c,d", "4,d,a"))
    True
    """
    if len(table) <= 3 or not table.counts_rows(0) or not holds_nodes(table, 2):
        return False
    if table.is_words(1):
        return True
    # With integers only, it may also be the sources of a chain with integer weights.
    if not table.is_words(2) and np.ptp(table.numbers[:, 2]) > 0 and not _is_weighted_chain(table):
        cause = f"{table.name}: the first column counts the rows, so it may be an index"
        raise AmbiguousInput(cause, "columns", ("2,3", "1,2"))
    return False


def _is_weighted_chain(table: Table) -> bool:
    """Each node is linked to the next, and the third column does not follow them.

    >>> _is_weighted_chain(table("1,2,7", "2,3,1", "3,4,1", "4,1,5"))
    True
    """
    first, second, third = table.numbers[:-1, :3].T  # the last link may close a ring
    return bool((second == first + 1).all() and not (np.diff(third) > 0).all())


def other_columns(table: Table, ends: Ends) -> list[int]:
    """The columns that hold neither a node nor the table's index."""
    first = int(table.has_index())
    return [column for column in range(first, table.width) if column not in ends]


def find_weight(table: Table, ends: Ends, wanted: str) -> int | None:
    """The weights are in the column with a usual name, or else in the only other numeric one.

    >>> find_weight(table("from,to,year,fibres", "a,b,2020,3", "b,c,2021,5"), Ends(0, 1), "")
    3
    """
    if wanted == "none":
        return None
    if wanted:
        return table.find(wanted)
    others = other_columns(table, ends)
    named = table.named(*WEIGHT_NAMES)
    if named in others:
        return named
    # Without a title, numbers before the nodes are an index or a time.
    first = 0 if table.header else min(ends)
    numeric = [column for column in others if column >= first and _may_weigh(table, column)]
    if any(column > min(ends) for column in numeric):
        numeric = [column for column in numeric if column > min(ends)]
    elif numeric and not all(map(table.is_whole, numeric)):
        cause = f"{table.name} has numbers before its nodes, which may be weights"
        raise AmbiguousInput(cause, "weight", [*map(table.title, numeric), "none"])
    else:
        numeric = [column for column in numeric if _is_called_weight(table.title(column))]
    if not numeric:
        return None
    if len(numeric) == 1 and not table.header and _holds_dates(table, numeric[0]):
        cause = f"{table.name}: column {table.title(numeric[0])} may hold weights or Unix times"
        raise AmbiguousInput(cause, "weight", [table.title(numeric[0]), "none"])
    if len(numeric) > 1 and table.header:
        cause = f"{table.name} has several columns that may be weights"
        raise AmbiguousInput(cause, "weight", [*map(table.title, numeric), "none"])
    return numeric[0]


def _is_called_weight(title: str) -> bool:
    """Whether a title has a word for weights in it, as "syn_count" does."""
    return not set(title_words(title)).isdisjoint(WEIGHT_NAMES)


def _holds_dates(table: Table, column: int) -> bool:
    values = table.numbers[:, column]
    return bool(_UNIX_TIMES[0] < values.min() and values.max() < _UNIX_TIMES[1])


def _may_weigh(table: Table, column: int) -> bool:
    if table.is_words(column) or np.isnan(table.numbers[:, column]).all():
        return False
    if table.header and not table.header[column] and table.counts_rows(column):
        return False  # an index that was moved
    title = plain(table.title(column))
    return not any(titles.fullmatch(title) for titles in (_NOT_A_WEIGHT, KIND, SUBJECT))
