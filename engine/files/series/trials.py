"""Finds the trials of a table that has a series in each column.

In the examples, ``table("t,x", "0,5")`` stands for the `Table` of a file with those two lines.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Ints
from engine.files.column_names import CLOCK, plain
from engine.files.table import Table

_TRIAL = re.compile(r"(epoch|trial|run|session|segment|sweep)(id|idx|no|nr|num|number|index)?")
_SUBJECT = re.compile(r"(subject|subj|sub|participant)(id)?")
_MIN_SAMPLES = 2


class Trial(NamedTuple):
    """The rows that were recorded in one go."""

    rows: Ints
    number: int | None = None
    condition: str = ""
    subject: str = ""


class Trials(NamedTuple):
    """The trials of a table, and the columns that describe them and so are not series."""

    trials: list[Trial]
    columns: list[int]


def find_trials(table: Table) -> Trials:
    """Each epoch of each subject is a trial. A new one also begins where time starts again.

    >>> epochs = table("epoch,Fz", "4,.1", "4,.5", "4,.2", "7,.9", "7,.3", "7,.4")
    >>> [(trial.number, trial.rows.tolist()) for trial in find_trials(epochs).trials]
    [(4, [0, 1, 2]), (7, [3, 4, 5])]
    """
    trial_columns = _grouping_columns(table, _TRIAL)
    subject_columns = _grouping_columns(table, _SUBJECT)
    columns = trial_columns + subject_columns
    condition_column = table.named("condition", "matchingcondition")
    # Epochs may be numbered anew in each condition.
    if trial_columns and condition_column is not None:
        columns.append(condition_column)

    groups = [np.arange(len(table))]
    if columns:
        groups = rows_by_key([_keys(table, column, condition_column) for column in columns])
    parts = []
    for rows in groups:
        parts += np.split(rows, _restarts_of_time(table, rows))
    if not columns and len(parts) == 1:
        return Trials([Trial(parts[0])], [])

    was_split = len(parts) > len(groups)
    is_numbered = bool(trial_columns) and not was_split and table.is_whole(trial_columns[-1])
    conditions = _cells(table, condition_column)
    subjects = _cells(table, next(iter(subject_columns), None))
    trials = []
    for position, rows in enumerate(parts):
        number = None
        if is_numbered:
            number = int(table.numbers[rows[0], trial_columns[-1]])
        elif trial_columns or was_split:
            number = position
        trials.append(Trial(rows, number, conditions[rows[0]], subjects[rows[0]]))
    if condition_column is not None:
        columns.append(condition_column)
    return Trials(trials, columns + _columns_of_codes(table, parts))


def _columns_of_codes(table: Table, parts: list[Ints]) -> list[int]:
    """The columns of integers that change only from trial to trial, such as an event's code.

    >>> _columns_of_codes(table("7,.1", "7,.5", "9,.2", "9,.3"), [[0, 1], [2, 3]])
    [0]
    """
    columns = []
    for column in filter(table.is_whole, range(table.width)):
        values = table.numbers[:, column]
        if np.ptp(values) > 0 and all(np.ptp(values[rows]) == 0 for rows in parts):
            columns.append(column)
    return columns


def rows_by_key(key_columns: Sequence[Sequence[str]]) -> list[Ints]:
    """The rows that have each combination of cells, in the order of first appearance."""
    code_of: dict[tuple[str, ...], int] = {}
    codes = [code_of.setdefault(key, len(code_of)) for key in zip(*key_columns, strict=True)]
    rows_by_code = np.argsort(codes, kind="stable")
    ends = np.cumsum(np.bincount(codes))
    return np.split(rows_by_code, ends[:-1])


def _keys(table: Table, column: int, condition_column: int | None) -> Sequence[str]:
    """A condition that is typed as "Rest" in one row and "rest" in the next is the same."""
    cells = table.text(column)
    if column != condition_column:
        return cells
    key_of = {cell: cell.casefold().rstrip(".") for cell in set(cells)}
    return [key_of[cell] for cell in cells]


def _cells(table: Table, column: int | None) -> Sequence[str]:
    if column is None:
        return [""] * len(table)
    return table.text(column)


def _grouping_columns(table: Table, title: re.Pattern[str]) -> list[int]:
    """The columns with such a title whose integers or words each stand in several rows."""
    columns = []
    for column, name in enumerate(table.header or ()):
        if not title.fullmatch(plain(name)):
            continue
        has_labels = table.is_whole(column) or table.is_words(column)
        if has_labels and len(set(table.text(column))) * _MIN_SAMPLES <= len(table):
            columns.append(column)
    return columns


def _restarts_of_time(table: Table, rows: Ints) -> list[int]:
    """Where among some rows time goes back to its first value, unless another clock runs on.

    >>> twice = table("time,Fz", "0,.1", "1,.5", "2,.2", "0,.9", "1,.3", "2,.4")
    >>> _restarts_of_time(twice, np.arange(6))
    [3]
    """
    restarts: list[int] = []
    for column, name in enumerate(table.header or ()):
        if not CLOCK.fullmatch(plain(name)) or table.is_words(column):
            continue
        times = table.numbers[rows, column]
        back = np.flatnonzero(np.diff(times) < 0) + 1
        if not len(back) and times[-1] > times[0]:
            return []
        # A device's counter of samples wraps around, although the recording goes on.
        is_time = plain(name) == "t" or plain(name).startswith("time")
        are_long = (len(back) + 1) * _MIN_SAMPLES < len(rows)
        if is_time and are_long and (times[back] == times[0]).all():
            restarts = back.tolist()
    return restarts
