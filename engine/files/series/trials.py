"""Finds the trials of a table that has them one below the other.

In the examples, ``table("t,x", "0,5")`` stands for the `Table` of a file with those two lines.
"""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.files.column_names import CLOCK, plain
from engine.files.table import Table

_TRIAL = re.compile(r"(epoch|trial|run|session|segment|sweep)(id|no|nr|num|number|index)?")
_SUBJECT = re.compile(r"(subject|subj|sub|participant)(id)?")
_MIN_SAMPLES = 3


class Trial(NamedTuple):
    """Some consecutive rows that were recorded in one go."""

    rows: slice
    number: int | None = None
    condition: str = ""
    subject: str = ""


class Trials(NamedTuple):
    """The trials of a table, and the columns that describe them and so are not series."""

    trials: list[Trial]
    columns: list[int]


def find_trials(table: Table) -> Trials:
    """A trial ends where the epoch or the subject changes, or else where time starts again.

    >>> epochs = table("epoch,Fz", "4,.1", "4,.5", "4,.2", "7,.9", "7,.3", "7,.4")
    >>> [(trial.number, trial.rows.start) for trial in find_trials(epochs).trials]
    [(4, 0), (7, 3)]
    """
    trial_columns = _steady_columns(table, _TRIAL)
    subject_columns = _steady_columns(table, _SUBJECT)
    columns = trial_columns + subject_columns
    starts = {0}
    for column in columns:
        starts.update(_changes(table, column))
    restarts = _restarts_of_time(table)
    is_numbered = bool(trial_columns) and starts.issuperset(restarts)
    has_trials = bool(trial_columns) or not starts.issuperset(restarts)
    starts.update(restarts)
    if not columns and len(starts) == 1:
        return Trials([Trial(slice(None))], [])

    condition_column = table.named("condition")
    conditions = _cells(table, condition_column)
    subjects = _cells(table, next(iter(subject_columns), None))
    if condition_column is not None:
        columns.append(condition_column)
    trials = []
    for position, (start, end) in enumerate(pairwise([*sorted(starts), len(table)])):
        number = position if has_trials else None
        if is_numbered and table.is_whole(trial_columns[-1]):
            number = int(table.numbers[start, trial_columns[-1]])
        trials.append(Trial(slice(start, end), number, conditions[start], subjects[start]))
    return Trials(trials, columns)


def _cells(table: Table, column: int | None) -> list[str]:
    if column is None:
        return [""] * len(table)
    return list(table.text(column))


def _steady_columns(table: Table, title: re.Pattern[str]) -> list[int]:
    """The columns with such a title that keep their value for several rows at a time."""
    columns = []
    for column, name in enumerate(table.header or ()):
        if not title.fullmatch(plain(name)):
            continue
        if (len(_changes(table, column)) + 1) * _MIN_SAMPLES <= len(table):
            columns.append(column)
    return columns


def _changes(table: Table, column: int) -> list[int]:
    cells = table.text(column)
    return [row for row in range(1, len(cells)) if cells[row] != cells[row - 1]]


def _restarts_of_time(table: Table) -> list[int]:
    """The rows where time goes back to its first value, unless another clock runs on.

    >>> _restarts_of_time(table("time,Fz", "0,.1", "1,.5", "2,.2", "0,.9", "1,.3", "2,.4"))
    [3]
    """
    restarts: list[int] = []
    for column, name in enumerate(table.header or ()):
        if not CLOCK.fullmatch(plain(name)) or table.is_words(column):
            continue
        times = table.numbers[:, column]
        rows = np.flatnonzero(np.diff(times) < 0) + 1
        if not len(rows) and times[-1] > times[0]:
            return []
        # A device's counter of samples wraps around, although the recording goes on.
        is_time = plain(name) == "t" or plain(name).startswith("time")
        if is_time and (times[rows] == times[0]).all() and len(rows) * _MIN_SAMPLES < len(table):
            restarts = rows.tolist()
    return restarts
