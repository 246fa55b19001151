"""Matches the labels of pandas' tables and series, which numpy would silently drop.

pandas is not imported: anything with an ``index`` of labels is treated alike. Labels are compared
as text, because ``read_csv`` makes integers of those beside the rows but not of those above them.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.base.arrays import Array
from engine.base.errors import InputError, quoted


def row_labels(value: object) -> list[str] | None:
    """The index of a table or a series. None if there is none, or if it only counts the rows."""
    return _labels(getattr(value, "index", None))


def column_labels(value: object) -> list[str] | None:
    """The titles of a table's columns. None if there are none, or if they only count them."""
    return _labels(getattr(value, "columns", None))


def node_labels(matrix: object) -> list[str] | None:
    """The names of a matrix's nodes, in the order of its rows, if it has a name for each."""
    labels = row_labels(matrix) or column_labels(matrix)
    if labels is None or len(set(labels)) < len(labels):
        return None
    return labels


def _texts(index: Any) -> list[str] | None:
    if not hasattr(index, "tolist"):  # a list has an index too, which is a method
        return None
    texts = []
    for label in index.tolist():
        levels = label if isinstance(label, tuple) else (label,)
        texts.append(" ".join(str(level).strip() for level in levels))
    return texts


def _labels(index: object) -> list[str] | None:
    texts = _texts(index)
    if texts is None or texts == _counting(0, len(texts)):
        return None
    return texts


def _counting(first: int, count: int) -> list[str]:
    return [str(number) for number in range(first, first + count)]


def with_columns_as_rows(matrix: Any, name: str) -> Any:
    """A square table, with its columns in the order of its rows. Anything else is returned as is.

    Raises:
        InputError: The labels show that rows and columns differ in order, but cannot be matched.
    """
    rows = _texts(getattr(matrix, "index", None))
    columns = _texts(getattr(matrix, "columns", None))
    if rows is None or columns is None or len(rows) != len(columns):
        return matrix
    countings = (_counting(0, len(rows)), _counting(1, len(rows)))
    if rows in countings and columns in countings:
        return matrix
    order = _order(columns, rows, f"the rows and the columns of {name}")
    if order is not None:
        return np.asarray(matrix)[:, order]

    # Sorting leaves the old numbers beside the rows, and they say nothing about named columns.
    is_shuffled = rows not in countings and set(rows) in map(set, countings)
    if is_shuffled and rows != columns and not _is_symmetric(np.asarray(matrix)):
        raise InputError(
            f"the rows of {name} are numbered out of order, and its columns have other labels; "
            "give both the same labels, or pass .to_numpy() to pair them by position"
        )
    return matrix


def _is_symmetric(values: Array) -> bool:
    return values.dtype.kind in "biuf" and np.allclose(values, values.T, atol=0, equal_nan=True)


def in_order_of(values: Any, nodes: Sequence[str] | None, name: str) -> Any:
    """A labelled series, in the order of some nodes. Anything else is returned as it is.

    Raises:
        InputError: Its labels show that it has another order, but cannot be matched.
    """
    labels = row_labels(values)
    if labels is None or nodes is None or len(labels) != len(nodes):
        return values
    order = _order(labels, list(nodes), f"{name} and the nodes")
    if order is None:
        return values
    return np.asarray(values)[order]


def with_columns_in_order(table: Any, titles: Sequence[str] | None, name: str) -> Any:
    """A table, with its columns in the order of some titles. Anything else is returned as it is.

    Raises:
        InputError: Its own titles show that it has another order, but cannot be matched.
    """
    own_titles = column_labels(table)
    if own_titles is None or titles is None or len(own_titles) != len(titles):
        return table
    order = _order(own_titles, list(titles), name)
    if order is None:
        return table
    return np.asarray(table)[:, order]


def _order(labels: list[str], wanted: list[str], what: str) -> list[int] | None:
    """Where each wanted label is. None if no label speaks against pairing them by position."""
    shared = set(labels).intersection(wanted)
    pairs = zip(labels, wanted, strict=True)
    clashes = [pair for pair in pairs if pair[0] != pair[1] and not shared.isdisjoint(pair)]
    if not clashes:
        return None
    if len(shared) == len(labels):
        position_of = {label: position for position, label in enumerate(labels)}
        return [position_of[label] for label in wanted]

    problem = "some labels occur twice"
    if unmatched := set(labels).symmetric_difference(wanted):
        problem = f"only one side has {quoted(min(unmatched))}"
    raise InputError(
        f"{what} have their labels in different orders, and {problem}; give both the same "
        "labels, or pass .to_numpy() to pair them by position"
    )
