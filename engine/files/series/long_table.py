"""Reads a long table, with one sample in each row, whatever its columns are called.

Such a table is known by its structure: each time stands in it once for each label, beside one
column of values. In the examples, ``table("t,x", "0,5")`` stands for the `Table` of a file with
those two lines.
"""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, quoted, quoted_list
from engine.files.column_names import CLOCK, names_source_and_target, plain
from engine.files.series.borders import (
    MIN_SAMPLES,
    codes_of,
    holds_dates,
    labels_of,
    plain_title,
)
from engine.files.series.recording import Channel, Recording
from engine.files.series.tables import rate_of_clock, stated_rate
from engine.files.series.titles import CHANNEL, CONDITION, SUBJECT, TRIAL, names_recordings
from engine.files.series.trials import grouping_columns, rows_by_key, rows_by_label
from engine.files.table import Table

_MAX_WIDTH = 16
_MAX_HEADER_LENGTH = 2000
_NEARLY_FULL = 0.8
_VALUE = re.compile(r"(sensor)?value|voltage|amplitude|signal|bold")


class Layout(NamedTuple):
    """What the columns of a long table hold."""

    label: int
    """The name of the series."""
    time: int | None
    keys: list[int]
    """The labels of subjects, trials and conditions."""
    values: list[int]
    """The samples. More than one such column is refused when the table is read."""


def has_long_header(text: str) -> bool:
    """Whether the first line has titles for time and for a series, so that a closer look pays."""
    cells = re.split(r"[,;\t ]", text[:_MAX_HEADER_LENGTH].partition("\n")[0])
    titles = [plain(cell) for cell in cells]
    has_both = any(map(CLOCK.fullmatch, titles)) and any(map(CHANNEL.fullmatch, titles))
    return has_both and not names_source_and_target(cells)


def is_surely_long(table: Table) -> bool:
    """Whether a table is long, and could not as well list the links of a network in time."""
    layout = find_layout(table)
    if layout is None or layout.time is None or all(map(table.is_whole, layout.values)):
        return False
    return all(names_recordings(plain_title(table, column)) for column in layout.keys)


def find_layout(table: Table, ignored: Collection[str] = ()) -> Layout | None:
    """The roles of the columns, or None if the table is not long.

    Columns whose titles are ``ignored`` get no role.

    >>> find_layout(table("t,site,y", *(f"{n // 2},{'ab'[n % 2]},.{n}" for n in range(8))))
    Layout(label=1, time=0, keys=[], values=[2])
    """
    if not 2 <= table.width <= _MAX_WIDTH:
        return None
    columns = [column for column in range(table.width) if table.title(column) not in ignored]
    has_words = any(map(table.is_words, columns))
    if not has_words and not table.header:
        return None
    # This rules out an ordinary table of series before anything is sorted.
    if not has_words and not any(map(table.is_whole, columns)):
        return None
    codes = {column: codes_of(table, column) for column in columns if _repeats(table, column)}
    for label in _possible_labels(table, codes):
        time = _time_column(table, codes, label)
        layout = _layout_with(table, codes, Layout(label, time, [], columns), ignored)
        if layout is not None:
            return layout
    return None


def _repeats(table: Table, column: int) -> bool:
    """Whether a column has few enough different cells to hold labels or shared times."""
    if table.is_words(column):
        return column in table.texts and len(set(table.text(column))) < len(table) * _NEARLY_FULL
    values = table.numbers[:, column]
    return bool(np.isfinite(values).all()) and len(np.unique(values)) < len(table) * _NEARLY_FULL


def _count(codes: Ints) -> int:
    return int(codes.max()) + 1


def _combined(first: Ints, second: Ints) -> Ints:
    """A code for each pair of codes that occurs."""
    return np.unique(first * _count(second) + second, return_inverse=True)[1]


def _is_called_series(table: Table, column: int) -> bool:
    return bool(CHANNEL.fullmatch(plain_title(table, column)))


def _possible_labels(table: Table, codes: dict[int, Ints]) -> list[int]:
    """Titles such as ``roi`` come first, then words before integers, then the finer labels."""
    columns = []
    for column in codes:
        title = plain_title(table, column)
        if names_recordings(title) or CLOCK.fullmatch(title) or holds_dates(table, column):
            continue
        has_labels = table.is_words(column) or table.is_whole(column)
        if has_labels and 2 <= _count(codes[column]) <= len(table) / MIN_SAMPLES:
            columns.append(column)

    def rank(column: int) -> tuple[bool, bool, int]:
        return _is_called_series(table, column), table.is_words(column), _count(codes[column])

    return sorted(columns, key=rank, reverse=True)


def _time_column(table: Table, codes: dict[int, Ints], label: int) -> int | None:
    """A column with a title of time, or else one that begins by rising within the first series."""
    others = [column for column in codes if column != label and _count(codes[column]) > 2]
    named = [column for column in others if CLOCK.fullmatch(plain_title(table, column))]
    if named:
        return max(named, key=lambda column: _count(codes[column]))
    if not table.is_words(label) and not _is_called_series(table, label):
        return None
    first_series = np.flatnonzero(codes[label] == codes[label][0])
    for column in others:
        steps = np.diff(codes[column][first_series])
        if not names_recordings(plain_title(table, column)) and _is_mostly_one(steps):
            return column
    return None


def _is_mostly_one(steps: Ints) -> bool:
    return int(np.count_nonzero(steps == 1)) > max(1, _NEARLY_FULL * len(steps))


def _layout_with(
    table: Table, codes: dict[int, Ints], guess: Layout, ignored: Collection[str]
) -> Layout | None:
    """Complete a guess at the labels and the times, or return None if the table refutes it."""
    label = guess.label
    time = guess.time
    is_called_series = _is_called_series(table, label)
    if time is None and not is_called_series:
        return None
    keys = grouping_columns(table, SUBJECT, ignored) + grouping_columns(table, TRIAL, ignored)
    keys = [column for column in keys if column in codes]
    keys += _further_keys(table, codes, guess._replace(keys=keys))
    trials = _trial_codes(table, codes, keys)
    series = _combined(trials, codes[label])
    if _count(series) == _count(trials):
        return None  # the labels describe whole trials

    values = []
    for column in guess.values:
        if column in (label, time, *keys) or table.is_words(column) or table.counts_rows(column):
            continue
        if not _describes(table, codes, column, series, time):
            values.append(column)
    layout = Layout(label, time, keys, values)
    if time is None:
        is_long = len(values) == 1 and _has_order_of_series(table, series, codes[label])
    else:
        is_long = bool(values) and _is_grid(table, layout, series, _combined(trials, codes[time]))
    return layout if is_long else None


def _has_order_of_series(table: Table, series: Ints, labels: Ints) -> bool:
    """With no shared times, the labels must take turns, or fill a block each and have no clock."""
    turn = _count(labels)
    if (labels[turn:] == labels[:-turn]).all():
        return True
    has_clock = any(CLOCK.fullmatch(plain(title)) for title in table.header or ())
    return _are_blocks(series) and not has_clock


def _are_blocks(series: Ints) -> bool:
    return _count(series) > int(np.count_nonzero(np.diff(series)))


def _is_grid(table: Table, layout: Layout, series: Ints, time_points: Ints) -> bool:
    """Whether each time point has a row for each label. With no title, that must be exact."""
    pairs = _count(_combined(time_points, series))
    labels = len(set(labels_of(table, layout.label)))
    filled = pairs / (_count(time_points) * labels)
    is_unique = pairs == len(table)
    if _is_called_series(table, layout.label):
        # Rows that repeat are refused later, with their line.
        return is_unique or (table.is_words(layout.label) and filled >= _NEARLY_FULL)
    # Trials that follow each other may each have the code of an event.
    is_code = not table.is_words(layout.label) and _are_blocks(series)
    return is_unique and filled >= _NEARLY_FULL and len(layout.values) == 1 and not is_code


def _trial_codes(table: Table, codes: dict[int, Ints], keys: list[int]) -> Ints:
    trials = np.zeros(len(table), np.int64)
    for column in keys:
        trials = _combined(trials, codes[column])
    return trials


def _further_keys(table: Table, codes: dict[int, Ints], layout: Layout) -> list[int]:
    """The other labels that are needed to tell apart two samples of one series at one time.

    A condition that changes while time runs on is not among them.
    """
    samples = _trial_codes(table, codes, [layout.label, *layout.keys])
    if layout.time is not None:
        samples = _combined(samples, codes[layout.time])
    keys = []
    for column in codes:
        if column in (layout.label, layout.time, *layout.keys):
            continue
        title = plain_title(table, column)
        if layout.time is None:
            may_be_key = names_recordings(title) and not CONDITION.fullmatch(title)
        else:
            may_be_key = names_recordings(title) or table.is_words(column)
        finer = _combined(samples, codes[column])
        if may_be_key and _count(finer) > _count(samples):
            keys.append(column)
            samples = finer
    return keys


def _describes(
    table: Table, codes: dict[int, Ints], column: int, series: Ints, time: int | None
) -> bool:
    """Whether a column's numbers belong to the series or to the times, and so are no samples."""
    if CLOCK.fullmatch(plain_title(table, column)):
        return True
    if column not in codes:
        return False
    if _count(_combined(series, codes[column])) == _count(series):
        return True
    return time is not None and _count(_combined(codes[time], codes[column])) == _count(codes[time])


def read_long_table(table: Table, layout: Layout) -> Recording:
    """The series of a long table. A time that a series lacks is a missing value in it."""
    value = _value_column(table, layout)
    table.require_numbers([value])
    notes = [
        *table.notes,
        f"column {quoted(table.title(layout.label))} names the series, and "
        f"{quoted(table.title(value))} holds their samples",
    ]
    used = (layout.label, layout.time, value, *layout.keys)
    if unused := [table.title(column) for column in range(table.width) if column not in used]:
        notes.append(f"not used: column {quoted_list(unused)}")

    names = labels_of(table, layout.label)
    times = None if layout.time is None else codes_of(table, layout.time)
    key_cells = {column: labels_of(table, column) for column in layout.keys}
    parts = [np.arange(len(table))]
    if key_cells:
        parts = rows_by_key(list(key_cells.values()))
        notes.append(f"{len(parts):,} trials, which are not joined")
    rate = _rate(table, layout, parts[0], notes)

    channels = []
    for rows in parts:
        labels = {column: cells[rows[0]] for column, cells in key_cells.items()}
        template = replace(_labelled_channel(table, labels), rate=rate)
        places = rows_by_label(names[row] for row in rows.tolist())
        series_rows = [rows[chosen] for chosen in places]
        for own_rows, values in zip(
            series_rows, _samples(table, series_rows, times, value), strict=True
        ):
            channels.append(replace(template, name=names[own_rows[0]], values=values))
    return Recording(tuple(channels), "table with one sample a row", tuple(notes))


def _value_column(table: Table, layout: Layout) -> int:
    usual = [column for column in layout.values if _VALUE.fullmatch(plain_title(table, column))]
    for columns in (layout.values, usual):
        if len(columns) == 1:
            return columns[0]
    titles = [table.title(column) for column in layout.values]
    raise InputError(
        f"{table.name} has a row for each {quoted(table.title(layout.label))} and time, but "
        f"values in columns {quoted_list(titles)}; leave out all but one with --drop NAMES"
    )


def _rate(table: Table, layout: Layout, rows: Ints, notes: list[str]) -> float | None:
    rate = None
    if layout.time is not None and not table.is_words(layout.time):
        times = np.unique(table.numbers[rows, layout.time])
        if len(times) > 1:
            rate = rate_of_clock(table, layout.time, times, notes)
    return rate or stated_rate(table)


def _labelled_channel(table: Table, labels: dict[int, str]) -> Channel:
    """A series without samples, with the trial, condition and subject that some labels give."""
    channel = Channel("", np.empty(0))
    for column, label in labels.items():
        title = plain_title(table, column)
        if TRIAL.fullmatch(title) and label.isdecimal() and channel.trial is None:
            channel = replace(channel, trial=int(label))
        elif CONDITION.fullmatch(title) and not channel.condition:
            channel = replace(channel, condition=label)
        else:
            channel = replace(channel, subject=f"{channel.subject} {label}".strip())
    return channel


def _samples(table: Table, series_rows: list[Ints], times: Ints | None, value: int) -> list[Floats]:
    """The series of one trial, each in the order of time."""
    if times is None:
        return [table.numbers[rows, value] for rows in series_rows]
    all_rows = np.concatenate(series_rows)
    shared_times = np.unique(times[all_rows])
    # Series that were sampled at different rates keep their own times.
    share_times = 2 * len(all_rows) > len(shared_times) * len(series_rows)
    series = []
    for rows in series_rows:
        own_times, first_places = np.unique(times[rows], return_index=True)
        if len(own_times) < len(rows):
            row = int(np.delete(rows, first_places)[0])
            raise InputError(
                f"{table.place(row)}: this series has an earlier sample at the same time; "
                "add a column 'trial' or 'subject' that tells them apart"
            )
        grid = shared_times if share_times else own_times
        values = np.full(len(grid), np.nan)
        values[np.searchsorted(grid, times[rows])] = table.numbers[rows, value]
        series.append(values)
    return series
