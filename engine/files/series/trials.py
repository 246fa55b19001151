"""Finds the trials of a table that has a series in each column.

In the examples, ``table("t,x", "0,5")`` stands for the `Table` of a file with those two lines.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Ints
from engine.base.errors import quoted, quoted_list
from engine.files.column_names import CLOCK, plain
from engine.files.series.borders import (
    MIN_BLOCK,
    MIN_SAMPLES,
    Clocks,
    block_starts,
    codes_of,
    labels_of,
    number_labels,
    plain_title,
    series_run_on,
)
from engine.files.series.titles import CONDITION, RECORDING, SUBJECT, TRIAL, names_recordings
from engine.files.table import Table, are_integers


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
    notes: list[str]


def find_trials(table: Table, ignored: Collection[str] = ()) -> Trials:
    """Each epoch of each subject is a trial. So is each recording that the table stacks.

    Columns whose titles are ``ignored`` divide nothing.

    >>> epochs = table("epoch,Fz", "4,.1", "4,.5", "4,.2", "7,.9", "7,.3", "7,.4")
    >>> [(trial.number, trial.rows.tolist()) for trial in find_trials(epochs).trials]
    [(4, [0, 1, 2]), (7, [3, 4, 5])]
    """
    trial_columns = grouping_columns(table, TRIAL, ignored)
    subject_columns = grouping_columns(table, SUBJECT, ignored)
    columns = trial_columns + subject_columns
    condition_column = table.named("condition", "matchingcondition")
    # Epochs may be numbered anew in each condition.
    if trial_columns and condition_column is not None:
        columns.append(condition_column)

    groups = [np.arange(len(table))]
    if columns:
        groups = rows_by_key([_keys(table, column, condition_column) for column in columns])
    division = _Division(table, groups)
    division.split_at_restarts_of_time()
    division.split_by_labels(_label_columns(table, columns, ignored))
    division.split_at_restarts_of_counts()
    parts = division.parts
    if not columns and len(parts) == 1:
        return Trials([Trial(parts[0])], [], division.notes + _notes_on_steps(table, ignored))

    naming_columns = subject_columns[:1]
    naming_columns += [column for column in division.labels if column != condition_column]
    names = [labels_of(table, column) for column in naming_columns]
    conditions = _cells(table, condition_column)
    trials = []
    for rows in parts:
        subject = " ".join(cells[rows[0]] for cells in names)
        trials.append(Trial(rows, None, conditions[rows[0]], subject))
    trials = _numbered(trials, table, trial_columns, has_restarts=division.has_restarts)

    if condition_column is not None:
        columns.append(condition_column)
    columns += division.labels + division.counters() + _columns_of_codes(table, parts)
    return Trials(trials, columns, division.notes)


def _notes_on_steps(table: Table, ignored: Collection[str]) -> list[str]:
    """Integers in long blocks, beside series of fractions, may number subjects or be a signal."""
    start = table.numbers[:MIN_BLOCK]
    titles = []
    for column in np.flatnonzero((start == start[0]).all(axis=0)).tolist():
        title = plain_title(table, column)
        is_known = names_recordings(title) or CLOCK.fullmatch(title)
        if is_known or table.title(column) in ignored or not table.is_whole(column):
            continue
        starts = block_starts(codes_of(table, column))
        if starts is not None and len(starts):
            titles.append(table.title(column))
    if not titles or are_integers(start):
        return []
    return [
        f"kept as a series, but may label recordings: column {quoted_list(titles)} "
        "(call it 'trial' to keep them apart)"
    ]


def _numbered(
    trials: list[Trial], table: Table, trial_columns: list[int], *, has_restarts: bool
) -> list[Trial]:
    """The file's own numbers are used if they tell the trials apart. Subjects need none."""
    if trial_columns and not has_restarts and table.is_whole(trial_columns[-1]):
        numbers = table.numbers[:, trial_columns[-1]]
        own = [trial._replace(number=int(numbers[trial.rows[0]])) for trial in trials]
        if len({(trial.number, trial.condition, trial.subject) for trial in own}) == len(own):
            return own
    if not trial_columns and len({trial.subject for trial in trials}) == len(trials):
        return trials
    return [trial._replace(number=position) for position, trial in enumerate(trials)]


def _label_columns(table: Table, used: list[int], ignored: Collection[str]) -> list[int]:
    """The columns that may tell recordings apart. Integers need a title that says so."""
    has_trials = any(TRIAL.fullmatch(plain_title(table, column)) for column in used)
    columns = []
    for column in range(table.width):
        if column in used or table.title(column) in ignored:
            continue
        is_named_so = names_recordings(plain_title(table, column))
        if table.is_words(column):
            # Within a trial, other labels mark its phases.
            if column in table.texts and (is_named_so or not has_trials):
                columns.append(column)
        elif is_named_so and table.is_whole(column):
            columns.append(column)
    return columns


class _Division:
    """The parts of a table, while they are divided further by what its columns show."""

    def __init__(self, table: Table, parts: list[Ints]) -> None:
        self._table = table
        self._clocks = Clocks(table)
        self.parts = parts
        self.labels: list[int] = []
        """The columns whose labels have divided it."""
        self.has_restarts = False
        self.notes: list[str] = []

    def split_at_restarts_of_time(self) -> None:
        self._split_at([self._clocks.restarts_of_time(rows) for rows in self.parts])

    def split_at_restarts_of_counts(self) -> None:
        for column in self._clocks.named + self._clocks.unnamed:
            restarts = [self._clocks.restarts_of_count(rows, column) for rows in self.parts]
            if any(restarts):
                self._split_at(restarts)
                title = quoted(self._table.title(column))
                self.notes.append(f"a trial begins wherever column {title} starts again")

    def counters(self) -> list[int]:
        """The columns without a title of time that rise within every part, as an index does."""
        columns = []
        for column in self._clocks.unnamed:
            values = self._table.numbers[:, column]
            if all((np.diff(values[rows]) > 0).all() for rows in self.parts):
                columns.append(column)
        return columns

    def _split_at(self, restarts: list[list[int]]) -> None:
        parts = []
        for rows, starts in zip(self.parts, restarts, strict=True):
            parts += np.split(rows, starts)
        self.has_restarts = self.has_restarts or any(restarts)
        self.parts = parts

    def split_by_labels(self, columns: list[int]) -> None:
        codes = {column: codes_of(self._table, column) for column in columns}
        # Subjects come before their scans, whose labels recur until the subjects are apart.
        for column in sorted(columns, key=lambda column: np.count_nonzero(np.diff(codes[column]))):
            if not any(np.ptp(codes[column][rows]) for rows in self.parts):
                continue
            title = self._table.title(column)
            if all(self._tells_apart(column, codes[column][rows], rows) for rows in self.parts):
                self._split_by(codes[column])
                self.labels.append(column)
                note = f"each label in column {quoted(title)} is taken for a recording of its own"
                if plain_title(self._table, column):
                    note += f" (--drop {quoted(title)} joins them)"
                self.notes.append(note)
            elif self._may_matter(column, codes[column]):
                self.notes.append(
                    f"the labels in column {quoted(title)} are taken for stretches of one "
                    "recording (call it 'trial' to keep them apart)"
                )

    def _split_by(self, codes: Ints) -> None:
        parts = []
        for rows in self.parts:
            places = rows_by_label(codes[rows].tolist())
            parts += [rows[chosen] for chosen in places]
        self.parts = sorted(parts, key=lambda rows: rows[0])

    def _may_matter(self, column: int, codes: Ints) -> bool:
        """Whether labels that divide nothing are so like those of subjects as to need a note."""
        title = plain_title(self._table, column)
        if RECORDING.fullmatch(title) or CONDITION.fullmatch(title):
            return bool((codes.max() + 1) * MIN_SAMPLES**2 <= len(codes))
        # A few stray cells may be all that keeps the labels from forming blocks.
        common = codes[np.bincount(codes)[codes] >= MIN_BLOCK]
        if len(common) < len(codes) / 2:
            return False
        starts = block_starts(common)
        return starts is not None and len(starts) > 0

    def _tells_apart(self, column: int, codes: Ints, rows: Ints) -> bool:
        """Whether the labels of some rows are those of recordings, and not of events in one."""
        if not np.ptp(codes) or self._are_interleaved(codes, rows):
            return True
        starts = block_starts(codes)
        if starts is None or self._clocks.runs_on(rows, starts):
            return False
        if RECORDING.fullmatch(plain_title(self._table, column)):
            return True
        # A marker leaves the rows between its events empty.
        cells = self._table.text(column)
        if not all(cells[row] for row in rows[[0, *starts]]):
            return False
        return not series_run_on(self._table, rows, starts)

    def _are_interleaved(self, codes: Ints, rows: Ints) -> bool:
        """Whether each time stands in several rows, once for each label."""
        labels = len(np.unique(codes))
        for column in self._clocks.named:
            times = np.unique(self._table.numbers[rows, column], return_inverse=True)[1]
            time_points = times.max() + 1
            is_grid = len(rows) > labels * time_points / 2 and time_points > MIN_SAMPLES
            if is_grid and len(np.unique(codes * time_points + times)) == len(rows):
                return True
        return False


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
    return rows_by_label(zip(*key_columns, strict=True))


def rows_by_label(labels: Iterable[object]) -> list[Ints]:
    """The rows that have each label, in the order of first appearance."""
    codes = number_labels(labels)
    in_order = np.argsort(codes, kind="stable")
    ends = np.cumsum(np.bincount(codes))
    return np.split(in_order, ends[:-1])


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


def grouping_columns(table: Table, title: re.Pattern[str], ignored: Collection[str]) -> list[int]:
    """The columns with such a title whose integers or words each stand in several rows."""
    columns = []
    for column, name in enumerate(table.header or ()):
        if not title.fullmatch(plain(name)) or name in ignored:
            continue
        has_labels = table.is_whole(column) or table.is_words(column)
        if has_labels and len(set(table.text(column))) * MIN_SAMPLES <= len(table):
            columns.append(column)
    return columns
