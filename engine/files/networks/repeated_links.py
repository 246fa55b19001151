"""Explains the repeated links of an edge list by a column that tells them apart.

Kinds of link between the same two nodes are added up. The networks of several subjects are not,
unless the user says so. In the examples, ``table("a,b", "b,c")`` stands for the `Table` of a file
with those two lines.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Ints
from engine.base.errors import AmbiguousInput, quoted
from engine.files.column_names import KIND, SUBJECT, plain
from engine.files.networks.raw_network import WEIGHT_NAMES, RawNetwork
from engine.files.options import KEEP_ALL
from engine.files.table import Table, number_text

_KIND_IN_TITLE = re.compile(r"\w*(type|kind|class|layer|sign)s?")
_NUMBERED_VALUE = re.compile(r"\D*\d+")
_INSPECTED_ROWS = 2000
_MAX_CHOICES = 200
_MIN_PAIRS = 10
_NEARLY_ALL = 0.8


class _Division(NamedTuple):
    """How the values of one column divide the rows."""

    title: str
    has_title: bool
    values: list[str]
    links: int
    """The number of distinct links, if those with different values count as different."""


def notes_on_repeats(
    table: Table, network: RawNetwork, unused_columns: Sequence[int], keep: str
) -> list[str]:
    """A note on the column that tells repeated links apart. Asks if it divides whole networks.

    ``network`` has a link for each row of the table, and ``keep`` is the value of that option.
    """
    columns = [column for column in unused_columns if _may_divide_rows(table, column)]
    if not columns:
        return []
    pair_codes = network.sources.astype(np.int64) * network.nodes + network.targets
    pairs = _count_distinct(pair_codes)
    if pairs == len(table):
        return []

    _, pair_numbers = np.unique(pair_codes, return_inverse=True)
    divisions = [_division(table, column, pair_numbers) for column in columns]
    divisions = [division for division in divisions if division.links > pairs]
    if not divisions:
        return []
    for division in divisions:
        if not keep and _divides_networks(division, pairs, network.nodes):
            raise _which_network(division, table.name)
    best = max(divisions, key=lambda division: division.links)
    example = quoted(f"{best.title}={best.values[0]}")
    return [
        f"column {quoted(best.title)} tells repeated edges apart; to use only some of its values, "
        f"pass for example --keep {example}"
    ]


def _may_divide_rows(table: Table, column: int) -> bool:
    """Labels repeat. Measurements and ids tell any rows apart, and so explain nothing.

    >>> links = table("a,b,0.5,x", "a,b,0.7,y", "b,c,0.5,x")
    >>> _may_divide_rows(links, 2), _may_divide_rows(links, 3)
    (False, True)
    """
    if plain(table.title(column)) in WEIGHT_NAMES:
        return False
    if table.is_words(column):
        return len(set(table.text(column)[:_INSPECTED_ROWS])) < min(len(table), _INSPECTED_ROWS)
    first_values = table.numbers[:_INSPECTED_ROWS, column]
    return len(np.unique(first_values)) < len(first_values) and table.is_whole(column)


def _count_distinct(codes: Ints) -> int:
    return 1 + int(np.count_nonzero(np.diff(np.sort(codes))))


def _division(table: Table, column: int, pair_numbers: Ints) -> _Division:
    if column in table.texts:
        cells = table.text(column)
        values = list(dict.fromkeys(cells))
        number_of = {value: number for number, value in enumerate(values)}
        value_numbers = np.fromiter(map(number_of.__getitem__, cells), np.int64, len(cells))
    else:
        numbers, value_numbers = np.unique(table.numbers[:, column], return_inverse=True)
        values = list(map(number_text, numbers.tolist()))
    return _Division(
        title=table.title(column),
        has_title=bool(table.header and table.header[column]),
        values=values,
        links=_count_distinct(pair_numbers * len(values) + value_numbers),
    )


def _divides_networks(division: _Division, pairs: int, nodes: int) -> bool:
    """Whether each value has a network of its own, as a subject does and a time stamp does not."""
    title = plain(division.title)
    links_per_value = division.links / len(division.values)
    if SUBJECT.fullmatch(title):
        return links_per_value >= nodes / 2  # the subject of an email has only a few links
    if KIND.fullmatch(title) or _KIND_IN_TITLE.fullmatch(title):
        return False
    if not division.has_title and not all(map(_NUMBERED_VALUE.fullmatch, division.values)):
        return False  # words without a title are most often kinds of link
    return pairs >= _MIN_PAIRS and links_per_value >= _NEARLY_ALL * pairs


def _which_network(division: _Division, name: str) -> AmbiguousInput:
    cause = (
        f"{name} lists a network for each of the {len(division.values):,} values of column "
        f"{quoted(division.title)}. Add up {KEEP_ALL} of them, or read one"
    )
    choices = [f"{division.title}={value}" for value in division.values[:_MAX_CHOICES]]
    # It comes first because the message has room for only a few choices.
    return AmbiguousInput(cause, "keep", [KEEP_ALL, *choices])
